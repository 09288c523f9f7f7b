//! Definitions in order, searchable by URL.

use std::collections::HashMap;
use std::rc::Rc;

use super::versions::starts_with_version;
use super::{duplicates, json};
use crate::definition::{Definition, Kind};

#[derive(Default)]
pub(super) struct Shelf {
    all: Vec<Rc<Definition>>,
    by_url: HashMap<String, Vec<Rc<Definition>>>,
    /// Code systems, by the URL of the value set of all their codes.
    by_value_set: HashMap<String, Rc<Definition>>,
}

impl Shelf {
    pub fn new(mut definitions: Vec<Definition>) -> Self {
        duplicates::sort(&mut definitions);
        let mut shelf = Self::default();
        for definition in definitions.into_iter().map(Rc::new) {
            if let Some(url) = implicit_value_set(&definition) {
                shelf.by_value_set.entry(url).or_insert_with(|| definition.clone());
            }
            shelf.by_url.entry(definition.url.clone()).or_default().push(definition.clone());
            shelf.all.push(definition);
        }
        shelf
    }

    pub fn all(&self) -> &[Rc<Definition>] {
        &self.all
    }

    /// Every version at this URL, the preferred one first.
    pub fn at(&self, kind: Kind, url: &str) -> impl Iterator<Item = &Rc<Definition>> + Clone {
        self.by_url.get(url).into_iter().flatten().filter(move |definition| definition.kind == kind)
    }

    pub fn by_implicit_value_set(&self, url: &str) -> Option<&Rc<Definition>> {
        self.by_value_set.get(url)
    }
}

fn implicit_value_set(definition: &Definition) -> Option<String> {
    match (definition.kind, definition.root.unparsed_json()) {
        (Kind::CodeSystem, Some(text)) => json::header(text, &["valueSet"]).ok()?.remove("valueSet"),
        (Kind::CodeSystem, None) => definition.root.text("valueSet").map(str::to_owned),
        _ => None,
    }
}

/// The first candidate of this version, or else the first whose version begins with it, as `1.4.3` does with `1.4`.
/// Without a version, the first of all.
pub(super) fn choose<'a>(
    mut candidates: impl Iterator<Item = &'a Rc<Definition>> + Clone,
    version: Option<&str>,
) -> Option<Rc<Definition>> {
    let exact = version.and_then(|_| candidates.clone().find(|candidate| candidate.version.as_deref() == version));
    exact.or_else(|| candidates.find(|candidate| has_version(candidate, version))).cloned()
}

pub(super) fn has_version(definition: &Definition, wanted: Option<&str>) -> bool {
    let Some(wanted) = wanted else { return true };
    definition.version.as_deref().is_some_and(|version| {
        // A ballot of `1.0.0` is another version than `1.0.0`.
        let is_ballot = version.strip_prefix(wanted).is_some_and(|rest| rest.starts_with('-'));
        version == wanted || (starts_with_version(version, wanted) && !is_ballot)
    })
}
