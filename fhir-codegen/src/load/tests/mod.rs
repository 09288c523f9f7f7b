//! Tests of loading, and the small definitions and packages that they are made of.

pub(super) mod archives;
mod formats;
mod lifting;
pub(super) mod published;
mod sources;

use std::fs;

use flate2::{Compression, write::GzEncoder};
use serde_json::{Value, json};
use tempfile::TempDir;

use super::{Library, Request};
use crate::error::Result;

/// A temporary folder with a package cache of its own.
pub(super) struct Project(pub TempDir);

impl Project {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
        self
    }

    pub fn json(&self, name: &str, content: &Value) -> &Self {
        self.write(name, content.to_string())
    }

    pub fn request(&self, sources: &[&str]) -> Request {
        Request {
            sources: sources.iter().map(Into::into).collect(),
            base_dir: self.0.path().to_owned(),
            cache_dir: Some("cache".into()),
            offline: true,
            ..Request::default()
        }
    }

    pub fn load(&self, sources: &[&str]) -> Result<Library> {
        Library::load(&self.request(sources))
    }
}

pub(super) fn definition(resource_type: &str, url: &str) -> Value {
    json!({ "resourceType": resource_type, "url": url })
}

pub(super) fn with(mut base: Value, more: Value) -> Value {
    base.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    base
}

pub(super) fn manifest(name: &str, version: &str, dependencies: Value) -> Value {
    json!({ "name": name, "version": version, "fhirVersions": ["4.0.1"], "dependencies": dependencies })
}

/// Writes paths as they are given, which `tar` would refuse to do for the bad ones.
pub(super) fn archive(files: &[(&str, &Value)]) -> Vec<u8> {
    let mut builder = tar::Builder::new(GzEncoder::new(Vec::new(), Compression::fast()));
    for (path, content) in files {
        let (mut header, content) = (tar::Header::new_gnu(), content.to_string());
        header.as_old_mut().name[..path.len()].copy_from_slice(path.as_bytes());
        header.set_size(content.len() as u64);
        header.set_cksum();
        builder.append(&header, content.as_bytes()).unwrap();
    }
    builder.into_inner().unwrap().finish().unwrap()
}

pub(super) fn urls(library: &Library) -> Vec<&str> {
    library.sources().iter().map(|definition| definition.url.as_str()).collect()
}

#[track_caller]
pub(super) fn assert_fails<T>(result: Result<T>, parts: &[&str]) {
    let message = result.err().expect("an error").to_string();
    assert!(parts.iter().all(|part| message.contains(part)), "expected {parts:?} in: {message}");
}
