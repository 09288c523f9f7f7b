//! Gives rh-validator its packages, and finds out what it refuses.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use super::contenders::{Contender, Program, Refusal};
use super::{Bench, heading};
use crate::packages::R4_EXAMPLES;

/// Where it looks for the core, below the home folder. Without it there, it warns and checks less.
const CORE: &str = ".fhir/packages/hl7.fhir.r4.core#4.0.1/package";

pub struct RhValidator {
    program: Program,
    /// The folder of the unpacked guide.
    guide: String,
}

impl RhValidator {
    pub fn new(bench: &Bench, guide: &Path) -> Result<Self> {
        let program = Program::build(Contender::RhValidator, &bench.folder)?;
        // R4's examples include all of its definitions.
        unpack(&R4_EXAMPLES.fetch()?, &program.home().join(CORE))?;
        let folder = program.home().join("guide");
        unpack(guide, &folder)?;
        Ok(Self { program, guide: folder.to_str().context("the benchmark's folder is not named in UTF-8")?.to_owned() })
    }

    pub fn refusals(&self, file: &Path) -> Result<Vec<Refusal>> {
        self.program.refusals(&self.guide, file)
    }

    /// Fails unless it takes a patient, and refuses the same one without `gender`, which only US Core demands.
    pub fn ensure_checks_profile(&self, bench: &Bench, patient: &str) -> Result<()> {
        let mut patient: serde_json::Map<String, Value> = serde_json::from_str(patient)?;
        // It refuses Synthea's own extensions, which have no definitions.
        patient.remove("extension");
        let whole = serde_json::to_string(&patient)?;
        patient.remove("gender");
        let refusals = self.refusals(&bench.file("rh-gender", &[whole, serde_json::to_string(&patient)?])?)?;
        let reasons = Vec::from_iter(refusals.iter().flat_map(|refusal| &refusal.reasons).cloned()).join("; ");
        ensure!(
            matches!(refusals[..], [Refusal { index: 1, .. }]) && reasons.contains("gender"),
            "rh-validator should refuse a US Core patient only without `gender`, but says: [{reasons}]"
        );
        println!("\nIt checks the profile. Of a patient without `gender` it says: {reasons}");
        Ok(())
    }

    /// The wall clock's time for one process that loads the packages and checks the file.
    pub fn seconds_from_start(&self, bench: &Bench, file: &Path) -> Result<f64> {
        let seconds = bench.best(&[file], |file| {
            let start = Instant::now();
            self.refusals(file).map(|_| start.elapsed().as_secs_f64())
        })?;
        Ok(seconds[0])
    }

    /// The CPU time of a pass after the first, in which it searches its packages on disk for each new code.
    pub fn seconds_warmed_up(&self, file: &Path) -> Result<f64> {
        self.program.seconds("parse", &self.guide, file)
    }
}

/// Leaves out all but definitions, since it reads through every file to find one.
fn unpack(archive: &Path, folder: &Path) -> Result<()> {
    let kinds = ["CodeSystem-", "StructureDefinition-", "ValueSet-"];
    fs::create_dir_all(folder).with_context(|| format!("cannot create {}", folder.display()))?;
    for (name, text) in fhir_interop::read_package(archive, |name, _| kinds.iter().any(|kind| name.starts_with(kind)))?
    {
        fs::write(folder.join(format!("{name}.json")), text).with_context(|| format!("cannot unpack {name}"))?;
    }
    Ok(())
}

/// For each resource type, how many lines it refuses and its reasons for the first of them.
pub fn print_refusals(lines: &[String], refusals: &[Refusal]) -> Result<()> {
    let mut by_type = BTreeMap::<String, Vec<&Refusal>>::new();
    for refusal in refusals {
        let resource: Value = serde_json::from_str(&lines[refusal.index])?;
        by_type.entry(resource["resourceType"].as_str().unwrap_or_default().to_owned()).or_default().push(refusal);
    }
    heading("What rh-validator refuses", &["", "Lines", "Its reasons for the first"]);
    for (name, refusals) in by_type {
        let reasons = BTreeSet::from_iter(refusals[0].reasons.iter().map(|reason| reason.replace('|', "\\|")));
        println!("| {name} | {} | {} |", refusals.len(), Vec::from_iter(reasons).join("; "));
    }
    Ok(())
}
