//! De-identifying an export beside parsing it, and the memory for checking a submission as a whole.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::Path;

use anyhow::Result;

use super::contenders::figures_of;
use super::{Bench, heading};

pub fn run(bench: &Bench) -> Result<()> {
    let ours = bench.ours()?;
    let figures = |task: &str, folders: &[&OsStr]| figures_of(ours.command("submission").arg(task).args(folders));
    let synthea = crate::published::path("instances/synthea")?;
    let work = tempfile::tempdir_in(&bench.folder)?;
    let [export, out, large] = ["export", "out", "large"].map(|name| work.path().join(name));

    repeat(&synthea, &export, 10)?;
    let seconds = bench.best(&["parse", "convert"], |task| {
        if *task == "parse" {
            return Ok(figures(task, &[export.as_ref()])?[0]);
        }
        fs::remove_dir_all(&out).ok();
        Ok(figures(task, &[export.as_ref(), out.as_ref()])?[0])
    })?;
    heading("De-identifying", &["", "Parsing, CPU s", "Converting, CPU s", "Ratio of the rates"]);
    println!("| Synthea, ten times | {:.2} | {:.2} | {:.2}x |", seconds[0], seconds[1], seconds[0] / seconds[1]);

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
