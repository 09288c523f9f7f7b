//! The features of `fhir-profiles` that the report asks for.

use serde_json::{Value, json};

use crate::project::{Project, assert_has, profile};

fn report(project: &Project) -> Value {
    project.run("generate guide --out out");
    serde_json::from_str(&project.read("out/report.json")).unwrap()
}

/// A profile of Observation that takes its codes from the value set of `Condition.clinicalStatus`.
fn borrower() -> Value {
    let binding = json!({ "strength": "required", "valueSet": "http://hl7.org/fhir/ValueSet/condition-clinical" });
    profile("Borrower", "Observation", json!([{ "path": "Observation.code", "binding": binding }]))
}

#[test]
fn the_least_features_name_resources_and_the_others_categories() {
    let project = Project::new();
    project.write("guide/order.json", profile("Order", "MedicationRequest", json!([])));
    let report = report(&project);
    assert_eq!(report["features"], json!(["r4", "r4-base", "r4-clinical"]));
    assert_eq!(report["leastFeatures"], json!(["medication-request", "patient", "r4"]));
}

#[test]
fn an_enum_of_the_core_needs_a_resource_that_has_it() {
    let project = Project::new();
    project.write("guide/borrower.json", borrower());
    assert_eq!(report(&project)["leastFeatures"], json!(["condition", "observation", "patient", "r4"]));
    assert_has(&project.read("out/borrower.rs"), &["binding = r4::codes::ConditionClinicalStatusCodes"]);
}
