//! A table of codes serves wherever an enum does as a rule.

use fhir_codes_tests::Fitted;
use fhir_codes_tests::codes::Parts;
use fhir_profiles::prelude::*;
use fhir_profiles::sample::Sampler;
use serde_json::{Value, json};

fn read(mut patient: Value) -> Result<Fitted, String> {
    patient["resourceType"] = json!("Patient");
    Fitted::from_json(patient.to_string()).map_err(|error| error.to_string())
}

fn concept(system: &str, code: &str) -> Value {
    json!({ "coding": [{ "system": system, "code": code }] })
}

#[test]
fn it_has_each_code_in_its_system_and_no_other() {
    assert_eq!(Parts::value_set(), "http://acme.example/Parts");
    assert_eq!(Parts::codes().filter(|(system, code)| Parts::contains(system, code)).count(), 50_008);
    for code in ["p0", "p49999", "a b", "}", "\"quoted\"", "back\\slash", "牙科"] {
        assert!(Parts::contains("urn:part", code) && !Parts::contains("urn:size", code), "{code}");
    }
    assert!(!["", "p", "p50000", "P1", "p1\np10"].into_iter().any(Parts::contains_code));
}

#[test]
fn case_is_ignored_where_the_system_says_so() {
    #[derive(Profile)]
    #[fhir(value_set = "urn:sizes", system = "urn:size", ignore_case("urn:size"))]
    enum Size {
        #[fhir(code = "Übergröße")]
        Over,
    }
    #[derive(Profile)]
    #[fhir(base = fhir_profiles::r4::Patient)]
    struct Measured {
        #[fhir(binding = Size)]
        marital_status: fhir_profiles::r4::CodeableConcept,
        rest: fhir_profiles::Rest,
    }
    assert!(["xl", "M", "üBERGRÖßE"].iter().all(|code| Parts::contains("urn:size", code)));
    let patient = |system| json!({ "resourceType": "Patient", "maritalStatus": concept(system, "üBERGRÖßE") });
    assert!(Measured::from_json(patient("urn:size").to_string()).is_ok());
    assert!(Measured::from_json(patient("urn:part").to_string()).is_err());
}

#[test]
fn a_binding_refuses_other_codes() {
    assert!(read(json!({ "maritalStatus": concept("urn:part", "p7"), "photo": [{ "contentType": "p7" }] })).is_ok());
    for patient in [
        json!({ "maritalStatus": concept("urn:part", "q7") }),
        json!({ "maritalStatus": concept("urn:size", "p7") }),
        json!({ "photo": [{ "contentType": "q7" }] }),
    ] {
        assert!(read(patient).unwrap_err().contains("expected a code of http://acme.example/Parts"));
    }
}

#[test]
fn it_tells_the_items_of_a_slice() {
    let tags = json!([{ "system": "urn:part", "code": "q7" }, { "system": "urn:part", "code": "p7" }]);
    let meta = read(json!({ "meta": { "tag": tags } })).unwrap().meta.unwrap();
    assert_eq!((meta.part.len(), meta.tag.len()), (1, 1));
    assert!(meta.part[0].to_json().contains("p7"));
}

#[test]
fn member_of_consults_it() {
    let with_type = |code| read(json!({ "identifier": [{ "type": concept("urn:part", code) }] }));
    assert!(with_type("p7").is_ok());
    assert!(with_type("q7").unwrap_err().contains("part-1"));
}

#[test]
fn samples_draw_from_it() {
    let drawn = (0..20).filter_map(|seed| Sampler::new(seed).sample::<Fitted>().unwrap().marital_status);
    let codings: Vec<String> = drawn.map(|status| status.to_json()).collect();
    assert!(!codings.is_empty() && codings.iter().all(|coding| coding.contains("urn:part")));
}
