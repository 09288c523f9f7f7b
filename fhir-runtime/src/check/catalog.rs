//! Definitions that are compiled into a program.

use std::fmt;
use std::sync::OnceLock;

use fhir_rules::systems::listing;

use super::definitions::{Definitions, Structure};
use super::rule_names::RuleNames;
use crate::support::{Cache, NameIndex};
use crate::table::codes::{CodeSet, Concept};
use crate::table::{Described, Shape};

/// The profiles, extensions and code systems of a generated module, which has one named `CATALOG`.
///
/// [`Options::know_all`](crate::Options::know_all) takes it. A program that does not name it pays nothing for it.
#[derive(Clone, Copy)]
pub struct Catalog {
    entries: &'static [CatalogItem],
    code_systems: &'static str,
}

/// A type by its URL, so that its shape is made only when a value names it.
#[doc(hidden)]
#[derive(Clone, Copy)]
pub struct CatalogItem {
    url: Option<&'static str>,
    shape: fn() -> &'static Shape,
}

#[doc(hidden)]
impl Catalog {
    pub const fn new(entries: &'static [CatalogItem], code_systems: &'static str) -> Self {
        Self { entries, code_systems }
    }

    pub const fn entry<T: Described>() -> CatalogItem {
        CatalogItem { url: T::TABLE.url, shape: T::shape }
    }
}

impl Catalog {
    /// Made once for each catalog.
    pub(super) fn index(self) -> &'static Index {
        static ALL: Cache<[usize; 4], Index> = Cache::new();
        let Self { entries, code_systems } = self;
        let key = [entries.as_ptr().addr(), entries.len(), code_systems.as_ptr().addr(), code_systems.len()];
        ALL.get(key, || {
            // Of two with one URL the last counts, and an index finds the first.
            let structures = entries.iter().rev().filter_map(|entry| Some((entry.url?.to_owned(), entry.shape)));
            let systems = Vec::from_iter(listing::read(code_systems).map(|system| (system, OnceLock::new()))).leak();
            Index {
                entries,
                structures: NameIndex::new(structures.collect()),
                code_systems: NameIndex::new(systems.iter().rev().map(|it| (it.0.url.to_owned(), it)).collect()),
            }
        })
    }
}

impl fmt::Debug for Catalog {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.entries.iter().filter_map(|entry| entry.url)).finish()
    }
}

pub(super) struct Index {
    entries: &'static [CatalogItem],
    structures: NameIndex<fn() -> &'static Shape>,
    code_systems: NameIndex<&'static (listing::System<'static>, OnceLock<&'static CodeSet>)>,
}

impl Index {
    pub fn has_rule(&self, name: &str) -> bool {
        self.entries.iter().any(|entry| RuleNames::of((entry.shape)()).has(name))
    }
}

impl Definitions for Catalog {
    fn structure(&self, url: &str) -> Option<Structure> {
        self.index().structure(url)
    }

    fn code_system(&self, url: &str) -> Option<&'static CodeSet> {
        self.index().code_system(url)
    }

    fn knows_references(&self) -> bool {
        false
    }
}

impl Definitions for Index {
    fn structure(&self, url: &str) -> Option<Structure> {
        self.structures.get(url).map(|shape| Structure(shape()))
    }

    fn knows_references(&self) -> bool {
        false
    }

    fn code_system(&self, url: &str) -> Option<&'static CodeSet> {
        let (system, codes) = self.code_systems.get(url)?;
        Some(codes.get_or_init(|| {
            let concept = |code| Concept { variant: "", system: system.url, code, display: "" };
            let concepts = Vec::from_iter(system.codes().map(concept)).leak();
            let ignore_case = Vec::from_iter(system.ignores_case.then_some(system.url)).leak();
            Box::leak(Box::new(CodeSet::new(system.url, concepts, &[], ignore_case)))
        }))
    }
}
