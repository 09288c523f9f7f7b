//! What holds for every input and every value. The property tests and the fuzz targets both assert it.

use fhir_profiles::prelude::*;
use fhir_profiles::r4::OperationOutcome;
use fhir_profiles::{Error, Issue, ParseOptions, Parsed, Severity};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::Exact;

const NO_INVARIANTS: ParseOptions = ParseOptions::new().invariants(false);
const TOLERANT: ParseOptions = ParseOptions::new().tolerant(true);

/// Reads any bytes as JSON. What is accepted or tolerated is JSON to `serde_json` too, and is written back the same.
pub fn read_json<T: Fhir>(input: &[u8]) -> Option<T> {
    let parse = |options: &_| T::from_json_with(input, options);
    let (tolerated, value) = (tolerate(parse), read(parse));
    for value in tolerated.iter().chain(&value) {
        let text = str::from_utf8(input).unwrap().trim_start_matches('\u{feff}');
        assert_eq!(Exact::parse(&value.to_json()), Exact::parse(text));
    }
    value
}

/// Reads any bytes as XML. What is accepted is XML to `roxmltree` too, and comes back the same from XML.
pub fn read_xml<T: Fhir>(input: &[u8]) -> Option<T> {
    let parse = |options: &_| T::from_xml_with(input, options);
    // The prefix `xml` needs no declaration, which `roxmltree` knows only of attributes.
    if let Some(text) = tolerate(parse).and(str::from_utf8(input).ok()).filter(|text| !text.contains("<xml:")) {
        assert_well_formed(text);
    }
    let value = read(parse)?;
    assert_eq!(T::from_xml_with(value.to_xml(), &NO_INVARIANTS).unwrap().value, value);
    Some(value)
}

/// Tolerance changes nothing for a valid input, and hides no fault of another. What it gives can be used as any value.
fn tolerate<T: Fhir>(parse: impl Fn(&ParseOptions) -> Result<Parsed<T>, Error>) -> Option<T> {
    let parsed = match (parse(&ParseOptions::new()), parse(&TOLERANT)) {
        (Ok(strict), tolerant) => {
            assert_eq!(tolerant.as_ref(), Ok(&strict));
            strict
        }
        (Err(error), Ok(parsed)) => {
            assert!(!parsed.warnings.is_empty(), "tolerated in silence: {error}");
            parsed
        }
        (Err(_), Err(error)) => {
            let is_fatal = |issue: &Issue| issue.position().is_some() || matches!(issue.rule(), "syntax" | "profile");
            assert!(error.issues().iter().any(is_fatal), "not tolerated: {error}");
            return None;
        }
    };
    let copy = parsed.value.clone();
    assert_eq!((&copy, copy.to_json()), (&parsed.value, parsed.value.to_json()));
    assert_eq!(copy.validate(), parsed.value.validate());
    assert_well_formed(&copy.to_xml());
    Some(copy)
}

/// Gives the value if it breaks no rule but invariants. The options and `validate()` must agree about it.
fn read<T: Fhir>(parse: impl Fn(&ParseOptions) -> Result<Parsed<T>, Error>) -> Option<T> {
    let lenient = parse(&NO_INVARIANTS.lenient(true));
    let strict = match parse(&NO_INVARIANTS) {
        Ok(parsed) => parsed,
        Err(error) => {
            assert!(error.issues().iter().any(|issue| issue.severity() == Severity::Error));
            OperationOutcome::from(&error).validate().into_result().unwrap();
            assert!(!lenient.is_ok_and(|parsed| parsed.warnings.is_empty()), "passed over in silence: {error}");
            return None;
        }
    };
    assert_eq!(lenient.as_ref(), Ok(&strict));
    let value = strict.value;
    let (parsed, validated) = (parse(&ParseOptions::new()), value.validate().into_result());
    assert_eq!(parsed.is_ok(), validated.is_ok(), "{parsed:?}\n{validated:?}");
    Some(value)
}

/// A value comes back the same from JSON, serde and `clone`, and from XML as far as docs/formats.md promises.
pub fn survives<T: Fhir + Serialize + DeserializeOwned>(value: &T) {
    let (json, copy) = (value.to_json(), value.clone());
    assert_eq!((&copy, &copy.to_json()), (value, &json));
    for text in [&json, &value.to_json_pretty(), &serde_json::to_string(value).unwrap()] {
        let again = T::from_json_with(text, &NO_INVARIANTS).unwrap().value;
        assert_eq!((&again, Exact::parse(text)), (value, Exact::parse(&json)));
    }
    let is_valid = value.validate().is_valid();
    assert_eq!(serde_json::from_str::<T>(&json).ok().as_ref(), is_valid.then_some(value));

    let xml = value.to_xml();
    assert_well_formed(&xml);
    let again = match T::from_xml_with(&xml, &NO_INVARIANTS) {
        Ok(parsed) => parsed.value,
        // A resource that is not compiled in cannot be read, and a replaced character may change any verdict.
        Err(error) if error.to_string().contains("compiled in") || xml.contains('\u{fffd}') => return,
        Err(error) => panic!("{xml}\n{error}"),
    };
    if json.contains(r#"div":"#) {
        assert_eq!(again.to_xml(), xml);
        assert!(!is_valid || again.validate().is_valid(), "{xml}");
    } else if !xml.contains('\u{fffd}') {
        assert_eq!((&again, again.to_json()), (value, json));
    }
}

/// A profile takes the same values by parsing as by conversion, and gives them back unchanged.
pub fn narrows<P: Profile>(base: &P::Base) -> Option<P> {
    let json = base.to_json();
    let (parsed, converted) = (P::from_json(&json), P::try_from(base.clone()));
    if let Some(tolerated) = tolerate(|options| P::from_json_with(&json, options)) {
        assert_eq!(Exact::parse(&tolerated.to_json()), Exact::parse(&json));
    }
    assert_eq!(parsed.as_ref().ok(), converted.as_ref().ok(), "{parsed:?}\n{converted:?}");
    let profile = parsed.ok()?;
    base.validate().into_result().unwrap();
    profile.validate().into_result().unwrap();
    assert_eq!((profile.to_json(), profile.to_xml()), (json, base.to_xml()));
    assert_eq!(&profile.clone().into(), base);
    Some(profile)
}

/// Asks `roxmltree`, which shares no code with our readers.
pub fn assert_well_formed(xml: &str) {
    if let Err(error) = roxmltree::Document::parse(xml) {
        panic!("{xml}\nis not well formed: {error}");
    }
}
