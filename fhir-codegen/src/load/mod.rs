//! Reads definitions from files, folders and packages into a [`Library`].
//!
//! Bytes become text, text becomes a [`Node`](crate::document::Node) tree, trees from before R4 are
//! lifted, and the definitions are put on shelves that the library searches in order.

mod batch;
mod contained;
mod cores;
mod duplicates;
mod edit;
mod folder;
mod json;
mod legacy;
mod library;
mod packages;
mod release;
mod resource;
mod shelf;
mod source;
#[cfg(test)]
mod tests;
mod text;
mod xml;

use std::path::PathBuf;

pub(crate) use library::Library;

use crate::FhirVersion;

/// What to load, and where packages come from.
#[derive(Clone, Debug, Default)]
pub(crate) struct Request {
    /// Paths, or packages as `name@version` or `name#version`.
    pub sources: Vec<String>,
    pub dependencies: Vec<String>,
    /// What relative paths are relative to. Empty is the current directory.
    pub base_dir: PathBuf,
    pub fhir_version: Option<FhirVersion>,
    pub offline: bool,
    /// The FHIR package registry when `None`.
    #[cfg_attr(not(feature = "registry"), allow(dead_code))]
    pub registry: Option<String>,
    /// `~/.fhir/packages` when `None`.
    pub cache_dir: Option<PathBuf>,
    pub lock_file: Option<PathBuf>,
    /// Whether downloads show a progress bar.
    #[cfg_attr(not(feature = "registry"), allow(dead_code))]
    pub progress: bool,
}

/// A settings file as text, in whichever encoding it was saved.
pub(crate) fn decode(file: &str, bytes: &[u8]) -> crate::error::Result<String> {
    match text::decode(bytes) {
        (text, None) => Ok(text.into_owned()),
        (text, Some(fault)) => Err(fault.locate(file, &text)),
    }
}
