//! What the core's operations say in words.

use fhir_profiles::http::{ResponseError, Target};
use fhir_profiles::prelude::*;
use fhir_profiles::r4::operations::*;
use fhir_profiles::{Options, r4};
use serde_json::json;

use crate::*;

const TOLERANT: Options = Options::new().tolerant(true);

#[test]
fn a_message_is_the_body_and_may_get_no_answer() -> Result {
    let message = r4::Bundle::builder().r#type(r4::codes::BundleType::Collection).build()?;
    let input = MessageHeaderProcessMessageInput::builder().content(message.clone()).r#async(true).build()?;
    let call = MessageHeaderProcessMessage::on_system(BASE);
    let request = call.post(&input)?;
    assert_eq!((request.uri().query(), &request.body()[..]), (Some("async=true"), message.to_json().as_bytes()));
    received::<MessageHeaderProcessMessage>(&request, &input);
    assert_eq!(call.output(&response(200, FHIR_JSON, ""))?.r#return, None);
    Ok(())
}

#[test]
fn a_server_can_receive_an_invalid_resource_to_validate() -> Result {
    let patient = json!({"resourceType": "Patient", "gender": "F", "telecom": [{"value": "1"}]});
    let wrapped = json!({"resourceType": "Parameters", "parameter": [{"name": "resource", "resource": patient}]});
    for (body, root) in [(&patient, "Patient"), (&wrapped, "Parameters.parameter[0].resource")] {
        let parsed = ResourceValidate::decode_with("/fhir", &post("Patient/$validate", FHIR_JSON, body), &TOLERANT)?;
        let paths: Vec<_> = parsed.warnings.iter().map(|issue| issue.path().to_owned()).collect();
        assert_eq!(paths, [format!("{root}.gender"), format!("{root}.telecom[0]")]);
        assert_eq!(json_of(parsed.value.input.resource.unwrap().to_json().as_bytes()), patient);
    }
    Ok(())
}

#[test]
fn a_tolerant_client_gets_a_typed_output_with_its_issues() -> Result {
    let call = ValueSetExpand::on_type(BASE);
    let expansion = json!({"resourceType": "ValueSet", "expansion": {"timestamp": "2024-01-01T10:00:00", "total": 3}});
    let parsed = call.answer_with(&response(200, FHIR_JSON, &expansion), &TOLERANT)?;
    assert!(parsed.warnings.iter().map(|issue| issue.rule()).take(2).eq(["format", "cardinality"]));
    assert_eq!(parsed.warnings.len(), 2, "{:?}", parsed.warnings);
    let fhir_profiles::http::Answer::Done(output) = parsed.value else { panic!() };
    assert_eq!(json_of(output.r#return.to_json().as_bytes()), expansion);
    assert!(call.answer_with(&response(200, FHIR_JSON, r#"{"resourceType": "Patient"}"#), &TOLERANT).is_err());
    assert!(call.answer_with(&response(200, FHIR_JSON, ""), &TOLERANT).is_err());
    Ok(())
}

#[test]
fn meta_is_called_and_served_on_a_version() -> Result {
    let (call, input) = (ResourceMeta::on_version_of(BASE, "Patient", "1", "2"), ResourceMetaInput::builder().build()?);
    assert_eq!(by_get(&call, &input), "/Patient/1/_history/2/$meta");
    let target = received::<ResourceMeta>(&call.get(&input)?, &input).target;
    assert_eq!((target.id(), target.version()), (Some("1"), Some("2")));
    assert_eq!(target, Target::Version("Patient".into(), "1".into(), "2".into()));
    assert!(ResourceMeta::on_version_of(BASE, "Patient", "1", "..").get(&input).is_err());
    assert_eq!(ResourceMeta::decode("/fhir", &get("Patient/1/_history/a%20b/$meta")).unwrap_err().status(), 400);
    Ok(())
}

#[test]
fn an_outcome_with_faults_still_says_what_went_wrong() {
    let issue = json!({"severity": "error", "code": "secret", "diagnostics": "why", "location": "one"});
    let outcome = json!({"resourceType": "OperationOutcome", "id": "a b", "issue": [issue]});
    for status in [200, 400] {
        let error = ValueSetExpand::on_type(BASE).output(&response(status, FHIR_JSON, &outcome)).unwrap_err();
        assert!(!error.to_string().contains("secret"));
        let ResponseError::Failed { outcome: Some(found), .. } = error else { panic!("{error}") };
        assert_eq!(found.issue[0].diagnostics.value(), Some("why"));
    }
}

#[test]
fn the_answer_has_the_type_that_was_asked_for() -> Result {
    for (accept, answered) in [
        ("application/json", "application/json"),
        ("text/html, text/xml;q=0.5", "text/xml"),
        ("application/json;q=0.5, application/fhir+json", FHIR_JSON),
        ("*/*", FHIR_JSON),
    ] {
        let request = Request::get("/fhir/ValueSet/$expand?count=many").header("accept", accept).body("")?;
        let response = ValueSetExpand::decode("/fhir", &request).unwrap_err().into_response();
        assert_eq!(response.headers()["content-type"], format!("{answered}; charset=utf-8"));
    }
    Ok(())
}

#[test]
fn a_client_can_speak_xml() -> Result {
    let (call, input) = (ValueSetExpand::on_type(BASE).xml(), ValueSetExpandInput::builder().count(3).build()?);
    let request = call.post(&input)?;
    assert_eq!(request.headers()["content-type"], "application/fhir+xml; charset=utf-8");
    assert_eq!(request.body(), input.to_xml().as_bytes());
    let value_set = r4::ValueSet::builder().status(r4::codes::PublicationStatus::Active).build()?;
    let output = ValueSetExpandOutput::builder().r#return(value_set).build()?;
    let response = received::<ValueSetExpand>(&request, &input).respond(&output);
    assert!(response.body().starts_with(b"<ValueSet") && call.output(&response)? == output);
    Ok(())
}

#[test]
fn base64_that_parses_decodes() -> Result {
    let binary = r4::Binary::from_json(r#"{"resourceType": "Binary", "contentType": "text/plain", "data": "QR=\n="}"#)?;
    assert_eq!(binary.content()?, b"A");
    Ok(())
}
