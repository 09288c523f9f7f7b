//! Bulk Data: `$export` with its files, and `$import`.
//!
//! Both start a [`Job`] on the server, which the client then polls. See [`Client::start_export`](super::Client::start_export)
//! and [`Client::start_import`](super::Client::start_import).

mod blocking;
mod download;
mod export;
mod folder;
mod import;
mod job;
mod manifest;
mod outcomes;
mod resources;

pub use export::Export;
pub use folder::Saved;
pub use import::Imported;
pub use job::{Job, Progress};
pub use manifest::{File, Manifest};
pub use resources::{AsyncResources, Resources};
