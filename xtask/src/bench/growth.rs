//! How our time and memory follow the number of threads and the size of the input.

use std::io::Write;

use anyhow::{Context, Result};
use serde_json::{Value, json};
use tempfile::NamedTempFile;

use super::thorough::{self, Level};
use super::{Bench, heading, workloads};

/// A file of about this size, made of the lines over and over.
pub fn repeated(bench: &Bench, lines: &[String], bytes: f64) -> Result<NamedTempFile> {
    let (text, mut file) = (lines.join("\n") + "\n", NamedTempFile::new_in(&bench.folder)?);
    for _ in 0..(bytes / text.len() as f64).round() as usize {
        file.write_all(text.as_bytes()).context("cannot write a workload")?;
    }
    Ok(file)
}

fn megabytes(file: &NamedTempFile) -> Result<f64> {
    Ok(file.as_file().metadata()?.len() as f64 / 1e6)
}

pub fn threads(bench: &Bench) -> Result<()> {
    let ours = bench.ours()?;
    heading("Reading a file of 100 MB, on the wall clock", &["", "One thread, MB/s", "Two threads, MB/s", "Ratio"]);
    let inputs =
        [("UDS+ reports", "uds-report", workloads::uds_reports(400)?), ("Synthea", "base", workloads::synthea()?)];
    for (name, types, lines) in inputs {
        let file = repeated(bench, &lines, 1e8)?;
        for (task, what) in [
            ("apart", "a reader on each thread"),
            ("check", "values stay on their thread"),
            ("read", "values go to the caller"),
        ] {
            let seconds =
                bench.best(&[1, 2], |threads| ours.seconds(&format!("{task}-{threads}"), types, file.path()))?;
            let (one, two) = (megabytes(&file)? / seconds[0], megabytes(&file)? / seconds[1]);
            println!("| {name}, {what} | {one:.0} | {two:.0} | {:.2}x |", two / one);
        }
    }
    Ok(())
}

pub fn memory(bench: &Bench) -> Result<()> {
    let (ours, lines) = (bench.ours()?, workloads::uds_reports(400)?);
    let columns = ["File", "Checks", "Threads", "Seconds", "Peak resident memory, MB"];
    heading("Reading UDS+ reports into their profile", &columns);
    for bytes in [1e8, 1e9] {
        let file = repeated(bench, &lines, bytes)?;
        let size = megabytes(&file)?;
        for Level { checks, types } in thorough::levels("uds-report") {
            for threads in [1, 2] {
                let (mut seconds, mut peak) = (f64::INFINITY, 0f64);
                for _ in 0..bench.rounds {
                    let figures = ours.figures(&format!("read-{threads}"), &types, file.path())?;
                    (seconds, peak) = (seconds.min(figures[0]), peak.max(figures[1]));
                }
                println!("| {size:.0} MB | {checks} | {threads} | {seconds:.2} | {:.1} |", peak / 1e6);
            }
        }
    }
    Ok(())
}

pub fn scaling(bench: &Bench) -> Result<()> {
    let ours = bench.ours()?;
    let manifest: Value = serde_json::from_str(&workloads::read_published("instances/uds-plus/manifest.json")?)?;
    // A third size tells a one-time cost, such as outgrowing a cache, from growth that is more than linear.
    let sizes = [2000, 20_000, 200_000];
    heading("One resource at ten times the size", &["", "Checks", "2,000, ms", "20,000, ms", "200,000, ms", "Steps"]);
    for (name, types, resources) in [
        ("Bundle entries", "base", sizes.map(bundle)),
        ("Slice items", "uds-manifest", sizes.map(|count| with_data_files(&manifest, count))),
        ("Contained resources", "base", sizes.map(container)),
    ] {
        let files =
            sizes.iter().zip(resources).map(|(size, json)| bench.file(&format!("scaling-{size}"), &[json.to_string()]));
        let files = files.collect::<Result<Vec<_>>>()?;
        for Level { checks, types } in thorough::levels(types) {
            let seconds = bench.best(&files, |file| ours.seconds("parse", &types, file))?;
            let [small, middle, large] = [0, 1, 2].map(|size| seconds[size] * 1e3);
            let steps = format!("{:.1}x, {:.1}x", middle / small, large / middle);
            println!("| {name} | {checks} | {small:.1} | {middle:.1} | {large:.0} | {steps} |");
        }
    }
    Ok(())
}

/// Patients that each refer to the next, so that every reference has to be resolved.
fn bundle(count: usize) -> Value {
    let url = |index: usize| format!("urn:uuid:00000000-0000-4000-8000-{:012}", index % count);
    let patient = |index| json!({"resourceType": "Patient", "link": [{"other": {"reference": url(index + 1)}, "type": "seealso"}]});
    let entries: Value = (0..count).map(|index| json!({"fullUrl": url(index), "resource": patient(index)})).collect();
    json!({"resourceType": "Bundle", "type": "collection", "entry": entries})
}

/// The manifest with its last item, which is a data file, this many times.
fn with_data_files(manifest: &Value, count: usize) -> Value {
    let mut manifest = manifest.clone();
    if let Some(parameters) = manifest["parameter"].as_array_mut() {
        parameters.extend(std::iter::repeat_n(parameters.last().cloned().unwrap_or_default(), count - 1));
    }
    manifest
}

/// A patient who refers to each of the organizations that it contains.
fn container(count: usize) -> Value {
    let organization = |index| json!({"resourceType": "Organization", "id": format!("o{index:06}"), "name": "Clinic"});
    let references: Value = (0..count).map(|index| json!({"reference": format!("#o{index:06}")})).collect();
    json!({"resourceType": "Patient", "contained": (0..count).map(organization).collect::<Value>(), "generalPractitioner": references})
}
