//! Definitions in order, searchable by URL.

use std::rc::Rc;

use super::duplicates;
use crate::definition::{Definition, Kind};

#[derive(Default)]
pub(super) struct Shelf(Vec<Rc<Definition>>);

impl Shelf {
    pub fn new(mut definitions: Vec<Definition>) -> Self {
        duplicates::sort(&mut definitions);
        Self(definitions.into_iter().map(Rc::new).collect())
    }

    pub fn all(&self) -> &[Rc<Definition>] {
        &self.0
    }

    /// Every version at this URL, the preferred one first.
    pub fn at(&self, kind: Kind, url: &str) -> impl Iterator<Item = &Rc<Definition>> + Clone {
        let start = self.0.partition_point(|definition| (definition.kind, definition.url.as_str()) < (kind, url));
        self.0[start..].iter().take_while(move |definition| definition.kind == kind && definition.url == url)
    }
}

/// The first candidate of this version, or else the first.
pub(super) fn choose<'a>(
    mut candidates: impl Iterator<Item = &'a Rc<Definition>> + Clone,
    version: Option<&str>,
) -> Option<Rc<Definition>> {
    let exact = candidates.clone().find(|candidate| version.is_some() && candidate.version.as_deref() == version);
    exact.or_else(|| candidates.next()).cloned()
}
