//! What values of the profiles in `cases/must-support.txt` leave empty.

use fhir_guide_tests::cases::{SupportedChild, SupportedMember, SupportedResult};
use fhir_profiles::prelude::*;
use fhir_profiles::r4;
use serde_json::{Value, json};

fn patient<T: Profile>(mut members: Value) -> T {
    members["resourceType"] = json!("Patient");
    T::from_json(members.to_string()).unwrap()
}

fn missing(members: Value) -> Vec<String> {
    patient::<SupportedMember>(members).missing_must_support()
}

#[test]
fn nothing_is_asked_below_what_is_absent() {
    assert_eq!(missing(json!({})), ["Patient.extension:origin", "Patient.identifier", "Patient.identifier:badge"]);
}

#[test]
fn each_item_is_asked_for_its_slice_and_its_type() {
    let origin = json!({"url": "http://example.org/cases/SupportedOrigin",
        "extension": [{"url": "year", "valueInteger": 1990}]});
    let identifiers = json!([{"system": "urn:card"}, {"system": "urn:other", "value": "1"}, {"system": "urn:badge"}]);
    let expected = [
        "Patient.extension[0].extension:place",
        "Patient.identifier[0].value",
        "Patient.identifier[2].value",
        "Patient.identifier[2].period",
    ];
    assert_eq!(missing(json!({"extension": [origin], "identifier": identifiers})), expected);
}

#[test]
fn a_mark_changes_no_type_and_is_inherited() {
    let child: SupportedChild = patient(json!({"name": [{"given": ["A"]}, {"family": "B"}]}));
    let _: &Vec<r4::HumanName> = &child.name;
    let missing = child.missing_must_support();
    assert_eq!(missing[3..], ["Patient.gender", "Patient.name[0].family", "Patient.name[1].given"]);
}

#[test]
fn an_extension_of_a_primitive_goes_by_its_url() {
    let remark = "http://example.org/cases/Remark";
    let path = format!("Patient.birthDate.extension('{remark}')");
    let with = |url| json!({"birthDate": "2000", "_birthDate": {"extension": [{"url": url, "valueString": "r"}]}});
    assert!(missing(json!({"birthDate": "2000"})).contains(&path));
    assert!(missing(with("http://example.org/other")).contains(&path));
    assert!(!missing(with(remark)).contains(&path));
}

#[test]
fn a_choice_that_has_another_type_is_not_empty() {
    let missing = |value: &str| {
        let json = format!(r#"{{"resourceType": "Observation", "status": "final", "code": {{"text": "a"}}{value}}}"#);
        SupportedResult::from_json(json).unwrap().missing_must_support()
    };
    assert_eq!(missing(""), ["Observation.value[x]"]);
    assert_eq!(missing(r#", "valueString": "high""#), [""; 0]);
    assert_eq!(missing(r#", "valueQuantity": {"value": 1}"#), ["Observation.value.ofType(Quantity).unit"]);
}
