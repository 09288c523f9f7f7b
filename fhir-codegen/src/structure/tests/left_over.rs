//! What no code reads is in the report, wherever it stands.

use super::notation::Guide;
use super::{check, generate};
use crate::FhirVersion;

/// A profile with `@` where more members can go, and the element that the report names.
const PLACES: [(&str, &str); 11] = [
    ("Patient @", "."),
    ("Patient differential:{@}", "."),
    ("Patient snapshot:{@} \n snapshot \n .name 1..", "."),
    ("Patient \n . {@}", "."),
    ("Patient \n snapshot \n .name {@}", ".name"),
    ("Patient \n .name {slicing:{rules:'open',@}}", ".name"),
    ("Patient \n .name {slicing:{discriminator:[{type:'value',path:'use',@}]}}", ".name"),
    ("Patient \n .name {type:[{code:'HumanName',@}]}", ".name"),
    ("Patient \n .name {constraint:[{key:'a',expression:'use',@}]}", ".name"),
    ("Patient \n .name.text {binding:{strength:'example',@}}", ".name.text"),
    ("Patient \n .name.text {binding:{additional:[{purpose:'ui',@}]}}", ".name.text"),
];

fn everywhere(members: &str, line: &str) {
    let profile = |(index, (profile, element)): (usize, &(&str, &str))| {
        format!("profile P{index} {}\nreport {element} {line}\n", profile.replace('@', members))
    };
    check(&PLACES.iter().enumerate().map(profile).collect::<String>());
}

#[test]
fn an_unknown_property_is_reported() {
    everywhere("novelty:'n'", "property novelty");
}

#[test]
fn an_unknown_extension_is_reported() {
    everywhere("extension:[{url:'urn:novelty',valueBoolean:true}]", "extension urn:novelty");
}

#[test]
fn a_modifier_extension_is_reported_even_if_its_url_is_descriptive() {
    everywhere("modifierExtension:[{url:'^designNote',valueMarkdown:'m'}]", "extension designNote");
}

#[test]
fn what_stands_on_a_primitive_or_in_a_known_extension_is_reported() {
    check(
        "profile OnPrimitive Patient
           .name 1.. {_min:{extension:[{url:'urn:novelty',valueBoolean:true}]}}
           report .name extension urn:novelty
         profile InExtension Patient
           .name.text {extension:[{url:'^minLength',extension:[{url:'urn:novelty',valueBoolean:true}]}]}
           report .name.text extension urn:novelty
         profile Inheriting OnPrimitive
           report .name extension urn:novelty
         profile Described Patient extension:[{url:'^structuredefinition-fmm',valueInteger:1}]
           .name {extension:[{url:'^elementdefinition-question',valueString:'q'}]}
         profile Unchecked Patient
           .photo {extension:[{url:'^mimeType',valueCode:'image/png'},{url:'^maxSize',valueDecimal:0.5}]}
           report .photo extension mimeType
           report .photo extension maxSize
         profile OnlyInDifferential Patient
           .name {extension:[{url:'urn:novelty',valueBoolean:true}]}
           snapshot
           .name 0..*
           report .name extension urn:novelty",
    );
}

#[test]
fn what_is_left_over_in_a_new_type_is_reported() {
    let text = "profile Shelf Element type:'Shelf',kind:'logical',derivation:'specialization',novelty:'n'
                .size 0..1 integer {extension:[{url:'urn:novelty',valueBoolean:true}]}";
    let report = generate(&Guide::parse(text), FhirVersion::R4).report["items"][0]["unenforced"].to_string();
    assert!(report.contains("StructureDefinition.novelty") && report.contains("urn:novelty"), "{report}");
}
