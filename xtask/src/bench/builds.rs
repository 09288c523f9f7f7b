//! Clean builds of a program that parses any R4 resource and writes it again.

use std::fs;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use wait4::Wait4;

use super::contenders::{bench_root, cargo};
use super::{Bench, heading};

/// A label, cargo's profile, and whether the library is compiled incrementally. Cargo does that for a path dependency,
/// and never for one from a registry or from git.
type Build = (&'static str, &'static str, bool);

const DEBUG: Build = ("Debug", "dev", false);
const INCREMENTAL: Build = ("Debug, as a path dependency", "dev", true);
const RELEASE: Build = ("Release", "release", false);

pub fn ours(bench: &Bench) -> Result<()> {
    let path = crate::workspace_root().join("fhir-profiles");
    let copy = "use fhir_profiles::Fhir; fhir_profiles::r4::Resource::from_json(json).unwrap().to_json()";
    let all = format!("fhir-profiles = {{ path = {path:?}, features = ['r4-all'] }}");
    measure(bench, "fhir-profiles with `r4-all`", &all, copy, &[DEBUG, INCREMENTAL, RELEASE])?;
    let plain = format!("fhir-profiles = {{ path = {path:?} }}");
    measure(bench, "fhir-profiles with its default features", &plain, copy, &[DEBUG, INCREMENTAL])
}

pub fn fhirbolt(bench: &Bench) -> Result<()> {
    let copy = "let resource: fhirbolt::model::r4::Resource = fhirbolt::json::from_str(&json, None).unwrap();
        fhirbolt::json::to_string(&resource, None).unwrap()";
    measure(bench, "fhirbolt with `r4`", "fhirbolt = { version = '0.4', features = ['r4'] }", copy, &[DEBUG, RELEASE])
}

fn measure(bench: &Bench, name: &str, dependency: &str, copy: &str, builds: &[Build]) -> Result<()> {
    let project = tempfile::tempdir_in(&bench.folder)?;
    let manifest = format!(
        "[workspace]\n[package]\nname = 'copy'\nedition = '2024'\n[[bin]]\nname = 'copy'\npath = 'main.rs'\n[dependencies]\n{dependency}\n"
    );
    let program = format!(
        "fn main() {{ print!(\"{{}}\", copy(std::io::read_to_string(std::io::stdin()).unwrap())) }}
        fn copy(json: String) -> String {{ {copy} }}"
    );
    fs::write(project.path().join("Cargo.toml"), manifest)?;
    fs::write(project.path().join("main.rs"), program)?;
    fs::copy(bench_root().join("Cargo.lock"), project.path().join("Cargo.lock"))?;
    let run = |arguments: &[&str], incremental: bool| {
        let target = tempfile::tempdir_in(project.path())?;
        let mut command = cargo();
        command.args(arguments).arg("--quiet").env("CARGO_TARGET_DIR", target.path());
        command.env("CARGO_INCREMENTAL", if incremental { "1" } else { "0" });
        let start = Instant::now();
        let used = command.current_dir(project.path()).spawn().context("cannot run cargo")?.wait4()?;
        ensure!(used.status.success(), "`cargo {}` failed for {name}", arguments.join(" "));
        Ok((start.elapsed().as_secs_f64(), used.rusage))
    };
    run(&["fetch"], false)?;
    heading(&format!("Clean build of {name}"), &["", "Seconds", "CPU seconds", "Largest process, MB"]);
    for &(label, profile, incremental) in builds {
        let (seconds, used) = run(&["build", "--profile", profile], incremental)?;
        let cpu = (used.utime + used.stime).as_secs_f64();
        println!("| {label} | {seconds:.1} | {cpu:.1} | {:.0} |", used.maxrss as f64 / 1e6);
    }
    Ok(())
}
