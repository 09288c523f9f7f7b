//! Reads definitions from files, folders and packages into a [`Library`].
//!
//! Bytes become text, text becomes a [`Node`](crate::document::Node) tree, trees from before R4 are
//! lifted, and the definitions are put on shelves that the library searches in order.

mod batch;
mod contained;
mod cores;
mod duplicates;
mod edit;
mod fetch;
mod folder;
mod instance;
mod json;
mod label;
mod legacy;
mod library;
mod lookup;
mod packages;
mod release;
mod resource;
mod shelf;
mod shipped;
mod source;
mod succession;
#[cfg(test)]
mod tests;
mod text;
pub(crate) mod toml_file;
mod versions;
mod xml;

use std::path::PathBuf;

pub(crate) use batch::SearchDefinition;
pub(crate) use cores::searches as core_searches;
#[cfg(feature = "validate")]
pub(crate) use instance::{Instance, parse};
pub(crate) use library::Library;
#[cfg(feature = "validate")]
pub(crate) use packages::archive;
#[cfg(feature = "validate")]
pub(crate) use versions::VersionOrder;

use crate::FhirVersion;
use crate::net::Address;

/// What to load, and where packages come from.
#[derive(Clone, Debug, Default)]
pub(crate) struct Request {
    /// Paths, or packages as `name@version` or `name#version`.
    pub sources: Vec<PathBuf>,
    pub dependencies: Vec<PathBuf>,
    /// Built-in guides as `name@version`, which are sources too.
    pub shipped: Vec<String>,
    /// What relative paths are relative to. Empty is the current directory.
    pub base_dir: PathBuf,
    pub fhir_version: Option<FhirVersion>,
    pub offline: bool,
    /// Whether a file that does not load is listed in [`Library::unloaded`], where otherwise it is an error.
    pub keep_going: bool,
    /// Whether SearchParameters and CapabilityStatements are read, which otherwise are passed over.
    pub search: bool,
    /// Whether Questionnaires are definitions, which otherwise are passed over.
    pub questionnaires: bool,
    /// Whether the resources that are no definitions are kept. Sources may then consist of those alone.
    pub keeps_instances: bool,
    /// The URLs of extensions that constrain nothing where a definition has them. `*` stands for anything.
    pub labels: Vec<String>,
    /// Tried in order. Empty means FHIR's registries.
    #[cfg_attr(not(feature = "registry"), allow(dead_code))]
    pub registries: Vec<Address>,
    /// The terminology server's base URL.
    pub terminology: Option<Address>,
    /// The folder of saved expansions, relative to `base_dir`.
    pub expansions: Option<PathBuf>,
    /// `~/.fhir/packages` when `None`.
    pub cache_dir: Option<PathBuf>,
    pub lock_file: Option<PathBuf>,
    /// Whether downloads show a progress bar.
    #[cfg_attr(not(feature = "registry"), allow(dead_code))]
    pub progress: bool,
}

impl Request {
    /// The sources, as a message names them.
    pub fn name(&self) -> String {
        self.sources.iter().map(|source| source.to_string_lossy()).collect::<Vec<_>>().join(", ")
    }
}
