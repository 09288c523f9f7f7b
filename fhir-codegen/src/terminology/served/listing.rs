//! The codes that a server has listed.

use std::collections::{BTreeMap, BTreeSet};

use crate::document::Node;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Code {
    pub system: String,
    pub code: String,
}

#[derive(Clone)]
pub(super) struct ListedCode {
    pub display: Option<String>,
    pub is_inactive: bool,
}

/// The codes of a value set that can be chosen. They are sorted, since a server's order may change with each request.
#[derive(Clone, Default)]
pub(super) struct Listing {
    pub codes: BTreeMap<Code, ListedCode>,
    /// Each code system that the server says it used, as `url|version`.
    pub used_systems: BTreeSet<String>,
    /// The server's ValueSet, without its expansion.
    pub about: Node,
}

impl Listing {
    pub fn unite(&mut self, other: Self) {
        for (code, entry) in other.codes {
            self.codes.entry(code).or_insert(entry);
        }
        self.used_systems.extend(other.used_systems);
    }

    pub fn intersect(&mut self, other: Self) {
        self.codes.retain(|code, _| other.codes.contains_key(code));
        self.used_systems.extend(other.used_systems);
    }

    pub fn subtract(&mut self, other: Self) {
        self.codes.retain(|code, _| !other.codes.contains_key(code));
        self.used_systems.extend(other.used_systems);
    }

    /// The versions of a code system that were used.
    pub fn versions_of<'a>(&'a self, system: &'a str) -> impl Iterator<Item = &'a str> {
        self.used_systems.iter().filter_map(move |used| used.strip_prefix(system)?.strip_prefix('|'))
    }
}
