//! Logical models read and write their own JSON and XML.

use fhir_guide_tests::models::{Answer, Batch, Call, Card, GrantedCall, Pile, call};
use fhir_profiles::prelude::*;
use fhir_profiles::sample::Sampler;
use fhir_profiles::{Error, Options};
use serde_json::{Value, json};

const UUID: &str = "07bc9814-9d2a-11ee-8c90-0242ac120002";

fn call_with(mut members: Value) -> Value {
    members["instance"] = UUID.into();
    members
}

#[track_caller]
fn round_trip<T: Fhir + serde::Serialize + PartialEq + std::fmt::Debug>(json: &Value) -> T {
    let value = T::from_json(json.to_string()).unwrap();
    assert_eq!(serde_json::from_str::<Value>(&value.to_json()).unwrap(), *json);
    assert_eq!(serde_json::to_value(&value).unwrap(), *json);
    assert_eq!(T::from_xml(value.to_xml()).unwrap(), value);
    value
}

fn faults<T>(result: Result<T, Error>) -> Vec<String> {
    result.err().iter().flat_map(Error::issues).map(|issue| format!("{} {}", issue.path(), issue.rule())).collect()
}

#[test]
fn json_has_the_models_form_and_fields_have_fhirs() {
    let json = call_with(json!({
        "extension": { "any.name": [1.5, null, {}] },
        "grant": { "access_token": "t", "limit": 5 },
        "fetched": { "patient": { "resourceType": "Patient", "active": true }, "device": null },
        "tag": ["only"],
    }));
    let read: Call = round_trip(&json);
    assert_eq!(read.instance.value(), Some(&*format!("urn:uuid:{UUID}")));
    assert_eq!(read.extension.value(), Some(r#"{"any.name":[1.5,null,{}]}"#));
    assert!(matches!(read.grant.unwrap().limit, Some(call::grant::Limit::Integer(_))));
    assert!(read.fetched.iter().any(|item| item.key == "device" && item.value.is_none()));
    round_trip::<GrantedCall>(&json);
    for limit in [json!(true), json!(0.5)] {
        round_trip::<Call>(&call_with(json!({ "grant": { "access_token": "t", "limit": limit } })));
    }
}

#[test]
fn another_form_is_refused() {
    for (members, fault) in [
        (json!({ "grant": { "accessToken": "t" } }), "Hook.grant.accessToken structure"),
        (json!({ "grant": { "access_token": "t", "limitInteger": 1 } }), "Hook.grant.limit structure"),
        (json!({ "grant": { "access_token": "t", "limit": "1" } }), "Hook.grant.limit structure"),
        (json!({ "grant": { "limit": 1 } }), "Hook.grant.accessToken cardinality"),
        (json!({ "grant": null }), "Hook.grant structure"),
        (json!({ "fetched": [{ "key": "a", "value": null }] }), "Hook.fetched structure"),
        (
            json!({ "fetched": { "a": { "resourceType": "Patient", "b": 1 } } }),
            "Hook.fetched[0].value.b unknown-element",
        ),
        (json!({ "extension": "{}" }), "Hook.extension structure"),
        (json!({ "tag": "a" }), "Hook.tag structure"),
        (json!({ "tag": ["a", "b"] }), "Hook.tag structure"),
    ] {
        assert_eq!(faults(Call::from_json(call_with(members).to_string())), [fault]);
    }
    assert_eq!(faults(Call::from_json(r#"{"instance":"1"}"#)), ["Hook.instance format"]);
    assert_eq!(faults(Call::from_json(call_with(json!({ "grant": {} })).to_string()))[0], "Hook.grant ele-1");
    assert_eq!(
        faults(GrantedCall::from_json(call_with(json!({ "extension": {} })).to_string())),
        ["Hook.grant cardinality"]
    );
}

#[test]
fn an_empty_list_is_written_where_the_model_demands_it() {
    round_trip::<Answer>(&json!({ "cards": [] }));
    round_trip::<Batch>(&json!({ "answer": [{ "cards": [], "more": { "a": 1 } }, { "cards": [{ "code": "a" }] }] }));
    assert_eq!(faults(Answer::from_json(r#"{"more":{}}"#)), ["Answer.cards cardinality"]);
}

#[test]
fn a_model_may_name_its_type() -> Result<(), Error> {
    assert_eq!(Pile::from_json(r#"{"resourceType":"Pile","second":"b"}"#)?.to_json(), r#"{"second":"b"}"#);
    assert!(Pile::from_json(r#"{"resourceType":"Card","second":"b"}"#).is_err());
    Ok(())
}

#[test]
fn what_builds_can_be_written_in_the_models_form() -> Result<(), Error> {
    let call = || Call::builder().instance(format!("urn:uuid:{UUID}"));
    let item = call::Fetched::builder().key("a").build()?;
    assert_eq!(
        call().fetched([item.clone()]).build()?.to_json(),
        format!(r#"{{"instance":"{UUID}","fetched":{{"a":null}}}}"#)
    );
    assert_eq!(faults(call().fetched([item.clone(), item]).build()), ["Hook json-property-key"]);
    assert_eq!(faults(call().extension("no JSON").build()), ["Hook.extension format"]);
    Ok(())
}

#[test]
fn samples_have_the_models_form() -> Result<(), Box<dyn std::error::Error>> {
    for seed in 0..20 {
        let sample: GrantedCall = Sampler::new(seed).sample()?;
        assert_eq!(GrantedCall::from_json(sample.to_json())?, sample);
    }
    Ok(())
}

const CARD: &str = concat!(
    r#"<card xmlns="urn:cards" card-kind="a"><card.title value="t"/>"#,
    r#"<topic><code xmlns="http://hl7.org/fhir" value="c"/></topic><note xmlns="" value="n"/>"#,
    r#"<holder><Patient xmlns="http://hl7.org/fhir"><active value="true"/></Patient></holder></card>"#,
);

#[test]
fn xml_has_the_models_names_and_namespaces() -> Result<(), Error> {
    assert_eq!(Card::from_xml(CARD)?.to_xml(), CARD);
    let prefixed = r#"<c:card xmlns:c="urn:cards" card-kind="a"><c:card.title value="t"/><note value="n"/></c:card>"#;
    assert_eq!(Card::from_xml(prefixed)?.to_json(), r#"{"kind":"a","title":"t","note":"n"}"#);
    for (right, wrong) in
        [("urn:cards", "urn:other"), (r#" xmlns="""#, ""), ("card.title", "title"), ("card-kind", "kind")]
    {
        assert!(Card::from_xml(CARD.replace(right, wrong)).is_err(), "{wrong}");
    }
    let mixed = r#"<Pile xmlns="http://hl7.org/fhir"><first value="a"/><second value="b"/><first value="c"/></Pile>"#;
    assert_eq!(Pile::from_xml(mixed)?.to_json(), r#"{"first":["a","c"],"second":"b"}"#);
    Ok(())
}

#[test]
fn data_in_fhirs_form_opens_with_tolerance() -> Result<(), Error> {
    let tolerant = Options::new().tolerant(true);
    let stored = r#"<Card xmlns="http://hl7.org/fhir" kind="a"><title value="t"/></Card>"#;
    assert!(Card::from_xml(stored).is_err());
    let own = r#"<card xmlns="urn:cards" card-kind="a"><card.title value="t"/></card>"#;
    assert_eq!(Card::from_xml_with(stored, &tolerant)?.value.to_xml(), own);
    assert_eq!(Card::from_xml_with(own.replace("\"a\"", "\" a\""), &tolerant)?.value.title.value(), Some("t"));
    let stored = json!({ "instance": format!("urn:uuid:{UUID}"), "grant": { "accessToken": "t" } });
    let read = Call::from_json_with(stored.to_string(), &tolerant)?.value;
    assert_eq!(read.to_json(), format!(r#"{{"instance":"{UUID}","grant":{{"access_token":"t"}}}}"#));
    Ok(())
}

#[test]
fn the_run_says_what_it_cannot_follow() {
    let warnings = include_str!(concat!(env!("OUT_DIR"), "/models-warnings.txt"));
    assert!(warnings.contains("Prose.text: the representation `xmlText`"), "{warnings}");
    assert!(!warnings.contains("Card") && !warnings.contains("Call"), "{warnings}");
    let report = include_str!(concat!(env!("OUT_DIR"), "/models/report.json"));
    assert!(report.contains("absent/Open is not available, so it is kept as JSON text"));
    assert!(report.contains("reads inside `extension`, which is kept as JSON text"));
}

#[test]
fn the_validator_reads_the_same_forms() {
    let source = concat!(env!("OUT_DIR"), "/models.json");
    let validator = fhir_codegen::Config::new().offline(true).source(source).validator().unwrap();
    let is_valid = |model: &str, text: &str| validator.clone().profile(model).unwrap().check(text).is_valid();
    let call = call_with(json!({ "grant": { "access_token": "t" }, "fetched": { "a": null } })).to_string();
    assert!(is_valid("Call", &call) && !is_valid("Call", &call.replace("access_token", "accessToken")));
    assert!(is_valid("Card", CARD) && !is_valid("Card", &CARD.replace("card.title", "title")));
}
