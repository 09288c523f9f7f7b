//! Reads the manifest and the data files.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use fhir_profiles::ndjson::Reader;
use fhir_profiles::prelude::*;
use indicatif::{ProgressBar, ProgressStyle};

use crate::profiles::{self, Known};
use crate::summary::Summary;
use crate::uds::UdsPlusImportManifest;

pub fn check(folder: &Path, known: Vec<Known>) -> io::Result<Summary> {
    let mut summary = Summary::default();
    let files = data_files(folder).map_err(about(folder))?;
    let manifest = folder.join("manifest.json");
    match UdsPlusImportManifest::from_json(fs::read(&manifest).map_err(about(&manifest))?) {
        Ok(manifest) => {
            let types = manifest.uds_data.iter().map(|data| data.resource_type.to_string());
            summary.listed = Some(types.collect());
        }
        Err(error) => summary.add_issues("manifest.json", error.issues()),
    }

    let style =
        ProgressStyle::with_template("{wide_bar} {bytes}/{total_bytes} {eta} {msg}").map_err(io::Error::other)?;
    let progress = ProgressBar::new(files.iter().map(|(_, size)| size).sum()).with_style(style);
    let known = Arc::new(known);
    for (path, _) in &files {
        let name = path.file_name().unwrap_or_default().display().to_string();
        progress.set_message(name.clone());
        let (file, known) = (progress.wrap_read(File::open(path).map_err(about(path))?), Arc::clone(&known));
        let lines = Reader::with_parser(file, move |line, _| profiles::check(line, &known)).map_err(about(path))?;
        summary.add_file(name, lines.named(path).parallel())?;
    }
    progress.finish_and_clear();
    Ok(summary)
}

/// The NDJSON files with their sizes, in order of name.
fn data_files(folder: &Path) -> io::Result<Vec<(PathBuf, u64)>> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.to_string_lossy().to_lowercase().trim_end_matches(".gz").ends_with(".ndjson") {
            let size = path.metadata()?.len();
            files.push((path, size));
        }
    }
    files.sort();
    if files.is_empty() { Err(io::Error::other("it has no .ndjson or .ndjson.gz file")) } else { Ok(files) }
}

fn about(path: &Path) -> impl Fn(io::Error) -> io::Error {
    move |error| io::Error::new(error.kind(), format!("cannot read {}: {error}", path.display()))
}
