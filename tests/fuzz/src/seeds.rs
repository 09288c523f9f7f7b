//! The first inputs of each target. They are made from the checkout, so that no corpus is committed.

use std::fs;
use std::path::{Path, PathBuf};

use fhir_profiles::prelude::*;
use fhir_profiles::r4::{Bundle, OperationOutcome, Parameters, Resource};
use fhir_profiles::sample::Sampler;
use fhir_profiles::uds_plus::{v1_0_1, v1_1_0};
use fhir_tests::root;
use serde_json::{Value, json};

use crate::SUBJECT;

/// Fills the target's corpus, unless an earlier run has left one.
pub fn plant(target: &str, seeds: fn() -> Vec<String>) {
    let corpus = root().join("tests/fuzz/corpus").join(target);
    fs::create_dir_all(&corpus).unwrap();
    if entries(&corpus).is_empty() {
        for (number, seed) in seeds().iter().enumerate() {
            fs::write(corpus.join(format!("seed-{number}")), seed).unwrap();
        }
    }
}

/// Resources in JSON.
pub fn json() -> Vec<String> {
    resources().iter().map(Fhir::to_json).collect()
}

/// Resources in XML.
pub fn xml() -> Vec<String> {
    resources().iter().map(Fhir::to_xml).collect()
}

fn resources() -> Vec<Resource> {
    let mut resources = vec![Resource::from_json(SUBJECT).unwrap()];
    resources.extend(samples::<Parameters>(60).chain(samples::<Bundle>(10)).chain(samples::<OperationOutcome>(20)));
    resources.extend(samples::<v1_0_1::UdsPlusPatientReportingParameters>(2));
    resources.extend(samples::<v1_1_0::UdsPlusPatientReportingParameters>(2));
    resources.extend(samples::<v1_1_0::UdsPlusImportManifest>(2));
    resources
}

fn samples<T: Fhir + Into<Resource>>(count: u64) -> impl Iterator<Item = Resource> {
    (0..count).map(|seed| Sampler::new(seed).sample::<T>().unwrap().into())
}

/// The invariants of the three cores, and a path to each value of the subject.
pub fn expressions() -> Vec<String> {
    let mut pending: Vec<Value> = entries(&root().join("definitions/core")).iter().flat_map(documents).collect();
    let parameters = SUBJECT.matches(r#""name""#).count();
    let mut found: Vec<_> = (0..parameters).map(|index| format!("entry.resource.parameter[{index}].value")).collect();
    while let Some(value) = pending.pop() {
        found.extend(value["expression"].as_str().map(str::to_owned));
        match value {
            Value::Array(items) => pending.extend(items),
            Value::Object(members) => pending.extend(members.into_values()),
            _ => {}
        }
    }
    found.sort();
    found.dedup();
    found
}

/// Our own definitions in both formats: each alone, and each folder as a Bundle, since they refer to one another.
pub fn definitions() -> Vec<String> {
    let mut folders = entries(&root().join("definitions/guides"));
    folders.retain(|path| path.is_dir());
    folders.extend(["tests/guide/definitions", "tests/by-hand/exported"].map(|folder| root().join(folder)));
    let mut seeds = Vec::new();
    for mut definitions in folders.iter().map(documents) {
        let entry: Vec<_> = definitions.iter().map(|resource| json!({"resource": resource})).collect();
        definitions.push(json!({"resourceType": "Bundle", "type": "collection", "entry": entry}));
        for json in definitions.iter().map(Value::to_string) {
            seeds.extend([Resource::from_json(&json).unwrap().to_xml(), json]);
        }
    }
    seeds
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}

fn documents(folder: impl AsRef<Path>) -> Vec<Value> {
    entries(folder.as_ref()).iter().map(|file| serde_json::from_slice(&fs::read(file).unwrap()).unwrap()).collect()
}
