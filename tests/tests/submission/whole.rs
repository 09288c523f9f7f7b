//! A submission as one set, by the library and by the `Validator`.

use std::fs;
use std::ops::ControlFlow;
use std::sync::LazyLock;

use fhir_codegen::Config;
use fhir_codegen::validate::{Severity, Validator};
use fhir_profiles::Options;
use fhir_profiles::submission::check_folder;
use serde_json::{Value, json};

use crate::{Run, export, write_all};

static VALIDATOR: LazyLock<Validator> = LazyLock::new(|| {
    Config::new().offline(true).shipped("uds-plus@2.0.0").validator().unwrap().closed(true).supported_only(true)
});

/// The rule and path of each error, on which both must agree.
fn errors(resources: &[Value], manifest: Option<Value>) -> Vec<String> {
    let folder = tempfile::tempdir().unwrap();
    write_all(folder.path(), resources);
    manifest.iter().for_each(|json| fs::write(folder.path().join("manifest.json"), json.to_string()).unwrap());
    let faults = check_folder(folder.path(), &Options::new()).unwrap();
    let of_library = faults.iter().flat_map(|it| &it.issues).map(|it| format!("{} {}", it.rule(), it.path()));
    let mut of_validator = Vec::new();
    VALIDATOR.check_files([folder.path()], |verdict| {
        let verdict = verdict.unwrap();
        let errors = verdict.findings().iter().map(|it| &it.issue).filter(|it| it.severity() == Severity::Error);
        of_validator.extend(errors.map(|it| format!("{} {}", it.rule(), it.path())));
        ControlFlow::Continue(())
    });
    assert_eq!(Vec::from_iter(of_library), of_validator);
    of_validator
}

fn patient_and_immunization() -> [Value; 2] {
    let run = Run::of(&export());
    ["Patient", "Immunization"].map(|resource_type| run.first(resource_type).clone())
}

#[test]
fn ids_are_unique_and_references_lead_to_a_resource_of_their_profile() {
    assert_eq!(errors(&Run::of(&export()).sent, None), [""; 0]);
    let [patient, immunization] = patient_and_immunization();
    assert_eq!(errors(&[patient.clone(), patient.clone(), immunization.clone()], None), ["id Patient.id"; 2]);
    assert_eq!(errors(std::slice::from_ref(&immunization), None), ["reference Immunization.patient.reference"]);

    // A target need not claim its profile, and a claim alone is not enough.
    let mut unclaimed = patient.clone();
    unclaimed.as_object_mut().unwrap().remove("meta");
    assert_eq!(errors(&[unclaimed.clone(), immunization.clone()], None), [""; 0]);
    for mut named in [unclaimed, patient] {
        named["name"] = json!([{ "family": "A" }]);
        assert_eq!(errors(&[named, immunization.clone()], None)[0], "target Immunization.patient");
    }
}

#[test]
fn a_manifest_agrees_with_the_files() {
    let errors = |files: &[(&str, &str)]| {
        let parameter = |(resource_type, name): &(&str, &str)| {
            json!({ "name": "udsData", "part": [
                { "name": "resourceType", "valueCode": resource_type },
                { "name": "resourceUrl", "valueUrl": format!("https://center.example/{name}") },
            ] })
        };
        let manifest =
            json!({ "resourceType": "Parameters", "parameter": Vec::from_iter(files.iter().map(parameter)) });
        errors(&patient_and_immunization(), Some(manifest))
    };
    let patients = ("Patient", "Patient.ndjson?signature=a/b");
    assert_eq!(errors(&[patients, ("Immunization", "Immunization.ndjson")]), [""; 0]);
    assert_eq!(errors(&[("Immunization", "files/17"), patients]), [""; 0]);
    assert_eq!(errors(&[patients]), ["manifest Parameters"]);
    assert_eq!(errors(&[patients, ("Condition", "Immunization.ndjson")]), ["manifest Parameters.parameter[1]"]);
    assert_eq!(errors(&[patients, ("Immunization", "x"), patients]), ["manifest Parameters.parameter[2]"]);
}

#[test]
fn what_cannot_be_checked_is_an_error() {
    let run = Run::of(&export());
    fs::write(run.out().join("links.txt"), "").unwrap();
    assert!(check_folder(run.out(), &Options::new()).unwrap_err().to_string().contains("links.txt"));
    let mut failures = Vec::new();
    VALIDATOR.check_files(["-"], |verdict| {
        failures.push(verdict.unwrap_err().to_string());
        ControlFlow::Continue(())
    });
    assert!(failures[0].contains("read more than once"), "{failures:?}");
}
