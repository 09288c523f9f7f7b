//! The type mapping of Using CQL with FHIR. The expected parameters follow its conformance requirement 4.3.

use fhir_profiles::CqlValue::{self, List, Long, Null};
use fhir_profiles::prelude::*;
use fhir_profiles::r4::{Parameters, Patient, Period, Quantity};
use serde_json::{Value, json};

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

const CORE: &str = "http://hl7.org/fhir/StructureDefinition";

fn typed(cql_type: &str, mut parameter: Value) -> Value {
    parameter["extension"] = json!([{"url": format!("{CORE}/cqf-cqlType"), "valueString": cql_type}]);
    parameter["name"] = "X".into();
    parameter
}

fn flagged(flag: &str) -> Value {
    json!({"_valueBoolean": {"extension": [{"url": format!("{CORE}/{flag}"), "valueBoolean": true}]}})
}

fn read(parameters: &[Value]) -> Result<CqlValue> {
    let parameters = Parameters::from_json(json!({"resourceType": "Parameters", "parameter": parameters}).to_string())?;
    Ok(CqlValue::from_parameters(&parameters, "X")?.ok_or("no value")?)
}

#[track_caller]
fn assert_maps(value: CqlValue, cql_type: &str, parameters: &[Value]) -> Result {
    let expected: Vec<_> = parameters.iter().map(|parameter| typed(cql_type, parameter.clone())).collect();
    assert_eq!(serde_json::to_value(value.to_parameters("X")?)?, json!(expected));
    assert_eq!(read(&expected)?, value);
    Ok(())
}

#[test]
fn simple_values() -> Result {
    assert_maps(true.into(), "System.Boolean", &[json!({"valueBoolean": true})])?;
    assert_maps(Long(1 << 40), "System.Long", &[json!({"valueString": "1099511627776"})])?;
    let unknown = json!({"extension": [{"url": format!("{CORE}/data-absent-reason"), "valueCode": "unknown"}]});
    assert_maps(Null, "System.Any", &[json!({"_valueBoolean": unknown})])?;
    assert_eq!(read(&[typed("List<System.Integer>", json!({"_valueString": unknown}))])?, Null);
    assert_eq!(CqlValue::from_parameters(&Parameters::default(), "X")?, None);
    Ok(())
}

#[test]
fn lists() -> Result {
    let number = |value| json!({"valueInteger": value});
    assert_maps(CqlValue::list([1, 2]), "List<System.Integer>", &[number(1), number(2)])?;
    assert_maps(CqlValue::list([1]), "List<System.Integer>", &[number(1)])?;
    assert_maps(List(Vec::new()), "List<System.Any>", &[flagged("cqf-isEmptyList")])?;
    let patient = CqlValue::Resource(Patient::default().into());
    assert_maps(List(vec![patient]), "List<FHIR.Patient>", &[json!({"resource": {"resourceType": "Patient"}})])?;

    let element = |value| json!({"name": "element", "valueInteger": value});
    let nested = CqlValue::list([CqlValue::list([1, 2]), CqlValue::list([3])]);
    let parts = [json!({"part": [element(1), element(2)]}), json!({"part": [element(3)]})];
    assert_maps(nested, "List<List<System.Integer>>", &parts)?;
    let mixed = List(vec![1.into(), "a".into()]);
    assert_maps(mixed, "List<Choice<System.Integer,System.String>>", &[number(1), json!({"valueString": "a"})])
}

#[test]
fn intervals() -> Result {
    let period = json!({"valuePeriod": {"start": "2024-01-01", "end": "2024-01-31"}});
    let january = CqlValue::interval(date!("2024-01-01"), date!("2024-01-31"));
    assert_maps(january, "Interval<System.Date>", std::slice::from_ref(&period))?;
    let fhir_period = Period::builder().start("2024-01-01").end("2024-01-31").build()?;
    assert_maps(fhir_period.into(), "FHIR.Period", &[period])?;

    let times =
        json!({"part": [{"name": "low", "valueTime": "10:30:00"}, {"name": "high", "valueTime": "11:30:00.5"}]});
    let period = json!({"valuePeriod": {"start": "0001-01-01T10:30:00Z", "end": "0001-01-01T11:30:00.5Z"}});
    assert_eq!(
        read(&[typed("Interval<System.Time>", period)])?,
        read(&[typed("Interval<System.Time>", times.clone())])?
    );
    let evening = CqlValue::Interval { low: Some(time!("18:00:00").into()), high: None };
    let mixed = [json!({"part": [{"name": "low", "valueTime": "18:00:00"}]}), json!({"valueBoolean": true})];
    assert_maps(CqlValue::list([evening, true.into()]), "List<Choice<Interval<System.Time>,System.Boolean>>", &mixed)?;
    assert_maps(CqlValue::interval(time!("10:30:00"), time!("11:30:00.5")), "Interval<System.Time>", &[times])?;
    let range = json!({"valueRange": {"low": {"value": 5}, "high": {"value": 10}}});
    assert_maps(CqlValue::interval(5, 10), "Interval<System.Integer>", &[range])?;
    let at_least = CqlValue::Interval { low: Some(Quantity::ucum(5, "mg").into()), high: None };
    let low = json!({"value": 5, "unit": "mg", "system": "http://unitsofmeasure.org", "code": "mg"});
    assert_maps(at_least, "Interval<System.Quantity>", &[json!({"valueRange": {"low": low}})])
}

#[test]
fn tuples() -> Result {
    assert_maps(CqlValue::tuple([]), "Tuple{}", &[flagged("cqf-isEmptyTuple")])?;
    let tuple = CqlValue::tuple([("id", 1.into()), ("given names", CqlValue::list(["A"]))]);
    let parts = json!({"part": [{"name": "id", "valueInteger": 1}, {"name": "given names", "valueString": "A"}]});
    assert_maps(
        tuple.clone(),
        r#"Tuple{id:System.Integer,"given names":List<System.String>}"#,
        std::slice::from_ref(&parts),
    )?;
    assert_eq!(read(&[typed(r#"Tuple<id Integer, "given names" List<String>>"#, parts)])?, tuple);
    let part = json!({"part": [{"name": "element", "valueInteger": 1}]});
    assert_maps(CqlValue::tuple([("element", 1.into())]), "Tuple{element:System.Integer}", &[part])
}

#[test]
fn what_would_change_its_meaning_is_an_error() {
    let twice = CqlValue::tuple([("a", 1.into()), ("a", 2.into())]);
    let unbounded = CqlValue::Interval { low: None, high: None };
    for value in [List(vec![Null]), List(vec![Long(1), "1".into()]), twice, unbounded, CqlValue::interval("a", "b")] {
        let error = value.to_parameters("X").expect_err("it has no parameters");
        assert_eq!(error.issues()[0].path(), "Parameters.parameter.where(name = 'X')");
    }
    let deep = format!("{}Integer{}", "List<".repeat(100_000), ">".repeat(100_000));
    for (cql_type, parameter) in [
        ("List<System.Integer", json!({"valueInteger": 1})),
        (&deep, json!({"valueInteger": 1})),
        ("System.Long", json!({"valueString": "1L"})),
        ("Interval<System.Integer>", json!({"valueRange": {"low": {"value": 1.5}}})),
        ("Interval<System.Date>", json!({"valuePeriod": {"start": "2024-01-01T10:00:00Z"}})),
    ] {
        assert!(read(&[typed(cql_type, parameter)]).is_err(), "{cql_type:.30}");
    }
}

fn draw(random: &mut fastrand::Rng, depth: u32) -> CqlValue {
    let count = random.usize(..4);
    match random.u8(..if depth == 0 { 4 } else { 7 }) {
        0 => Null,
        1 => random.i32(..).into(),
        2 => Long(random.i64(..)),
        3 => CqlValue::interval(0, random.i32(0..)),
        4 => CqlValue::tuple(["a", "b", "c"][..count].iter().map(|name| (*name, draw(random, depth - 1)))),
        _ => List((0..count).map(|_| draw(random, depth - 1)).collect()),
    }
}

#[test]
fn nested_values_come_back_through_valid_json() -> Result {
    let (mut random, mut written) = (fastrand::Rng::with_seed(7), 0);
    for value in (0..500).map(|_| draw(&mut random, 3)) {
        let Ok(parameters) = value.to_parameters("X") else { continue };
        let parameters = Parameters::from_json(Parameters::from_iter(parameters).to_json())?;
        assert_eq!(CqlValue::from_parameters(&parameters, "X")?, Some(value));
        written += 1;
    }
    assert!(written > 450, "{written}");
    Ok(())
}

#[test]
#[ignore = "needs published material: see .ci/run"]
fn the_published_result_of_the_first_version_is_read() -> Result {
    let file = fhir_tests::shared("loose/cql-1.0.0/Parameters-cql-typemappingexampleresult.json");
    let results = Parameters::from_json(std::fs::read(file)?)?;
    let result = |name: &str| CqlValue::from_parameters(&results, name);
    results.names().into_iter().try_for_each(|name| result(name).map(drop))?;
    assert_eq!(result("CQLLongExample")?, Some(Long(10)));
    assert_eq!(result("CQLListExample")?, Some(CqlValue::list(1..=5)));
    assert_eq!(result("CQLIntegerIntervalExample")?, Some(CqlValue::interval(5, 10)));
    assert_eq!(result("CQLTimeIntervalExample")?, Some(CqlValue::interval(time!("10:30:00"), time!("11:30:00"))));
    let address = [("street", "123 Spinning Ave".into()), ("city", "Dayton".into()), ("state", "OH".into())];
    let person = [("id", 1.into()), ("name", "Patrick".into()), ("address", List(vec![CqlValue::tuple(address)]))];
    assert_eq!(result("CQLComplexTupleListExample")?, Some(List(vec![CqlValue::tuple(person)])));
    Ok(())
}
