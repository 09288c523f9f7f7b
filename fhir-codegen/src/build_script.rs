//! The front for `build.rs`.

use std::path::Path;

use crate::definition::Lookup;
use crate::error::{Error, Result};
use crate::load::Library;
use crate::{Config, Summary, output, terminal};

impl Config {
    /// Generates from a build script, into `folder` below Cargo's `OUT_DIR`.
    ///
    /// It stays offline, writes nowhere else, and tells Cargo which files it read. [`out`](Self::out) and
    /// [`crate_name`](Self::crate_name) do not apply.
    ///
    /// ```no_run
    /// fhir_codegen::Config::new().source("guide").build_script("fhir")?;
    /// # Ok::<(), fhir_codegen::Error>(())
    /// ```
    ///
    /// The crate then has `mod fhir { include!(concat!(env!("OUT_DIR"), "/fhir/mod.rs")); }`.
    pub fn build_script(&self, folder: impl AsRef<Path>) -> Result<Summary> {
        let out = std::env::var_os("OUT_DIR")
            .ok_or_else(|| Error::new("OUT_DIR is not set: outside a build script, call `generate`"))?;
        let run = self.clone().offline(true).run()?;
        output::write(&Path::new(&out).join(folder), &run.files)?;
        let read = run.libraries.iter().flat_map(Library::files_read).chain(self.settings_file.clone());
        // For a file that does not exist, such as a lock file, Cargo would run the script on every build.
        // That is right only for the folder of expansions, while the settings name a server that has yet to fill it.
        let awaited = run.libraries.iter().filter_map(|library| library.expansions()?.awaited_path());
        // What is below `OUT_DIR` has just been written by the script, so it too would count as changed.
        for path in read.filter(|path| path.exists() && !path.starts_with(&out)).chain(awaited) {
            println!("cargo::rerun-if-changed={}", path.display());
        }
        for line in run.summary.warnings().chain(run.summary.failed()).flat_map(str::lines) {
            println!("cargo::warning={}", terminal::escape(line));
        }
        Ok(run.summary)
    }
}
