//! What is parsed: lines of compact JSON.

use std::fs;

use anyhow::{Context, Result};
use serde_json::Value;

use crate::compact::compact;
use crate::packages::R4_EXAMPLES;
use crate::published;

pub struct Workload {
    pub name: &'static str,
    pub lines: Vec<String>,
    /// The profiles that the lines conform to, as tests/bench names them.
    pub profiles: Option<&'static str>,
}

/// The definitions outweigh the other examples many times, so a sample stands for them.
const DEFINITIONS_PER_SAMPLE: usize = 10;

pub fn all() -> Result<[Workload; 4]> {
    let (definitions, instances): (Vec<_>, _) =
        r4_examples()?.into_iter().partition(|(is_definition, _)| *is_definition);
    let sample = definitions.into_iter().step_by(DEFINITIONS_PER_SAMPLE);
    Ok([
        Workload { name: "UDS+ reports", lines: uds_reports(2000)?, profiles: Some("uds-report") },
        Workload { name: "Synthea", lines: synthea()?, profiles: Some("us-core") },
        Workload { name: "R4 instances", lines: instances.into_iter().map(|(_, line)| line).collect(), profiles: None },
        Workload { name: "R4 definitions", lines: sample.map(|(_, line)| line).collect(), profiles: None },
    ])
}

pub fn read_published(path: &str) -> Result<String> {
    fs::read_to_string(published::path(path)?).with_context(|| format!("cannot read {path}"))
}

/// The published report, for this many patients.
pub fn uds_reports(count: usize) -> Result<Vec<String>> {
    let report = compact(&read_published("instances/uds-plus/reporting_parameters.ndjson")?);
    Ok((0..count).map(|patient| report.replace("-example\"", &format!("-{patient:07}\""))).collect())
}

pub fn synthea() -> Result<Vec<String>> {
    let files = fs::read_dir(published::path("instances/synthea")?)?;
    let mut files = files.map(|file| Ok(file?.path())).collect::<Result<Vec<_>>>()?;
    files.sort();
    let mut lines = Vec::new();
    for file in files {
        lines.extend(fs::read_to_string(file)?.lines().map(compact));
    }
    Ok(lines)
}

/// Each example, and whether it is a definition of the standard itself. Bundles of those repeat them, and are left out.
fn r4_examples() -> Result<Vec<(bool, String)>> {
    const DEFINITIONS: [&str; 9] = [
        "CapabilityStatement",
        "CodeSystem",
        "CompartmentDefinition",
        "ConceptMap",
        "ImplementationGuide",
        "OperationDefinition",
        "SearchParameter",
        "StructureDefinition",
        "ValueSet",
    ];
    let is_definition = |resource: &Value| DEFINITIONS.iter().any(|name| resource["resourceType"] == *name);
    let mut examples = Vec::new();
    for (name, text) in R4_EXAMPLES.read_where(|_| true)? {
        let resource: Value = serde_json::from_str(&text).with_context(|| format!("cannot read {name}"))?;
        let mut entries = resource["entry"].as_array().into_iter().flatten();
        if resource["resourceType"].is_string() && !entries.any(|entry| is_definition(&entry["resource"])) {
            examples.push((is_definition(&resource), compact(&text)));
        }
    }
    Ok(examples)
}
