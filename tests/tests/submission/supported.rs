//! What a profile does not support, by the types and by the `Validator`.

use fhir_codegen::Config;
use fhir_profiles::prelude::*;
use fhir_profiles::uds_plus::v2_0_0::{DeIdentifiedUdsPlusPatient, UdsPlusEncounter};
use fhir_profiles::us_core::v6_1_0::UsCorePatientProfile;
use fhir_profiles::{Error, IssueKind, Options};
use serde_json::{Value, json};

use crate::{Run, export, of_export};

fn extension() -> Value {
    json!([{ "url": "http://acme.example/a", "valueString": "a" }])
}

/// An encounter that has only what is supported, and the same with more.
fn encounters() -> [Value; 2] {
    let mut plain = Run::of(&export()).first("Encounter").clone();
    plain["type"][0]["text"] = json!("a data type's own element");
    let mut more = plain.clone();
    more["meta"]["lastUpdated"] = json!("2023-03-14T09:00:00Z");
    more["extension"].as_array_mut().unwrap().push(extension()[0].clone());
    more["identifier"] = json!([{ "use": "official", "value": "1" }]);
    more["_status"] = json!({ "extension": extension() });
    more["type"][0]["coding"][0]["extension"] = extension();
    more["hospitalization"] = json!({ "admitSource": { "text": "a" } });
    more["location"][0]["status"] = json!("active");
    [plain, more]
}

const UNSUPPORTED: [&str; 7] = [
    "Encounter.meta.lastUpdated",
    "Encounter.extension[1]",
    "Encounter.identifier[0]",
    "Encounter.status.extension[0]",
    "Encounter.type[0].coding[0].extension[0]",
    "Encounter.hospitalization.admitSource",
    "Encounter.location[0].status",
];

#[test]
fn unsupported_elements_are_listed_and_removed() -> Result<(), Error> {
    let [plain, more] = encounters().map(|json| UdsPlusEncounter::from_json(json.to_string()).unwrap());
    assert_eq!(more.unsupported_elements(), UNSUPPORTED);
    assert!(plain.unsupported_elements().is_empty());
    assert_eq!(more.only_supported()?, plain);
    let validation = more.validate_with(&Options::new().supported_only(true));
    assert!(validation.errors().map(|issue| issue.path()).eq(UNSUPPORTED));
    Ok(())
}

#[test]
fn the_validator_finds_the_same_in_a_shipped_guide() {
    let validator = Config::new().offline(true).shipped("uds-plus@2.0.0").validator().unwrap().supported_only(true);
    let of_kind = |json: &Value, kind| {
        let verdict = validator.check(json.to_string());
        Vec::from_iter(
            verdict.findings().iter().filter(|it| it.issue.kind() == kind).map(|it| it.issue.path().to_owned()),
        )
    };
    let [plain, more] = encounters();
    assert!(validator.check(plain.to_string()).is_valid());
    assert_eq!(of_kind(&more, IssueKind::Unsupported), UNSUPPORTED);
    let bundle = json!({ "resourceType": "Bundle", "type": "batch", "entry": [{ "resource": more }] });
    assert_eq!(of_kind(&bundle, IssueKind::Unsupported).len(), UNSUPPORTED.len());
    assert_eq!(of_kind(&json!({ "resourceType": "Patient", "active": true }), IssueKind::Unchecked), ["Patient"]);
    let unknown = Config::new().shipped("uds-plus@9").validator().unwrap_err().to_string();
    assert!(unknown.contains("uds-plus@2.0.0"), "{unknown}");
}

#[test]
fn marks_inside_a_data_type_or_an_extension_leave_its_other_elements_out() -> Result<(), Error> {
    let mut patient = of_export("ehr-p1");
    patient["identifier"][0]["period"] = json!({ "start": "2020" });
    patient["communication"] = json!([{ "language": { "text": "a" }, "preferred": true }]);
    let found = UsCorePatientProfile::from_json(patient.to_string())?.unsupported_elements();
    // US Core 6.1.0 marks none of the patient's extensions.
    let expected = ["extension[0]", "extension[1]", "extension[2]", "identifier[0].period"];
    assert_eq!(found[..4], expected.map(|end| format!("Patient.{end}")));

    let mut patient = Run::of(&export()).first("Patient").clone();
    patient["address"][0]["city"] = json!("a");
    patient["communication"] = json!([{ "language": { "text": "a" }, "preferred": true }]);
    let found = DeIdentifiedUdsPlusPatient::from_json(patient.to_string())?.unsupported_elements();
    assert_eq!(found, ["Patient.address[0].city", "Patient.communication[0].preferred"]);
    Ok(())
}

#[test]
fn a_modifier_is_not_removed() {
    for (key, value) in [("active", json!(false)), ("modifierExtension", extension())] {
        let mut patient = Run::of(&export()).first("Patient").clone();
        patient[key] = value;
        let error = DeIdentifiedUdsPlusPatient::from_json(patient.to_string()).unwrap().only_supported().unwrap_err();
        assert!(error.issues()[0].path().starts_with(&format!("Patient.{key}")), "{error}");
    }
}
