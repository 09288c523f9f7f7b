//! Compiled invariants, held against the evaluator.

use fhir_rules::{Environment, Evaluator, Expression, Memory, Program, Prover};

use crate::tree::{Around, READS, Tree};

const ENTRIES: &str = "resource Bundle
 contained Device
  id id d
  code code GKV
 entry Element
  resource Patient
   id id a
   name string x
    extension Extension
     url uri urn:a
     value boolean true
    extension Extension
     url uri urn:b
     value code x
   name string y
   active boolean false
   deceased boolean
   birth date 2020
   count integer 1
   link Reference
    reference string #d
 entry Element
  resource Coverage
   code code GKV
   gap string
   start dateTime 2020-01-02
   end dateTime 2020-01-02T10:00:00Z
   before dateTime 2020-01-01
   share decimal 1.0
   cost Quantity
    value decimal 1
    unit string years
   payor Reference
    reference string #missing";

const PATHS: &str =
    "$this; %context; entry; entry[1]; entry.resource; entry.resource.name; resource.name; resource.code
    entry.resource.name.first(); entry.resource.name[1]; entry.resource.name[2]; entry.resource.name.value
    entry.resource.active; entry.resource.deceased; entry.resource.birth; entry.resource.count; entry.resource.gap
    entry.resource.start; entry.resource.end; entry.resource.before; entry.resource.share; entry.resource.cost
    entry.resource.cost.value; entry.resource.missing; Bundle.entry; Patient.entry; entry.resource.ofType(Patient)
    entry.where(resource is Patient).resource.id; entry.where(resource.name.exists()).resource.name
    entry.where(resource.name).resource; entry.where($index = 1).resource.code; entry.where(%context.entry[0] = $this)
    entry.resource.name.extension('urn:a').value; entry.resource.name.extension('urn:b').value
    (entry.resource.code as String); entry.resource.code.ofType(string); entry.resource.link.resolve().code
    entry.resource.link.reference.resolve(); entry.resource.payor.resolve(); entry.resource.count.resolve()
    %resource.entry.resource.code; entry.count(); entry.resource.birth.toString(); entry.resource.count.toString()
    entry.resource.code.length(); entry.resource.code.lower(); entry.exists()
    entry.select(resource as Coverage).code; entry.select(resource.name); entry.select(resource.name.first()); entry.select(1)
    entry.resource.distinct(); entry.resource.code.distinct(); (entry.count() - 1); (entry.resource.share * 1); 'x'; 1; true; {}";

const TESTS: &str = "@; @.exists(); @.count() > 1; @.not(); @.hasValue(); @ = 'GKV'; @ != 'x'; @ = '1'; @ = '2020'
    @ = true; @ = 1; @ <= 1; @ >= '1900'; @ in ('x' | 'GKV'); @ is string; @ is DateTime; @.is(Patient); @ is System.String
    @.all($this != 'y'); @.exists($this = 'y'); @.all(extension.exists(url = 'urn:a')); @.matches('^[xG1]')
    @.startsWith('G'); @.length() = 4; @.substring(1, 1) = 'K'; @.toInteger() = 1; @.first() = 'x'; @.isDistinct()";

fn list(texts: &str) -> impl Iterator<Item = &str> + Clone {
    texts.split([';', '\n']).map(str::trim)
}

fn parse(texts: &[String]) -> Vec<Expression> {
    texts.iter().map(|text| Expression::parse(text).unwrap_or_else(|error| panic!("{text}: {error}"))).collect()
}

/// The steps for each invariant that is proved.
fn proofs(rules: &[Expression], node: &Tree, root: &Tree, max_steps: usize) -> Vec<Option<usize>> {
    let (program, around) = (Program::compile(rules), Around::of(root));
    let mut prover = Prover::new(&program, node, Memory::default());
    (0..rules.len()).map(|index| prover.prove(index, max_steps, &|reference| around.resolve(reference))).collect()
}

#[test]
fn what_is_proved_holds_for_the_evaluator_in_no_fewer_steps() {
    let tree = Tree::parse(ENTRIES);
    let paths = list(PATHS);
    let mut terms = Vec::from_iter(paths.clone().flat_map(|path| list(TESTS).map(move |it| it.replace('@', path))));
    for (left, right) in paths.clone().flat_map(|left| paths.clone().map(move |right| (left, right))) {
        terms.extend([format!("{left} = {right}"), format!("{left} < {right}"), format!("{left}.contains({right})")]);
        terms.push(format!("{left} + {right} = 2"));
    }
    let mut texts = Vec::new();
    for (index, term) in terms.iter().enumerate() {
        let (operator, other) = (["and", "or", "implies", "xor"][index % 4], &terms[index * 31 % terms.len()]);
        // A wrong false or a wrong empty would prove one of these.
        texts.extend([term.clone(), format!("({term}).not()"), format!("({term}).empty()")]);
        texts.push(format!("({term}) {operator} ({other})"));
    }
    let (rules, mut holding, mut proved) = (parse(&texts), 0, 0);
    for node in [&tree, &tree.children[1]] {
        for ((rule, text), proof) in rules.iter().zip(&texts).zip(proofs(&rules, node, &tree, usize::MAX)) {
            let mut evaluator = Evaluator::default();
            let holds = evaluator.holds(rule, node, &Around::of(&tree)) == Ok(true);
            assert!(proof.is_none_or(|steps| holds && steps <= evaluator.steps()), "{text} on {}", node.name);
            (holding, proved) = (holding + usize::from(holds), proved + usize::from(proof.is_some()));
        }
    }
    assert!(proved * 2 > holding && holding > 10_000, "{proved} of {holding}");
}

#[test]
fn what_invariants_have_in_common_is_evaluated_once() {
    let tree = Tree::parse(ENTRIES);
    let rule = |n| format!("entry.where(resource is Coverage).resource.code != 'code{n}'");
    let reads = |count| {
        let rules = parse(&Vec::from_iter((0..count).map(rule)));
        READS.set(0);
        assert!(proofs(&rules, &tree, &tree, usize::MAX).iter().all(Option::is_some));
        READS.get()
    };
    // Each further rule only reads the code to compare it.
    assert_eq!(reads(50), reads(1) + 49);
}

#[test]
fn a_prover_keeps_nothing_of_the_one_before() {
    let tree = Tree::parse(ENTRIES);
    let rules = parse(&["resource.name.exists()".into(), "resource.name.count() = 2".into()]);
    let program = Program::compile(&rules);
    let mut first = Prover::new(&program, &tree.children[1], Memory::default());
    assert!(first.prove(0, 10, &|_| None).is_some());
    assert_eq!(Prover::new(&program, &tree.children[2], first.into_memory()).prove(1, 10, &|_| None), None);
}

#[test]
fn a_proof_ends_at_the_limit_on_steps() {
    let (tree, rules) = (Tree::parse(ENTRIES), parse(&["entry.all(resource.exists())".into()]));
    assert_eq!([1, 2].map(|max_steps| proofs(&rules, &tree, &tree, max_steps)[0]), [None, Some(2)]);
}

#[test]
fn a_plain_path_takes_no_steps_after_the_same_path_from_the_context() {
    let (tree, rules) = (Tree::parse(ENTRIES), parse(&["%context.entry.exists()".into(), "entry.exists()".into()]));
    assert_eq!(proofs(&rules, &tree, &tree, usize::MAX), [Some(2), Some(0)]);
}
