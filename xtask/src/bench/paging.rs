//! Paging through a search on loopback, beside parsing the same resources from memory.

use anyhow::Result;
use fhir_interop::Peer;

use super::contenders::figures_of;
use super::{Bench, heading};

pub fn run(bench: &Bench) -> Result<()> {
    let ours = bench.ours()?;
    let file = crate::published::path("instances/synthea")?.join("Encounter.ndjson").display().to_string();
    let mut server = Peer::start(ours.command("paging").args(["serve", &file]))?;
    let base = server.read_line()?;
    let figures = |arguments: &[&str]| figures_of(ours.command("paging").args(arguments));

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
