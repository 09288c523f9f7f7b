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
        self.root.join(format!("{}#{}", folder_name(id), id.version))
    }

    /// The best version here that `id` stands for.
    pub fn best(&self, id: &PackageId) -> Option<PackageId> {
        let entries = folder::entries(&self.root).ok()?;
        // HL7's tools leave a file `<name>#<version>.lock` beside a package.
        let (packages, name) = (entries.iter().filter(|entry| entry.path.is_dir()), folder_name(id));
        id.best_of(packages.filter_map(|entry| entry.name.strip_prefix(&name)?.strip_prefix('#')))
    }
}

/// A scoped name, `@acme/base`, is `$acme$base`.
fn folder_name(id: &PackageId) -> String {
    id.name.replace(['@', '/'], "$")
}
