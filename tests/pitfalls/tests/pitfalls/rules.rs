//! Rules on single elements.

use fhir_pitfall_tests::{Guarded, Literals, Marked, Noted, Stamped, Timed, Wordy, codes};
use fhir_profiles::prelude::*;
use serde_json::json;

use crate::{accepts, binary, outcome, parameters, refuses};

#[test]
fn a_pattern_allows_more_and_a_fixed_value_does_not() {
    let details =
        |codings| outcome("issue", json!([{"severity": "error", "code": "value", "details": {"coding": codings}}]));
    let (jam, other) = (
        json!({"system": "urn:faults", "code": "jam", "display": "Jam"}),
        json!({"system": "urn:else", "code": "jam"}),
    );
    accepts::<Literals>(&details(json!([jam, other])));
    accepts::<Literals>(&details(json!([other, jam])));
    refuses::<Literals>(&details(json!([other])), "issue[0].details");

    accepts::<Literals>(&outcome("meta", json!({"tag": [{"system": "urn:tags", "code": "seen"}]})));
    let more = json!({"tag": [{"system": "urn:tags", "code": "seen", "display": "Seen"}]});
    refuses::<Literals>(&outcome("meta", more), "meta.tag[0]");
}

#[test]
fn the_rules_of_the_base_hold_where_the_profile_is_silent() {
    let valid = json!({"resourceType": "Bundle", "type": "collection", "timestamp": "2021-03-04T05:06:07Z"});
    accepts::<Stamped>(&valid);
    let with = |key: &str, value| {
        let mut changed = valid.clone();
        changed[key] = value;
        changed
    };
    refuses::<Stamped>(&json!({"resourceType": "Bundle", "timestamp": "2021-03-04T05:06:07Z"}), "Bundle.type");
    refuses::<Stamped>(&with("link", json!([{"relation": "self"}])), "link[0].url");
    refuses::<Stamped>(&with("timestamp", json!("2021-03-04T05:06:07")), "Bundle.timestamp");
    refuses::<Stamped>(&with("type", json!("Collection")), "Bundle.type");
}

#[test]
fn an_open_slicing_by_type_leaves_the_other_types() {
    accepts::<Timed>(&parameters(json!([{"name": "a", "valueRange": {"high": {"value": 3}}}])));
    accepts::<Timed>(&parameters(json!([{"name": "a", "valueString": "soon"}])));
    refuses::<Timed>(&parameters(json!([{"name": "a", "valueRange": {"low": {"value": 3}}}])), "high");
}

#[test]
fn every_form_of_reference_is_read_and_a_wrong_target_is_not() {
    let to = |reference| binary("securityContext", reference);
    for reference in [
        "urn:uuid:7d1f6f0e-52c4-4a0b-9e57-3c2b8a94d610",
        "https://example.org/base/Bundle/b1/_history/4",
        "Bundle?identifier=urn:orders|88",
    ] {
        accepts::<Guarded>(&to(json!({"reference": reference})));
    }
    accepts::<Guarded>(&to(json!({"identifier": {"value": "88"}})));
    refuses::<Guarded>(&to(json!({"reference": "Binary/b1"})), "securityContext");
    refuses::<Guarded>(&to(json!({"type": "Binary", "display": "A scan"})), "securityContext");

    let containing = |resource| {
        let mut outer = outcome("contained", json!([resource]));
        outer["extension"] = json!([{"url": "urn:about", "valueReference": {"reference": "#in"}}]);
        outer
    };
    accepts::<Noted>(&containing(json!({"resourceType": "Bundle", "id": "in", "type": "collection"})));
    refuses::<Noted>(&containing(binary("id", json!("in"))), "extension[0]");
}

#[test]
fn each_awkward_code_keeps_a_variant_of_its_own() {
    let system: serde_json::Value = serde_json::from_str(include_str!("../../definitions/Marks.json")).unwrap();
    let concepts = system["concept"].as_array().unwrap();
    assert_eq!(codes::Marks::ALL.len(), concepts.len());
    accepts::<Marked>(&parameters(
        concepts.iter().map(|concept| json!({"name": "m", "valueCode": concept["code"]})).collect(),
    ));
    refuses::<Marked>(&parameters(json!([{"name": "m", "valueCode": "x-Y"}])), "parameter[0].value");
}

#[test]
fn prose_does_not_break_the_code_around_it() {
    accepts::<Wordy>(&binary("data", json!("AA==")));
    refuses::<Wordy>(&binary("id", json!("b")), "Binary.data");
}
