//! A value of a shared type fits the fields of each guide, and keeps its rules there.

use fhir_profiles::prelude::*;
use fhir_sharing_tests::{base, clinic, modules, ward};

mod lab {
    include!(concat!(env!("OUT_DIR"), "/lab/mod.rs"));
}

const PATIENT: &str = r#"{"resourceType":"Patient","active":true,"identifier":[{"value":"1234"}],"extension":[
    {"url":"http://acme.example/Tier","valueCode":"gold"},
    {"url":"http://acme.example/Allowance","valueInteger":3},
    {"url":"http://hl7.org/fhir/StructureDefinition/patient-birthPlace","valueAddress":{"city":"Ulm"}}]}"#;

#[test]
fn values_move_between_guides_and_crates() {
    let member = base::Member::from_json(PATIENT).unwrap();
    let mut visitor = clinic::Visitor::builder().active(true).build().unwrap();
    let mut donor = lab::Donor::builder().build().unwrap();
    (visitor.identifier, visitor.tier) = (member.identifier, member.tier);
    (visitor.allowance, visitor.birth_place) = (member.allowance, member.birth_place);
    (donor.identifier, donor.tier) = (visitor.identifier, visitor.tier);
    (donor.allowance, donor.birth_place) = (visitor.allowance, visitor.birth_place);
    let expected = lab::Donor::from_json(PATIENT).unwrap();
    assert_eq!((donor.identifier, donor.tier), (expected.identifier, expected.tier));
    assert_eq!((donor.allowance, donor.birth_place), (expected.allowance, expected.birth_place));
}

#[test]
fn setters_take_shared_enums_and_nested_types() {
    let allowance = base::allowance::Value::Integer(3.into());
    let donor = lab::Donor::builder().tier(base::codes::Tiers::Gold).allowance(allowance).build().unwrap();
    assert!(donor.to_json().contains(r#""valueCode":"gold""#) && donor.to_json().contains(r#""valueInteger":3"#));
    let badge = base::Badge::builder().value("12").build().unwrap();
    let inpatient = ward::Inpatient::builder().active(true).referral(badge).build().unwrap();
    let referral: Option<clinic::Referral> = inpatient.referral;
    assert!(referral.unwrap().to_json().contains(r#""value":"12""#));
}

#[test]
fn the_rules_of_shared_types_hold() {
    assert!(lab::Donor::from_json(PATIENT.replace("1234", "12345")).is_err());
    assert!(lab::Donor::from_json(PATIENT.replace("gold", "tin")).is_err());
    let with_status = |code: &str| {
        let coding = format!(r#"{{"system":"http://acme.example/tier","code":"{code}"}}"#);
        lab::Donor::from_json(format!(r#"{{"resourceType":"Patient","maritalStatus":{{"coding":[{coding}]}}}}"#))
    };
    assert!(with_status("gold").is_ok() && with_status("tin").is_err());
}

#[test]
fn modules_of_one_run_follow_each_others_renames() {
    let pass = modules::base::v1::Pass::builder().value("12").build().unwrap();
    let builder = modules::ward::v1::Inpatient::builder().active(true).tier(modules::base::v1::codes::Level::Top);
    let inpatient = builder.identifier(pass.clone()).referral(pass).build().unwrap();
    let visitor = modules::clinic::Visitor::from_json(inpatient.to_json()).unwrap();
    assert!(visitor.tier.is_some());
    assert_eq!((visitor.identifier, visitor.tier), (inpatient.identifier, inpatient.tier));
}
