//! Reads, writes and hashes files.

use std::collections::BTreeSet;
use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use sha2::{Digest, Sha256};

pub fn is_package(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "tgz")
}

/// The name and text of the JSON files at the top of a package that are wanted by name and size, in order of name.
pub fn read_package(path: &Path, is_wanted: impl Fn(&str, u64) -> bool) -> Result<Vec<(String, String)>> {
    let file = fs::File::open(path).with_context(|| format!("cannot read {}", path.display()))?;
    let mut files = Vec::new();
    for entry in tar::Archive::new(flate2::read::GzDecoder::new(file)).entries()? {
        let mut entry = entry?;
        let path = entry.path()?.to_string_lossy().into_owned();
        let name = path.strip_prefix("package/").and_then(|name| name.strip_suffix(".json"));
        if let Some(name) = name.filter(|name| !name.contains('/') && is_wanted(name, entry.size())) {
            let mut text = String::new();
            entry.read_to_string(&mut text).with_context(|| format!("cannot read {path}"))?;
            files.push((name.to_owned(), text.trim_start_matches('\u{feff}').to_owned()));
        }
    }
    files.sort();
    Ok(files)
}

/// Leaves a file that is up to date alone, so that cargo builds nothing again.
pub fn write_if_changed(path: &Path, text: &str) -> Result<()> {
    if fs::read_to_string(path).is_ok_and(|old| old == text) {
        return Ok(());
    }
    fs::write(path, text).with_context(|| format!("cannot write {}", path.display()))
}

/// The paths in a folder, in order.
pub fn list(folder: &Path) -> Result<Vec<PathBuf>> {
    let entries = fs::read_dir(folder).with_context(|| format!("cannot read {}", folder.display()))?;
    let paths: BTreeSet<_> = entries.map(|entry| entry?.path().canonicalize()).collect::<Result<_, _>>()?;
    Ok(paths.into_iter().collect())
}

/// A hash of the content of files and folders.
pub fn digest(paths: &[PathBuf]) -> Result<String> {
    let mut hash = Sha256::new();
    for path in paths {
        if path.is_dir() {
            hash.update(digest(&list(path)?)?);
        } else {
            hash.update(fs::read(path).with_context(|| format!("cannot read {}", path.display()))?);
        }
    }
    Ok(format!("{:.16x}", hash.finalize()))
}
