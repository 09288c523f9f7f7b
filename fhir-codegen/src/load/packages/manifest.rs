//! A package's `package.json`.

use std::collections::BTreeMap;
use std::path::Path;

use serde::Deserialize;

use super::PackageId;
use super::id::NPM_ALIAS;
use crate::error::{Error, Result};
use crate::load::{folder, text};

pub(crate) const MANIFEST: &str = "package.json";

#[derive(Default, Deserialize)]
#[serde(default)]
pub(crate) struct Manifest {
    pub name: String,
    pub version: String,
    #[serde(rename = "fhirVersions")]
    fhir_versions: Option<Vec<String>>,
    /// The older name of `fhirVersions`.
    #[serde(rename = "fhir-version-list")]
    fhir_version_list: Option<Vec<String>>,
    dependencies: Option<BTreeMap<String, String>>,
}

impl Manifest {
    pub fn read(package: &Path) -> Result<Self> {
        let path = package.join(MANIFEST);
        Self::parse(&path.display().to_string(), &folder::read(&path)?)
    }

    pub fn parse(file: &str, bytes: &[u8]) -> Result<Self> {
        serde_json::from_str(&text::decode(bytes).0)
            .map_err(|error| Error::in_file(file, format_args!("not a package manifest: {error}")))
    }

    /// The versions stated, or else those of the cores that it depends on.
    pub fn fhir_versions(&self) -> Vec<String> {
        let cores = || self.needs().flatten().filter(PackageId::is_core).map(|core| core.version).collect();
        self.fhir_versions.as_ref().or(self.fhir_version_list.as_ref()).cloned().unwrap_or_else(cores)
    }

    pub fn needs(&self) -> impl Iterator<Item = Result<PackageId>> {
        self.dependencies.iter().flatten().map(|(name, version)| PackageId::new(name, version))
    }

    /// The dependencies that a checksum covers. npm's aliases, scopes and ranges were not read when checksums were defined.
    pub fn checksummed_needs(&self) -> impl Iterator<Item = PackageId> {
        let covered = self.dependencies.iter().flatten().filter(|(_, version)| !version.starts_with(NPM_ALIAS));
        let ids = covered.filter_map(|(name, version)| PackageId::new(name, version).ok());
        ids.filter(|id| !id.name.starts_with('@') && !id.version.starts_with(['^', '~']))
    }
}
