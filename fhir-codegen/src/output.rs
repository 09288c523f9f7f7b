//! Puts files into the output folder: all of them or none, and never over a file of the user's.

use std::fs;
use std::path::{Component, Path};

use crate::emit::{BANNER, Files, TOML_BANNER};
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

/// Code that has lost its banner is the user's. JSON cannot have one, so there the listing decides.
fn is_ours(name: &str, text: &str, is_listed: bool) -> bool {
    text.starts_with(BANNER)
        || text.starts_with(TOML_BANNER)
        || name == MANIFEST
        || (is_listed && name.ends_with(".json"))
}

fn left_over(out: &Path, files: &Files) -> Vec<String> {
    let is_left =
        |name: &String| !files.contains_key(name) && current(out, name).is_some_and(|text| is_ours(name, &text, true));
    written_before(out).into_iter().filter(is_left).collect()
}

pub(crate) fn write(out: &Path, files: &Files) -> Result<()> {
    let (files, before) = (with_manifest(files), written_before(out));
    // A copy of the folder may lack the hidden listing.
    let is_beside_our_index = |name: &str| {
        let index = name.strip_suffix("report.json").and_then(|folder| current(out, &format!("{folder}mod.rs")));
        index.is_some_and(|text| text.starts_with(BANNER))
    };
    let mut changed = Vec::new();
    for (name, text) in &files {
        let refused = |cause| Err(Error::in_file(out.join(name).display(), cause));
        match current(out, name) {
            Some(old) if old == *text => continue,
            Some(old) if is_ours(name, &old, before.contains(name) || is_beside_our_index(name)) => {}
            Some(_) => return refused("this file was not generated, so it is not overwritten"),
            None if out.join(name).exists() => return refused("a file cannot be written here"),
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
        let _ = path.ancestors().skip(1).take_while(|folder| *folder != out).try_for_each(fs::remove_dir);
    }
    Ok(())
}
