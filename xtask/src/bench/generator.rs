//! A release build of `fhir-codegen`, and the time that it takes to generate a guide.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use wait4::Wait4;

use super::contenders::{cargo, executable};
use super::{Bench, heading, workloads};
use crate::published;

pub fn run(bench: &Bench) -> Result<()> {
    let (generator, guide) = (build(&bench.folder)?, published::path(workloads::US_CORE)?);
    // An odd number has a median.
    let runs = (0..bench.rounds * 2 + 1).map(|_| cpu_seconds(bench, &generator, &guide));
    let mut seconds = runs.collect::<Result<Vec<_>>>()?;
    seconds.sort_by(f64::total_cmp);
    let runs = seconds.len();
    heading("Generating a guide, in CPU seconds", &["", "Runs", "Median", "Least", "Most"]);
    println!("| US Core 6.1.0 | {runs} | {:.2} | {:.2} | {:.2} |", seconds[runs / 2], seconds[0], seconds[runs - 1]);
    Ok(())
}

/// Each run gets an empty folder and an empty cache, so that none gains from an earlier one.
fn cpu_seconds(bench: &Bench, generator: &Path, guide: &Path) -> Result<f64> {
    let folder = tempfile::tempdir_in(&bench.folder)?;
    let mut command = Command::new(generator);
    command.arg("generate").arg(guide).args(["--out", "us_core", "--cache", "cache", "--offline"]);
    let done = command.current_dir(&folder).stdout(Stdio::null()).stderr(Stdio::null()).spawn()?.wait4()?;
    ensure!(done.status.success(), "`fhir-codegen generate` failed on {}", guide.display());
    Ok((done.rusage.utime + done.rusage.stime).as_secs_f64())
}

pub fn build(folder: &Path) -> Result<PathBuf> {
    let target = folder.join("generator");
    forget_other_checkout(&target)?;
    run_cargo(&target, "build", &["fhir-codegen"])?;
    Ok(target.join("release").join(executable("fhir-codegen")))
}

/// Cargo would take another checkout's build of the workspace's crates for ours, if our files are the older ones.
fn forget_other_checkout(target: &Path) -> Result<()> {
    let (marker, root) = (target.join("checkout"), crate::workspace_root().display().to_string());
    if fs::read_to_string(&marker).is_ok_and(|last| last != root) {
        let lock: toml::Table = toml::from_str(&fs::read_to_string(crate::workspace_root().join("Cargo.lock"))?)?;
        let packages = lock.get("package").and_then(toml::Value::as_array).context("Cargo.lock has no packages")?;
        let members = packages.iter().filter(|package| package.get("source").is_none());
        run_cargo(target, "clean", &Vec::from_iter(members.filter_map(|package| package.get("name")?.as_str())))?;
    }
    fs::create_dir_all(target).and_then(|()| fs::write(&marker, root)).context("cannot note the checkout")
}

fn run_cargo(target: &Path, action: &str, packages: &[&str]) -> Result<()> {
    let mut command = cargo();
    command.args([action, "--release", "--target-dir"]).arg(target).current_dir(crate::workspace_root());
    command.args(packages.iter().flat_map(|package| ["--package", package]));
    ensure!(command.status().context("cannot run cargo")?.success(), "cannot {action} the generator");
    Ok(())
}
