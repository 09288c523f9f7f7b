//! `fhir-codegen validate` beside the generated types and other validators, on Synthea's data under US Core.

use std::path::Path;
use std::process::{Command, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use fhir_interop::{Java, Peer};
use serde_json::{Value, json};
use wait4::Wait4;

use super::contenders::taken;
use super::validators::{self, Validator};
use super::{Bench, generator, growth, heading, workloads};
use crate::packages::R4_EXAMPLES;
use crate::published;

/// HL7's validator gets this many resources to warm up on, and is timed on as many others.
const SAMPLE: usize = 500;

/// What one process used, from its start to its exit.
struct Usage {
    seconds: f64,
    cpu_seconds: f64,
    peak_bytes: f64,
}

pub fn run(bench: &Bench) -> Result<()> {
    let (guide, lines) = (published::path(workloads::US_CORE)?, workloads::synthea()?);
    let (types, generator) = (bench.ours()?, generator::build(&bench.folder)?);
    let peers = Validator::all(bench, &guide)?;
    let all = bench.file("validate-all", &lines)?;
    let patient = lines.iter().find(|line| line.contains("/us-core-patient\"")).context("Synthea has no patient")?;
    let mut refused = types.refusals("us-core-thorough", &all)?;
    for peer in &peers {
        let refusals = peer.refusals(&all)?;
        validators::print_refusals(peer.name(), &lines, &refusals)?;
        peer.ensure_checks_profile(bench, patient)?;
        refused.extend(refusals);
    }
    let (total, lines) = (lines.len(), taken(&lines, &refused));
    ensure!(!lines.is_empty(), "no line of {} is taken by every validator", all.display());
    let ours = |file: &Path| -> Result<Usage> {
        let runs = (0..bench.rounds).map(|_| validate(&generator, &guide, file)).collect::<Result<Vec<_>>>()?;
        runs.into_iter().min_by(|a, b| a.seconds.total_cmp(&b.seconds)).context("there is no round")
    };
    let patient_file = bench.file("validate-patient", std::slice::from_ref(patient))?;
    let one = ours(&patient_file)?;
    let large = growth::repeated(bench, &lines, 2e8)?;
    let (bulk, megabytes) = (ours(large.path())?, large.as_file().metadata()?.len() as f64 / 1e6);
    let file = bench.file("validate", &lines)?;
    let levels = ["us-core-thorough", "us-core"];
    let typed = bench.best(&levels, |level| types.seconds("parse", level, &file))?;
    let hl7 = Hl7Validator::measure(&bench.folder, &guide, patient, &lines)?;

    heading("One US Core patient, from the start of the process", &["", "Seconds"]);
    println!("| `fhir-codegen validate` | {:.2} |", one.seconds);
    for peer in &peers {
        println!("| {} | {:.2} |", peer.name(), peer.seconds_from_start(bench, &patient_file)?);
    }
    println!("| HL7's validator | {:.1} |", hl7.first_seconds);
    heading(&format!("Bulk data under US Core: {} of {total} lines", lines.len()), &["", "MB/s for each core"]);
    println!("| `fhir-codegen validate`, {megabytes:.0} MB from start to exit | {:.0} |", megabytes / bulk.cpu_seconds);
    for (level, seconds) in ["with `thorough(true)`", "by default"].iter().zip(typed) {
        println!("| Generated types, {level} | {:.0} |", workloads::megabytes(&lines) / seconds);
    }
    for peer in &peers {
        let seconds = peer.seconds_warmed_up(&file)?;
        println!("| {}, warmed up | {:.2} |", peer.name(), workloads::megabytes(&lines) / seconds);
    }
    println!("| HL7's validator, warmed up | {:.2} |", hl7.megabytes_per_second);
    println!(
        "\nOn all {} cores the command checks {:.0} MB/s. Its peak memory is {:.0} MB for that file, and {:.0} MB for the patient.",
        std::thread::available_parallelism()?,
        megabytes / bulk.seconds,
        bulk.peak_bytes / 1e6,
        one.peak_bytes / 1e6,
    );
    Ok(())
}

fn validate(generator: &Path, guide: &Path, file: &Path) -> Result<Usage> {
    let mut command = Command::new(generator);
    command.arg("validate").arg(file).arg("--source").arg(guide).args(["--offline", "--summary"]);
    let start = Instant::now();
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn()?;
    // The peak that `wait4` gives starts from that of this process.
    let process = child.id();
    let watcher = thread::spawn(move || {
        std::iter::from_fn(|| peak_of(process)).inspect(|_| thread::sleep(Duration::from_millis(10))).last()
    });
    let done = child.wait4()?;
    ensure!(matches!(done.status.code(), Some(0 | 1)), "`fhir-codegen validate` could not check {}", file.display());
    Ok(Usage {
        seconds: start.elapsed().as_secs_f64(),
        cpu_seconds: (done.rusage.utime + done.rusage.stime).as_secs_f64(),
        peak_bytes: watcher.join().ok().flatten().unwrap_or(f64::NAN),
    })
}

/// The most resident bytes that a running process has had, where Linux tells it.
fn peak_of(process: u32) -> Option<f64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let kilobytes = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.strip_suffix("kB"))?;
    Some(kilobytes.trim().parse::<f64>().ok()? * 1024.0)
}

struct Hl7Validator {
    first_seconds: f64,
    megabytes_per_second: f64,
}

impl Hl7Validator {
    fn measure(folder: &Path, guide: &Path, patient: &str, lines: &[String]) -> Result<Self> {
        let mut command =
            Java::new(crate::workspace_root().join("tests/interop/hapi"), folder)?.command("Validator.java");
        command.arg(R4_EXAMPLES.fetch()?).arg("hapi");
        // The harness turns the optimizing compiler off, which a receiver would not.
        command.env("_JAVA_OPTIONS", "-XX:TieredStopAtLevel=4");
        let start = Instant::now();
        let mut validator = Peer::start(&mut command)?;
        let mut judge = |text: &str| -> Result<usize> {
            let resource: Value = serde_json::from_str(text)?;
            let base =
                format!("http://hl7.org/fhir/StructureDefinition/{}", resource["resourceType"].as_str().unwrap_or(""));
            let errors: Vec<Value> =
                validator.ask(&json!({ "definitions": [guide], "profile": base, "text": text }))?;
            ensure!(errors.iter().all(|error| error["id"] != "exception"), "HL7's validator failed: {errors:?}");
            Ok(text.len())
        };
        judge(patient)?;
        let first_seconds = start.elapsed().as_secs_f64();
        let sample = |first| lines.iter().skip(first).step_by((lines.len() / SAMPLE).max(2));
        sample(0).try_for_each(|line| judge(line).map(drop))?;
        let start = Instant::now();
        let bytes = sample(1).map(|line| judge(line)).sum::<Result<usize>>()?;
        Ok(Self { first_seconds, megabytes_per_second: bytes as f64 / 1e6 / start.elapsed().as_secs_f64() })
    }
}
