//! Which codes and units are sent. A local code, its system and a unit's annotation can all be free text.

use std::borrow::Cow;

/// The public code systems of US Core and UDS+.
const SYSTEMS: [&str; 13] = [
    "http://loinc.org",
    "http://snomed.info/sct",
    "http://unitsofmeasure.org",
    "http://www.ada.org/cdt",
    "http://www.ama-assn.org/go/cpt",
    "http://www.cms.gov/Medicare/Coding/HCPCSReleaseCodeSets",
    "http://www.cms.gov/Medicare/Coding/ICD10",
    "http://www.nlm.nih.gov/research/umls/rxnorm",
    "http://nucc.org/provider-taxonomy",
    "https://nahdo.org/sopt",
    "urn:ietf:bcp:47",
    "urn:iso:std:iso:3166",
    "urn:oid:2.16.840.1.113883.6.238",
];

/// Where HL7 and the authorities keep further ones.
const PUBLISHERS: [&str; 8] = [
    "http://fhir.org/guides/hrsa/",
    "http://hl7.org/fhir/",
    "http://terminology.hl7.org/CodeSystem/",
    "https://www.cdc.gov/nhsn/",
    "https://www.cms.gov/Medicare/Coding/",
    "http://www.nubc.org/",
    "https://www.nubc.org/",
    "http://fdasis.nlm.nih.gov",
];

/// Annotations that laboratories and scales commonly use.
const ANNOTATIONS: [&str; 16] = [
    "#", "1.73_m2", "INR", "beats", "breaths", "cells", "copies", "count", "creat", "index", "nominal", "presence",
    "ratio", "score", "tbl", "titer",
];

pub(super) fn is_known(system: &str, further: &[String]) -> bool {
    let mut starts = PUBLISHERS.into_iter().chain(further.iter().map(String::as_str));
    SYSTEMS.contains(&system) || (starts.any(|start| system.starts_with(start)) && is_unescaped(system))
}

/// Whether it has no space, and stands in JSON as it is.
pub(super) fn is_unescaped(text: &str) -> bool {
    text.bytes().fold(true, |all, byte| all & byte.is_ascii_graphic() & (byte != b'"') & (byte != b'\\'))
}

/// Whether it has the form of a code, and not that of a phrase.
pub(super) fn is_token(code: &str) -> bool {
    code.len() <= 64 && is_unescaped(code)
}

pub(super) fn has_free_annotation(unit: &str) -> bool {
    without_free_annotations(unit) != unit
}

/// In UCUM an annotation has no meaning, and stands for 1 where it is alone.
pub(super) fn without_free_annotations(unit: &str) -> Cow<'_, str> {
    let Some((before, (annotation, after))) = unit.split_once('{').and_then(|(a, b)| Some((a, b.split_once('}')?)))
    else {
        return unit.into();
    };
    let kept = match before {
        _ if ANNOTATIONS.contains(&annotation) => &unit[before.len()..unit.len() - after.len()],
        _ if before.is_empty() || before.ends_with(['.', '/', '(']) => "1",
        _ => "",
    };
    // No unit has this many parts. The rest stays as it is, and fails as one.
    let rest = if after.len() < 256 { without_free_annotations(after) } else { " ".into() };
    format!("{before}{kept}{rest}").into()
}

/// For the units in which an age is given.
pub(super) fn units_in_a_year(unit: &str) -> Option<f64> {
    Some(match unit {
        "a" => 1.0,
        "mo" => 12.0,
        "wk" => 52.0,
        "d" => 365.0,
        _ => return None,
    })
}

#[test]
fn only_common_annotations_stay() {
    let units = ["mg", "{score}", "{Ann}", "mg{Ann}/dL", "mL/min/{1.73_m2}", "/{a}.{count}{b}"];
    let expected = ["mg", "{score}", "1", "mg/dL", "mL/min/{1.73_m2}", "/1.{count}1"];
    assert_eq!(units.map(without_free_annotations), expected);
}
