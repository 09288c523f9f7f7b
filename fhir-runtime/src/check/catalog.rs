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
    global_profiles: GlobalProfiles,
}

/// Pairs of a type of resource and the canonical of a profile.
type GlobalProfiles = &'static [(&'static str, &'static str)];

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
        Self { entries, code_systems, global_profiles: &[] }
    }

    pub const fn with_global_profiles(self, global_profiles: GlobalProfiles) -> Self {
        Self { global_profiles, ..self }
    }

    pub const fn entry<T: Described>() -> CatalogItem {
        CatalogItem { url: T::TABLE.url, shape: T::shape }
    }
}

impl Catalog {
    /// Made once for each catalog.
    pub(super) fn index(self) -> &'static Index {
        static ALL: Cache<[usize; 6], Index> = Cache::new();
        let Self { entries, code_systems, global_profiles } = self;
        let key = [
            entries.as_ptr().addr(),
            entries.len(),
            code_systems.as_ptr().addr(),
            code_systems.len(),
            global_profiles.as_ptr().addr(),
            global_profiles.len(),
        ];
        ALL.get(key, || {
            // Of two with one URL the last counts, and an index finds the first.
            let structures = entries.iter().rev().filter_map(|entry| Some((entry.url?.to_owned(), entry.shape)));
            let systems = Vec::from_iter(listing::read(code_systems).map(|system| (system, OnceLock::new()))).leak();
            let names = |url: &str| [Some(url.to_owned()), url.split_once('|').map(|(url, _)| format!("{url}|*"))];
            let named =
                systems.iter().rev().flat_map(|it| names(it.0.url).into_iter().flatten().map(move |name| (name, it)));
            Index {
                entries,
                global_profiles,
                structures: NameIndex::new(structures.collect()),
                code_systems: NameIndex::new(named.collect()),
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
    global_profiles: GlobalProfiles,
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

    fn global_profiles(&self, resource_type: &str) -> Vec<String> {
        self.index().global_profiles(resource_type)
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

    fn global_profiles(&self, resource_type: &str) -> Vec<String> {
        let of_type = self.global_profiles.iter().filter(|(name, _)| *name == resource_type);
        of_type.map(|(_, profile)| (*profile).to_owned()).collect()
    }

    fn code_system(&self, url: &str) -> Option<&'static CodeSet> {
        let (system, codes) = self.code_systems.get(url)?;
        let url = fhir_rules::naming::unversioned(system.url);
        if url != system.url && system.codes().next().is_none() {
            return self.code_system(url);
        }
        Some(codes.get_or_init(|| {
            let concept = |code| Concept { variant: "", system: url, code, display: "" };
            let concepts = Vec::from_iter(system.codes().map(concept)).leak();
            let ignore_case = Vec::from_iter(system.ignores_case.then_some(url)).leak();
            Box::leak(Box::new(CodeSet::new(url, concepts, &[], ignore_case)))
        }))
    }
}
