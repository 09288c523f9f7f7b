//! German e-prescriptions: Bundles whose profile has heavy invariants. Only `../shared` has them and their guide.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use fhir_codegen::Config;

use super::Bench;
use super::contenders::Program;
use super::workloads::{Format, Workload};
use crate::published;

const FOLDER: &str = "world";
const GUIDE: &str = "kbv.ita.erp-1.4.3.tgz";
const DEPENDENCIES: [&str; 5] = [
    "kbv.ita.for-1.3.1.tgz",
    "kbv.basis-1.7.0.tgz",
    "de.basisprofil.r4-1.5.2.tgz",
    "de.fhir.medication-1.0.7.tgz",
    "gematik.kbv.sfhir.cs.vs-1.7.0.tgz",
];
/// This makes the workload about as large as the others, so that it fits the processor's caches no better.
const COPIES: usize = 8;

/// Generates the types of the Bundle and gives their folder, if the guide is there.
pub fn generate(target: &Path) -> Result<Option<PathBuf>> {
    let Ok(folder) = published::path(FOLDER) else { return Ok(None) };
    let out = target.join("prescription");
    let config = Config::new().source(folder.join(GUIDE)).include("KBV_PR_ERP_Bundle").offline(true).out(&out);
    DEPENDENCIES.into_iter().map(|name| folder.join(name)).fold(config, Config::dependency).generate()?;
    Ok(Some(out))
}

/// They are published as XML, and become JSON so that every contender can read them.
pub fn workload(bench: &Bench, ours: &Program) -> Result<Option<Workload>> {
    let Ok(folder) = published::path(FOLDER) else {
        println!("\nThe e-prescriptions are left out: only ../shared/{FOLDER} has them, and it is missing.");
        return Ok(None);
    };
    let folder = folder.join("prescriptions/valid");
    let files = fs::read_dir(&folder).with_context(|| format!("cannot read {}", folder.display()))?;
    let mut files = files.map(|file| Ok(file?.path())).collect::<Result<Vec<_>>>()?;
    files.sort();
    let as_line = |file| Ok(fs::read_to_string(file)?.replace(['\r', '\n'], " "));
    let xml = files.iter().map(as_line).collect::<Result<Vec<_>>>()?;
    let json = ours.convert(&bench.file_in(Format::Xml, "unconverted", &xml)?)?;
    let lines = vec![json; COPIES].concat();
    Ok(Some(Workload { name: "E-prescriptions", format: Format::Json, lines, profiles: Some("prescription") }))
}
