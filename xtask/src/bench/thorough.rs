//! What thorough checks cost.

use anyhow::Result;

use super::contenders::{Program, taken};
use super::workloads::{self, Workload};
use super::{Bench, heading};

/// How much is checked.
pub struct Level {
    pub checks: &'static str,
    /// What tests/bench calls the types with these checks.
    pub types: String,
}

pub fn levels(types: &str) -> [Level; 2] {
    [
        Level { checks: "default", types: types.to_owned() },
        Level { checks: "thorough", types: format!("{types}-thorough") },
    ]
}

/// Thorough checks refuse more lines, so the default is timed again on those that are left.
pub fn against_default(bench: &Bench, ours: &Program, workloads: &[Workload]) -> Result<()> {
    heading("Parsing with thorough checks", &["", "Lines", "Default, MB/s", "Thorough, MB/s", "Ratio"]);
    for Workload { name, format, lines, profiles } in workloads {
        let all = bench.file_in(*format, "thorough-all", lines)?;
        for (label, types) in [("base types", "base")].into_iter().chain(profiles.map(|types| ("profiles", types))) {
            let levels = levels(types);
            let refused = levels.iter().map(|level| ours.refusals(&level.types, &all)).collect::<Result<Vec<_>>>()?;
            let timed = taken(lines, refused.iter().flatten());
            let start = format!("| {name}, {label} | {} of {}", timed.len(), lines.len());
            if timed.is_empty() {
                println!("{start} | | | |");
                continue;
            }
            let file = bench.file_in(*format, "thorough", &timed)?;
            let seconds = bench.best(&levels, |level| ours.seconds("parse", &level.types, &file))?;
            let [default, thorough] = [0, 1].map(|level| workloads::megabytes(&timed) / seconds[level]);
            println!("{start} | {default:.0} | {thorough:.0} | {:.2}x |", thorough / default);
        }
    }
    Ok(())
}
