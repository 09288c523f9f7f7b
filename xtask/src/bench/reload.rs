//! The memory and the threads of a service that reloads its guide.

use anyhow::{Context, Result, ensure};
use fhir_codegen::Config;

use super::{Bench, heading, workloads};
use crate::published;

const PATIENT: &str = r#"{"resourceType": "Patient",
    "meta": {"profile": ["http://hl7.org/fhir/us/core/StructureDefinition/us-core-patient"]}}"#;

pub fn run(bench: &Bench) -> Result<()> {
    let config = Config::new().offline(true).cache(bench.folder.join("reload-cache"));
    let config = config.source(published::path(workloads::US_CORE)?);
    heading("Reloading US Core 6.1.0", &["Reloads", "Resident MB", "Threads"]);
    for count in 1..=100 {
        // The patient lacks what US Core demands, which shows that its profile was loaded.
        ensure!(!config.validator()?.check(PATIENT).is_valid(), "the profile was not applied");
        if [1, 10, 50, 100].contains(&count) {
            println!("| {count} | {:.0} | {} |", status("VmRSS:")? / 1024.0, status("Threads:")?);
        }
    }
    Ok(())
}

fn status(key: &str) -> Result<f64> {
    let status = std::fs::read_to_string("/proc/self/status").context("this part needs Linux")?;
    let value = status.lines().find_map(|line| line.strip_prefix(key)?.split_whitespace().next()?.parse().ok());
    value.with_context(|| format!("/proc/self/status has no {key}"))
}
