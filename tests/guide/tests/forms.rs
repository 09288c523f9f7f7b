//! The type of a completed response to `forms/check-in.json`.

use fhir_guide_tests::forms::CheckIn;
use fhir_guide_tests::forms::check_in::Drugs;
use fhir_guide_tests::forms::codes::SleepOption;
use fhir_profiles::prelude::*;
use fhir_profiles::{Error, Lookup, Options, ValidationContext, r4};
use serde_json::{Value, json};

const FORM: &str = include_str!("../forms/check-in.json");

fn messages<T>(result: Result<T, Error>) -> Vec<String> {
    result.err().iter().flat_map(Error::issues).map(|issue| issue.message().to_owned()).collect()
}

#[test]
fn an_answer_is_one_call() -> Result<(), Error> {
    let drug = Drugs::builder().name("Aspirin").times(["08:00:00", "20:00:00"]).build()?;
    let response = CheckIn::builder().sleep(SleepOption::Poor).smokes(true).per_day(5).drugs([drug]).build()?;
    let times = json!([{"valueTime": "08:00:00"}, {"valueTime": "20:00:00"}]);
    let expected = json!({
        "resourceType": "QuestionnaireResponse",
        "questionnaire": "http://example.org/Questionnaire/check-in|2",
        "status": "completed",
        "item": [
            {"linkId": "1", "answer": [{"valueCoding": {"system": "urn:example:rating", "code": "p", "display": "Poor"}}]},
            {"linkId": "smokes", "answer": [{"valueBoolean": true}]},
            {"linkId": "perDay", "answer": [{"valueInteger": 5}]},
            {"linkId": "drugs", "item": [
                {"linkId": "name", "answer": [{"valueString": "Aspirin"}]},
                {"linkId": "times", "answer": times},
            ]},
        ],
    });
    assert_eq!(serde_json::from_str::<Value>(&response.to_json()).unwrap(), expected);
    let read = CheckIn::from_json(expected.to_string())?;
    assert_eq!(read.sleep.value().option().and_then(SleepOption::ordinal_value), Some(2.0));
    Ok(())
}

#[test]
fn build_checks_conditions_and_limits() {
    let slept = || CheckIn::builder().sleep(SleepOption::Good);
    assert_eq!(messages(slept().smokes(false).build()), [""; 0]);
    assert_eq!(messages(slept().smokes(true).build()), ["the required item `perDay` is missing"]);
    assert_eq!(messages(slept().per_day(5).build()), ["the item `perDay` is not enabled, so it has no answers"]);
    assert_eq!(messages(slept().smokes(true).per_day(201).build()), ["expected at most 200"]);
}

#[test]
fn the_type_and_the_thorough_checks_agree() {
    let item = |link_id: &str, answer: Value| json!({"linkId": link_id, "answer": [answer]});
    let sleep = |code: &str| item("1", json!({"valueCoding": {"system": "urn:example:rating", "code": code}}));
    let smokes = item("smokes", json!({"valueBoolean": false}));
    let cases = [
        (true, json!([{"linkId": "intro"}, sleep("g"), smokes])),
        (false, json!([smokes])),
        (false, json!([smokes, sleep("g")])),
        (false, json!([sleep("x")])),
        (false, json!([sleep("g"), sleep("p")])),
        (false, json!([sleep("g"), item("smokes", json!({"valueString": "no"}))])),
        (false, json!([sleep("g"), item("other", json!({"valueString": "no"}))])),
        (false, json!([item("intro", json!({"valueString": "no"})), sleep("g")])),
    ];
    let form = r4::Questionnaire::from_json(FORM).unwrap();
    let context = ValidationContext::new(Options::new().thorough(true)).reference_hook(|_| Lookup::found(form.clone()));
    for (is_valid, items) in cases {
        let url = "http://example.org/Questionnaire/check-in";
        let json = json!({"resourceType": "QuestionnaireResponse", "questionnaire": url, "status": "completed", "item": items});
        assert_eq!(CheckIn::from_json(json.to_string()).is_ok(), is_valid, "{items}");
        assert_eq!(context.read_json::<r4::QuestionnaireResponse>(json.to_string()).is_ok(), is_valid, "{items}");
    }
}

#[test]
fn a_response_without_its_questionnaire_is_unchecked() {
    let json =
        r#"{"resourceType": "QuestionnaireResponse", "questionnaire": "http://example.org/q", "status": "completed"}"#;
    let parsed = r4::QuestionnaireResponse::from_json_with(json, &Options::new().thorough(true)).unwrap();
    assert!(
        parsed.warnings.iter().any(|issue| issue.rule() == "unchecked" && issue.path().ends_with(".questionnaire"))
    );
}
