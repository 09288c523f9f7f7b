//! Our side of the comparison: answers each line of the standard input with a line of JSON.
//!
//! The harness builds this in a crate of its own, beside the generated guides and a table of their types.

use fhir_profiles::prelude::*;
use fhir_profiles::sample::Sampler;
use serde_json::{Value, json};

/// Parses `text` if the question has one, and else makes the sample of `seed`.
fn answer<T: Fhir>(question: &Value) -> Value {
    let result = match question["text"].as_str() {
        Some(text) if text.trim_start_matches('\u{feff}').trim_start().starts_with('<') => T::from_xml(text),
        Some(text) => T::from_json(text),
        None => sample(question),
    };
    verdict(result)
}

/// The sample of an extension, in a resource of type Basic, since the validator takes only resources.
#[allow(dead_code, reason = "the core of R5 has no extensions")]
fn in_basic<E: Profile, Basic: Fhir>(question: &Value) -> Value {
    let basic = Basic::from_json(r#"{"resourceType":"Basic","code":{"text":"a"}}"#);
    verdict(basic.and_then(|basic| basic.with_extension(sample::<E>(question)?)))
}

fn sample<T: Fhir>(question: &Value) -> Result<T, fhir_profiles::Error> {
    Sampler::new(question["seed"].as_u64().unwrap_or_default()).optional_percent(30).sample()
}

fn verdict(result: Result<impl Fhir, fhir_profiles::Error>) -> Value {
    match result {
        Ok(value) => json!({ "Ok": { "json": value.to_json(), "xml": value.to_xml() } }),
        Err(error) => refused(&error),
    }
}

fn refused(error: &fhir_profiles::Error) -> Value {
    let issues = error.issues().iter().filter(|issue| issue.severity() == fhir_profiles::Severity::Error);
    let findings =
        issues.map(|issue| json!({ "id": issue.rule(), "location": issue.path(), "message": issue.message() }));
    json!({ "Err": findings.collect::<Value>() })
}

type Answer = fn(&Value) -> Value;

static TYPES: &[(&str, Answer)] = &include!(concat!(env!("CARGO_MANIFEST_DIR"), "/types.rs"));

fn main() -> std::io::Result<()> {
    for line in std::io::stdin().lines() {
        let question: Value = serde_json::from_str(&line?)?;
        let (_, answer) = TYPES.iter().find(|(path, _)| question["type"] == *path).expect("the type is in the table");
        println!("{}", answer(&question));
    }
    Ok(())
}
