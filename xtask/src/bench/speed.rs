//! Parsing, writing and heap, for every contender on the same lines.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};

use super::contenders::{self, Contender, Program, Refusal};
use super::workloads::{self, Format, Workload};
use super::{Bench, chart, heading, prescriptions, ratios, thorough};

/// Every contender on one workload.
pub struct Table {
    pub workload: &'static str,
    pub rows: Vec<Row>,
}

/// One contender on one workload.
pub struct Row {
    pub contender: Contender,
    pub is_profiled: bool,
    /// In MB of the input per second.
    pub parse: f64,
    pub write: f64,
    refused: usize,
    allocations_per_line: f64,
    pub heap_per_byte: f64,
}

impl Row {
    pub fn label(&self) -> String {
        let types = match self.contender {
            Contender::OURS if self.is_profiled => ", profiles",
            Contender::OURS => ", base types",
            _ => "",
        };
        format!("{}{types}", self.contender.name())
    }
}

pub fn run(bench: &Bench, chart: &Path) -> Result<()> {
    let mut programs = vec![bench.ours()?];
    programs.extend(bench.peers(&Contender::TYPED_PEERS)?);
    programs.extend(bench.peers(&[Contender::VALUE])?);
    let ours = &programs[0];
    let mut workloads = Vec::from(workloads::json()?);
    workloads.extend(prescriptions::workload(bench, ours)?);
    workloads.push(workloads::synthea_as_xml(bench, ours)?);
    let tables = workloads.iter().map(|workload| measure(bench, &programs, workload)).collect::<Result<Vec<_>>>()?;
    ratios::against_typed_peers(&tables);
    ratios::against_untyped_json(&tables);
    fs::write(chart, chart::svg(&tables)).with_context(|| format!("cannot write {}", chart.display()))?;
    thorough::against_default(bench, ours, &workloads)
}

fn measure(bench: &Bench, programs: &[Program], workload: &Workload) -> Result<Table> {
    let &Workload { name, format, ref lines, profiles } = workload;
    let able = programs.iter().filter(|program| format == Format::Json || program.contender.has_xml());
    let mut cases: Vec<_> = able.map(|program| (program, "base")).collect();
    cases.splice(1..1, profiles.map(|profiles| (&programs[0], profiles)));

    let file_name = name.to_lowercase().replace(' ', "-");
    let all = bench.file_in(format, &format!("{file_name}-all"), lines)?;
    let refused = cases.iter().map(|(program, types)| program.refusals(types, &all)).collect::<Result<Vec<_>>>()?;
    let (mut kept, mut dropped) = (Vec::new(), Vec::new());
    for (case @ (program, _), refused) in cases.into_iter().zip(refused) {
        // Its refusals would leave the others too few lines.
        if program.contender.is_typed_peer() && refused.len() * 4 > lines.len() {
            let Refusal { reasons, .. } = &refused[0];
            dropped.push(format!("{} refuses {} lines: {}", program.contender.name(), refused.len(), reasons[0]));
        } else {
            kept.push((case, refused));
        }
    }
    let (cases, refused): (Vec<_>, Vec<_>) = kept.into_iter().unzip();
    let lines = contenders::taken(lines, refused.iter().flatten());
    ensure!(!lines.is_empty(), "no line of {} is taken by every contender", all.display());
    let (file, megabytes) = (bench.file_in(format, &file_name, &lines)?, workloads::megabytes(&lines));

    let time = |task| bench.best(&cases, |(program, types)| program.seconds(task, types, &file));
    let (parse, write) = (time("parse")?, time("write")?);
    heading(
        &format!("{name}: {} lines, {megabytes:.1} MB", lines.len()),
        &["", "Parse, MB/s", "Write, MB/s", "Allocations per line", "Heap per byte of input", "Lines refused"],
    );
    let mut rows = Vec::new();
    for (index, (program, types)) in cases.iter().enumerate() {
        let heap = program.figures("heap", types, &file)?;
        let row = Row {
            contender: program.contender,
            is_profiled: *types != "base",
            parse: megabytes / parse[index],
            write: megabytes / write[index],
            refused: refused[index].len(),
            allocations_per_line: heap[0] / lines.len() as f64,
            heap_per_byte: heap[1] / 1e6 / megabytes,
        };
        let Row { parse, write, allocations_per_line, heap_per_byte, refused, .. } = row;
        println!(
            "| {} | {parse:.0} | {write:.0} | {allocations_per_line:.0} | {heap_per_byte:.1} | {refused} |",
            row.label()
        );
        rows.push(row);
    }
    dropped.iter().for_each(|reason| println!("\nLeft out: {reason}"));
    Ok(Table { workload: name, rows })
}
