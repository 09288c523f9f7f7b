//! Gives the other validators their packages, and finds out what they refuse.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use super::contenders::{Contender, Program, Refusal};
use super::{Bench, heading};
use crate::packages::R4_EXAMPLES;

/// Where rh-validator looks for the core, below the home folder. Without it there, it warns and checks less.
const CORE: &str = ".fhir/packages/hl7.fhir.r4.core#4.0.1/package";

pub struct Validator {
    program: Program,
    /// The folder of the unpacked guide.
    guide: String,
}

impl Validator {
    pub fn all(bench: &Bench, guide: &Path) -> Result<Vec<Self>> {
        bench.peers(&Contender::VALIDATORS)?.into_iter().map(|program| Self::new(program, guide)).collect()
    }

    fn new(program: Program, guide: &Path) -> Result<Self> {
        // R4's examples include all of its definitions.
        unpack(&R4_EXAMPLES.fetch()?, &program.home().join(CORE))?;
        let folder = program.home().join("guide");
        unpack(guide, &folder)?;
        Ok(Self { program, guide: folder.to_str().context("the benchmark's folder is not named in UTF-8")?.to_owned() })
    }

    pub fn name(&self) -> &'static str {
        self.program.contender.name()
    }

    pub fn refusals(&self, file: &Path) -> Result<Vec<Refusal>> {
        self.program.refusals(&self.guide, file)
    }

    /// Fails unless it takes a patient, and refuses the same one without `gender`, which only US Core demands.
    pub fn ensure_checks_profile(&self, bench: &Bench, patient: &str) -> Result<()> {
        let mut patient: serde_json::Map<String, Value> = serde_json::from_str(patient)?;
        // Some refuse Synthea's own extensions, which have no definitions.
        patient.remove("extension");
        let whole = serde_json::to_string(&patient)?;
        patient.remove("gender");
        let refusals = self.refusals(&bench.file("without-gender", &[whole, serde_json::to_string(&patient)?])?)?;
        let reasons = Vec::from_iter(refusals.iter().flat_map(|refusal| &refusal.reasons).cloned()).join("; ");
        ensure!(
            matches!(refusals[..], [Refusal { index: 1, .. }]) && reasons.contains("gender"),
            "{} should refuse a US Core patient only without `gender`, but says: [{reasons}]",
            self.name()
        );
        println!("\n{} checks the profile. Of a patient without `gender` it says: {reasons}", self.name());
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

    /// The CPU time of a pass after the first, in which rh-validator searches its packages on disk for each new code.
    pub fn seconds_warmed_up(&self, file: &Path) -> Result<f64> {
        self.program.seconds("parse", &self.guide, file)
    }
}

/// Leaves out all but definitions, since rh-validator reads through every file to find one.
fn unpack(archive: &Path, folder: &Path) -> Result<()> {
    let kinds = ["CodeSystem-", "StructureDefinition-", "ValueSet-"];
    fs::create_dir_all(folder).with_context(|| format!("cannot create {}", folder.display()))?;
    for (name, text) in fhir_interop::read_package(archive, |name, _| kinds.iter().any(|kind| name.starts_with(kind)))?
    {
        fs::write(folder.join(format!("{name}.json")), text).with_context(|| format!("cannot unpack {name}"))?;
    }
    Ok(())
}

/// For each resource type, how many lines a validator refuses and its reasons for the first of them.
pub fn print_refusals(validator: &str, lines: &[String], refusals: &[Refusal]) -> Result<()> {
    let mut by_type = BTreeMap::<String, Vec<&Refusal>>::new();
    for refusal in refusals {
        let resource: Value = serde_json::from_str(&lines[refusal.index])?;
        by_type.entry(resource["resourceType"].as_str().unwrap_or_default().to_owned()).or_default().push(refusal);
    }
    heading(&format!("What {validator} refuses"), &["", "Lines", "Its reasons for the first"]);
    for (name, refusals) in by_type {
        let reasons = BTreeSet::from_iter(refusals[0].reasons.iter().map(|reason| reason.replace('|', "\\|")));
        println!("| {name} | {} | {} |", refusals.len(), Vec::from_iter(reasons).join("; "));
    }
    Ok(())
}
