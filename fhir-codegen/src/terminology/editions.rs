//! The codes that thorough checks allow in a code system, of which several versions may be available.

use std::rc::Rc;

use super::compose::system_of;
use super::members::Members;
use super::{Expansion, Terminology, versioned};
use crate::definition::{Definition, Kind, Origin};

#[derive(Clone)]
pub(crate) struct KnownSystem {
    /// For a coding without a version: the codes of the usual version, and of those that a given value set names.
    pub usual: Rc<Expansion>,
    /// Each available version. None if the system states none, or is the core's, which guides cite in many ways.
    pub versions: Vec<Rc<Expansion>>,
}

impl Terminology<'_> {
    /// `None` unless its usual version is complete. `given` are the definitions that the user gave.
    pub fn known_system(&self, url: &str, given: &[Rc<Definition>]) -> Option<KnownSystem> {
        let usual = self.complete_code_system(url, &[]).ok()?;
        let others = given.iter().filter(|other| other.kind == Kind::CodeSystem && other.url == url);
        let mut members = Members::of(&usual, 0..usual.entries.len());
        let mut versions: Vec<Rc<Expansion>> = Vec::new();
        for definition in [&usual.definition].into_iter().chain(others).filter(|it| it.origin != Origin::Core) {
            let canonical = versioned(url, definition.version.as_deref());
            let is_new = !versions.iter().any(|known| known.definition.version == definition.version);
            if is_new
                && definition.version.is_some()
                && let Ok(system) = self.complete_code_system(&canonical, &[])
            {
                if !Rc::ptr_eq(definition, &usual.definition) && is_named(given, definition) {
                    members = members.union(Members::of(&system, 0..system.entries.len()));
                }
                versions.extend(self.all_codes(&canonical).ok());
            }
        }
        Some(KnownSystem { usual: Rc::new(members.to_expansion(usual.definition.clone()).ok()?), versions })
    }
}

/// Whether one of the value sets includes codes of this version.
fn is_named(given: &[Rc<Definition>], system: &Definition) -> bool {
    let composes = given.iter().filter(|it| it.kind == Kind::ValueSet).flat_map(|it| it.root.all("compose"));
    composes.flat_map(|compose| compose.all("include")).filter_map(system_of).any(|named| {
        named.split_once('|').is_some_and(|(url, version)| {
            url == system.url && super::version::substitution(Some(version), system).is_none()
        })
    })
}
