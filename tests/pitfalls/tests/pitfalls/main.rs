//! Kinds of case on which FHIR tools often go wrong. The verdicts are model-labelled, from the specification.

mod invariants;
mod json;
mod rules;
mod slices;

use fhir_profiles::prelude::*;
use serde_json::{Value, json};

/// It is read, and written back the same.
#[track_caller]
fn accepts<T: Fhir>(resource: &Value) -> T {
    let value = T::from_json(resource.to_string()).unwrap_or_else(|error| panic!("{resource}: {error}"));
    assert_eq!(serde_json::from_str::<Value>(&value.to_json()).unwrap(), *resource);
    value
}

/// The error names this path or rule.
#[track_caller]
fn refuses<T: Fhir>(resource: &Value, named: &str) {
    let Err(error) = T::from_json(resource.to_string()) else { panic!("{resource} is accepted") };
    assert!(error.to_string().contains(named), "{resource}: {error}");
}

fn parameters(items: Value) -> Value {
    json!({"resourceType": "Parameters", "parameter": items})
}

fn binary(key: &str, value: Value) -> Value {
    json!({"resourceType": "Binary", "contentType": "text/plain", key: value})
}

fn outcome(key: &str, value: Value) -> Value {
    json!({"resourceType": "OperationOutcome", "issue": [{"severity": "error", "code": "value"}], key: value})
}
