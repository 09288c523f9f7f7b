//! `$import`, with the answers that HRSA documents.

use std::time::Duration;

use fhir_profiles::client::bulk::Job;
use fhir_profiles::prelude::*;
use fhir_profiles::r4::{OperationOutcome, Parameters};
use serde_json::{Value, json};

use crate::mock::{BASE, Reply, fhir, kind, login_page, outcome, reply, serve};

fn success() -> Value {
    let details = json!({ "coding": [{ "code": "information", "display": "$import is successfully processed" }] });
    json!({ "resourceType": "OperationOutcome", "issue": [{ "severity": "information", "code": "informational", "details": details }] })
}

fn failures() -> Value {
    json!([outcome("error", "exception"), outcome("error", "invalid")])
}

fn status(status: u16, progress: &str, body: impl ToString) -> Reply {
    reply(status, &[("x-progress", progress)], body.to_string())
}

#[test]
fn an_import_is_polled_to_its_end() {
    let (client, mock) = serve([
        reply(201, &[("content-location", "https://ehr.example/status/center/1")], ""),
        status(200, "0% complete", ""),
        status(200, "10% complete", outcome("information", "informational")),
        status(200, "100% complete", success()),
    ]);
    let (manifest, mut shown) = (Parameters::builder().id("m").build().unwrap(), Vec::new());
    let job = client.start_import(&manifest).unwrap();
    let imported = client.wait_for_import(&job, |progress| shown.push(progress.to_string())).unwrap();
    assert_eq!(imported.outcomes::<OperationOutcome>().len(), 1);
    assert_eq!(shown, ["0% complete; asking again in 1 s", "10% complete; asking again in 2 s"]);
    assert_eq!(mock.lines()[..2], ["POST ~/$import", "GET https://ehr.example/status/center/1"]);
    assert_eq!(mock.requests()[0].body(), manifest.to_json().as_bytes());
}

#[test]
fn a_refusal_has_all_of_its_outcomes() {
    let (client, _) =
        serve([fhir(422, failures()), status(422, "Failed", failures()), fhir(422, outcome("error", "value"))]);
    let start = || client.start_import(&Parameters::builder().build().unwrap()).unwrap_err();
    for error in [start(), client.wait_for_import(&Job::at(BASE), |_| {}).unwrap_err()] {
        assert_eq!((&*kind(&error), error.outcomes::<OperationOutcome>().len()), ("Failed", 2));
        let expected =
            "the server answered 422 Unprocessable Entity, with 2 outcomes, among them an OperationOutcome: exception";
        assert_eq!(error.to_string(), expected);
    }
    assert_eq!(start().outcomes::<OperationOutcome>().len(), 1);
}

#[test]
fn only_a_clear_answer_is_success() {
    let cases = [
        (status(200, "100% complete", ""), "done"),
        (status(200, "100% Complete", json!([outcome("warning", "value")])), "done"),
        (fhir(200, success()), "done"),
        // The job is still open after these.
        (status(200, "0% complete", success()), "Timeout"),
        (status(200, "100% downloaded", ""), "Timeout"),
        (status(200, "", success()), "Timeout"),
        (status(202, "100% complete", success()), "Timeout"),
        (reply(200, &[], ""), "Timeout"),
        (fhir(200, outcome("information", "informational")), "Timeout"),
        (status(200, "Failed", success()), "Failed"),
        (status(200, "100% complete", failures()), "Failed"),
        (status(200, "100% complete", outcome("fatal", "exception")), "Failed"),
        (status(422, "100% complete", success()), "Failed"),
        (reply(401, &[], ""), "Failed"),
        (status(200, "100% complete", &failures().to_string()[..60]), "NotFhir"),
        (status(200, "100% complete", json!({ "error": "no" })), "Unexpected"),
        (reply(204, &[], ""), "Unexpected"),
        (login_page(), "NotFhir"),
    ];
    for (index, (answer, expected)) in cases.into_iter().enumerate() {
        let result = serve([answer]).0.wait_for_import(&Job::at(BASE).max_wait(Duration::ZERO), |_| {});
        assert_eq!(result.map_or_else(|error| kind(&error), |_| "done".into()), expected, "case {index}");
    }
}
