//! A validation context, whose definitions, hooks and rules borrow from the caller.

use std::cell::RefCell;
use std::collections::HashMap;

use fhir_profiles::prelude::*;
use fhir_profiles::{
    CodeQuestion, Definitions, Error, Issue, IssueKind, Lookup, Options, Rest, Severity, Structure, ValidationContext,
    r4,
};
use serde_json::json;

const THOROUGH: Options = Options::new().thorough(true);

#[derive(Profile)]
#[fhir(base = r4::Patient, url = "http://acme.example/Born")]
struct Born {
    birth_date: r4::Date,
    rest: Rest,
}

#[derive(Profile)]
#[fhir(base = r4::QuestionnaireResponse, url = "http://acme.example/Answers")]
#[fhir(invariant(key = "ans-1", expression = "questionnaire.resolve().all(status = 'active')"))]
struct Answers {
    #[fhir(external(value_set = "http://acme.example/languages"))]
    language: Option<r4::Code>,
    #[fhir(target_profiles(Born))]
    subject: Option<r4::Reference>,
    #[fhir(targets("Patient"))]
    source: Option<r4::Reference>,
    rest: Rest,
}

/// It is neither `'static` nor `Sync`, as a transaction is.
struct Tenant<'db> {
    resources: &'db HashMap<&'db str, r4::Resource>,
    asked: RefCell<Vec<String>>,
}

impl Definitions for Tenant<'_> {
    fn structure(&self, url: &str) -> Option<Structure> {
        (url == "http://acme.example/Answers").then(Structure::of::<Answers>)
    }

    fn has_code(&self, question: CodeQuestion<'_>) -> Option<bool> {
        (question.value_set == Some("http://acme.example/languages")).then(|| question.code == "nl")
    }

    fn resource(&self, reference: &str) -> Lookup {
        self.asked.borrow_mut().push(reference.to_owned());
        self.resources.get(reference).cloned().map_or(Lookup::Missing, Lookup::found)
    }
}

fn database() -> HashMap<&'static str, r4::Resource> {
    let resources = [
        ("Patient/born", json!({ "resourceType": "Patient", "birthDate": "1990" })),
        (
            "Patient/unborn",
            json!({ "resourceType": "Patient", "_birthDate": { "id": "a", "extension": [
            { "url": "http://acme.example/why", "valueString": "b" }] } }),
        ),
        ("Patient/bare", json!({ "resourceType": "Patient" })),
        ("urn:x:device", json!({ "resourceType": "Device" })),
        ("http://acme.example/active", json!({ "resourceType": "Questionnaire", "status": "active" })),
        ("http://acme.example/retired", json!({ "resourceType": "Questionnaire", "status": "retired" })),
    ];
    resources.into_iter().map(|(key, json)| (key, r4::Resource::from_json(json.to_string()).unwrap())).collect()
}

fn answers(members: &str) -> String {
    let claim = r#""meta":{"profile":["http://acme.example/Answers"]}"#;
    format!(r#"{{"resourceType":"QuestionnaireResponse",{claim},"status":"completed",{members}}}"#)
}

fn errors<T>(outcome: Result<T, Error>) -> Vec<String> {
    let issues = outcome.err().map(|error| error.issues().to_vec()).unwrap_or_default();
    issues.iter().filter(|it| it.severity() == Severity::Error).map(|it| it.rule().to_owned()).collect()
}

#[test]
fn one_source_serves_profiles_value_sets_questionnaires_and_targets() {
    let resources = database();
    let tenant = Tenant { resources: &resources, asked: RefCell::default() };
    let context = ValidationContext::new(THOROUGH).definitions(&tenant);
    for (members, expected) in [
        (r#""language":"nl""#, &[][..]),
        (r#""language":"de""#, &["binding"]),
        (r#""questionnaire":"http://acme.example/active""#, &[]),
        (r#""questionnaire":"http://acme.example/retired""#, &["ans-1"]),
        (r#""subject":{"reference":"Patient/born"}"#, &[]),
        (r#""subject":{"reference":"Patient/unborn"}"#, &[]),
        (r#""subject":{"reference":"Patient/bare"}"#, &["target"]),
        (r#""subject":{"reference":"Patient/gone"}"#, &["reference"]),
        (r#""author":{"reference":"urn:x:device"}"#, &[]),
        (r#""encounter":{"reference":"urn:x:device"}"#, &["target"]),
    ] {
        let json = answers(members);
        assert_eq!(errors(context.read_json::<r4::QuestionnaireResponse>(&json)), expected, "{members}");
        let value = r4::QuestionnaireResponse::from_json(&json).unwrap();
        assert_eq!(errors(context.read_xml::<r4::Resource>(value.to_xml())), expected, "{members}");
        assert_eq!(errors(context.validate(&value).into_result()), expected, "{members}");
    }
}

#[test]
fn a_hook_is_asked_once_for_each_reference_and_its_target_is_checked_at_every_level() {
    let resources = database();
    let tenant = Tenant { resources: &resources, asked: RefCell::default() };
    let context = ValidationContext::new(Options::new()).reference_hook(|reference| tenant.resource(reference));
    let json = answers(r#""subject":{"reference":"Patient/bare"},"source":{"reference":"Patient/bare"}"#);
    let error = context.read_json::<Answers>(json).err().unwrap();
    assert_eq!(error.issues()[0].causes()[0].to_string(), "Patient.birthDate: required, but missing [cardinality]");
    assert_eq!(*tenant.asked.borrow(), ["Patient/bare"]);
}

#[test]
fn the_last_source_that_knows_wins() {
    let (resources, allowed) = (database(), String::from("de"));
    let tenant = Tenant { resources: &resources, asked: RefCell::default() };
    let context = ValidationContext::new(THOROUGH).definitions(&tenant);
    let context = context.code_hook(|question| (question.code == allowed).then_some(true));
    let read = |code| errors(context.read_json::<Answers>(answers(&format!(r#""language":"{code}""#))));
    assert_eq!([read("de"), read("nl"), read("fr")], [vec![], vec![], vec!["binding"]]);
}

#[test]
fn a_rule_of_the_program_sees_each_resource_of_its_type_and_can_be_waived() -> Result<(), Error> {
    let json = json!({ "resourceType": "Bundle", "type": "collection", "entry": [
        { "resource": { "resourceType": "Patient", "id": "a" } },
        { "resource": { "resourceType": "Device", "id": "b" } },
        { "resource": { "resourceType": "Patient", "id": "b" } },
    ] });
    let (json, ours) = (json.to_string(), vec!["a"]);
    let is_ours = |patient: &r4::Patient| match ours.contains(&patient.id.value().unwrap_or_default()) {
        true => Ok(()),
        false => Err("it is another tenant's".to_owned()),
    };
    let context = |options| ValidationContext::new(options).rule("tenant", is_ours);
    let error = context(Options::new()).read_json::<r4::Bundle>(&json).unwrap_err();
    assert_eq!(error.to_string(), "Bundle.entry[2].resource: it is another tenant's [tenant]");
    let parsed = context(Options::new().waive("tenant")).read_json::<r4::Bundle>(&json)?;
    assert_eq!(Vec::from_iter(parsed.warnings.iter().map(Issue::kind)), [IssueKind::Custom]);
    assert!(!context(Options::new()).validate(&parsed.value).is_valid());
    Ok(())
}
