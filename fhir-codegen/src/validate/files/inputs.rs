//! Finds the files to check.

use std::collections::HashSet;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::error::Error;

pub(super) const STANDARD_INPUT: &str = "-";

pub(super) enum Found {
    Input(Input),
    Skipped(PathBuf),
    Unreadable(Error),
    /// All that a folder holds has come.
    FolderEnd(PathBuf),
    FolderStart,
}

pub(super) struct Input {
    pub path: Arc<Path>,
    /// The user gave this path, and not a folder that holds it.
    pub is_named: bool,
    /// In bytes, as it is stored. A pipe has none.
    pub size: Option<u64>,
}

impl Input {
    fn at(path: PathBuf, is_named: bool) -> Self {
        let size = path.metadata().ok().filter(fs::Metadata::is_file).map(|file| file.len());
        Self { path: path.into(), is_named, size }
    }
}

/// What the end of a file's name promises, apart from `.gz`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Extension {
    Document,
    Lines,
    Archive,
    Other,
}

impl Extension {
    pub fn of(path: &Path) -> Self {
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
        match name.strip_suffix(".gz").unwrap_or(&name).rsplit_once('.').map(|(_, extension)| extension) {
            Some("json" | "xml") => Self::Document,
            Some("ndjson" | "jsonl") => Self::Lines,
            Some("zip" | "tar" | "tgz") => Self::Archive,
            _ => Self::Other,
        }
    }
}

/// The files among the paths, and those in the folders at any depth, sorted by name.
pub(super) fn find(paths: impl IntoIterator<Item = PathBuf>) -> Vec<Found> {
    let mut found = Vec::new();
    for path in paths {
        if path.is_dir() && path != Path::new(STANDARD_INPUT) {
            found.push(Found::FolderStart);
            walk(&path, &mut HashSet::new(), &mut found);
            found.push(Found::FolderEnd(path));
        } else {
            found.push(Found::Input(Input::at(path, true)));
        }
    }
    found
}

/// A folder that links lead to again is read once.
fn walk(folder: &Path, visited: &mut HashSet<PathBuf>, found: &mut Vec<Found>) {
    let entries = folder.canonicalize().and_then(|real| match visited.insert(real) {
        true => fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect(),
        false => Ok(Vec::new()),
    });
    let mut entries = entries.unwrap_or_else(|error| {
        found.push(Found::Unreadable(unreadable(folder, &error)));
        Vec::new()
    });
    entries.sort();
    for path in entries {
        if is_housekeeping(&path.file_name().unwrap_or_default().to_string_lossy()) {
            found.push(Found::Skipped(path));
        } else if path.is_dir() {
            walk(&path, visited, found);
        } else if path.is_file() || Extension::of(&path) != Extension::Other {
            found.push(Found::Input(Input::at(path, false)));
        } else {
            // To look into a pipe or a device could take for ever.
            found.push(Found::Skipped(path));
        }
    }
}

/// Whether a file or folder of this name belongs to some tool, and is no data.
pub(super) fn is_housekeeping(name: &str) -> bool {
    name.starts_with('.') || matches!(name, "package.json" | "__MACOSX")
}

pub(super) fn unreadable(path: &Path, error: &io::Error) -> Error {
    Error::in_file(path.display(), format_args!("cannot read: {error}"))
}
