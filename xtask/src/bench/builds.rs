//! Clean builds of a program that parses any R4 resource and writes it again.

use std::fs;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use wait4::Wait4;

use super::contenders::{bench_root, cargo};
use super::{Bench, heading};

#[derive(Clone, Copy)]
pub enum Build {
    Debug,
    /// Cargo compiles a path dependency incrementally, and never one from a registry or from git.
    Incremental,
    Release,
}

struct Program {
    name: &'static str,
    /// Its line in `Cargo.toml`.
    dependency: String,
    /// An expression that turns the `String` `json` into another.
    copy: &'static str,
}

struct Cost {
    seconds: f64,
    cpu_seconds: f64,
    /// The peak of the largest process.
    bytes: u64,
}

/// Prints our builds beside fhirbolt's.
pub fn run(bench: &Bench, build: Build) -> Result<()> {
    let ours = [
        Program::ours(
            "Patient and Observation",
            "default-features = false, features = ['r4', 'patient', 'observation']",
        ),
        Program::ours("Default features", "default-features = true"),
        Program::ours("`us-core` with the client", "default-features = false, features = ['us-core', 'client']"),
        Program::ours("`r4-all`", "features = ['r4-all']"),
    ];
    let (title, peer_build) = match build {
        Build::Debug => ("Clean debug builds", build),
        Build::Incremental => ("Clean debug builds, as a path dependency", Build::Debug),
        Build::Release => ("Clean release builds", build),
    };
    let peer = Program::fhirbolt();
    let peer_cost = peer.build(bench, peer_build)?;
    heading(title, &["", "Seconds", "Share of fhirbolt's", "CPU seconds", "Largest process, GB"]);
    let print = |program: &Program, &Cost { seconds, cpu_seconds, bytes }: &Cost| {
        let (share, gigabytes) = (seconds / peer_cost.seconds, bytes as f64 / 1e9);
        println!("| {} | {seconds:.1} | {share:.3} | {cpu_seconds:.1} | {gigabytes:.2} |", program.name);
    };
    print(&peer, &peer_cost);
    ours.iter().try_for_each(|program| program.build(bench, build).map(|cost| print(program, &cost)))
}

impl Program {
    fn ours(name: &'static str, features: &str) -> Self {
        let path = crate::workspace_root().join("fhir-profiles");
        Self {
            name,
            dependency: format!("fhir-profiles = {{ path = {path:?}, {features} }}"),
            copy: "use fhir_profiles::Fhir; fhir_profiles::r4::Resource::from_json(json).unwrap().to_json()",
        }
    }

    fn fhirbolt() -> Self {
        Self {
            name: "fhirbolt 0.4 with `r4`",
            dependency: "fhirbolt = { version = '0.4', features = ['r4'] }".to_owned(),
            copy: "let resource: fhirbolt::model::r4::Resource = fhirbolt::json::from_str(&json, None).unwrap();
                fhirbolt::json::to_string(&resource, None).unwrap()",
        }
    }

    fn build(&self, bench: &Bench, build: Build) -> Result<Cost> {
        let Self { name, dependency, copy } = self;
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
            command.env("CARGO_INCREMENTAL", if matches!(build, Build::Incremental) { "1" } else { "0" });
            let start = Instant::now();
            let used = command.current_dir(project.path()).spawn().context("cannot run cargo")?.wait4()?;
            ensure!(used.status.success(), "`cargo {}` failed for {name}", arguments.join(" "));
            let cpu_seconds = (used.rusage.utime + used.rusage.stime).as_secs_f64();
            Ok(Cost { seconds: start.elapsed().as_secs_f64(), cpu_seconds, bytes: used.rusage.maxrss })
        };
        run(&["fetch"])?;
        run(&["build", "--profile", if matches!(build, Build::Release) { "release" } else { "dev" }])
    }
}
