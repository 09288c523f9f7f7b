//! Which slice an item belongs to, and which rules it then meets.

use fhir_pitfall_tests::{Headed, Measured, Ordered, Resliced, SliceNames, Tagged};
use serde_json::{Value, json};

use crate::{accepts, binary, parameters, refuses};

fn tags(tags: &[Value]) -> Value {
    binary("meta", json!({"tag": tags}))
}

fn tag(system: &str, code: &str) -> Value {
    json!({"system": system, "code": code})
}

#[test]
fn a_slice_does_not_reach_into_nested_items() {
    let nested = |outer, inner| parameters(json!([{"name": outer, "part": [{"name": inner, "valueInteger": 1}]}]));
    accepts::<Headed>(&nested("head", "line"));
    accepts::<Headed>(&nested("head", "head"));
    refuses::<Headed>(&nested("body", "head"), "head");
}

#[test]
fn rules_for_all_items_hold_in_and_beside_a_slice() {
    let (shelf, other) = (|code| tag("urn:shelves", code), |code| tag("urn:else", code));
    let mixed = accepts::<Tagged>(&tags(&[other("a"), shelf("b"), other("c"), shelf("d")]));
    assert_eq!(mixed.meta.map(|meta| (meta.shelf.len(), meta.tag.len())), Some((2, 2)));
    refuses::<Tagged>(&tags(&[json!({"system": "urn:shelves"})]), "tag[0].code");
    refuses::<Tagged>(&tags(&[shelf("a"), json!({"system": "urn:else"})]), "tag[1].code");
    refuses::<Tagged>(&tags(&[shelf("a"), shelf("b"), shelf("c")]), "shelf");
    // It breaks its slice's rule, and would be a valid item of no slice.
    refuses::<Tagged>(&tags(&[json!({"system": "urn:shelves", "code": "a", "version": "2"})]), "tag[0].version");
}

#[test]
fn a_reslice_counts_only_the_items_of_its_slice() {
    let (top, low) = (tag("urn:shelves", "top"), tag("urn:shelves", "low"));
    accepts::<Resliced>(&tags(&[low.clone(), top.clone()]));
    refuses::<Resliced>(&tags(&[low, tag("urn:else", "top")]), "top");
    refuses::<Resliced>(&tags(&[top.clone(), top]), "top");
}

#[test]
fn awkward_slice_names_stay_apart() {
    let names = ["rest", "match", "Self", "builder", "build", "firstTry", "first-try", "3d", "id", "parameter"];
    let items =
        |names: &[&str]| parameters(names.iter().map(|name| json!({"name": name, "valueString": name})).collect());
    accepts::<SliceNames>(&items(&names));
    names.iter().for_each(|name| refuses::<SliceNames>(&items(&[name, name]), name));
}

#[test]
fn a_binding_tells_a_slice_by_system_and_code() {
    let (small, large) = (tag("urn:sizes", "small"), tag("urn:sizes", "large"));
    accepts::<Measured>(&tags(&[tag("urn:else", "small"), large.clone()]));
    refuses::<Measured>(&tags(&[tag("urn:sizes", "huge")]), "size");
    refuses::<Measured>(&tags(&[tag("urn:else", "small")]), "size");
    refuses::<Measured>(&tags(&[small, large]), "size");
}

#[test]
fn an_ordered_and_closed_slicing_refuses_other_orders_and_items() {
    let links = |relations: &[&str]| {
        let links: Value = relations.iter().map(|relation| json!({"relation": relation, "url": "urn:page"})).collect();
        json!({"resourceType": "Bundle", "type": "searchset", "link": links})
    };
    accepts::<Ordered>(&links(&["previous", "next", "next"]));
    refuses::<Ordered>(&links(&["next", "previous"]), "link[1]");
    refuses::<Ordered>(&links(&["previous", "last"]), "link[1]");
}
