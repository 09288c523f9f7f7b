//! Parsing, writing and heap, for every contender on the same lines.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};

use super::contenders::{Contender, Program};
use super::workloads::{self, Workload};
use super::{Bench, chart, heading};

/// One contender on one workload.
pub struct Row {
    pub contender: Contender,
    pub is_profiled: bool,
    /// In MB of the input per second.
    pub parse: f64,
    pub write: f64,
    refused: usize,
    allocations_per_line: f64,
    heap_per_byte: f64,
}

impl Row {
    pub fn label(&self) -> String {
        let types = match self.contender {
            Contender::Ours if self.is_profiled => ", profiles",
            Contender::Ours => ", base types",
            _ => "",
        };
        format!("{}{types}", self.contender.name())
    }
}

pub fn run(bench: &Bench, chart: &Path) -> Result<()> {
    let programs = Contender::ALL.iter().map(|&contender| Program::build(contender, &bench.folder));
    let programs = programs.collect::<Result<Vec<_>>>()?;
    let mut results = Vec::new();
    for workload in workloads::all()? {
        results.push((workload.name, measure(bench, &programs, workload)?));
    }
    print_ratios(&results);
    fs::write(chart, chart::svg(&results)).with_context(|| format!("cannot write {}", chart.display()))
}

fn measure(bench: &Bench, programs: &[Program], workload: Workload) -> Result<Vec<Row>> {
    let Workload { name, lines, profiles } = workload;
    let mut cases: Vec<_> = programs.iter().map(|program| (program, "base")).collect();
    cases.splice(1..1, profiles.map(|profiles| (&programs[0], profiles)));

    // A refusal may be quick or slow, so only lines that everyone takes are timed.
    let file_name = name.to_lowercase().replace(' ', "-");
    let all = bench.file(&format!("{file_name}-all"), &lines)?;
    let refused = cases.iter().map(|(program, types)| program.figures("refused", types, &all));
    let refused = refused.collect::<Result<Vec<_>>>()?;
    let left_out: BTreeSet<usize> = refused.iter().flatten().map(|&index| index as usize).collect();
    let lines: Vec<_> = (0..).zip(lines).filter(|(index, _)| !left_out.contains(index)).map(|(_, line)| line).collect();
    ensure!(!lines.is_empty(), "no line of {} is taken by every contender", all.display());
    let (file, bytes) = (bench.file(&file_name, &lines)?, lines.iter().map(String::len).sum::<usize>() as f64);

    let time = |task| bench.best(&cases, |(program, types)| program.seconds(task, types, &file));
    let (parse, write) = (time("parse")?, time("write")?);
    heading(
        &format!("{name}: {} lines, {:.1} MB", lines.len(), bytes / 1e6),
        &["", "Parse, MB/s", "Write, MB/s", "Allocations per line", "Heap per byte of JSON", "Lines refused"],
    );
    let mut rows = Vec::new();
    for (index, (program, types)) in cases.iter().enumerate() {
        let heap = program.figures("heap", types, &file)?;
        let row = Row {
            contender: program.contender,
            is_profiled: *types != "base",
            parse: bytes / 1e6 / parse[index],
            write: bytes / 1e6 / write[index],
            refused: refused[index].len(),
            allocations_per_line: heap[0] / lines.len() as f64,
            heap_per_byte: heap[1] / bytes,
        };
        let Row { parse, write, allocations_per_line, heap_per_byte, refused, .. } = row;
        println!(
            "| {} | {parse:.0} | {write:.0} | {allocations_per_line:.0} | {heap_per_byte:.1} | {refused} |",
            row.label()
        );
        rows.push(row);
    }
    Ok(rows)
}

fn print_ratios(results: &[(&str, Vec<Row>)]) {
    heading("Against the better typed peer in each column", &["", "Parse", "Write", "Heap"]);
    for (workload, rows) in results {
        let peers = |figure: fn(&Row) -> f64| rows.iter().filter(|row| row.contender.is_typed_peer()).map(figure);
        for ours in rows.iter().filter(|row| row.contender == Contender::Ours) {
            println!(
                "| {workload}, {} | {:.2}x | {:.2}x | {:.2}x |",
                if ours.is_profiled { "profiles" } else { "base types" },
                ours.parse / peers(|row| row.parse).fold(0.0, f64::max),
                ours.write / peers(|row| row.write).fold(0.0, f64::max),
                ours.heap_per_byte / peers(|row| row.heap_per_byte).fold(f64::INFINITY, f64::min),
            );
        }
    }
}
