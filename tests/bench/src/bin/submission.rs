//! Usage: `parse EXPORT`, `convert EXPORT OUT` or `check SUBMISSION`.
//!
//! Each prints its CPU seconds, the kernel's share too, and its peak resident bytes.

use std::fs;
use std::hint::black_box;

use cpu_time::ProcessTime;
use fhir_profiles::submission::{Deidentifier, check_folder};
use fhir_profiles::{Options, ndjson, r4};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let start = ProcessTime::now();
    match &arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["parse", export] => {
            for file in fs::read_dir(export)? {
                for resource in ndjson::Reader::<r4::Resource>::open(file?.path())? {
                    black_box(resource?);
                }
            }
        }
        ["convert", export, out] => {
            let summary = Deidentifier::new(2023).convert_folder(export, out, |_| {})?;
            assert!(summary.converted.values().sum::<usize>() > 10 * summary.left_out.len(), "{summary}");
        }
        ["check", submission] => {
            if let Some(fault) = check_folder(submission, &Options::new())?.first() {
                return Err(fault.to_string().into());
            }
        }
        _ => return Err("expected `parse`, `convert` or `check`".into()),
    }
    let seconds = start.elapsed().as_secs_f64();
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.strip_suffix("kB")?.trim().parse().ok());
    println!("{seconds} {}", peak.unwrap_or(f64::NAN) * 1024.0);
    Ok(())
}
