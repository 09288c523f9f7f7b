//! Which value sets become enums.

use std::rc::Rc;

use super::{Lowering, Unit};
use crate::definition::{Definition, Kind};
use crate::model::Key;
use crate::structure::Rules;
use crate::terminology::Expansion;

/// A binding that allows other codes offers its own only up to this many, since each costs build time.
const MOST_OFFERED: usize = 250;

impl Lowering<'_> {
    /// The enum for a whole value set, or why there is none.
    pub(super) fn codes(&mut self, unit: &Unit, value_set: &str) -> Result<Key, String> {
        let expansion = self.terminology.expand(value_set)?;
        Ok(self.enum_of(&unit.feature, expansion))
    }

    pub(super) fn offered_codes(&mut self, unit: &Unit, value_set: &str) -> Option<Key> {
        let expansion =
            self.terminology.expand(value_set).ok().filter(|expansion| expansion.concepts.len() <= MOST_OFFERED)?;
        Some(self.enum_of(&unit.feature, expansion))
    }

    /// A source's own value sets get enums even where nothing is bound to them, and so do code systems that have none.
    pub(super) fn offer_codes(&mut self, definition: &Rc<Definition>) {
        let lists_it = |other: &Rc<Definition>| {
            let mut includes = other.root.one("compose").into_iter().flat_map(|compose| compose.all("include"));
            other.kind == Kind::ValueSet && includes.any(|include| include.text("system") == Some(&definition.url))
        };
        let expansion = match definition.kind {
            Kind::CodeSystem if self.library.sources().iter().any(lists_it) => return,
            Kind::CodeSystem => self.terminology.all_codes(&definition.url),
            _ => self.terminology.expand(&definition.url),
        };
        if let Some(expansion) = expansion.ok().filter(|expansion| expansion.concepts.len() <= MOST_OFFERED) {
            self.enum_of("", expansion);
        }
    }

    fn enum_of(&mut self, feature: &str, expansion: Rc<Expansion>) -> Key {
        let release = self.library.fhir_version().module();
        if let Some((key, shipped, features)) = self.known.codes.get(&expansion.definition.url)
            && (features.contains(release) || features.contains(feature))
            && shipped.codes().eq(expansion.codes())
        {
            return key.clone();
        }
        // Keys of different modules must differ, also for one value set.
        let part = format!(
            "codes {} {}",
            self.known.places.len(),
            expansion.definition.version.as_deref().unwrap_or_default()
        );
        let key = Key::of(&expansion.definition, &part);
        self.codes.entry(key.clone()).or_insert(expansion);
        key
    }

    pub(super) fn enum_for(&mut self, unit: &Unit, rules: &Rules, type_code: &str) -> Option<Key> {
        self.enum_of_value_set(unit, rules.required_value_set().filter(|_| type_code == "code")?)
    }

    /// The enum that a `code` with a required binding is. Codes that match in any case stay text, to be written back as read.
    pub(super) fn enum_of_value_set(&mut self, unit: &Unit, value_set: &str) -> Option<Key> {
        let expansion = self.terminology.expand(value_set).ok()?;
        expansion.concepts.iter().all(|concept| concept.case_sensitive).then(|| self.enum_of(&unit.feature, expansion))
    }

    /// Whether every code of one enum is a code of another.
    pub(super) fn is_subset(&self, narrow: &Key, wide: &Key) -> bool {
        let of = |key: &Key| {
            self.codes.get(key).or_else(|| self.known.codes.get(&key.url).map(|(_, expansion, _)| expansion))
        };
        of(narrow).zip(of(wide)).is_some_and(|(narrow, wide)| {
            narrow.concepts.iter().all(|ours| wide.concepts.iter().any(|theirs| theirs.code == ours.code))
        })
    }
}
