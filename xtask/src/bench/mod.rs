//! Measures us beside other libraries. The programs that take the measurements are in tests/bench.

mod builds;
mod chart;
mod contenders;
mod forms;
mod generator;
mod growth;
mod lexers;
mod paging;
mod prescriptions;
mod ratios;
mod reload;
mod sources;
mod speed;
mod submission;
mod thorough;
mod validate;
mod validators;
mod workloads;

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::{Args, ValueEnum};

use self::builds::Build;
use self::contenders::{Contender, Program};
use self::workloads::Format;

#[derive(Args)]
pub struct Options {
    /// What to measure. All of it by default.
    parts: Vec<Part>,
    /// Leave a part out.
    #[arg(long, value_name = "PART")]
    skip: Vec<Part>,
    /// Leave a peer out, by the name of its crate. Some take a quarter of an hour to build.
    #[arg(long, value_name = "PEER")]
    without: Vec<String>,
    /// Each time is the best of this many rounds.
    #[arg(long, default_value_t = 5, value_parser = clap::value_parser!(u32).range(1..))]
    rounds: u32,
    /// Where the contenders are built and the workloads are written. By default target/bench.
    #[arg(long, value_name = "DIR")]
    target_dir: Option<PathBuf>,
    /// Where `speed` writes its chart. By default chart.svg in that folder.
    #[arg(long, value_name = "FILE")]
    chart: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Part {
    /// Clean debug builds, ours beside fhirbolt's.
    Build,
    /// The same, with ours as a path dependency, which is compiled incrementally.
    PathBuild,
    /// Clean release builds. They take ten minutes or more.
    ReleaseBuild,
    /// Our JSON lexer beside jiter.
    Lexer,
    /// Parsing, writing, allocations and heap, beside the peers, and the cost of thorough checks.
    Speed,
    /// Two threads against one.
    Threads,
    /// Peak memory and time for files of 100 MB and 1 GB.
    Memory,
    /// Time at ten times the Bundle entries, slice items and contained resources.
    Scaling,
    /// `fhir-codegen validate` on one patient and on bulk data, beside other validators. HL7's needs Java and Maven.
    Validate,
    /// CPU time and peak memory of paging through a search on loopback, beside parsing alone.
    Paging,
    /// De-identifying an export beside parsing it, and the memory for checking a million resources as a whole.
    Submission,
    /// Memory and threads over 100 reloads of a `Validator`.
    Reload,
    /// Checking a response against its Questionnaire, at ten times the items.
    Forms,
    /// The CPU time of generating US Core 6.1.0.
    Generate,
}

pub fn run(options: Options) -> Result<()> {
    let folder =
        std::path::absolute(options.target_dir.unwrap_or_else(|| crate::workspace_root().join("target/bench")))?;
    fs::create_dir_all(&folder).with_context(|| format!("cannot create {}", folder.display()))?;
    let chart = options.chart.unwrap_or_else(|| folder.join("chart.svg"));
    let bench = Bench { folder, rounds: options.rounds, without: options.without };
    let is_wanted =
        |part: &&Part| (options.parts.is_empty() || options.parts.contains(part)) && !options.skip.contains(part);
    Part::value_variants().iter().filter(is_wanted).try_for_each(|part| match part {
        Part::Build => builds::run(&bench, Build::Debug),
        Part::PathBuild => builds::run(&bench, Build::Incremental),
        Part::ReleaseBuild => builds::run(&bench, Build::Release),
        Part::Lexer => lexers::run(&bench),
        Part::Speed => speed::run(&bench, &chart),
        Part::Threads => growth::threads(&bench),
        Part::Memory => growth::memory(&bench),
        Part::Scaling => growth::scaling(&bench),
        Part::Validate => validate::run(&bench),
        Part::Paging => paging::run(&bench),
        Part::Submission => submission::run(&bench),
        Part::Reload => reload::run(&bench),
        Part::Forms => forms::run(&bench),
        Part::Generate => generator::run(&bench),
    })
}

struct Bench {
    folder: PathBuf,
    rounds: u32,
    /// The names of the peers that are left out.
    without: Vec<String>,
}

impl Bench {
    /// Builds those of the peers that are not left out.
    fn peers(&self, peers: &[Contender]) -> Result<Vec<Program>> {
        let wanted = peers.iter().filter(|peer| !self.without.iter().any(|name| name == peer.name()));
        wanted.map(|&peer| Program::build(peer, &self.folder)).collect()
    }

    fn ours(&self) -> Result<Program> {
        Program::build(Contender::OURS, &self.folder)
    }

    /// Writes lines of JSON into the file of this name.
    fn file(&self, name: &str, lines: &[String]) -> Result<PathBuf> {
        self.file_in(Format::Json, name, lines)
    }

    fn file_in(&self, format: Format, name: &str, lines: &[String]) -> Result<PathBuf> {
        let path = self.folder.join(format!("{name}.{}", format.extension()));
        fs::write(&path, lines.join("\n") + "\n").with_context(|| format!("cannot write {}", path.display()))?;
        Ok(path)
    }

    /// The least time for each case. The cases take turns, so that a busy spell does not hit one of them alone.
    fn best<T>(&self, cases: &[T], seconds: impl Fn(&T) -> Result<f64>) -> Result<Vec<f64>> {
        let mut best = vec![f64::INFINITY; cases.len()];
        for _ in 0..self.rounds {
            for (case, best) in cases.iter().zip(&mut best) {
                *best = best.min(seconds(case)?);
            }
        }
        Ok(best)
    }
}

/// Starts a Markdown table.
fn heading(title: &str, columns: &[&str]) {
    println!("\n### {title}\n\n| {} |\n|---|{}", columns.join(" | "), "--:|".repeat(columns.len() - 1));
}
