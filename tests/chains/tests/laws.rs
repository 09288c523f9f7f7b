//! What must hold between the verdicts of a profile, its child, its snapshot and its closed form.

use std::sync::LazyLock;

use fhir_chain_tests::{CHAINS, DEFINITIONS, Generation, Judge, Random, SEED};
use serde_json::{Value, json};

/// By chain.
static INSTANCES: LazyLock<Vec<Vec<String>>> = LazyLock::new(|| {
    let mut random = Random(SEED);
    CHAINS.iter().map(|chain| instances(&mut random, chain)).collect()
});

fn accepts(judge: &Judge, json: &str) -> bool {
    (judge.read)(json).is_ok()
}

/// Draws one member of an object anew, or leaves it out.
fn redraw(random: &mut Random, object: &mut Value, members: &[(&str, Vec<Value>)]) {
    let (key, values) = random.pick(members);
    match values.get(random.below(values.len() + 1)) {
        Some(value) => object[key] = value.clone(),
        None => drop(object.as_object_mut().unwrap().remove(key)),
    }
}

fn change(random: &mut Random, patient: &mut Value) {
    let texts = |texts: &[&str]| texts.iter().map(|text| json!(text)).collect::<Vec<_>>();
    let years = ["2000", "2001", "2002", "2003"];
    let of_identifier = [
        ("system", texts(&["urn:a", "urn:b", "urn:c"])),
        ("use", texts(&["official", "temp", "usual", "old"])),
        ("value", texts(&["1", "12", "123", "1234"])),
        ("period", years.map(|year| json!({ "start": year })).into()),
        ("type", vec![json!({ "text": "t" }), json!({ "text": "u" })]),
    ];
    let flags = || vec![json!(true), json!(false)];
    let of_patient = [("active", flags()), ("birthDate", texts(&years)), ("deceasedBoolean", flags())];
    let identifiers = patient["identifier"].as_array_mut().unwrap();
    let index = random.below(identifiers.len().max(1));
    match random.below(6) {
        0 => redraw(random, patient, &of_patient),
        1 if !identifiers.is_empty() => drop(identifiers.remove(index)),
        3.. if !identifiers.is_empty() => redraw(random, &mut identifiers[index], &of_identifier),
        _ => {
            let system = random.pick(&of_identifier[0].1);
            identifiers.push(json!({ "system": system, "use": "old", "value": "1", "type": { "text": "t" } }));
        }
    }
}

/// A walk for each generation, which keeps a change unless it adds errors. So it stays near what is accepted.
fn instances(random: &mut Random, chain: &[Generation]) -> Vec<String> {
    let mut all = Vec::new();
    for generation in chain {
        let (mut kept, mut fewest) = (json!({ "resourceType": "Patient", "identifier": [] }), usize::MAX);
        for _ in 0..120 {
            let mut patient = kept.clone();
            (0..=random.below(3)).for_each(|_| change(random, &mut patient));
            let json = patient.to_string().replace(r#""identifier":[],"#, "");
            let errors = (generation.differential.read)(&json).err().map_or(0, |error| error.issues().len());
            if errors <= fewest {
                (kept, fewest) = (patient, errors);
            }
            all.push(json);
        }
    }
    all
}

/// How often the first of two judges has accepted and refused, and how often they have disagreed.
#[derive(Debug, Default)]
struct Tally {
    pairs: usize,
    accepted: usize,
    refused: usize,
    stricter: usize,
}

impl Tally {
    /// Fails if `narrow` accepts an instance that `wide` refuses.
    fn compare(&mut self, wide: &Judge, narrow: &Judge, instances: &[String]) {
        self.pairs += 1;
        for json in instances {
            match ((wide.read)(json), accepts(narrow, json)) {
                (Err(error), true) => panic!(
                    "with seed {SEED}, {} accepts {json}\nand {} says: {error}\nsee {DEFINITIONS}",
                    narrow.name, wide.name
                ),
                (Err(_), false) => self.refused += 1,
                (Ok(()), is_accepted) => {
                    self.accepted += 1;
                    self.stricter += usize::from(!is_accepted);
                }
            }
        }
    }

    /// A law says nothing where few pairs are left, or nearly all verdicts are the same.
    fn assert_fair(&self, least_pairs: usize) {
        println!("{self:?}");
        let total = self.accepted + self.refused;
        assert!(self.pairs >= least_pairs && self.accepted.min(self.refused) * 5 > total, "{self:?}");
    }
}

fn reports(judge: &Judge, rule: &str) -> bool {
    judge.unenforced.iter().any(|line| line.rule == rule)
}

#[test]
fn a_child_refuses_all_that_its_parent_refuses() {
    let mut tally = Tally::default();
    for (chain, instances) in CHAINS.iter().zip(&*INSTANCES) {
        for pair in chain.windows(2) {
            let (parent, child) = (&pair[0].differential, &pair[1].differential);
            // `cardinality` is a required element that can never be filled, and may be left out.
            if !reports(child, "loosened") && !reports(child, "cardinality") {
                tally.compare(parent, child, instances);
            }
        }
    }
    tally.assert_fair(CHAINS.len());
    assert!(tally.stricter * 10 > tally.accepted, "the children add little: {tally:?}");
}

#[test]
fn closing_a_slicing_accepts_nothing_more() {
    let mut tally = Tally::default();
    for (chain, instances) in CHAINS.iter().zip(&*INSTANCES) {
        for Generation { differential, closed, .. } in chain.iter().filter(|it| !reports(&it.closed, "cardinality")) {
            tally.compare(differential, closed, instances);
        }
    }
    tally.assert_fair(2 * CHAINS.len());
    assert!(tally.stricter * 10 > tally.accepted, "closing changes little: {tally:?}");
}

#[test]
fn a_differential_gives_the_verdicts_of_its_snapshot() {
    let mut tally = Tally::default();
    for (chain, instances) in CHAINS.iter().zip(&*INSTANCES) {
        // Slices keep a rule that their element has had, while a snapshot has only the copies made at their start.
        let loosens_a_sliced_element = |generation: &Generation| {
            let mut lines = generation.differential.unenforced.iter();
            lines.any(|line| line.rule == "loosened" && line.element.starts_with("Patient.identifier"))
        };
        for Generation { differential, snapshot, .. } in chain.iter().take_while(|it| !loosens_a_sliced_element(it)) {
            tally.compare(differential, snapshot, instances);
            tally.compare(snapshot, differential, instances);
        }
    }
    tally.assert_fair(4 * CHAINS.len());
}
