//! What the report and the summary say of rules that are not enforced.

use super::notation::Guide;
use super::{check, generate, write};
use crate::FhirVersion;

#[test]
fn a_declared_label_is_no_rule_unless_it_is_a_modifier() {
    let guide = Guide::parse(
        "profile Labelled Patient extension:[{url:'urn:ours:owner',valueString:'o'}]
           .name {extension:[{url:'urn:ours:colour',valueString:'c'},{url:'urn:theirs',valueString:'t'}]}
           .link {extension:[{url:'http://hl7.org/fhir/us/core/StructureDefinition/uscdi-requirement',valueBoolean:true}]}
           .photo {modifierExtension:[{url:'urn:ours:negated',valueBoolean:true}]}
           report .name extension urn:theirs
           report .photo extension urn:ours:negated",
    );
    let (_folder, config) = write(&guide, FhirVersion::R4);
    assert_eq!(config.run().unwrap().summary.unenforced_count(), 4);
    let report = serde_json::from_str(&config.label("urn:ours:*").run().unwrap().files["report.json"]).unwrap();
    assert_eq!(guide.cases[0].faults_in(&report), [""; 0]);
}

#[test]
fn a_replaced_invariant_is_noted_and_a_weakened_one_is_lost() {
    let generated = check(
        "profile Parent Patient
           . {constraint:[{key:'a',severity:'error',expression:'name'}]}
         profile Replacing Parent
           snapshot
           . {constraint:[{key:'a',severity:'error',expression:'name.exists()'}]}
         profile Weakening Parent
           snapshot
           . {constraint:[{key:'a',severity:'warning',expression:'name.exists()'}]}
           report . loosened the invariant a",
    );
    let notes = generated.of("http://example.org/cases/Replacing").unwrap().1["notes"].to_string();
    assert!(notes.contains("the invariant a in http://example.org/cases/Parent is replaced"), "{notes}");
}

#[test]
fn each_rule_says_what_it_needs_and_the_summary_what_would_help_most() {
    let lacking = "profile Lacking Patient
        .identifier Identifier(http://a.example/StructureDefinition/x)
        .gender {binding:{strength:'required',valueSet:'http://b.example/ValueSet/y'}}
        .maritalStatus {binding:{strength:'required',valueSet:'http://hl7.org/fhir/ValueSet/body-site'}}
        .generalPractitioner {slicing:{discriminator:[{type:'type',path:'resolve()'}]}}
        .generalPractitioner:firm Reference<^Organization>
        .name {novelty:'n'}";
    let guide = Guide::parse(lacking);
    let report = generate(&guide, FhirVersion::R4).report;
    let entries = guide.cases[0].item_in(&report).unwrap()["unenforced"].as_array().unwrap();
    let needs = |element: &str| entries.iter().find(|entry| entry["element"] == element).unwrap()["needs"].as_str();
    let elements = ["identifier", "gender", "maritalStatus", "generalPractitioner:firm", "name"];
    let found = elements.map(|name| needs(&format!("Patient.{name}")));
    assert_eq!(found, [Some("package"), Some("package"), Some("server"), Some("target"), None]);

    let summary = |text: &str| {
        let (_folder, config) = write(&Guide::parse(text), FhirVersion::R4);
        config.run().unwrap().summary.to_string()
    };
    let said = summary(lacking);
    assert!(said.contains("2 for lack of a package, 1 for lack of a terminology server, 1 unless"), "{said}");
    assert!(said.ends_with("`--terminology` (up to 2 rules)."), "{said}");
    let more = ".address Address(http://a.example/StructureDefinition/z)
        .link.other Reference<http://a.example/StructureDefinition/p>";
    let said = summary(&format!("{lacking}\n{more}"));
    assert!(said.ends_with("defines http://a.example with `--dependency` (up to 3 rules)."), "{said}");
    let said = summary("profile Whole Patient \n .name 1..");
    assert!(!said.contains("Unenforced") && !said.contains("To enforce"), "{said}");
}
