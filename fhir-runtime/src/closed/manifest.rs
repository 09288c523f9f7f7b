//! Holds a manifest against the files of its set.
//!
//! A manifest is a Parameters in which a parameter has a part for a type of resource and one for a URL, as the inputs of
//! the bulk `$import` operations have.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path as FilePath, PathBuf};

use crate::issue::{Issue, IssueKind, Path};
use crate::table::Node;

/// The types of the resources in each file.
#[derive(Default)]
pub(super) struct Files(BTreeMap<PathBuf, BTreeSet<String>>);

/// One line of a manifest.
struct Listed<'a> {
    position: usize,
    resource_type: &'a str,
    /// The last segment of its URL.
    name: &'a str,
}

fn listed(resource: Node<'_>) -> impl Iterator<Item = Listed<'_>> {
    let parameters = resource.child("parameter").filter(move |_| resource.type_name() == "Parameters");
    parameters.enumerate().filter_map(|(position, parameter)| {
        let part = |names: [&str; 2]| {
            let mut parts = parameter.child("part");
            parts.find(|part| part.text_of("name").is_some_and(|name| names.contains(&name)))?.text_of("value")
        };
        let name = part(["resourceUrl", "url"])?.split(['?', '#']).next()?.rsplit('/').next()?;
        Some(Listed { position, resource_type: part(["resourceType", "type"])?, name })
    })
}

pub(super) fn is_manifest(resource: Node<'_>) -> bool {
    listed(resource).next().is_some()
}

/// The name without `.gz`, if it is that of an NDJSON file.
fn ndjson_name(name: &str) -> Option<&str> {
    Some(name.strip_suffix(".gz").unwrap_or(name)).filter(|name| name.contains(".ndjson") || name.contains(".jsonl"))
}

impl Files {
    pub fn note(&mut self, file: &FilePath, resource_type: &str) {
        if !self.0.get(file).is_some_and(|types| types.contains(resource_type)) {
            self.0.entry(file.to_owned()).or_default().insert(resource_type.to_owned());
        }
    }

    /// Nothing for a resource that is no manifest.
    pub fn check(&self, resource: Node<'_>, path: &Path<'_>) -> Vec<Issue> {
        // A signed URL need not show its file's name. Those take the files that the others leave.
        let (named, unnamed): (Vec<_>, Vec<_>) = listed(resource).partition(|line| ndjson_name(line.name).is_some());
        if named.is_empty() && unnamed.is_empty() {
            return Vec::new();
        }
        let files = self.0.iter().filter_map(|(file, types)| Some((ndjson_name(file.file_name()?.to_str()?)?, types)));
        let (mut unlisted, mut issues) = (Vec::from_iter(files), Vec::new());
        for Listed { position, resource_type, name } in named.into_iter().chain(unnamed) {
            let has_its_type = |types: &BTreeSet<String>| types.iter().eq([resource_type]);
            let found = unlisted.iter().position(|(file, types)| match ndjson_name(name) {
                Some(name) => *file == name,
                None => has_its_type(types),
            });
            let message = match found.map(|found| unlisted.remove(found)) {
                Some((_, types)) if has_its_type(types) => continue,
                Some((file, _)) => format!("{file} has resources of another type than this says"),
                None => "no file with resources is there for this, or the file is listed twice".to_owned(),
            };
            let location = path.child("parameter").at(position).location();
            issues.push(Issue::error(location, IssueKind::Manifest, message).about(name));
        }
        let is_missing =
            |(file, _)| Issue::error(path.location(), IssueKind::Manifest, format!("it does not list {file}"));
        issues.extend(unlisted.into_iter().map(is_missing));
        issues
    }
}
