//! Forms that only R5 has.

use super::generate;
use super::notation::Guide;
use crate::FhirVersion;

/// The code of the one profile of a guide.
fn code_of(text: &str, release: FhirVersion) -> String {
    let guide = Guide::parse(text);
    let url = guide.cases[0].definition["url"].as_str().unwrap().to_owned();
    generate(&guide, release).of(&url).unwrap().0
}

#[test]
fn the_vital_signs_of_r5_keep_the_other_types_of_their_value() {
    let text = "profile Pulse Observation baseDefinition:'^heartrate' \n .note 1..";
    assert!(code_of(text, FhirVersion::R5).contains("String(r5::FhirString)"));
    assert!(!code_of(text, FhirVersion::R4).contains("String(r4::FhirString)"));
}

#[test]
fn a_discriminator_sees_what_a_codeable_reference_states_of_its_halves() {
    let sliced = |kind: &str, path: &str, slice: &str| {
        let text = format!(
            "profile Sliced Procedure
             .reason {{slicing:{{discriminator:[{{type:'{kind}',path:'{path}'}}]}}}}
             {slice}
             codes why a b"
        );
        code_of(&text, FhirVersion::R5)
    };
    let binding = "{binding:{strength:'required',valueSet:'~vs/why'}}";
    let of_type = r#"types("Observation")"#;
    let cases = [
        ("value", "concept", format!(".reason:s {binding}"), r#"when(path="concept",in_set="#.to_owned()),
        ("value", "$this", format!(".reason:s.concept {binding}"), "when(in_set=".to_owned()),
        (
            "type",
            "reference.resolve()",
            ".reason:s CodeableReference<^Observation>".to_owned(),
            format!(r#"when(path="reference.resolve()",{of_type}"#),
        ),
        (
            "type",
            "resolve()",
            ".reason:s.reference Reference<^Observation>".to_owned(),
            format!(r#"when(path="resolve()",{of_type}"#),
        ),
    ];
    for (kind, path, slice, test) in cases {
        let code = sliced(kind, path, &slice);
        assert!(code.contains(&test), "expected {test} in {code}");
    }
}
