//! The runtime's JSON lexer beside jiter.

use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

use super::contenders::{bench_root, cargo, executable};
use super::{Bench, heading, workloads};

const PROGRAM: &str = "fhir-bench-lexers";

pub fn run(bench: &Bench) -> Result<()> {
    let mut build = cargo();
    build.args(["build", "--release", "--package", PROGRAM, "--target-dir"]).arg(&bench.folder);
    ensure!(build.current_dir(bench_root()).status().context("cannot run cargo")?.success(), "cannot build {PROGRAM}");
    let program = bench.folder.join("release").join(executable(PROGRAM));
    heading("Lexing alone", &["", "Ours, MB/s", "jiter, MB/s", "Ratio"]);
    for workload in workloads::json()? {
        let file = bench.file("lexed", &workload.lines)?;
        let seconds = bench.best(&["ours", "jiter"], |lexer| {
            let output = Command::new(&program).arg(lexer).arg(&file).stderr(Stdio::inherit()).output()?;
            ensure!(output.status.success(), "{lexer} failed on {}", workload.name);
            Ok(String::from_utf8(output.stdout)?.trim().parse()?)
        })?;
        let megabytes = workloads::megabytes(&workload.lines);
        let (ours, jiter) = (megabytes / seconds[0], megabytes / seconds[1]);
        println!("| {} | {ours:.0} | {jiter:.0} | {:.2}x |", workload.name, ours / jiter);
    }
    Ok(())
}
