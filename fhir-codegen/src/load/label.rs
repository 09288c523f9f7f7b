//! How messages name files. They end up in `report.json`, which must be the same on every machine.

use std::path::{Component, Path};

use super::Request;

/// A path inside the project is named as it was given. Any other is named by its end: its last part, or as many as
/// tell it from the other sources.
pub(super) fn of_source(source: &Path, request: &Request) -> String {
    let parts = names(source);
    if source.components().all(|part| matches!(part, Component::Normal(_) | Component::CurDir)) && !parts.is_empty() {
        return parts.join("/");
    }
    let others: Vec<_> = request
        .sources
        .iter()
        .chain(&request.dependencies)
        .map(|other| names(other))
        .filter(|other| *other != parts)
        .collect();
    let mut ends = (0..parts.len()).rev().map(|start| &parts[start..]);
    match ends.find(|end| !others.iter().any(|other| other.ends_with(end))).unwrap_or(&parts) {
        [] => ".".to_owned(),
        end => end.join("/"),
    }
}

/// The `package` folder of a package in the cache, as `name#version/package`.
pub(super) fn of_cached(package: &Path) -> String {
    let parts = names(package);
    parts[parts.len().saturating_sub(2)..].join("/")
}

pub(super) fn below(label: &str, path: &Path) -> String {
    format!("{label}/{}", names(path).join("/"))
}

fn names(path: &Path) -> Vec<String> {
    let names = path.components().filter(|part| matches!(part, Component::Normal(_)));
    names.map(|name| name.as_os_str().to_string_lossy().into_owned()).collect()
}
