//! Clean builds of a program that parses any R4 resource and writes it again.

use std::fs;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use wait4::Wait4;

use super::contenders::{bench_root, cargo};
use super::{Bench, heading};

pub fn ours(bench: &Bench) -> Result<()> {
    let path = crate::workspace_root().join("fhir-profiles");
    let dependency = format!("fhir-profiles = {{ path = {path:?}, default-features = false, features = ['r4-all'] }}");
    let copy = "use fhir_profiles::Fhir; fhir_profiles::r4::Resource::from_json(json).unwrap().to_json()";
    measure(bench, "fhir-profiles with `r4-all`", &dependency, copy)
}

pub fn fhirbolt(bench: &Bench) -> Result<()> {
    let copy = "let resource: fhirbolt::model::r4::Resource = fhirbolt::json::from_str(&json, None).unwrap();
        fhirbolt::json::to_string(&resource, None).unwrap()";
    measure(bench, "fhirbolt with `r4`", "fhirbolt = { version = '0.4', features = ['r4'] }", copy)
}

fn measure(bench: &Bench, name: &str, dependency: &str, copy: &str) -> Result<()> {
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
    let run = |arguments: &[&str]| {
        let mut command = cargo();
        command.args(arguments).arg("--quiet").env("CARGO_TARGET_DIR", project.path().join("target"));
        let used = command.current_dir(project.path()).spawn().context("cannot run cargo")?.wait4()?;
        ensure!(used.status.success(), "`cargo {}` failed for {name}", arguments.join(" "));
        Ok(used.rusage)
    };
    run(&["fetch"])?;
    heading(&format!("Clean build of {name}"), &["", "Seconds", "CPU seconds", "Largest process, MB"]);
    for (label, profile) in [("Debug", "dev"), ("Release", "release")] {
        let start = Instant::now();
        let used = run(&["build", "--profile", profile])?;
        let (seconds, cpu) = (start.elapsed().as_secs_f64(), (used.utime + used.stime).as_secs_f64());
        println!("| {label} | {seconds:.1} | {cpu:.1} | {:.0} |", used.maxrss as f64 / 1e6);
    }
    Ok(())
}
