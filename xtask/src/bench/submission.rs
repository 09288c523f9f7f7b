//! De-identifying an export beside parsing it, and the memory for checking a submission as a whole.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::Path;

use anyhow::Result;

use super::contenders::figures_of;
use super::{Bench, heading, workloads};

const COPIES: usize = 10;

pub fn run(bench: &Bench) -> Result<()> {
    let ours = bench.ours()?;
    let figures = |task: &str, folders: &[&OsStr]| figures_of(ours.command("submission").arg(task).args(folders));
    let synthea = crate::published::path("instances/synthea")?;
    let work = tempfile::tempdir_in(&bench.folder)?;
    let [export, out, large] = ["export", "out", "large"].map(|name| work.path().join(name));

    repeat(&synthea, &export, COPIES)?;
    let lines = bench.file("submission", &workloads::synthea()?)?;
    let seconds = bench.best(&["convert", "parse", "us-core"], |task| match *task {
        "convert" => {
            fs::remove_dir_all(&out).ok();
            Ok(figures(task, &[export.as_ref(), out.as_ref()])?[0])
        }
        "parse" => Ok(figures(task, &[export.as_ref()])?[0]),
        _ => Ok(ours.seconds("parse", task, &lines)? * COPIES as f64),
    })?;
    heading("De-identifying Synthea's export, ten times", &["", "CPU s", "Rate of converting, against this"]);
    let names = ["Converting the files", "Parsing the files as base types", "Parsing into US Core, from memory"];
    for (name, time) in names.iter().zip(&seconds) {
        println!("| {name} | {time:.2} | {:.2}x |", time / seconds[0]);
    }

    heading("Checking a submission as a whole", &["Resources", "MB", "CPU s", "Peak resident memory, MB"]);
    for copies in [2, 20] {
        let (count, bytes) = repeat(&out, &large, copies)?;
        let measured = figures("check", &[large.as_ref()])?;
        println!("| {count} | {} | {:.1} | {:.0} |", bytes / 1_000_000, measured[0], measured[1] / 1e6);
        fs::remove_dir_all(&large)?;
    }
    Ok(())
}

/// Writes each file `copies` times over, each time with ids of its own. Gives the number of lines and of bytes.
fn repeat(from: &Path, to: &Path, copies: usize) -> Result<(usize, usize)> {
    fs::create_dir(to)?;
    let (mut lines, mut bytes) = (0, 0);
    for entry in fs::read_dir(from)? {
        let entry = entry?;
        let text = fs::read_to_string(entry.path())?;
        let mut file = BufWriter::new(File::create(to.join(entry.file_name()))?);
        for copy in 0..copies {
            let mut text = text.replace(r#""id":""#, &format!(r#""id":"{copy}-"#));
            for target in ["Patient", "Encounter", "Condition"].map(|name| format!(r#""reference":"{name}/"#)) {
                text = text.replace(&target, &format!("{target}{copy}-"));
            }
            (lines, bytes) = (lines + text.lines().count(), bytes + text.len());
            writeln!(file, "{}", text.trim_end())?;
        }
        file.flush()?;
    }
    Ok((lines, bytes))
}
