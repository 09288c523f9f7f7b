//! Writes what an import has made, or checks that it is written.

use std::fs;

use anyhow::{Context, Result, ensure};

pub struct Output {
    /// The task that writes these files.
    pub task: &'static str,
    pub check: bool,
}

impl Output {
    /// A collection with one entry on each line.
    pub fn bundle(&self, name: &str, entries: &[String]) -> Result<()> {
        let json = format!(
            "{{\"resourceType\":\"Bundle\",\"type\":\"collection\",\"entry\":[\n{}\n]}}\n",
            entries.join(",\n")
        );
        self.file(name, &json)?;
        println!("{name}: {} definitions, {} kB", entries.len(), json.len() / 1000);
        Ok(())
    }

    pub fn file(&self, name: &str, text: &str) -> Result<()> {
        let path = crate::workspace_root().join(name);
        if !fs::read_to_string(&path).is_ok_and(|current| current == text) {
            ensure!(!self.check, "{name} is stale; run `cargo xtask {}`", self.task);
            path.parent().map_or(Ok(()), fs::create_dir_all)?;
            fs::write(&path, text).with_context(|| format!("cannot write {name}"))?;
        }
        Ok(())
    }
}
