//! From a `Resource` to its profile: claims, enums of profiles, and the accessors and lookups on the result.

use fhir_profiles::prelude::*;
use fhir_profiles::r4::codes::ObservationCategoryCodes;
use fhir_profiles::r4::{self, Resource};
use fhir_profiles::us_core::v6_1_0::{UsCoreBodyHeightProfile as Height, UsCoreBodyWeightProfile as Weight};
use fhir_profiles::{OneOf, Options, Resolver, Rest, ndjson};
use serde_json::{Value, json};

const TOLERANT: Options = Options::new().tolerant(true);
const CATEGORIES: &str = "http://terminology.hl7.org/CodeSystem/observation-category";

#[derive(OneOf)]
enum Vital {
    Height(Box<Height>),
    Weight(Box<Weight>),
}

#[derive(OneOf)]
enum Record {
    Weight(Weight),
    Other(r4::Observation),
    Patient(r4::Patient),
}

fn weight() -> Value {
    json!({
        "resourceType": "Observation",
        "status": "final",
        "category": [{"coding": [{"system": CATEGORIES, "code": "vital-signs"}]}],
        "code": {"coding": [{"system": "http://loinc.org", "code": "29463-7"}]},
        "subject": {"reference": "Patient/17"},
        "effectiveDateTime": "2024-05-01",
        "valueQuantity": {"value": 70, "unit": "kg", "system": "http://unitsofmeasure.org", "code": "kg"},
    })
}

fn with(key: &str, value: Value) -> String {
    let mut json = weight();
    json[key] = value;
    json.to_string()
}

fn claiming<P: Profile>(version: &str) -> String {
    with("meta", json!({"profile": [format!("{}{version}", P::canonical_url().unwrap())]}))
}

fn resource(json: &str) -> Resource {
    Resource::from_json_with(json, &TOLERANT).unwrap().value
}

#[test]
fn a_claim_has_no_version_or_that_of_the_profile() {
    for (version, counts) in [("", true), ("|6.1.0", true), ("|6.1", true), ("|3.1.1", false), ("x", false)] {
        let resource = resource(&claiming::<Weight>(version));
        assert_eq!((resource.claims::<Weight>(), resource.claims::<Height>()), (counts, false), "{version}");
        assert_eq!(resource.meta().map(|meta| meta.profile.len()), Some(1));
    }
    assert!(resource(&weight().to_string()).meta().is_none());
    let untyped = resource(&claiming::<Weight>("").replace("final", "done"));
    assert!(matches!(untyped, Resource::Other(_)) && untyped.claims::<Weight>());
    assert!(!resource(&claiming::<Weight>("").replace("Observation", "Basic")).claims::<Weight>());
}

/// The result of parsing, which every other way to an enum must give too.
#[track_caller]
fn dispatch<T: Fhir + serde::de::DeserializeOwned>(json: &str) -> Result<T, String> {
    let parsed = T::from_json(json).map_err(|error| error.to_string());
    let resource = Resource::from_json(json).unwrap();
    let bundle = format!(r#"{{"resourceType": "Bundle", "type": "collection", "entry": [{{"resource": {json}}}]}}"#);
    let bundle = r4::Bundle::from_json(bundle).unwrap();
    let others = [
        resource.get::<T>().ok().flatten(),
        Resolver::new(&bundle).all::<T>().next().and_then(Result::ok),
        T::from_xml(resource.to_xml()).ok(),
        serde_json::from_str(json).ok(),
        ndjson::Reader::<T, _>::new(json.as_bytes()).unwrap().next().and_then(Result::ok),
    ];
    for other in others {
        assert_eq!(format!("{other:?}"), format!("{:?}", parsed.as_ref().ok()));
    }
    parsed
}

#[test]
fn an_enum_goes_by_the_claim_and_else_by_fit() {
    assert!(matches!(dispatch(&claiming::<Weight>("")), Ok(Vital::Weight(_))));
    assert!(matches!(dispatch(&weight().to_string()), Ok(Vital::Weight(_))));
    // It fits the other variant, and is held to what it claims.
    assert!(dispatch::<Vital>(&claiming::<Height>("")).unwrap_err().contains("8302-2"));

    let note = with("code", json!({"text": "Mood"}));
    let error = dispatch::<Vital>(&note).unwrap_err();
    assert!(error.contains("conform to UsCoreBodyHeightProfile or UsCoreBodyWeightProfile"), "{error}");
    assert!(error.contains("the nearest is UsCoreBodyWeightProfile"), "{error}");
    assert!(error.contains("29463-7") && !error.contains("8302-2"), "{error}");
    assert!(matches!(dispatch(&note), Ok(Record::Other(_))));

    let patient = r#"{"resourceType":"Patient","active":true}"#;
    assert_eq!(dispatch::<Record>(patient).unwrap().to_json(), patient);
    assert_eq!(dispatch::<Vital>(patient).unwrap_err(), "expected Observation [type]");
    assert_eq!(resource(patient).get::<Vital>(), Ok(None));
    assert!(Record::from_json("{").unwrap_err().issues()[0].position().is_some());
}

#[test]
fn options_reach_the_profile() {
    // The first stays typed, and the second becomes `Resource::Other`.
    for json in [with("issued", json!("yesterday")), with("colour", json!("red"))] {
        let resource = resource(&json);
        assert!(resource.get::<Weight>().is_err());
        let parsed = resource.get_with::<Weight>(&TOLERANT).unwrap().unwrap();
        assert_eq!(parsed.warnings.len(), 1);
        assert_eq!(serde_json::to_value(&parsed.value).unwrap().to_string(), json);
        assert!(matches!(resource.get_with(&TOLERANT).unwrap().unwrap().value, Record::Weight(_)));
        assert!(matches!(Vital::from_json_with(&json, &TOLERANT).unwrap().value, Vital::Weight(_)));
        assert!(resource.get_with::<r4::Patient>(&TOLERANT).unwrap().is_none());

        let bundle =
            format!(r#"{{"resourceType": "Bundle", "type": "collection", "entry": [{{"resource": {json}}}]}}"#);
        let bundle = r4::Bundle::from_json_with(bundle, &TOLERANT).unwrap().value;
        assert!(Resolver::new(&bundle).all::<Weight>().next().unwrap().is_err());
        assert_eq!(Resolver::new(&bundle).options(TOLERANT).all().next(), Some(Ok(parsed.value)));
    }
    let waiving = Options::new().waive("vs-1");
    let vague = resource(&with("effectiveDateTime", json!("2024")));
    assert_eq!(vague.get_with::<Weight>(&waiving).unwrap().unwrap().warnings[0].rule(), "vs-1");
}

#[derive(Profile)]
#[fhir(base = r4::Reference, absent("display"))]
struct Bare {
    reference: r4::FhirString,
    rest: Rest,
}

#[test]
fn profiles_have_the_accessors_and_lookups_of_their_base_types() {
    let weight = Weight::from_json(weight().to_string()).unwrap();
    assert_eq!(weight.value.as_quantity().map(|quantity| quantity.value.value()), Some(Some("70")));
    assert!(weight.effective.as_date_time().is_some() && weight.effective.as_period().is_none());

    // The profile fixes the code, so no field holds it.
    let category = &weight.vs_cat;
    assert!(category.has_code(CATEGORIES, "vital-signs") && !category.has_code(CATEGORIES, "exam"));
    assert!(category.coding[0].has_code(CATEGORIES, "vital-signs"));
    assert_eq!(category.coding_in(CATEGORIES), Some(r4::Coding::new(CATEGORIES, "vital-signs")));
    assert_eq!(category.to_code(), Some(ObservationCategoryCodes::VitalSigns));

    let bare = Bare::builder().reference("Patient/17/_history/2").build().unwrap();
    assert_eq!((bare.target_type(), bare.target_id(), bare.target_version()), (Some("Patient"), Some("17"), Some("2")));
}

#[derive(Profile)]
#[fhir(base = r4::Patient, absent("implicitRules"))]
struct Member {
    id: Option<r4::Id>,
    gender: Option<r4::Coded<r4::codes::AdministrativeGender>>,
    rest: Rest,
}

#[test]
fn an_id_carries_nothing_that_was_left_unread() {
    let json = r#"{"resourceType":"Patient","id":"1","gender":"F"}"#;
    let mut patient = r4::Patient::from_json_with(json, &TOLERANT).unwrap().value;
    let copy = r4::Patient { id: patient.id.replace("2".into()), ..Default::default() };
    assert_eq!(patient.to_json(), json.replace('1', "2"));
    assert_eq!(copy.to_json(), r#"{"resourceType":"Patient","id":"1"}"#);

    let mut member = Member::from_json_with(json, &TOLERANT).unwrap().value;
    member.id = Some("2".into());
    assert_eq!(member.to_json(), json.replace('1', "2"));
    member.gender = Some(r4::codes::AdministrativeGender::Female.into());
    assert!(member.validate().is_valid(), "{}", member.validate());
}
