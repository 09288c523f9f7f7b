//! The less common forms that calls and answers take.

use fhir_profiles::http::{Answer, ResponseError};
use fhir_profiles::prelude::*;
use fhir_profiles::r4::operations::*;
use fhir_profiles::r4::{self, parameters::Parameter};
use fhir_profiles::{ParseOptions, r5};
use serde_json::json;

use crate::*;

#[test]
fn the_caller_names_the_type_of_an_operation_on_any_resource() -> Result {
    let input = ResourceMetaInput::builder().build()?;
    assert_eq!(by_get(&ResourceMeta::on_system(BASE), &input), "/$meta");
    assert_eq!(by_get(&ResourceMeta::on_type_of(BASE, "Patient"), &input), "/Patient/$meta");
    assert_eq!(by_get(&ResourceMeta::on_instance_of(BASE, "Group", "g.1"), &input), "/Group/g.1/$meta");
    let empty = ResourceMeta::on_system(BASE).post(&input)?;
    assert!(empty.body().is_empty() && empty.headers()["content-length"] == "0");
    assert!(ResourceMeta::on_type_of(BASE, "Patient/1").get(&input).is_err());
    assert!(ValueSetExpand::on_type_of(BASE, "Patient").get(&ValueSetExpandInput::builder().build()?).is_err());
    Ok(())
}

#[test]
fn an_id_stays_one_segment() -> Result {
    let input = ValueSetExpandInput::builder().build()?;
    let request = ValueSetExpand::on_instance(BASE, "../a b?c#d").get(&input)?;
    assert_eq!(request.uri().path(), "/fhir/ValueSet/..%2Fa%20b%3Fc%23d/$expand");
    assert_eq!(ValueSetExpand::decode("/fhir", &request).unwrap_err().status(), 400);
    for (base, id) in [(BASE, ""), (BASE, ".."), ("http://example.org/fhir?key=1", "1"), ("not a url", "1")] {
        assert!(ValueSetExpand::on_instance(base, id).get(&input).is_err(), "{base} {id}");
    }
    Ok(())
}

#[test]
fn a_resource_can_be_the_body_with_the_rest_in_the_url() -> Result {
    let patient = r4::Patient::builder().id("1").build()?;
    let input = ResourceValidateInput::builder()
        .resource(patient.clone())
        .mode(codes::ResourceValidationMode::Update)
        .build()?;
    let request = ResourceValidate::on_type_of(BASE, "Patient").post_resource(&input)?;
    assert_eq!((request.uri().query(), &request.body()[..]), (Some("mode=update"), patient.to_json().as_bytes()));
    received::<ResourceValidate>(&request, &input);
    assert!(
        ResourceValidate::on_type_of(BASE, "Patient")
            .post_resource(&ResourceValidateInput::builder().build()?)
            .is_err()
    );
    Ok(())
}

#[test]
fn unlisted_parameters_and_modifiers_are_kept() -> Result {
    let modified = Parameter::new("subject:identifier", "urn:mrn|7");
    let input = fhir_profiles::cql::v1_0_0::CqlInput::builder().expression("1").add_parameter(modified).build()?;
    let url = by_get(&fhir_profiles::cql::v1_0_0::Cql::on_system(BASE), &input);
    assert_eq!(url, "/$cql?expression=1&subject:identifier=urn:mrn%7C7");

    let value_set = r4::ValueSet::builder().status(r4::codes::PublicationStatus::Active).build()?;
    let output =
        ValueSetExpandOutput::builder().r#return(value_set).add_parameter(Parameter::new("x-cost", 3)).build()?;
    let (_, answered) = exchange(&ValueSetExpand::on_type(BASE), &ValueSetExpandInput::builder().build()?, &output);
    assert_eq!(answered["parameter"][1], json!({"name": "x-cost", "valueInteger": 3}));
    Ok(())
}

#[test]
fn a_get_refuses_what_it_would_lose() -> Result {
    let mut filter = r4::FhirString::from("a");
    filter.element_mut().id = Some("x".into());
    for input in [ValueSetExpandInput::builder().filter(filter), ValueSetExpandInput::builder().language("nl")] {
        assert_eq!(ValueSetExpand::on_type(BASE).get(&input.build()?).unwrap_err().issues()[0].rule(), "method");
    }
    Ok(())
}

#[test]
fn a_binary_goes_as_content_unless_fhir_is_asked_for() -> Result {
    let (call, content) = (ResourceGraphql::on_system(BASE), r#"{"data":{}}"#);
    let output = ResourceGraphqlOutput::builder().result(r4::Binary::new("application/json", content)).build()?;
    let raw = ResourceGraphql::decode("/fhir", &get("$graphql?query=id"))?.respond(&output);
    assert_eq!((raw.headers()["content-type"].to_str()?, &raw.body()[..]), ("application/json", content.as_bytes()));
    assert_eq!(call.output(&raw)?, output);
    let (_, answered) = exchange(&call, &ResourceGraphqlInput::builder().query("id").build()?, &output);
    assert_eq!(answered["parameter"][0]["resource"]["resourceType"], "Binary");
    Ok(())
}

#[test]
fn a_return_that_the_definition_omits_is_kept() -> Result {
    let bundle = json!({"resourceType": "Bundle", "type": "collection"});
    let call = ListFind::on_type(BASE);
    let output = call.output(&response(200, FHIR_JSON, &bundle))?;
    assert!(output.value_of::<r4::Bundle>("return")?.is_some());
    assert_eq!(exchange(&call, &ListFindInput::builder().patient("1").name("meds").build()?, &output).1, bundle);
    Ok(())
}

#[test]
fn a_named_query_is_a_search() -> Result {
    use fhir_profiles::cql::v1_0_0::CqlInput;

    #[derive(Operation)]
    #[fhir(url = "urn:matching", code = "matching", query, on_type, resources("Patient"))]
    #[fhir(input = CqlInput, output = ResourceGraphOutput)]
    struct Matching;

    let (call, input) = (Matching::on_type(BASE), CqlInput::builder().expression("a b").build()?);
    assert_eq!(by_get(&call, &input), "/Patient?_query=matching&expression=a%20b");
    let request = call.post(&input)?;
    assert_eq!(
        (request.uri().path(), &request.body()[..]),
        ("/fhir/Patient/_search", &b"_query=matching&expression=a%20b"[..])
    );
    let bundle = r4::Bundle::builder().r#type(r4::codes::BundleType::Searchset).build()?;
    let answered =
        received::<Matching>(&request, &input).respond(&ResourceGraphOutput::builder().result(bundle.clone()).build()?);
    assert_eq!((&answered.body()[..], &*call.output(&answered)?.result), (bundle.to_json().as_bytes(), &bundle));
    assert_eq!(Matching::decode("/fhir", &get("Patient?expression=a")).unwrap_err().status(), 404);
    Ok(())
}

#[test]
fn an_answer_may_be_elsewhere_or_empty() -> Result {
    use r5::operations::{ResourceAdd, ResourceAddInput, ResourceAddOutput};
    let call = ResourceAdd::on_instance_of(BASE, "Group", "1");
    let input = ResourceAddInput::builder().additions(r5::Binary::new("text/plain", "a")).build()?;
    assert_eq!(exchange(&call, &input, &ResourceAddOutput::builder().build()?).1, Value::Null);
    let moved = Response::builder().status(303).header("location", "/Group/2").body("")?;
    assert_eq!(call.answer(&moved)?, Answer::SeeOther(Some("/Group/2".into())));
    assert!(matches!(call.output(&moved), Err(ResponseError::Deferred { location: Some(_), .. })));
    Ok(())
}

#[test]
fn options_reach_the_body() -> Result {
    let odd = json!({"resourceType": "ValueSet", "status": "active", "colour": "red", "compose": {"include": [{"version": "1"}]}});
    let (lenient, call) = (ParseOptions::new().lenient(true), ValueSetExpand::on_type(BASE));
    let (request, response) = (post("ValueSet/$expand", FHIR_JSON, &odd), response(200, FHIR_JSON, &odd));
    assert!(call.answer_with(&response, &lenient).is_err());
    let options = lenient.invariants(false);
    assert_eq!(call.answer_with(&response, &options)?.warnings[0].path(), "ValueSet.colour");
    assert_eq!(ValueSetExpand::decode_with("/fhir", &request, &options)?.warnings[0].path(), "ValueSet.colour");
    Ok(())
}
