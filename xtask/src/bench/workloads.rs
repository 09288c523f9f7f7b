//! What is parsed: lines of compact JSON or XML.

use std::fs;

use anyhow::{Context, Result};
use serde_json::Value;

use super::Bench;
use super::contenders::Program;
use crate::compact::compact;
use crate::packages::R4_EXAMPLES;
use crate::published;

#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    Json,
    Xml,
}

impl Format {
    /// The programs of tests/bench tell the format of a file by this.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Json => "ndjson",
            Self::Xml => "ndxml",
        }
    }
}

pub struct Workload {
    pub name: &'static str,
    pub format: Format,
    pub lines: Vec<String>,
    /// The profiles that the lines conform to, as tests/bench names them.
    pub profiles: Option<&'static str>,
}

pub const US_CORE: &str = "packages/hl7.fhir.us.core-6.1.0.tgz";

/// The definitions outweigh the other examples many times, so a sample stands for them.
const DEFINITIONS_PER_SAMPLE: usize = 10;

/// The workloads that are published as JSON.
pub fn json() -> Result<[Workload; 4]> {
    let (definitions, instances): (Vec<_>, _) =
        r4_examples()?.into_iter().partition(|(is_definition, _)| *is_definition);
    let sample = definitions.into_iter().step_by(DEFINITIONS_PER_SAMPLE);
    let workload = |name, lines, profiles| Workload { name, format: Format::Json, lines, profiles };
    Ok([
        workload("UDS+ reports", uds_reports(2000)?, Some("uds-report")),
        workload("Synthea", synthea()?, Some("us-core")),
        workload("R4 instances", instances.into_iter().map(|(_, line)| line).collect(), None),
        workload("R4 definitions", sample.map(|(_, line)| line).collect(), None),
    ])
}

pub fn synthea_as_xml(bench: &Bench, ours: &Program) -> Result<Workload> {
    let lines = ours.convert(&bench.file("unconverted", &synthea()?)?)?;
    Ok(Workload { name: "Synthea as XML", format: Format::Xml, lines, profiles: Some("us-core") })
}

/// The size of the lines, without their ends.
pub fn megabytes(lines: &[String]) -> f64 {
    lines.iter().map(String::len).sum::<usize>() as f64 / 1e6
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
