//! A digest of what the generator reads of a package.
//!
//! The cache keeps no archives, and other tools add indexes to it and rewrite manifests. So the digest covers the
//! resources and the facts of the manifest, and holds whoever unpacked the package.

use std::path::Path;

use sha2::{Digest, Sha256};

use super::archive::SHORT_NAME;
use super::id::without_release;
use super::{MANIFEST, Manifest, PackageId};
use crate::error::Result;
use crate::load::folder::{self, FolderItem};

pub(super) fn of(package: &Path) -> Result<String> {
    let manifest = Manifest::read(package)?;
    digest(&manifest.name, &manifest, &resources(package)?)
}

/// For a pin that is not the package's checksum, but may have been taken from another unpacking of it: the files that
/// the pin leaves out, or `None` if it is that of other content.
///
/// HL7's tools write `x.r4` into a manifest that says `x`, and earlier releases lost files with long names.
pub(super) fn uncovered_by(pin: &str, id: &PackageId, package: &Path) -> Result<Option<Vec<String>>> {
    let (manifest, all) = (Manifest::read(package)?, resources(package)?);
    let (short, long): (Vec<_>, Vec<_>) =
        resources(package)?.into_iter().partition(|file| file.name.len() <= SHORT_NAME);
    let mut names = vec![manifest.name.as_str()];
    if id.is_named(&manifest.name) {
        names.extend([&id.name, without_release(&id.name)].into_iter().filter(|name| *name != manifest.name));
    }
    for name in names {
        if digest(name, &manifest, &all)? == pin {
            return Ok(Some(Vec::new()));
        }
        if !long.is_empty() && digest(name, &manifest, &short)? == pin {
            return Ok(Some(long.into_iter().map(|file| file.name).collect()));
        }
    }
    Ok(None)
}

fn resources(package: &Path) -> Result<Vec<FolderItem>> {
    Ok(folder::files(package)?.into_iter().filter(|file| file.name != MANIFEST).collect())
}

fn digest(name: &str, manifest: &Manifest, files: &[FolderItem]) -> Result<String> {
    let mut digest = Sha256::new();
    digest.update(format!("{name}@{} {}\n", manifest.version, manifest.fhir_versions().join(" ")));
    for need in manifest.checksummed_needs() {
        digest.update(format!("{need}\n"));
    }
    for file in files {
        let bytes = folder::read(&file.path)?;
        digest.update(format!("{}\0{}\0", file.name, bytes.len()));
        digest.update(bytes);
    }
    Ok(format!("sha256:{:x}", digest.finalize()))
}
