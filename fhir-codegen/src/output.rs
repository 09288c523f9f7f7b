//! Puts files into the output folder: all of them or none, and never over a file of the user's.

use std::fs;
use std::path::{Component, Path};

use crate::emit::{BANNER, Files};
use crate::error::{Error, Result};

/// Lists the files that the last run wrote, which are the only ones that a run may replace or delete.
const MANIFEST: &str = ".fhir-codegen";
const MANIFEST_HEAD: &str = "# Files written by fhir-codegen, format 1";

fn with_manifest(files: &Files) -> Files {
    let listing = std::iter::once(MANIFEST_HEAD).chain(files.keys().map(String::as_str)).flat_map(|line| [line, "\n"]);
    let mut all = files.clone();
    all.insert(MANIFEST.to_owned(), listing.collect());
    all
}

fn written_before(out: &Path) -> Vec<String> {
    let listing = fs::read_to_string(out.join(MANIFEST)).unwrap_or_default();
    let stays_inside = |name: &&str| Path::new(name).components().all(|part| matches!(part, Component::Normal(_)));
    listing
        .lines()
        .filter(|line| !line.starts_with('#') && !line.is_empty())
        .filter(stays_inside)
        .map(str::to_owned)
        .collect()
}

/// Git may have turned the line endings.
fn current(out: &Path, name: &str) -> Option<String> {
    fs::read(out.join(name)).ok().map(|bytes| String::from_utf8_lossy(&bytes).replace("\r\n", "\n"))
}

/// The files that writing would add, change or delete.
pub(crate) fn stale(out: &Path, files: &Files) -> Vec<String> {
    let files = with_manifest(files);
    let changed =
        files.iter().filter(|(name, text)| current(out, name).as_ref() != Some(text)).map(|(name, _)| name.clone());
    changed.chain(left_over(out, &files)).collect()
}

fn left_over(out: &Path, files: &Files) -> Vec<String> {
    let is_ours =
        |name: &String| current(out, name).is_some_and(|text| text.starts_with(BANNER) || !name.ends_with(".rs"));
    written_before(out).into_iter().filter(|name| !files.contains_key(name)).filter(is_ours).collect()
}

pub(crate) fn write(out: &Path, files: &Files) -> Result<()> {
    let (files, before) = (with_manifest(files), written_before(out));
    let has_generated_index = current(out, "mod.rs").is_some_and(|text| text.starts_with(BANNER));
    let mut changed = Vec::new();
    for (name, text) in &files {
        match current(out, name) {
            Some(old) if old == *text => continue,
            Some(old) if name.ends_with(".rs") && old.starts_with(BANNER) => {}
            Some(_)
                if !name.ends_with(".rs")
                    && (name == MANIFEST
                        || before.contains(name)
                        || (has_generated_index && name == "report.json")) => {}
            Some(_) => {
                return Err(Error::in_file(
                    out.join(name).display(),
                    "this file was not generated, so it is not overwritten",
                ));
            }
            None if out.join(name).exists() => {
                return Err(Error::in_file(out.join(name).display(), "a file cannot be written here"));
            }
            None => {}
        }
        changed.push((name, text));
    }
    let left_over = left_over(out, &files);
    let failed = |path: &Path, error: std::io::Error| Error::in_file(path.display(), error);
    // Everything is on the disk before the first file is replaced, so a full disk leaves the old output whole.
    fs::create_dir_all(out).map_err(|error| failed(out, error))?;
    let staging = tempfile::Builder::new().prefix(".staging").tempdir_in(out).map_err(|error| failed(out, error))?;
    for (index, (name, text)) in changed.iter().enumerate() {
        let target = out.join(name);
        fs::write(staging.path().join(index.to_string()), text).map_err(|error| failed(&target, error))?;
        target.parent().map_or(Ok(()), fs::create_dir_all).map_err(|error| failed(&target, error))?;
    }
    for (index, (name, _)) in changed.iter().enumerate() {
        fs::rename(staging.path().join(index.to_string()), out.join(name))
            .map_err(|error| failed(&out.join(name), error))?;
    }
    for path in left_over.iter().map(|name| out.join(name)) {
        fs::remove_file(&path).map_err(|error| failed(&path, error))?;
        // A folder that still holds something stays.
        let _ = path.parent().filter(|folder| *folder != out).map(fs::remove_dir);
    }
    Ok(())
}
