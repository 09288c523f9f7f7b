//! Puts files into the output folder: all of them or none, and never over a file of the user's.

mod steps;
mod swap;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::fs;
use std::path::{Component, Path};

use self::steps::Step;
use crate::emit::{BANNER, Files, TOML_BANNER};
use crate::error::{Error, Result};

/// Lists the files that the last run wrote, which are the only ones that a run may replace or delete.
const MANIFEST: &str = ".fhir-codegen";
const MANIFEST_HEAD: &str = "# Files written by fhir-codegen, format 1";
const CRATE_SOURCES: &str = "src";
/// In bytes, on the common file systems.
const LONGEST_NAME: usize = 255;

fn listing<'a>(names: impl Iterator<Item = &'a String>) -> String {
    let names: BTreeSet<&str> = names.map(String::as_str).collect();
    std::iter::once(MANIFEST_HEAD).chain(names).flat_map(|line| [line, "\n"]).collect()
}

fn with_manifest(files: &Files) -> Files {
    let mut all = files.clone();
    all.insert(MANIFEST.to_owned(), listing(files.keys()));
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
    changed.chain(left_over(out, &files)).chain(steps::abandoned(out)).collect()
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
    fs::create_dir_all(out).map_err(|error| Error::in_file(out.display(), error))?;
    let _turn = swap::wait_for_turn(out);
    let (files, before) = (with_manifest(files), written_before(out));
    // A copy of the folder may lack the hidden listing.
    let is_beside_our_index = |name: &str| {
        let index = name.strip_suffix("report.json").and_then(|folder| current(out, &format!("{folder}mod.rs")));
        index.is_some_and(|text| text.starts_with(BANNER))
    };
    let mut changed = Vec::new();
    for (name, text) in &files {
        let refused = |cause| Err(Error::in_file(out.join(name).display(), cause));
        if name.split('/').any(|part| part.len() > LONGEST_NAME) {
            return refused("this name is too long for a file: give the definition a shorter one with `rename`");
        }
        match current(out, name) {
            Some(old) if old == *text => continue,
            Some(old) if is_ours(name, &old, before.contains(name) || is_beside_our_index(name)) => {}
            Some(_) => return refused("this file was not generated, so it is not overwritten"),
            None if out.join(name).exists() || out.join(name).ancestors().any(Path::is_file) => {
                return refused("a file cannot be written here");
            }
            None => {}
        }
        changed.push(Step::Write { name, text });
    }
    let left_over = left_over(out, &files);
    // Until the last step the listing has the old files and the new, so that a run after an interrupt knows them all.
    let interim = listing(files.keys().chain(&left_over).filter(|name| *name != MANIFEST));
    let mut steps = Vec::new();
    if current(out, MANIFEST).as_ref() != Some(&files[MANIFEST]) {
        steps.push(Step::Write { name: MANIFEST, text: &interim });
    }
    // An index comes after the files that it names, and before those go that it named.
    changed.sort_by_key(|step| (step.name().ends_with("mod.rs"), Reverse(step.name().matches('/').count())));
    steps.extend(changed.into_iter().filter(|step| step.name() != MANIFEST));
    steps.extend(left_over.iter().map(|name| Step::Remove { name }));
    if !left_over.is_empty() {
        steps.push(Step::Write { name: MANIFEST, text: &files[MANIFEST] });
    }
    put_in_place(out, &steps)
}

fn put_in_place(out: &Path, steps: &[Step]) -> Result<()> {
    let sources = out.join(CRATE_SOURCES);
    steps::clear(out)?;
    for folder in [out, &sources] {
        swap::clear(folder);
    }
    if steps.is_empty() || swap::at_once(out, steps)? {
        return Ok(());
    }
    // A crate's folder may hold `target` or `.git`, and then its sources are the most that can be swapped.
    let below: Vec<Step> = steps.iter().filter_map(|step| step.below(CRATE_SOURCES)).collect();
    if below.is_empty() || !sources.is_dir() {
        return steps::apply(out, steps);
    }
    if let [listing @ Step::Write { name: MANIFEST, .. }, ..] = steps {
        steps::apply(out, &[*listing])?;
    }
    let is_swapped = swap::at_once(&sources, &below)?;
    let rest: Vec<Step> =
        steps.iter().filter(|step| !is_swapped || step.below(CRATE_SOURCES).is_none()).copied().collect();
    steps::apply(out, &rest)
}

/// A point at which the process may end. Tests look at what that would leave.
fn checkpoint() {
    #[cfg(test)]
    tests::checkpoint();
}
