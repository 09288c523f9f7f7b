//! The package cache that FHIR's tools share: `<name>#<version>/package/` for each package.

use std::path::{Path, PathBuf};

use super::PackageId;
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
        id.best_of(entries.iter().filter_map(|entry| entry.name.strip_prefix(&id.name)?.strip_prefix('#')))
    }
}
