//! The package cache that FHIR's tools share: `<name>#<version>/package/` for each package.

use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};

use super::{MANIFEST, Manifest, PackageId};
use crate::error::{Error, Result};
use crate::load::folder;

pub(super) struct Cache {
    pub root: PathBuf,
}

impl Cache {
    /// The user's cache, unless another is given.
    pub fn new(root: Option<&Path>) -> Result<Self> {
        let root = root.map(Path::to_owned).or_else(|| Some(std::env::home_dir()?.join(".fhir").join("packages")));
        let root =
            root.ok_or_else(|| Error::new("there is no home folder for the package cache: name a cache folder"))?;
        Ok(Self { root })
    }

    pub fn folder(&self, id: &PackageId) -> PathBuf {
        self.root.join(format!("{}#{}", id.name, id.version))
    }

    /// The best version here that `id` stands for.
    pub fn best(&self, id: &PackageId) -> Option<PackageId> {
        let entries = folder::entries(&self.root).ok()?;
        id.best_of(entries.iter().filter_map(|(name, _)| name.strip_prefix(&id.name)?.strip_prefix('#')))
    }
}

/// A digest of what the generator reads of a package.
///
/// The cache keeps no archives, and other tools add indexes to it and rewrite manifests. So this covers
/// the resources and the facts of the manifest, and holds whoever unpacked the package.
pub(super) fn checksum(package: &Path) -> Result<String> {
    let manifest = Manifest::read(package)?;
    let mut digest = Sha256::new();
    digest.update(format!("{}@{} {}\n", manifest.name, manifest.version, manifest.fhir_versions().join(" ")));
    for need in manifest.needs().flatten() {
        digest.update(format!("{need}\n"));
    }
    for (name, path) in folder::files(package)?.into_iter().filter(|(name, _)| name != MANIFEST) {
        let bytes = folder::read(&path)?;
        digest.update(format!("{name}\0{}\0", bytes.len()));
        digest.update(bytes);
    }
    Ok(format!("sha256:{:x}", digest.finalize()))
}
