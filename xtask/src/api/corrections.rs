//! api/corrections.toml: the released lines that may go, each with its reason.

use std::collections::BTreeSet;
use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(default)]
    correction: Vec<Correction>,
}

#[derive(Clone, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
struct Correction {
    list: String,
    reason: String,
    lines: Vec<String>,
}

pub struct Corrections {
    path: PathBuf,
    text: String,
    entries: Vec<Correction>,
}

impl Corrections {
    pub fn read(path: PathBuf) -> Result<Self> {
        let text = fs::read_to_string(&path).with_context(|| format!("cannot read {}", path.display()))?;
        let file: File = toml::from_str(&text).with_context(|| path.display().to_string())?;
        for Correction { reason, lines, .. } in &file.correction {
            ensure!(!reason.trim().is_empty(), "{}: the correction of {lines:?} has no reason", path.display());
        }
        Ok(Self { path, text, entries: file.correction })
    }

    pub fn lines_of(&self, list: &str) -> BTreeSet<String> {
        self.entries.iter().filter(|entry| entry.list == list).flat_map(|entry| entry.lines.clone()).collect()
    }

    /// Appends to the file, so that its comments stay.
    pub fn add(&mut self, list: &str, reason: &str, lines: Vec<String>) -> Result<()> {
        ensure!(!reason.trim().is_empty(), "a correction needs a reason");
        let entry = Correction { list: list.to_owned(), reason: reason.to_owned(), lines };
        self.text += &format!("\n{}", toml::to_string_pretty(&File { correction: vec![entry.clone()] })?);
        self.entries.push(entry);
        fs::write(&self.path, &self.text).with_context(|| format!("cannot write {}", self.path.display()))
    }
}
