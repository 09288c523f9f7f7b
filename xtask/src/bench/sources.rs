//! A copy of tests/bench in the benchmark's folder, from which the peers are built.
//!
//! Cargo goes by the times of files, so a build from another checkout would compile fhirbolt's generic code again.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use super::contenders::bench_root;

/// Brings the copy up to date, and gives its folder.
pub fn copy(target: &Path) -> Result<PathBuf> {
    let copy = target.join("sources");
    copy_folder(&bench_root(), &copy)?;
    Ok(copy)
}

fn copy_folder(from: &Path, to: &Path) -> Result<()> {
    fs::create_dir_all(to).with_context(|| format!("cannot create {}", to.display()))?;
    for entry in fs::read_dir(from)? {
        let entry = entry?;
        let (path, name) = (entry.path(), entry.file_name());
        if path.is_dir() && name != "target" {
            copy_folder(&path, &to.join(name))?;
        } else if name == "Cargo.toml" {
            // Cargo reads our crates' manifests even for a build that does not use them.
            let folder = from.display().to_string().replace('\\', "/");
            let manifest = fs::read_to_string(&path)?.replace("path = \"../../", &format!("path = \"{folder}/../../"));
            write_if_changed(&to.join(name), &manifest)?;
        } else if name == "Cargo.lock" || path.extension().is_some_and(|extension| extension == "rs") {
            write_if_changed(&to.join(name), &fs::read_to_string(&path)?)?;
        }
    }
    Ok(())
}

fn write_if_changed(path: &Path, text: &str) -> Result<()> {
    if fs::read_to_string(path).is_ok_and(|old| old == text) {
        return Ok(());
    }
    fs::write(path, text).with_context(|| format!("cannot write {}", path.display()))
}
