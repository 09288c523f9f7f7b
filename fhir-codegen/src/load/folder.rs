//! Finds the files of a folder that may be definitions.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use super::packages::MANIFEST;
use super::packages::archive::SHORT_NAME;
use crate::error::{Error, Result};

/// What HL7's IG Publisher writes beside a guide's input: copies of it, and of other guides.
const PUBLISHER_OUTPUT: [&str; 4] = ["input-cache", "output", "temp", "template"];

pub(super) fn read(path: &Path) -> Result<Vec<u8>> {
    fs::read(path).map_err(|error| Error::in_file(path.display(), error))
}

/// Whether a file of this name may be a definition.
pub(super) fn is_candidate(name: &str) -> bool {
    let extension = name.rsplit_once('.').map_or("", |(_, extension)| extension);
    !name.starts_with('.') && (extension.eq_ignore_ascii_case("json") || extension.eq_ignore_ascii_case("xml"))
}

/// A file or folder in a folder.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct FolderItem {
    pub name: String,
    pub path: PathBuf,
}

/// What is in a folder, sorted.
pub(super) fn entries(folder: &Path) -> Result<Vec<FolderItem>> {
    let named =
        |entry: fs::DirEntry| FolderItem { name: entry.file_name().to_string_lossy().into_owned(), path: entry.path() };
    let entries: std::io::Result<Vec<_>> =
        fs::read_dir(folder).and_then(|entries| entries.map(|entry| entry.map(named)).collect());
    let mut entries = entries.map_err(|error| Error::in_file(folder.display(), error))?;
    entries.sort();
    Ok(entries)
}

/// The candidates directly in a folder.
pub(super) fn files(folder: &Path) -> Result<Vec<FolderItem>> {
    Ok(entries(folder)?.into_iter().filter(|entry| is_candidate(&entry.name) && entry.path.is_file()).collect())
}

/// The files of an unpacked package that may be definitions. `label` is how messages name the folder.
pub(super) fn package_files(folder: &Path, label: &str, warnings: &mut Vec<String>) -> Result<Vec<FolderItem>> {
    let is_cut = |name: &str| name.len() == SHORT_NAME && !is_candidate(name);
    let mut files = entries(folder)?;
    files.retain(|entry| {
        (is_candidate(&entry.name) || is_cut(&entry.name)) && entry.name != MANIFEST && entry.path.is_file()
    });
    let advice = "this name was cut off when the package was unpacked, and other files may be lost: delete the package to get it anew";
    warnings.extend(
        files.iter().filter(|entry| is_cut(&entry.name)).map(|entry| format!("{label}/{}: {advice}", entry.name)),
    );
    Ok(files)
}

/// The candidates at any depth, broken links among them. A folder that links lead to again is read once.
pub(super) fn walk(root: &Path) -> Result<Vec<PathBuf>> {
    let (mut found, mut visited, mut pending) = (Vec::new(), HashSet::new(), vec![root.to_owned()]);
    while let Some(folder) = pending.pop() {
        if !visited.insert(folder.canonicalize().map_err(|error| Error::in_file(folder.display(), error))?) {
            continue;
        }
        let is_guide =
            ["sushi-config.yaml", "sushi-config.yml", "ig.ini"].iter().any(|name| folder.join(name).exists());
        for FolderItem { name, path } in entries(&folder)? {
            if is_candidate(&name) && (path.is_file() || !path.exists()) {
                found.push(path);
            } else if path.is_dir() && !is_passed_over(&name, &path, is_guide) {
                pending.push(path);
            }
        }
    }
    Ok(found)
}

fn is_passed_over(name: &str, path: &Path, is_in_guide: bool) -> bool {
    name.starts_with('.')
        || ["node_modules", "__MACOSX"].contains(&name)
        || (is_in_guide && PUBLISHER_OUTPUT.contains(&name))
        // Cargo marks its target directory in this way.
        || path.join("CACHEDIR.TAG").exists()
}
