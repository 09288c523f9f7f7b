//! The extensions that are derived from the elements of another release.

use super::{Generated, check};

const OF_R5: &str = "http://hl7.org/fhir/5.0/StructureDefinition/extension-";

/// Generates a profile that has a slice for each of these elements of R5.
fn using(list: &str, paths: &[&str], report: &str) -> Generated {
    let row = |(index, path)| format!(".{list}:s{index} Extension({OF_R5}{path})\n");
    check(&format!("profile User Patient\n{}{report}", paths.iter().enumerate().map(row).collect::<String>()))
}

#[track_caller]
fn assert_derived(generated: &Generated, path: &str, in_code: &[&str], in_report: &str) {
    let (code, item) = generated.of(&format!("{OF_R5}{path}")).expect("the extension is generated");
    assert!(in_code.iter().all(|part| code.contains(part)), "expected {in_code:?} in {code}");
    let notes = item["unenforced"].as_array().unwrap().iter().filter(|note| note["rule"] == "cross-version");
    let reasons: String = notes.filter_map(|note| note["reason"].as_str()).collect();
    assert!(reasons.contains(in_report) && reasons.is_empty() == in_report.is_empty(), "{reasons}");
}

#[test]
fn an_element_gives_its_type_parts_and_cardinality() {
    let paths =
        ["Encounter.plannedEndDate", "Location.position", "Patient.multipleBirth[x]", "Attachment.size", "Task.input"];
    let generated = using("extension", &paths, "");
    assert_derived(&generated, paths[0], &["simple", "value:r4::DateTime"], "");
    assert_derived(&generated, paths[1], &["latitude:Slice<r4::Decimal>", "altitude:Option<Slice<r4::Decimal>>"], "");
    assert_derived(&generated, paths[2], &["Boolean(r4::Boolean)", "Integer(r4::Integer)"], "");
    assert_derived(&generated, paths[3], &["value:r4::FhirString"], "");
    let (user, _) = generated.of("http://example.org/cases/User").unwrap();
    assert!(user.contains("s0:Option<") && user.contains("s4:Vec<"), "{user}");
}

#[test]
fn a_modifier_belongs_among_the_modifiers() {
    let path = "Task.doNotPerform";
    assert_derived(&using("modifierExtension", &[path], ""), path, &["modifier"], "");
    using("extension", &[path], "report .extension:s0 contradiction modifier \n report .extension:s0 modifier");
}

#[test]
fn a_required_binding_is_held_on_a_code_and_reported_elsewhere() {
    let paths = ["Device.name.type", "Condition.participant.actor", "Encounter.virtualService"];
    let generated = using("extension", &paths, "");
    assert_derived(&generated, paths[0], &["registered-name"], "");
    assert_derived(&generated, paths[1], &["value:r4::Reference", "PractitionerRole"], "");
    assert_derived(&generated, paths[2], &["session_key:Option<Slice<r4::FhirString>>", "_datatype"], "");
    let path = "Condition.verificationStatus";
    assert_derived(&using("modifierExtension", &[path], ""), path, &[], "the binding to");
}

#[test]
fn an_element_that_does_not_exist_is_reported() {
    let report = "report .extension:s0 profile not available
                  report .extension:s1 profile not available
                  report .extension:s2 profile not available";
    using("extension", &["Patient.novelty", "Novelty.id", "Patient"], report);
}
