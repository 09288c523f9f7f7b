//! Reads, writes, transactions and operations.

use fhir_profiles::client::{Client, Patch};
use fhir_profiles::prelude::*;
use fhir_profiles::r4::operations::{CodeSystemValidateCode, CodeSystemValidateCodeInput};
use fhir_profiles::r4::{Bundle, Coding, OperationOutcome, Patient, Reference, Resource, search};
use serde_json::{Value, json};

use crate::mock::*;

fn with_meta(meta: Value) -> Patient {
    Patient::from_json(json!({ "resourceType": "Patient", "id": "a", "meta": meta }).to_string()).unwrap()
}

#[test]
fn a_read_gives_the_resource_that_was_asked_for_or_an_error() {
    for (answer, expected) in [
        (fhir(404, outcome("error", "not-found")), "Failed"),
        (fhir(200, outcome("error", "forbidden")), "Failed"),
        (fhir(200, patient(SECRET)), "Unexpected"),
        (fhir(200, json!({ "resourceType": "Device", "id": "a" })), "Invalid"),
        (login_page(), "NotFhir"),
    ] {
        assert_eq!(kind(&serve([answer]).0.read::<Patient>("a").unwrap_err()), expected);
    }
    let (client, _) = serve([reply(301, &[("location", "merged")], ""), fhir(200, patient("merged"))]);
    assert_eq!(client.read::<Patient>("a").unwrap().id.value(), Some("merged"));

    let error = serve([fhir(404, outcome("error", "not-found"))]).0.read::<Patient>("a").unwrap_err();
    assert_eq!(error.to_string(), "the server answered 404 Not Found, with an OperationOutcome: not-found");
    assert_eq!(error.outcome::<OperationOutcome>().unwrap().issue[0].diagnostics.value(), Some(SECRET));
}

#[test]
fn what_is_not_fit_for_a_request_is_not_sent() {
    let (client, mock) = serve([]);
    let subset = with_meta(json!({ "tag": [{ "code": "SUBSETTED" }] }));
    let errors = [
        client.read::<Patient>("").unwrap_err(),
        client.read::<Patient>("..").unwrap_err(),
        client.read::<Resource>("a").unwrap_err(),
        client.create(&Coding::new("urn:s", "1")).unwrap_err(),
        client.update(&Patient::default()).unwrap_err(),
        client.update(&subset).unwrap_err(),
        client.delete::<Patient>("").unwrap_err(),
        client.delete_where(search::Patient::any()).unwrap_err(),
        client.delete_where(search::Patient::any().name(SECRET).identifier("")).unwrap_err(),
        client.transaction(&Patient::default()).unwrap_err(),
        client.clone().bearer(format!("{SECRET}\nx")).read::<Patient>("a").unwrap_err(),
        Client::new(format!("https://user:{SECRET}@ehr.example")).unwrap_err(),
        Client::new(format!("https://ehr.example?key={SECRET}")).unwrap_err(),
        Client::new("ehr.example").unwrap_err(),
    ];
    errors.iter().for_each(|error| assert_eq!(kind(error), "Request", "{error}"));
    assert!(mock.lines().is_empty() && !format!("{client:?}").contains(SECRET));
}

#[test]
fn each_write_has_its_method_url_and_conditions() {
    let (client, mock) = serve((0..9).map(|index| reply(if index == 8 { 304 } else { 200 }, &[], "")));
    let (known, by_name) = (with_meta(json!({ "versionId": "3" })), || search::Patient::any().name("a b"));
    client.update(&known).unwrap();
    client.update(&with_meta(json!({ "source": "urn:x" }))).unwrap();
    client.update_where(&known, by_name()).unwrap();
    client.create_unless(&known, by_name()).unwrap();
    client.patch::<Patient>("a/b?c", Patch::json("[]").if_version("4")).unwrap();
    client.patch_where(by_name(), Patch::json("[]")).unwrap();
    client.delete::<Patient>("a").unwrap();
    client.delete_where(by_name()).unwrap();
    assert_eq!(client.read_if_changed(&known).unwrap(), None);
    let lines = [
        "PUT ~/Patient/a",
        "PUT ~/Patient/a",
        "PUT ~/Patient?name=a%20b",
        "POST ~/Patient",
        "PATCH ~/Patient/a%2Fb%3Fc",
        "PATCH ~/Patient?name=a%20b",
        "DELETE ~/Patient/a",
        "DELETE ~/Patient?name=a%20b",
        "GET ~/Patient/a",
    ];
    assert_eq!(mock.lines(), lines);
    assert_eq!(mock.headers("if-match")[..6], [r#"W/"3""#, "-", r#"W/"3""#, "-", r#"W/"4""#, "-"]);
    assert_eq!(mock.headers("if-none-exist")[3], "name=a%20b");
    assert_eq!(mock.headers("content-type")[4], "application/json-patch+json");
    assert_eq!(mock.headers("if-none-match")[8], r#"W/"3""#);
}

#[test]
fn a_write_succeeds_in_each_form_that_servers_use() {
    let stored = json!({ "resourceType": "Patient", "id": "7", "meta": { "versionId": "1" }, "colour": "red" });
    let location = [("location", "https://inner.example/fhir/Patient/7/_history/1")];
    for answer in [
        reply(201, &location, ""),
        reply(201, &location, "Created"),
        reply(201, &location, outcome("error", "invariant").to_string()),
        reply(200, &[("location", "Patient/7"), ("etag", "W/\"1\"")], outcome("warning", "value").to_string()),
        fhir(201, stored),
    ] {
        let written = serve([answer]).0.create(&Patient::default()).unwrap();
        assert_eq!((written.id(), written.version()), (Some("7"), Some("1")));
    }
}

#[test]
fn a_write_that_did_not_happen_is_an_error() {
    for (answer, expected) in [
        (fhir(412, outcome("error", "conflict")), "Failed"),
        (fhir(200, outcome("error", "business-rule")), "Failed"),
        (reply(302, &[("location", "/login")], ""), "Failed"),
        (reply(307, &[("location", "https://other.example/")], ""), "OtherOrigin"),
        (login_page(), "NotFhir"),
        (fhir(200, json!({ "error": "sign in" })), "NotFhir"),
    ] {
        assert_eq!(kind(&serve([answer]).0.update(&with_meta(json!({ "versionId": "1" }))).unwrap_err()), expected);
    }
}

#[test]
fn answers_are_found_by_the_references_of_the_builder() {
    let created = json!({ "response": { "status": "201 Created", "location": "Patient/7/_history/1" } });
    let refused = json!({ "response": { "status": "409", "outcome": outcome("error", "conflict") } });
    let answer = |entries: &[&Value]| fhir(200, json!({ "resourceType": "Bundle", "entry": entries }));
    let (client, mock) = serve([answer(&[&refused, &created]), answer(&[&created]), answer(&[&created, &refused])]);
    let filled = |mut entries: fhir_profiles::r4::RequestEntries| {
        let old = entries.update(with_meta(json!({ "versionId": "1" }))).unwrap();
        let new = entries.create(Patient::default());
        (entries.build().unwrap(), old, new)
    };

    let (batch, old, new) = filled(Bundle::batch());
    let answers = client.transaction(&batch).unwrap();
    assert_eq!(answers.get(&new).unwrap().id(), Some("7"));
    let error = answers.get(&old).unwrap_err();
    assert_eq!((kind(&error), error.status().unwrap().as_u16(), error.entry()), ("Failed".into(), 409, Some(0)));
    assert_eq!(kind(&answers.get(&Reference::to("Patient/b")).unwrap_err()), "Request");
    assert_eq!(mock.lines(), ["POST ~"]);

    assert_eq!(kind(&client.transaction(&batch).unwrap_err()), "Unexpected");
    assert_eq!(kind(&client.transaction(&filled(Bundle::transaction()).0).unwrap_err()), "Failed");
}

#[test]
fn operations_go_through_the_client() {
    let output = json!({ "resourceType": "Parameters", "parameter": [{ "name": "result", "valueBoolean": true }] });
    let (client, mock) = serve([fhir(200, output), fhir(422, outcome("error", "invalid")), login_page()]);
    let call = CodeSystemValidateCode::on_type(client.base());
    let input = CodeSystemValidateCodeInput::builder().code("1").build().unwrap();
    assert_eq!(client.call_by_get(&call, &input).unwrap().result.value(), Some(true));
    assert_eq!(kind(&client.call(&call, &input).unwrap_err()), "Failed");
    assert_eq!(kind(&client.call(&call, &input).unwrap_err()), "NotFhir");
    let elsewhere = CodeSystemValidateCode::on_type("https://other.example");
    assert_eq!(kind(&client.call(&elsewhere, &input).unwrap_err()), "OtherOrigin");
    assert_eq!(mock.lines()[..2], ["GET ~/CodeSystem/$validate-code?code=1", "POST ~/CodeSystem/$validate-code"]);
}
