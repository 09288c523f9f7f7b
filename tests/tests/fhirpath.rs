//! HL7's FHIRPath tests for R4, on the generated types.

#![cfg(feature = "r4-resources")]

use std::collections::BTreeMap;

use fhir_profiles::ParseOptions;
use fhir_profiles::fhirpath::{Expression, Item};
use fhir_profiles::prelude::*;
use fhir_profiles::r4::{Element, Observation, Patient, Resource};
use fhir_tests::shared;
use quick_xml::events::{BytesStart, Event};

/// Three inputs are not valid FHIR. These replacements mend them in parts that no test reads.
const REPAIRS: [(&str, &str, &str); 5] = [
    // An extension comes after `status`.
    ("observation-example.xml", r#"<status value="final"/>"#, ""),
    ("observation-example.xml", "</extension>", r#"</extension><status value="final"/>"#),
    // `_given` is shorter than `given`.
    ("patient-name-extensions.json", "],\n      \"period\"", r#", null], "period""#),
    // Required elements are missing.
    (
        "explanationofbenefit-example.json",
        r#""supportingInfo""#,
        r#""status": "active", "type": {"text": "a"}, "use": "claim", "patient": {"display": "a"}, "created": "2020",
        "insurer": {"display": "a"}, "provider": {"display": "a"}, "outcome": "complete",
        "insurance": [{"focal": true, "coverage": {"display": "a"}}], "supportingInfo""#,
    ),
    (
        "explanationofbenefit-example.json",
        r#""informationSequence""#,
        r#""productOrService": {"text": "a"}, "informationSequence""#,
    ),
];

#[derive(Default)]
struct Case {
    name: String,
    input: Option<String>,
    expression: String,
    is_invalid: bool,
    /// It is for an engine that checks types first.
    is_strict: bool,
    /// Only whether there is a result counts.
    is_predicate: bool,
    is_unordered: bool,
    /// The type, if it is given, and the text.
    outputs: Vec<(Option<String>, String)>,
}

fn cases(suite: &str) -> Vec<Case> {
    let attribute = |tag: &BytesStart<'_>, name: &str| {
        tag.try_get_attribute(name).unwrap().map(|found| found.unescape_value().unwrap().into_owned())
    };
    let (mut reader, mut cases, mut case) = (quick_xml::Reader::from_str(suite), Vec::new(), Case::default());
    reader.config_mut().expand_empty_elements = true;
    loop {
        let tag = match reader.read_event().unwrap() {
            Event::Start(tag) => tag,
            Event::End(tag) if tag.name().0 == b"test" => {
                cases.push(std::mem::take(&mut case));
                continue;
            }
            Event::Eof => return cases,
            _ => continue,
        };
        let mut text = || quick_xml::escape::unescape(&reader.read_text(tag.name()).unwrap()).unwrap().into_owned();
        match tag.name().0 {
            b"test" => {
                case = Case {
                    name: attribute(&tag, "name").unwrap_or_default(),
                    input: attribute(&tag, "inputfile"),
                    is_predicate: attribute(&tag, "predicate").is_some_and(|value| value == "true"),
                    is_unordered: attribute(&tag, "ordered").is_some_and(|value| value == "false"),
                    is_strict: attribute(&tag, "mode").is_some_and(|mode| mode == "strict"),
                    ..Case::default()
                }
            }
            b"expression" => {
                let fault = attribute(&tag, "invalid");
                case.is_strict |= fault.as_deref() == Some("semantic");
                (case.expression, case.is_invalid) = (text(), fault.is_some());
            }
            b"output" => case.outputs.push((attribute(&tag, "type"), text())),
            _ => {}
        }
    }
}

fn input(file: &str) -> Resource {
    let mut text = std::fs::read_to_string(shared(&format!("fhirpath/{file}"))).unwrap();
    for (_, written, mended) in REPAIRS.iter().filter(|(name, ..)| *name == file) {
        assert!(text.contains(written), "{file} has no {written}");
        text = text.replace(written, mended);
    }
    let options = ParseOptions::new().invariants(false);
    let parse = if file.ends_with(".xml") { Resource::from_xml_with } else { Resource::from_json_with };
    parse(text, &options).unwrap_or_else(|error| panic!("{file}: {error}")).value
}

fn is_expected((type_name, text): &(String, String), (wanted_type, wanted): &(Option<String>, String)) -> bool {
    // The suite writes dates and times as literals, and has a zero with a sign, which FHIRPath holds equal to zero.
    let wanted = match type_name.to_lowercase().as_str() {
        "date" | "datetime" | "instant" => wanted.trim_start_matches('@'),
        "time" => wanted.trim_start_matches("@T"),
        "decimal" if wanted == "-0.0" => "0.0",
        _ => wanted,
    };
    text == wanted && wanted_type.as_ref().is_none_or(|wanted| wanted.eq_ignore_ascii_case(type_name))
}

/// The type and text of each result.
fn evaluate(
    text: &str,
    input: Option<&Resource>,
    is_strict: bool,
) -> Result<Vec<(String, String)>, fhir_profiles::Error> {
    let expression = Expression::parse(text)?;
    if is_strict {
        match input {
            Some(Resource::Patient(_)) => expression.check::<Patient>()?,
            Some(Resource::Observation(_)) => expression.check::<Observation>()?,
            _ => {}
        }
    }
    let items: Vec<Item> = input.map_or_else(|| expression.all(&Element::default()), |input| expression.all(input))?;
    Ok(items.iter().map(|item| (item.type_name().to_owned(), item.to_string())).collect())
}

/// An `Err` has what came out instead.
fn run(case: &Case, input: Option<&Resource>) -> Result<(), String> {
    let mut found = match evaluate(&case.expression, input, case.is_strict) {
        Err(_) if case.is_invalid => return Ok(()),
        found => found.map_err(|error| error.to_string())?,
    };
    if case.is_predicate {
        found = vec![("boolean".into(), (!found.is_empty()).to_string())];
    }
    let mut wanted = case.outputs.clone();
    if case.is_unordered {
        found.sort_by(|a, b| a.1.cmp(&b.1));
        wanted.sort_by(|a, b| a.1.cmp(&b.1));
    }
    let is_same =
        found.len() == wanted.len() && found.iter().zip(&wanted).all(|(found, wanted)| is_expected(found, wanted));
    if is_same && !case.is_invalid { Ok(()) } else { Err(format!("{found:?} instead of {wanted:?}")) }
}

#[test]
#[ignore = "needs published material: see .ci/run"]
fn every_test_of_fhirpath_passes() {
    let cases = cases(&std::fs::read_to_string(shared("fhirpath/tests-fhir-r4.xml")).unwrap());
    let (mut inputs, mut failed) = (BTreeMap::new(), Vec::new());
    for case in &cases {
        let input = case.input.as_ref().map(|file| &*inputs.entry(file).or_insert_with(|| input(file)));
        if let Err(outcome) = run(case, input) {
            println!("{}: {} gives {outcome}", case.name, case.expression);
            failed.push(case.name.as_str());
        }
    }
    assert_eq!((cases.len(), &failed[..]), (935, &[][..]));
}
