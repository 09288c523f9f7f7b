//! The fast paths against the general code, on a Bundle that is changed in two places at random.
//!
//! A reader notes by type what it has left to the checker, so a change in one entry must not hide one in another.

use fhir_profiles::prelude::*;
use fhir_profiles::{Options, r4};
use fhir_rules::{FastPath, fast_paths};
use serde_json::{Value, json};

fn bundle() -> Value {
    let name = json!({ "family": "Ng", "given": ["A", "B"], "period": { "start": "2001", "end": "2002" } });
    let entry = |id: &str| {
        json!({ "fullUrl": format!("urn:example:{id}"), "resource": {
            "resourceType": "Patient", "id": id,
            "contained": [{ "resourceType": "Organization", "id": "o", "name": "O" }],
            "extension": [{ "url": "urn:a", "extension": [{ "url": "b", "valueQuantity": { "code": "g", "system": "urn:u" } }] }],
            "name": [name, name], "gender": "other",
            "telecom": [{ "system": "phone", "value": "1" }],
            "contact": [{ "name": name, "gender": "male", "organization": { "reference": "Organization/1" } }],
            "managingOrganization": { "reference": "#o", "display": "O" },
            "link": [{ "type": "refer", "other": { "reference": "urn:example:a" } }],
        } })
    };
    json!({ "resourceType": "Bundle", "type": "collection", "entry": [entry("a"), entry("b")] })
}

/// The pointer of each object, with each of its keys.
fn members(value: &Value, pointer: &str, found: &mut Vec<(String, String)>) {
    for (index, item) in value.as_array().into_iter().flatten().enumerate() {
        members(item, &format!("{pointer}/{index}"), found);
    }
    for (key, child) in value.as_object().into_iter().flatten().filter(|(key, _)| *key != "resourceType") {
        found.push((pointer.to_owned(), key.clone()));
        members(child, &format!("{pointer}/{key}"), found);
    }
}

fn change(document: &mut Value, random: &mut fastrand::Rng) {
    let mut all = Vec::new();
    members(document, "", &mut all);
    let (pointer, key) = random.choice(all).unwrap();
    let holder = document.pointer_mut(&pointer).unwrap().as_object_mut().unwrap();
    let extras = [
        json!({ "id": "i" }),
        json!({ "extension": [{ "url": "urn:c", "valueCode": "c" }] }),
        json!({ "extension": [{ "url": "urn:c" }] }),
        json!({ "extension": [{ "url": "urn:c", "valueReference": { "reference": "#none" } }] }),
    ];
    let extras = random.choice(extras).unwrap();
    match (random.u8(..4), holder.remove(&key).unwrap()) {
        (0, Value::String(_)) => drop(holder.insert(format!("_{key}"), extras)),
        (1, value @ Value::String(_)) => holder.extend([(format!("_{key}"), extras), (key, value)]),
        (2, Value::String(_)) => {
            drop(holder.insert(key, random.choice(["2003", "Device/1", "urn:example:b"]).unwrap().into()));
        }
        (0..3, Value::Array(items)) if items[0].is_string() => {
            holder.extend([(format!("_{key}"), json!([null, extras])), (key, json!([items[0], null]))]);
        }
        _ => {}
    }
}

#[test]
fn the_fast_paths_change_no_issue_of_a_damaged_bundle() {
    let (mut random, mut valid, mut refused_by_rules) = (fastrand::Rng::with_seed(7), 0, 0);
    for round in 0..2000 {
        let mut document = bundle();
        (0..2).for_each(|_| change(&mut document, &mut random));
        let (text, options) = (document.to_string(), Options::new().thorough(round % 4 == 0));
        let read = || match r4::Bundle::from_json_with(&text, &options) {
            Ok(parsed) => Ok((parsed.value.to_json(), parsed.warnings)),
            Err(error) => Err(error.issues().to_vec()),
        };
        let outcome = read();
        assert_eq!(Some(&outcome), fast_paths::without(FastPath::ALL, read).as_ref(), "{text}");
        valid += usize::from(outcome.is_ok());
        refused_by_rules += usize::from(outcome.is_err_and(|issues| issues.iter().all(|it| it.expression().is_some())));
    }
    assert!(valid > 100 && refused_by_rules > 100, "{valid} valid, {refused_by_rules} refused by invariants alone");
}
