//! Bad requests and bad responses. `secret` stands for patient data, which no error may show.

use fhir_profiles::http::ResponseError;
use fhir_profiles::prelude::*;
use fhir_profiles::r4::OperationOutcome;
use fhir_profiles::r4::operations::{CodeSystemFindMatches, ListFind, ValueSetExpand};
use serde_json::json;

use crate::*;

#[test]
fn a_bad_request_gets_a_status_and_an_outcome() -> Result {
    let (expand, patient) = ("ValueSet/$expand", json!({"resourceType": "Patient", "id": "secret"}));
    let count = |key: &str| json!({"resourceType": "Parameters", "parameter": [{"name": "count", key: "secret"}]});
    let with_method =
        |method, body: &str| Request::builder().method(method).uri("/fhir/ValueSet/$expand").body(body.to_owned());
    for (request, status, words) in [
        (get("ValueSet/$expand?count=secret"), 400, "http.count: expected"),
        (get("ValueSet/$expand?count=99999999999"), 400, "http.count: expected"),
        (get("ValueSet/$expand?filter=secret&filter=secret"), 400, "found 2"),
        (get("ValueSet/$expand?valueSet=secret"), 400, "body of a POST"),
        (get("ValueSet/$expand?filter=%FF"), 400, "UTF-8"),
        (get("ValueSet/$expand?=secret"), 400, "name"),
        (get("ValueSet/secret%20id/$expand"), 400, "[format]"),
        (with_method("GET", "secret")?, 400, "only a POST"),
        (post(expand, FHIR_JSON, "{secret"), 400, "[syntax]"),
        (post(expand, FHIR_JSON, count("valueString")), 400, "integer"),
        (post(expand, FHIR_JSON, &patient), 400, "not Parameters"),
        (get("$expand"), 404, "system level"),
        (get("Patient/secret/$expand"), 404, "only for ValueSet"),
        (get("ValueSet/$secret"), 404, "the path"),
        (get("ValueSet/1/_history/2/$expand"), 404, "the path"),
        (with_method("DELETE", "")?, 405, "GET, HEAD, POST"),
        (get("ValueSet/$expand?_format=ttl"), 406, "FHIR JSON"),
        (
            Request::get("/fhir/ValueSet/$expand").header("accept", "text/html, */*;q=0").body(String::new())?,
            406,
            "FHIR JSON",
        ),
        (post(expand, "text/plain", &patient), 415, "FHIR JSON"),
        (post(expand, "application/json; charset=iso-8859-1", &patient), 415, "UTF-8"),
        (with_method("POST", "{}")?, 415, "labelled"),
    ] {
        let rejection = ValueSetExpand::decode("/fhir", &request).unwrap_err();
        let shown = format!("{rejection} {rejection:?}");
        assert!(
            rejection.status() == status && shown.contains(words) && !shown.contains("secret"),
            "{request:?}: {shown}"
        );
        let response = rejection.into_response();
        let outcome = OperationOutcome::from_json(response.body())?;
        assert!(response.status() == status && !outcome.to_json().contains("secret"));
    }
    assert!(ValueSetExpand::decode("/fhir", &with_method("HEAD", "")?).is_ok());
    assert_eq!(ValueSetExpand::decode("/r4", &get(expand)).unwrap_err().status(), 404);
    let missing = CodeSystemFindMatches::decode("/fhir", &get("CodeSystem/$find-matches")).unwrap_err();
    assert!(missing.status() == 400 && missing.to_string().contains("exact"), "{missing}");
    Ok(())
}

fn outcome(severity: &str) -> Value {
    json!({"resourceType": "OperationOutcome", "issue": [{"severity": severity, "code": "too-costly", "diagnostics": "secret"}]})
}

#[test]
fn a_bad_response_gets_a_clear_error() {
    let page = "<html>secret</html>";
    for (response, words) in [
        (response(422, FHIR_JSON, outcome("error")), "422 Unprocessable Entity, with an OperationOutcome: too-costly"),
        (response(200, FHIR_JSON, outcome("information")), "200 OK, with an OperationOutcome"),
        (response(502, "text/html", page), "502 Bad Gateway, with no valid OperationOutcome"),
        (response(302, "text/html", ""), "302 Found"),
        (response(200, "text/html; charset=utf-8", page), "with text/html that is not FHIR JSON"),
        (response(200, FHIR_JSON, ""), "200 OK with an empty body"),
        (response(204, FHIR_JSON, ""), "204 No Content with an empty body"),
        (response(202, FHIR_JSON, ""), "202 Accepted, so the output is elsewhere"),
        (response(200, FHIR_JSON, r#"{"resourceType": "ValueSet", "status": "secret"}"#), "ValueSet.status"),
        (response(200, FHIR_JSON, r#"{"resourceType": "Patient", "id": "secret"}"#), "ValueSet"),
        (response(200, FHIR_JSON, r#"{"resourceType": "Parameters"}"#), "return"),
    ] {
        let error = ValueSetExpand::on_type(BASE).output(&response).unwrap_err();
        let shown = format!("{error} {error:?}");
        assert!(shown.contains(words) && !shown.contains("secret"), "{response:?}: {shown}");
    }
}

#[test]
fn a_failure_carries_the_outcome_even_under_a_status_of_success() {
    for status in [200, 500] {
        let result = ListFind::on_type(BASE).output(&response(status, FHIR_JSON, outcome("error")));
        let Err(ResponseError::Failed { status: found, outcome: Some(outcome), .. }) = result else {
            panic!("{result:?}")
        };
        assert_eq!((found.as_u16(), outcome.issue[0].diagnostics.clone()), (status, Some("secret".into())));
    }
}
