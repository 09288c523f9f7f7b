//! `$cql` and `Library/$evaluate`, and results by name.

use fhir_profiles::cql::v1_0_0::*;
use fhir_profiles::prelude::*;
use fhir_profiles::r4::parameters::Parameter;
use fhir_profiles::r4::{self, Parameters, Quantity};
use fhir_profiles::{cpg, r5};
use serde_json::json;

use crate::*;

fn threshold(name: &str) -> Parameters {
    Parameters::from_iter([Parameter::new(name, Quantity::ucum(decimal!("7.0"), "mmol/L"))])
}

#[test]
fn cql_evaluates_an_expression() -> Result {
    let call = Cql::on_system(BASE);
    let output = CqlOutput::builder().r#return([cql_output::Return::builder().value(7).build()?]).build()?;
    assert_eq!(output.value_of::<i32>("return")?, Some(7));

    let plain = CqlInput::builder().expression("3 + 4").build()?;
    assert_eq!(by_get(&call, &plain), "/$cql?expression=3%20%2B%204");
    let (sent, answered) = exchange(&call, &plain, &output);
    assert_eq!(sent["parameter"], json!([{"name": "expression", "valueString": "3 + 4"}]));
    assert_eq!(answered["parameter"], json!([{"name": "return", "valueInteger": 7}]));

    let arguments = Parameters::from_iter([Parameter::new("N", 4)]);
    let (sent, _) = exchange(&call, &CqlInput::builder().expression("3 + N").parameters(arguments).build()?, &output);
    assert_eq!(sent["parameter"][1]["resource"]["parameter"], json!([{"name": "N", "valueInteger": 4}]));

    for name in ["Threshold", "Labs.Threshold"] {
        let library = cql_input::Library::builder().url("http://example.org/Library/labs").name("Labs").build()?;
        let input = CqlInput::builder().expression(r#"Count(Labs."High results")"#).subject("Patient/1");
        let (sent, _) = exchange(&call, &input.parameters(threshold(name)).add_library(library).build()?, &output);
        assert_eq!(sent["parameter"][2]["resource"]["parameter"][0]["name"], name);
        assert_eq!(sent["parameter"][3]["part"][1], json!({"name": "name", "valueString": "Labs"}));
    }
    Ok(())
}

#[test]
fn a_return_that_repeats_stays_inside_parameters() -> Result {
    use cpg::v1_0_0::{Cql, CqlInput, CqlOutput, cql_output::Return};
    let patient = r4::Patient::builder().id("1").build()?;
    let output = CqlOutput::builder().r#return([Return::builder().resource(patient.clone()).build()?]).build()?;
    let (_, answered) = exchange(&Cql::on_system(BASE), &CqlInput::builder().expression("Patient").build()?, &output);
    assert_eq!(answered["parameter"][0]["resource"]["id"], "1");
    assert_eq!(output.values_of::<r4::Patient>("return")?, [patient]);
    Ok(())
}

#[test]
fn a_library_answers_with_its_own_names() -> Result {
    let call = LibraryEvaluate::on_instance(BASE, "labs");
    let result = |id| json!({"name": "High results", "resource": {"resourceType": "Observation", "id": id, "status": "final", "code": {"text": "glucose"}}});
    let results = json!({"resourceType": "Parameters", "parameter": [result("a"), result("b")]});
    let output = call.output(&response(200, FHIR_JSON, &results))?;
    let found = output.r#return.values_of::<r4::Resource>("High results")?;
    assert_eq!(found.iter().map(r4::Resource::id).collect::<Vec<_>>(), [Some("a"), Some("b")]);
    for name in ["Threshold", "labs.Threshold"] {
        let input = LibraryEvaluateInput::builder().subject("Patient/1").parameters(threshold(name)).build()?;
        assert_eq!(call.post(&input)?.uri().path(), "/fhir/Library/labs/$evaluate");
        assert_eq!(exchange(&call, &input, &output).1, results);
    }
    Ok(())
}

#[test]
fn an_expression_may_be_named_return() -> Result {
    let (call, input) = (LibraryEvaluate::on_instance(BASE, "labs"), LibraryEvaluateInput::builder().build()?);
    let patient = r4::Patient::builder().id("1").build()?;
    for (result, is_wrapped) in
        [(Parameter::new("return", 1), false), (Parameter::of_resource("return", patient), true)]
    {
        let output = LibraryEvaluateOutput::builder().r#return(Parameters::from_iter([result])).build()?;
        let (_, answered) = exchange(&call, &input, &output);
        assert_eq!(answered["parameter"][0]["resource"]["resourceType"] == "Parameters", is_wrapped);
    }
    Ok(())
}

#[test]
fn reading_by_name_refuses_what_is_not_asked_for() -> Result {
    let results = Parameters::from_iter([
        Parameter::new("Dose", decimal!("2.50")),
        Parameter::new("Sex", r4::Code::from("f")),
        Parameter::of_parts("Point", [Parameter::new("x", 1), Parameter::new("x", 2)]),
        Parameter::of_resource("Who", r4::Patient::builder().id("1").build()?),
    ]);
    assert_eq!(results.value_of::<f64>("Dose")?, Some(2.5));
    assert_eq!(results.value_of::<r4::Decimal>("Dose")?.unwrap(), "2.50");
    assert_eq!(results.value_of::<bool>("Unknown")?, None);
    let point = results.value_of::<Parameter>("Point")?.unwrap();
    assert_eq!(point.values_of::<i64>("x")?, [1, 2]);
    assert_eq!(point.value_of::<i64>("x").unwrap_err().issues()[0].rule(), "cardinality");
    let error = results.value_of::<String>("Dose").unwrap_err();
    assert_eq!(error.to_string(), "Parameters.parameter[0]: expected text, found decimal [type]");
    assert!(results.value_of::<r4::Coded<r4::codes::AdministrativeGender>>("Sex").is_err());
    assert!(results.value_of::<r4::Resource>("Point").is_err());
    assert!(results.value_of::<r4::Group>("Who").is_err());
    assert!(results.value_of::<CqlInput>("Who").is_err());
    let quantity = threshold("T");
    assert!(quantity.value_of::<r5::Quantity>("T").is_err() && quantity.value_of::<Quantity>("T").is_ok());
    Ok(())
}

#[test]
#[ignore = "needs published material: see .ci/run"]
fn the_published_results_are_read_by_name() -> Result {
    let read = |name: &str| -> Result<Parameters> {
        let text = std::fs::read_to_string(fhir_tests::shared(&format!("loose/cql-1.0.0/Parameters-cql-{name}.json")))?;
        Ok(LibraryEvaluate::on_type(BASE).output(&response(200, FHIR_JSON, text))?.r#return.into_inner())
    };
    let results = read("evaluationresult-example")?;
    assert_eq!(results.names(), ["Is pregnancy confirmed"]);
    assert_eq!(results.value_of::<bool>("Is pregnancy confirmed")?, None);

    let results = read("typemappingexampleresult")?;
    assert_eq!(results.value_of::<r4::Patient>("Patient")?.unwrap().id.unwrap(), "example");
    assert_eq!(results.values_of::<i32>("CQLListExample")?, [1, 2, 3, 4, 5]);
    assert_eq!(results.values_of::<f64>("CQLChoiceListExample")?, [1.0, 1.0]);
    assert_eq!(results.value_of::<Quantity>("CQLQuantityExample")?.unwrap().code.unwrap(), "mg");
    assert_eq!(results.values_of::<Parameter>("CQLTupleListExample")?[2].value_of::<i32>("Y")?, Some(3));
    assert_eq!(results.values_of::<r4::Resource>("FHIRObservationListExample")?.len(), 3);
    assert_eq!(results.values_of::<r4::Resource>("FHIRObservationEmptyListExample")?, []);
    Ok(())
}
