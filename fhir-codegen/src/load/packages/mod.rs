//! FHIR packages: their names, the shared cache, the registry and the lock file.

pub(crate) mod archive;
mod cache;
mod checksum;
mod contents;
mod dependencies;
mod id;
#[cfg(feature = "registry")]
mod install;
mod likelihood;
mod lock;
mod manifest;
#[cfg(feature = "registry")]
mod registry;
mod store;
#[cfg(all(test, feature = "registry"))]
mod tests;

pub(super) use dependencies::{Dependencies, Given, Query, Reach};
pub(super) use id::PackageId;
pub(super) use manifest::{MANIFEST, Manifest};
pub(super) use store::Store;
