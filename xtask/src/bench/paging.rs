//! Paging through a search on loopback, beside parsing the same resources from memory.

use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use fhir_interop::Peer;

use super::contenders::{bench_root, cargo, executable};
use super::{Bench, heading};

const PROGRAM: &str = "fhir-bench-paging";

pub fn run(bench: &Bench) -> Result<()> {
    let mut build = cargo();
    build.args(["build", "--release", "--package", PROGRAM, "--target-dir"]).arg(&bench.folder);
    ensure!(build.current_dir(bench_root()).status().context("cannot run cargo")?.success(), "cannot build {PROGRAM}");
    let program = bench.folder.join("release").join(executable(PROGRAM));
    let file = crate::published::path("instances/synthea")?.join("Encounter.ndjson").display().to_string();
    let mut server = Peer::start(Command::new(&program).args(["serve", &file]))?;
    let base = server.read_line()?;
    let figures = |arguments: &[&str]| -> Result<Vec<f64>> {
        let output = Command::new(&program).args(arguments).stderr(Stdio::inherit()).output()?;
        ensure!(output.status.success(), "`{}` failed", arguments[0]);
        Ok(String::from_utf8(output.stdout)?.split_whitespace().map(str::parse).collect::<Result<_, _>>()?)
    };

    let columns = ["Encounters", "On a page", "Paging, CPU s", "Parsing, CPU s", "Ratio", "Peak resident memory, MB"];
    heading("Paging through a search", &columns);
    for (count, size) in [("10000", "100"), ("100000", "100"), ("100000", "20"), ("100000", "1000")] {
        let cases: [&[&str]; 2] = [&["page", &base, count, size], &["parse", &file, count]];
        let seconds = bench.best(&cases, |arguments| Ok(figures(arguments)?[0]))?;
        let (paging, parsing, peak) = (seconds[0], seconds[1], figures(cases[0])?[1] / 1e6);
        println!("| {count} | {size} | {paging:.2} | {parsing:.2} | {:.2}x | {peak:.1} |", paging / parsing);
    }
    Ok(())
}
