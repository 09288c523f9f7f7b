//! Invariants of a profile, of its parent and of the core all apply.

use fhir_pitfall_tests::{Literals, ShortSurvey, Survey};
use fhir_profiles::prelude::*;
use serde_json::{Value, json};

use crate::{accepts, outcome, parameters, refuses};

#[track_caller]
fn decides(key: &str, valid: Value, invalid: Value) {
    let (valid, invalid) = (parameters(json!([valid])), parameters(json!([invalid])));
    accepts::<Survey>(&valid);
    accepts::<ShortSurvey>(&valid);
    refuses::<Survey>(&invalid, key);
    refuses::<ShortSurvey>(&invalid, key);
}

fn item(name: &str, key: &str, value: Value) -> Value {
    json!({"name": name, key: value})
}

#[test]
fn the_invariants_of_a_profile_hold_for_its_child_too() {
    let mode = |code| item("mode", "valueString", json!(code));
    decides("sur-1", mode("full"), mode("slow"));
    decides("sur-3", mode("quick"), item("xtra", "valueInteger", json!(1)));
    let born = |date| item("born", "valueDate", json!(date));
    decides("sur-4", born("1961"), born("1961-08-04"));
    decides("sur-4", item("born", "valueBoolean", json!(true)), born("1961-08"));
    let home = |code| item("home", "valueAddress", json!({"postalCode": code}));
    decides("sur-5", home("261"), home("26111"));
    let who = |key: &str| item("who", "valueHumanName", json!({key: "Vos"}));
    decides("sur-6", who("family"), who("text"));
    refuses::<ShortSurvey>(&parameters(json!([home("261"), home("262"), home("263")])), "home");
}

#[test]
fn the_invariants_of_the_core_hold_in_slices_and_data_types() {
    let any = |key, value| item("extra", key, value);
    let period = |end| any("valuePeriod", json!({"start": "2022-06-01", "end": end}));
    decides("per-1", period("2022-06-01"), period("2022-05-31"));
    let contact = |value| any("valueContactPoint", value);
    decides("cpt-2", contact(json!({"system": "fax", "value": "12"})), contact(json!({"value": "12"})));

    let mut both = item("born", "valueDate", json!("1961"));
    let valid = both.clone();
    both["part"] = json!([valid]);
    decides("inv-1", valid, both);
    decides("inv-1", any("valueInteger", json!(1)), json!({"name": "extra"}));

    let part = json!({"url": "part", "valueInteger": 1});
    let extended = |extension| any("valueAddress", json!({"extension": [extension]}));
    let parts = json!({"url": "urn:e", "extension": [part]});
    decides("ext-1", extended(parts), extended(json!({"url": "urn:e", "extension": [part], "valueInteger": 1})));
}

#[test]
fn a_contained_resource_must_be_referred_to() {
    let mut resource = outcome("contained", json!([{"resourceType": "Binary", "id": "in", "contentType": "a/b"}]));
    refuses::<Literals>(&resource, "dom-3");
    resource["extension"] = json!([{"url": "urn:e", "valueReference": {"reference": "#in"}}]);
    accepts::<Literals>(&resource);
}

#[test]
fn a_warning_refuses_nothing() {
    let unnamed = accepts::<ShortSurvey>(&json!({"resourceType": "Parameters"})).validate();
    assert!(unnamed.is_valid() && unnamed.warnings().any(|issue| issue.rule() == "sur-2"), "{unnamed}");
    // It has no narrative, which `dom-6` asks for.
    assert!(accepts::<Literals>(&outcome("id", json!("o"))).validate().is_valid());
}
