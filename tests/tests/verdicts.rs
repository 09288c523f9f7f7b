//! Issues as data, and what decides a verdict: the length of the list, waivers and references.

use fhir_codegen::Config;
use fhir_profiles::prelude::*;
use fhir_profiles::r4::{self, Bundle, Patient, Resource};
use fhir_profiles::{Error, Issue, IssueKind, Options, Rest, Severity};
use serde_json::{Value, json};

const TOLERANT: Options = Options::new().tolerant(true);

/// Has a birth date, and so have all the patients that it links to.
#[derive(Profile)]
#[fhir(base = r4::Patient, url = "http://acme.example/Born")]
struct Born {
    #[fhir(max_length = 4)]
    birth_date: r4::Date,
    link: Vec<BornLink>,
    rest: Rest,
}

#[derive(Profile)]
#[fhir(base = r4::patient::Link)]
struct BornLink {
    #[fhir(target_profiles(Born))]
    other: r4::Reference,
    rest: Rest,
}

/// The entries that are `Born` are in a slice.
#[derive(Profile)]
#[fhir(base = r4::Bundle, url = "http://acme.example/Births")]
struct Births {
    #[fhir(slice = "entry:born", when(path = "resource", profiles(Born)))]
    born: Vec<r4::bundle::Entry>,
    entry: Vec<r4::bundle::Entry>,
    rest: Rest,
}

fn bundle(resources: impl IntoIterator<Item = Value>) -> String {
    let entry = |(index, resource)| json!({ "fullUrl": url(index), "resource": resource });
    let entries = Vec::from_iter(resources.into_iter().enumerate().map(entry));
    json!({ "resourceType": "Bundle", "type": "collection", "entry": entries }).to_string()
}

fn url(index: usize) -> String {
    format!("urn:uuid:00000000-0000-4000-8000-{index:012}")
}

fn patient(birth_date: Option<&str>, links: &[String]) -> Value {
    let mut patient = json!({ "resourceType": "Patient", "active": true });
    birth_date.into_iter().for_each(|date| patient["birthDate"] = json!(date));
    if !links.is_empty() {
        patient["link"] = links.iter().map(|url| json!({ "type": "seealso", "other": { "reference": url } })).collect();
    }
    patient
}

fn errors(issues: &[Issue]) -> Vec<(&str, &str)> {
    issues.iter().filter(|it| it.severity() == Severity::Error).map(|it| (it.rule(), it.path())).collect()
}

#[test]
fn an_issue_has_a_kind_steps_and_a_definition() {
    let json = r#"{"resourceType":"Patient","name":[{"family":"a"},{"period":{"start":"2020","end":"2010"}}],
        "deceasedDateTime":"now"}"#;
    let error = Born::from_json(json).err().unwrap();
    let found = error.issues().iter().map(|it| (it.kind(), it.rule(), it.definition().unwrap()));
    let core = |name| format!("http://hl7.org/fhir/StructureDefinition/{name}");
    let expected = [
        (IssueKind::Format, "format", core("Patient")),
        (IssueKind::Invariant, "per-1", core("Period")),
        (IssueKind::Cardinality, "cardinality", "http://acme.example/Born".to_owned()),
    ];
    assert_eq!(Vec::from_iter(found), expected);
    let steps = |at: usize| Vec::from_iter(error.issues()[at].steps().map(|it| (it.name, it.index, it.of_type)));
    assert_eq!(steps(0), [("Patient", None, None), ("deceased", None, Some("dateTime"))]);
    assert_eq!(steps(1), [("Patient", None, None), ("name", Some(1), None), ("period", None, None)]);
}

/// Entries that are valid once `format` and `per-1` are waived, and that each give warnings.
fn filler(random: &mut fastrand::Rng) -> Value {
    let ucum = |code| json!({ "value": 1, "unit": code, "system": "http://unitsofmeasure.org", "code": code });
    match random.u8(..5) {
        0 => json!({ "resourceType": "Patient", "meta": { "profile": ["http://acme.example/unknown"] } }),
        1 => json!({ "resourceType": "Patient", "birthDate": "01/02/1990" }),
        2 => json!({ "resourceType": "Patient", "name": [{ "period": { "start": "2020", "end": "2010" } }] }),
        3 => {
            json!({ "resourceType": "Encounter", "status": "finished", "class": { "code": "a" }, "length": ucum("mins") })
        }
        _ => json!({
            "resourceType": "Observation", "status": "final", "effectiveDateTime": "2020-01-01",
            "subject": { "reference": "Patient/1" },
            "category": [{ "coding": [
                { "system": "http://terminology.hl7.org/CodeSystem/observation-category", "code": "vital-signs" }
            ] }],
            "code": { "coding": [{ "system": "http://loinc.org", "code": "2708-6" }] }, "valueQuantity": ucum("%"),
            "component": [{ "code": { "text": "flow" }, "valueQuantity": ucum("L/min") }],
        }),
    }
}

#[test]
fn no_number_of_warnings_waivers_or_other_entries_changes_a_verdict() {
    // One fault for each of the reader, the base rules, an invariant and the thorough checks.
    let faults = [
        ("binding", json!({ "resourceType": "Patient", "gender": "F" })),
        ("cardinality", json!({ "resourceType": "Encounter", "status": "finished" })),
        ("pat-1", json!({ "resourceType": "Patient", "contact": [{ "gender": "male" }] })),
        ("uri", json!({ "resourceType": "Patient", "identifier": [{ "system": "MRN", "value": "1" }] })),
    ];
    let options = Options::new().thorough(true).waive("format").waive_at("per-1", "Bundle.entry.resource.name");
    let validator = Config::new().offline(true).validator().unwrap();
    let validator = validator.waive("format").waive_at("per-1", "Bundle.entry.resource.name");
    let mut random = fastrand::Rng::with_seed(24);
    for (round, count) in [1, 2, 15, 17, 499, 501, 1001, 3000].into_iter().enumerate() {
        let is_uniform = random.bool();
        let seed = random.u64(..);
        let mut entries: Vec<_> = (0..count)
            .map(|_| if is_uniform { filler(&mut fastrand::Rng::with_seed(seed)) } else { filler(&mut random) })
            .collect();
        let judge = |entries: &[Value]| {
            let json = bundle(entries.iter().cloned());
            let by_types =
                Bundle::from_json_with(&json, &options).map_or_else(|e| e.issues().to_vec(), |it| it.warnings);
            [by_types, validator.check(&json).findings().iter().map(|it| it.issue.clone()).collect()]
        };
        judge(&entries).iter().for_each(|issues| assert_eq!(errors(issues), [], "{count} entries"));
        let ((rule, invalid), position) = (&faults[round % faults.len()], count - random.usize(..=count.min(3)));
        entries.insert(position, invalid.clone());
        for issues in judge(&entries) {
            let [(found, path)] = errors(&issues)[..] else { panic!("{count} entries: {:?}", errors(&issues)) };
            assert!(found == *rule && path.starts_with(&format!("Bundle.entry[{position}]")), "{found} at {path}");
        }
    }
}

#[test]
fn a_list_that_was_cut_says_so_and_keeps_each_rule() {
    let unknown = json!({ "resourceType": "Patient", "meta": { "profile": ["http://acme.example/unknown"] } });
    let warnings = |count| {
        Bundle::from_json_with(bundle(vec![unknown.clone(); count]), &Options::new().thorough(true)).unwrap().warnings
    };
    let count = |issues: &[Issue], rule| issues.iter().filter(|issue| issue.rule() == rule).count();
    assert_eq!(["dom-6", "unchecked", "limit"].map(|rule| count(&warnings(500), rule)), [500, 500, 0]);
    assert_eq!(["dom-6", "unchecked", "limit"].map(|rule| count(&warnings(501), rule)), [500, 500, 1]);

    let invalid = json!({ "resourceType": "Patient", "contact": [{ "gender": "male" }] });
    let error = Bundle::from_json(bundle(vec![invalid; 1001])).unwrap_err();
    assert_eq!(errors(error.issues()).len(), 1000);
    assert_eq!(error.issues()[1000].to_string(), "warning: errors after the first 1000 are not listed [limit]");
}

#[test]
fn a_waiver_hides_no_other_rule_of_the_element() {
    let read = |date, options| Born::from_json_with(patient(Some(date), &[]).to_string(), &options).map(drop);
    let error = read("01/04/1990", Options::new().waive("format")).unwrap_err();
    assert_eq!(errors(error.issues()), [("length", "Patient.birthDate")]);
    assert!(read("01/04/1990", Options::new().waive("format").waive("length")).is_ok());
    assert!(read("1/90", Options::new().waive("format")).is_ok());
}

#[test]
fn a_waiver_with_a_path_reaches_into_targets_and_slices() -> Result<(), Error> {
    let long = json!({ "resourceType": "Patient", "id": "a", "birthDate": "1990-01-01" });
    let mut container = patient(Some("1990"), &["#a".to_owned()]);
    container["contained"] = json!([long]);
    let at = |path| Born::from_json_with(container.to_string(), &Options::new().waive_at("length", path)).map(drop);
    let error = at("Patient.birthDate").unwrap_err();
    assert_eq!(error.issues()[0].causes()[0].path(), "Patient.contained[0].birthDate");
    assert!(at("Patient.contained[0].birthDate").is_ok() && at("Patient.contained").is_ok());

    let json = bundle([long.clone(), long]);
    let born =
        |path| Births::from_json_with(&json, &Options::new().waive_at("length", path)).map(|it| it.value.born.len());
    assert_eq!([born("Bundle.link")?, born("Bundle.entry[1].resource")?, born("Bundle.entry")?], [0, 1, 2]);
    Ok(())
}

#[test]
fn a_waiver_of_no_known_rule_is_a_warning() {
    let is_unknown = |options: Options| {
        let parsed = Births::from_json_with(bundle([patient(None, &[])]), &options).unwrap();
        let of_validate = parsed.value.validate_with(&options).warnings().any(|it| it.kind() == IssueKind::Waiver);
        assert_eq!(parsed.warnings.iter().any(|it| it.kind() == IssueKind::Waiver), of_validate);
        of_validate
    };
    for rule in ["binding", "per-1", "ele-1", "txt-1", "pat-1", "slice:born"] {
        assert!(!is_unknown(Options::new().waive(rule)), "{rule}");
    }
    for rule in ["bindings", "per1", "slice:dead", "syntax", "limit", "invariant", "", "rgt-1"] {
        assert!(is_unknown(Options::new().waive(rule)), "{rule}");
    }
    #[derive(Profile)]
    #[fhir(base = r4::Basic, url = "http://acme.example/Right", invariant(key = "rgt-1", expression = "id.exists()"))]
    struct Right {
        rest: Rest,
    }
    assert!(!is_unknown(Options::new().know::<Right>().waive("rgt-1")));
}

#[test]
fn a_value_that_lacks_a_required_element_is_not_valid_after_tolerant_reading() -> Result<(), Error> {
    let classless = json!({ "resourceType": "Encounter", "status": "finished" });
    let read = Bundle::from_json_with(bundle([patient(None, &[]), classless.clone()]), &TOLERANT)?.value;
    assert_eq!(errors(read.validate().issues()), [("cardinality", "Bundle.entry[1].resource.class")]);
    assert!(read.validate_with(&Options::new().waive_at("cardinality", "Bundle.entry[1]")).is_valid());
    let alone = Resource::from_json_with(classless.to_string(), &TOLERANT)?.value;
    assert_eq!(errors(alone.validate().issues()), [("cardinality", "Encounter.class")]);
    assert!(!r4::Encounter::from_json_with(classless.to_string(), &TOLERANT)?.value.validate().is_valid());
    for (resource, rule) in [
        (json!({ "resourceType": "Patient", "gender": "F" }), "binding"),
        (json!({ "resourceType": "Pateint" }), "type"),
        (json!({ "id": "a" }), "type"),
    ] {
        let read = Bundle::from_json_with(bundle([resource]), &TOLERANT)?.value;
        assert_eq!(errors(read.validate().issues())[0].0, rule);
    }
    assert!(Bundle::from_json(bundle([json!({ "resourceType": "Spaceship" })]))?.validate().is_valid());
    Ok(())
}

#[test]
fn a_cycle_of_references_conforms_only_if_all_of_it_does() -> Result<(), Error> {
    let born = |first: Option<&str>| {
        let json =
            bundle([patient(first, &[url(1)]), patient(Some("1990"), &[url(2)]), patient(Some("1991"), &[url(0)])]);
        Births::from_json(json).map(|it| it.born.len())
    };
    assert_eq!([born(Some("1989"))?, born(None)?], [3, 0]);
    Ok(())
}

#[test]
fn a_chain_of_references_that_is_too_long_to_follow_is_reported() -> Result<(), Error> {
    let read = |length: usize| {
        let links = (1..=length).map(|next| patient(Some("1990"), &[url(next)]));
        Births::from_json_with(bundle(links.chain([patient(None, &[])])), &Options::new())
    };
    let short = read(11)?;
    assert!(short.value.born.is_empty() && short.warnings.is_empty());
    // Those that are near enough to the end still fail.
    let long = read(20)?;
    assert!(long.value.born.len() <= 9, "{}", long.value.born.len());
    assert_eq!(Vec::from_iter(long.warnings.iter().map(Issue::kind)), [IssueKind::Unchecked]);
    Ok(())
}

#[test]
fn a_waived_slice_does_not_excuse_too_few_items() {
    #[derive(Profile)]
    #[fhir(base = r4::Patient, slicing("identifier", min = 2))]
    struct Identified {
        #[fhir(slice = "identifier:badge", when(path = "system", has = "urn:badge"))]
        badge: r4::Identifier,
        identifier: Vec<r4::Identifier>,
        rest: Rest,
    }
    let json = r#"{"resourceType":"Patient","identifier":[{"value":"1"}]}"#;
    let error = Identified::from_json_with(json, &Options::new().waive("slice:badge")).err().unwrap();
    assert_eq!(errors(error.issues()), [("cardinality", "Patient.identifier")]);
    assert!(Patient::from_json(json).is_ok());
}

#[test]
fn a_type_of_one_release_keeps_its_lexical_rules_whatever_its_first_field_is() {
    use fhir_profiles::r5;

    #[derive(Profile)]
    #[fhir(path = "Model.part")]
    struct Part {
        at: r5::Instant,
    }
    #[derive(Profile)]
    #[fhir(path = "Model")]
    struct Model {
        part: Part,
    }
    // R5 allows nine digits after the point, and R4 any number.
    let read = |digits: &str| Model::from_json(format!(r#"{{"part":{{"at":"2020-01-01T00:00:00.{digits}Z"}}}}"#));
    assert!(read("123456789").is_ok() && read("1234567890").is_err());
}
