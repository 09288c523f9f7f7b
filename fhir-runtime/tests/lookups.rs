//! Finding codings, identifiers and codes, and values as keys.

use std::collections::HashSet;

use fhir_profiles::prelude::*;
use fhir_profiles::r4::codes::IssueSeverity;
use fhir_profiles::r4::{self, Bundle, CodeableConcept, Coding, Identifier, Reference};
use fhir_profiles::{Rest, Slice};

#[test]
fn a_concept_is_searched_by_system_and_code_together() {
    let coding = vec![Coding::new("urn:a", "1"), Coding::new("urn:b", "2"), Coding::new("urn:b", "3")];
    let concept = CodeableConcept { coding, ..CodeableConcept::default() };
    assert_eq!(concept.coding_in("urn:b"), Some(&Coding::new("urn:b", "2")));
    assert_eq!(concept.coding_in("urn:c"), None);
    assert!(concept.has_code("urn:b", "3") && !concept.has_code("urn:a", "3"));
}

#[derive(Profile)]
#[fhir(base = Reference)]
struct Logical {
    identifier: Identifier,
    rest: Rest,
}

#[test]
fn an_identifier_is_found_on_any_value() {
    let json = r#"{"resourceType": "Bundle", "type": "collection", "entry": [{"resource": {"resourceType": "Basic",
        "code": {"text": "a"},
        "identifier": [{"system": "urn:a", "value": "1"}, {"system": "urn:b"}, {"system": "urn:b", "value": "2"}]}}]}"#;
    let bundle = Bundle::from_json(json).unwrap();
    let resource = bundle.resources().next().unwrap();
    assert_eq!(
        ["urn:a", "urn:b", "urn:c"].map(|system| resource.identifier_value(system)),
        [Some("1"), Some("2"), None]
    );
    let profiled = Logical::builder().identifier(Identifier::new("urn:a", "7")).build().unwrap();
    assert_eq!(profiled.identifier_value("urn:a"), Some("7"));
}

#[test]
fn an_expansion_gives_its_usable_codes_at_any_depth() {
    let json = r#"{"timestamp": "2024", "contains": [
        {"abstract": true, "display": "Group", "contains": [
            {"system": "urn:a", "code": "a", "contains": [{"system": "urn:a", "code": "b"}]},
            {"system": "urn:a", "code": "heading", "abstract": true, "contains": [{"system": "urn:a", "code": "c"}]}]},
        {"system": "urn:a", "code": "d", "abstract": false}]}"#;
    let expansion = r4::value_set::Expansion::from_json(json).unwrap();
    assert_eq!(Vec::from_iter(expansion.codes().filter_map(|entry| entry.code.value())), ["a", "b", "c", "d"]);
}

#[test]
fn keys_are_the_same_if_they_are_written_the_same() {
    let mut touched = Coding::new("urn:a", "1");
    // This leaves an empty element behind, which is not written.
    touched.code.as_mut().unwrap().element_mut();
    let read = Coding::from_json(r#"{"code": "1", "system": "urn:a"}"#).unwrap();
    let shown = Coding { display: Some("One".into()), ..read.clone() };
    assert_eq!(HashSet::from([Coding::new("urn:a", "1"), touched, read, shown, Coding::new("urn:a", "2")]).len(), 3);
    assert_eq!(HashSet::from(["Patient/1", "Patient/2", "Patient/1"].map(Reference::to)).len(), 2);
    assert_eq!(HashSet::from(["1.0", "1.00", "1.0"].map(r4::Decimal::from)).len(), 2);
    assert_eq!(HashSet::from([true, false, true].map(Slice::<r4::Boolean>::new)).len(), 2);
    let severities = [IssueSeverity::Error, IssueSeverity::Fatal, IssueSeverity::Error];
    assert_eq!(HashSet::from(severities.map(r4::Coded::<IssueSeverity>::from)).len(), 2);
}
