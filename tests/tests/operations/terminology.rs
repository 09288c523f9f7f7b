//! The terminology operations of the cores.

use fhir_profiles::http::Target;
use fhir_profiles::prelude::*;
use fhir_profiles::{r4, r5};
use serde_json::json;

use crate::*;

#[test]
fn expand_calls_of_the_specification_have_their_urls() -> Result {
    use r5::operations::{ValueSetExpand, ValueSetExpandInput};
    let (on_type, on_one) = (ValueSetExpand::on_type(BASE), ValueSetExpand::on_instance(format!("{BASE}/"), "wards"));
    let input = ValueSetExpandInput::builder;
    for (call, input, url) in [
        (&on_one, input().filter("card"), "/ValueSet/wards/$expand?filter=card"),
        (
            &on_type,
            input().url("http://example.org/wards").value_set_version("2.0").filter("card"),
            "/ValueSet/$expand?url=http://example.org/wards&valueSetVersion=2.0&filter=card",
        ),
        (
            &on_type,
            input().context("Encounter.class").context_direction("incoming"),
            "/ValueSet/$expand?context=Encounter.class&contextDirection=incoming",
        ),
        (
            &on_type,
            input().context("http://example.org/visit#Encounter.class"),
            "/ValueSet/$expand?context=http://example.org/visit%23Encounter.class",
        ),
        (
            &on_one,
            input().date(date_time!("2019-06-01")).display_language("nl"),
            "/ValueSet/wards/$expand?date=2019-06-01&displayLanguage=nl",
        ),
        (&on_one, input().offset(40).count(20), "/ValueSet/wards/$expand?offset=40&count=20"),
        (
            &on_one,
            input().exclude_system(["urn:a", "urn:b"]).add_check_system_version("http://loinc.org|2.74"),
            "/ValueSet/wards/$expand?exclude-system=urn:a&exclude-system=urn:b&check-system-version=http://loinc.org%7C2.74",
        ),
        (
            &on_one,
            input().filter("a&b=c+d 100% é").date(date_time!("2019-06-01T10:00:00+02:00")).active_only(true),
            "/ValueSet/wards/$expand?filter=a%26b%3Dc%2Bd%20100%25%20%C3%A9&date=2019-06-01T10:00:00%2B02:00&activeOnly=true",
        ),
    ] {
        assert_eq!(by_get(call, &input.build()?), url);
    }
    Ok(())
}

#[test]
fn expand_takes_a_value_set_and_returns_one_bare() -> Result {
    use r5::operations::{ValueSetExpand, ValueSetExpandInput, ValueSetExpandOutput};
    let wards = json!({"resourceType": "ValueSet", "status": "active"});
    let value_set = r5::ValueSet::from_json(wards.to_string())?;
    let input = ValueSetExpandInput::builder().value_set(value_set.clone()).build()?;
    let call = ValueSetExpand::on_type(BASE);
    let (sent, answered) = exchange(&call, &input, &ValueSetExpandOutput::builder().r#return(value_set).build()?);
    assert_eq!(sent, json!({"resourceType": "Parameters", "parameter": [{"name": "valueSet", "resource": wards}]}));
    assert_eq!(answered, wards);
    assert!(call.get(&input).unwrap_err().to_string().contains("`valueSet` is not a plain primitive"));
    let wrapped = json!({"resourceType": "Parameters", "parameter": [{"name": "return", "resource": wards}]});
    assert_eq!(call.output(&response(200, FHIR_JSON, wrapped))?, call.output(&response(200, FHIR_JSON, wards))?);
    Ok(())
}

#[test]
fn expand_speaks_xml_when_asked() -> Result {
    use r5::operations::ValueSetExpand;
    let xml = r#"<ValueSet xmlns="http://hl7.org/fhir"><status value="active"/></ValueSet>"#;
    let call = ValueSetExpand::on_type(BASE);
    let output = call.output(&response(200, "application/fhir+xml", xml))?;
    let invocation =
        ValueSetExpand::decode("/fhir", &post("ValueSet/$expand?_format=xml", "application/fhir+xml", xml))?;
    assert_eq!(invocation.input.value_set.as_deref(), Some(&*output.r#return));
    assert_eq!(invocation.respond(&output).body(), xml.as_bytes());
    let weighted = Request::get("/ValueSet/$expand").header("accept", "application/json;q=0.5, text/xml").body("")?;
    assert_eq!(ValueSetExpand::decode("", &weighted)?.respond(&output).body(), xml.as_bytes());
    Ok(())
}

#[test]
fn scope_keeps_an_input_from_a_level() -> Result {
    use r5::operations::{ValueSetExpand, ValueSetExpandInput};
    let input = ValueSetExpandInput::builder().url("urn:a").build()?;
    let error = ValueSetExpand::on_instance(BASE, "1").post(&input).unwrap_err();
    assert_eq!(error.to_string(), "Parameters.parameter[0]: `url` is not an input at the instance level [scope]");
    assert_eq!(ValueSetExpand::decode("/fhir", &get("ValueSet/1/$expand?url=urn:a")).unwrap_err().error(), &error);
    Ok(())
}

#[test]
fn a_server_reads_urls_as_people_write_them() -> Result {
    use r4::operations::ValueSetExpand;
    let url = "ValueSet/7/%24expand?filter=heart+lung&count=&x-site=north&_summary=true&_format=application/fhir+json&_pretty=true";
    let invocation = ValueSetExpand::decode("/fhir/", &get(url))?;
    assert_eq!(invocation.target, Target::Instance("ValueSet".into(), "7".into()));
    assert_eq!(invocation.input.names(), ["filter", "x-site", "_summary"]);
    assert_eq!(invocation.input.value_of::<String>("filter")?.unwrap(), "heart lung");
    let value_set = r4::ValueSet::builder().status(r4::codes::PublicationStatus::Active).build()?;
    let output = r4::operations::ValueSetExpandOutput::builder().r#return(value_set.clone()).build()?;
    assert_eq!(invocation.respond(&output).body(), value_set.to_json_pretty().as_bytes());
    Ok(())
}

#[test]
fn validate_code_and_subsumes() -> Result {
    use r4::operations::*;
    let input = ValueSetValidateCodeInput::builder().coding(r4::Coding::new("urn:s", "a")).build()?;
    let output = ValueSetValidateCodeOutput::builder().result(false).message("retired").build()?;
    let (_, answered) = exchange(&ValueSetValidateCode::on_instance(BASE, "1"), &input, &output);
    assert_eq!(answered["parameter"][0], json!({"name": "result", "valueBoolean": false}));

    let input = CodeSystemValidateCodeInput::builder().url("urn:s").code("a").r#abstract(false).build()?;
    let url = by_get(&CodeSystemValidateCode::on_type(BASE), &input);
    assert_eq!(url, "/CodeSystem/$validate-code?url=urn:s&code=a&abstract=false");

    let input = CodeSystemSubsumesInput::builder().system("urn:s").code_a("a").code_b("b").build()?;
    let output = CodeSystemSubsumesOutput::builder().outcome(codes::ConceptSubsumptionOutcome::SubsumedBy).build()?;
    let (_, answered) = exchange(&CodeSystemSubsumes::on_type(BASE), &input, &output);
    assert_eq!(answered["parameter"][0]["valueCode"], "subsumed-by");
    Ok(())
}

#[test]
fn lookup_and_find_matches_have_typed_parts() -> Result {
    use r4::operations::*;
    let input = CodeSystemLookupInput::builder().code("a").system("urn:s").property(["parent", "inactive"]).build()?;
    let call = CodeSystemLookup::on_type(BASE);
    assert_eq!(by_get(&call, &input), "/CodeSystem/$lookup?code=a&system=urn:s&property=parent&property=inactive");
    let property = code_system_lookup_output::Property::builder().code("inactive").value(true).build()?;
    let output = CodeSystemLookupOutput::builder().name("Wards").display("A").add_property(property).build()?;
    let parts = json!([{"name": "code", "valueCode": "inactive"}, {"name": "value", "valueBoolean": true}]);
    assert_eq!(exchange(&call, &input, &output).1["parameter"][2]["part"], parts);

    let property = code_system_find_matches_input::Property::builder().code("floor").value(3).build()?;
    let input = CodeSystemFindMatchesInput::builder().add_property(property).exact(true).build()?;
    let no_matches = CodeSystemFindMatchesOutput::builder().build()?;
    let (sent, answered) = exchange(&CodeSystemFindMatches::on_type(BASE), &input, &no_matches);
    assert_eq!(sent["parameter"][0]["part"][1]["valueInteger"], 3);
    assert_eq!(answered, json!({"resourceType": "Parameters"}));
    Ok(())
}

#[test]
fn translate_and_closure() -> Result {
    use r5::operations::*;
    let input = ConceptMapTranslateInput::builder().source_code("a").system("urn:s").build()?;
    let found = concept_map_translate_output::Match::builder().concept(r5::Coding::new("urn:t", "b")).build()?;
    let output = ConceptMapTranslateOutput::builder().result(true).add_match(found).build()?;
    let (_, answered) = exchange(&ConceptMapTranslate::on_instance(BASE, "1"), &input, &output);
    assert_eq!(answered["parameter"][1]["part"][0]["valueCoding"]["code"], "b");

    let map = r5::ConceptMap::builder().status(r5::codes::PublicationStatus::Active).build()?;
    let input = ConceptMapClosureInput::builder().name("problems").build()?;
    let output = ConceptMapClosureOutput::builder().r#return(map).build()?;
    assert_eq!(exchange(&ConceptMapClosure::on_system(BASE), &input, &output).1["resourceType"], "ConceptMap");
    let refused = ConceptMapClosure::decode("/fhir", &get("$closure?name=problems")).unwrap_err().into_response();
    assert_eq!((refused.status().as_u16(), refused.headers()["allow"].to_str()?), (405, "POST"));
    Ok(())
}
