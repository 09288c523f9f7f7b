//! Which value sets become enums or tables.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::rc::Rc;

use super::shipped::ShippedCodes;
use super::{Lowering, Unit};
use crate::definition::{Definition, Kind, Origin, unversioned};
use crate::load::Library;
use crate::model::Key;
use crate::terminology::{Case, Expansion, KnownSystem, Terminology, version};

/// A binding that allows other codes offers those of its value set only up to this many, since each costs build time.
const MOST_OFFERED: usize = 250;

/// The codes that the module defines itself.
#[derive(Default)]
pub(super) struct ModuleCodes {
    pub expansions: BTreeMap<Key, Rc<Expansion>>,
    /// Whole code systems, for thorough checks.
    pub systems: Vec<KnownSystem>,
    /// By a definition's key: a sentence for each version that its rules ask for and do not get.
    pub substitutions: BTreeMap<Key, BTreeSet<String>>,
}

/// The complete code systems among the definitions, by URL. A dependency's are among them where a value set draws on
/// one of several versions, since the dependency's own catalog allows only the codes of the usual one.
pub(crate) fn code_systems(library: &Library, definitions: &[Rc<Definition>]) -> Vec<KnownSystem> {
    let (terminology, given) = (Terminology::new(library), library.given_definitions());
    let systems = definitions.iter().filter(|definition| definition.kind == Kind::CodeSystem);
    let urls: BTreeSet<&str> = systems.map(|system| &*system.url).collect();
    let composes = definitions.iter().filter(|it| it.kind == Kind::ValueSet).flat_map(|it| it.root.all("compose"));
    let included = composes.flat_map(|compose| compose.all("include")).filter_map(|include| include.text("system"));
    let has_versions = |url: &&str| given.iter().filter(|it| it.kind == Kind::CodeSystem && it.url == *url).count() > 1;
    let drawn_on: BTreeSet<&str> = included.map(unversioned).collect();
    let urls: BTreeSet<&str> = urls.into_iter().chain(drawn_on.into_iter().filter(has_versions)).collect();
    urls.into_iter().filter_map(|url| terminology.known_system(url, &given)).collect()
}

impl Lowering<'_> {
    /// The enum or table for a whole value set, or why there is none.
    pub(super) fn codes(&mut self, unit: &Unit, value_set: &str) -> Result<Key, String> {
        let expansion = self.terminology.expand_for_rule(value_set)?;
        self.note_substitutions(unit, value_set, &expansion);
        Ok(self.enum_of(&unit.feature.group, expansion))
    }

    pub(super) fn offered_codes(&mut self, unit: &Unit, value_set: &str) -> Option<Key> {
        let expansion =
            self.terminology.expand(value_set).ok().filter(|expansion| expansion.concepts.len() <= MOST_OFFERED)?;
        Some(self.enum_of(&unit.feature.group, expansion))
    }

    /// A source's value sets get enums even where nothing is bound to them, and so do code systems that have none.
    pub(super) fn offer_codes(&mut self, definition: &Rc<Definition>) {
        let lists_it = |other: &Rc<Definition>| {
            let mut includes = other.root.one("compose").into_iter().flat_map(|compose| compose.all("include"));
            other.kind == Kind::ValueSet && includes.any(|include| include.text("system") == Some(&definition.url))
        };
        let canonical =
            definition.version.iter().fold(definition.url.clone(), |url, version| format!("{url}|{version}"));
        let expansion = match definition.kind {
            Kind::CodeSystem if self.library.sources().iter().any(lists_it) => return,
            Kind::CodeSystem => self.terminology.all_codes(&canonical),
            _ => self.terminology.expand(&canonical),
        };
        if let Some(expansion) = expansion.ok().filter(|expansion| expansion.concepts.len() <= MOST_OFFERED) {
            self.enum_of("", expansion);
        }
    }

    pub(super) fn enum_of(&mut self, group: &str, expansion: Rc<Expansion>) -> Key {
        let release = self.library.fhir_version().module();
        let fits = |shipped: &&ShippedCodes| {
            shipped.features.iter().any(|feature| feature.group == release || feature.group == group)
                && shipped.expansion.codes().eq(expansion.codes())
        };
        let definition = &expansion.definition;
        let fitting = || self.known.codes.get(&definition.url).into_iter().flatten().filter(fits);
        // A core's enum comes first. Of shared versions with the same codes, the one that was asked for does.
        let is_best = |shipped: &&ShippedCodes| {
            self.known.places[&shipped.key].is_shipped || shipped.expansion.definition.version == definition.version
        };
        if let Some(shipped) = fitting().find(is_best).or_else(|| fitting().next()) {
            return shipped.key.clone();
        }
        // Keys of different modules must differ, also for one value set. A code system may have a value set's URL.
        let version = definition.version.as_deref().unwrap_or_default();
        let part = format!("codes {} {version} {:?}", self.mark, definition.kind);
        let key = Key::of(&expansion.definition, &part);
        let kept = self.codes.expansions.entry(key.clone()).or_insert_with(|| expansion.clone());
        // A terminology server has given the codes that an offered enum took from other versions.
        if !kept.substitutions.is_empty() && expansion.substitutions.is_empty() {
            *kept = expansion;
        }
        key
    }

    /// The enum that a `code` with a required binding is.
    ///
    /// The codes of a table stay text, and so do those of a system which says that case does not matter.
    pub(super) fn enum_of_value_set(&mut self, unit: &Unit, value_set: &str) -> Option<Key> {
        let expansion = self.terminology.expand_for_rule(value_set).ok()?;
        if expansion.is_table() || expansion.concepts.iter().any(|concept| concept.case == Case::Insensitive) {
            return None;
        }
        self.note_substitutions(unit, value_set, &expansion);
        Some(self.enum_of(&unit.feature.group, expansion))
    }

    /// Whether every code of one enum is a code of another.
    pub(super) fn is_subset(&self, narrow: &Key, wide: &Key) -> bool {
        let (Some(narrow), Some(wide)) = (self.expansion_of(narrow), self.expansion_of(wide)) else { return false };
        let wide: HashSet<&str> = wide.codes().map(|(_, code)| code).collect();
        narrow.codes().all(|(_, code)| wide.contains(code))
    }

    fn expansion_of(&self, key: &Key) -> Option<&Rc<Expansion>> {
        let shipped = || self.known.codes.get(&key.url)?.iter().find(|shipped| shipped.key == *key);
        self.codes.expansions.get(key).or_else(|| Some(&shipped()?.expansion))
    }

    fn note_substitutions(&mut self, unit: &Unit, value_set: &str, expansion: &Expansion) {
        // The core's definitions belong together as they are, and guides cite them by the version of FHIR.
        if unit.definition.origin == Origin::Core {
            return;
        }
        let found = &expansion.definition;
        let is_release = |wanted: &&str| wanted.parse().ok() == Some(self.library.fhir_version());
        let wanted =
            version::of_canonical(value_set).filter(|wanted| found.origin != Origin::Core || !is_release(wanted));
        let within =
            expansion.substitutions.iter().map(|sentence| format!("in the value set {}, {sentence}", found.url));
        for sentence in version::substitution(wanted, found).into_iter().chain(within) {
            self.codes.substitutions.entry(Key::of(&unit.definition, "")).or_default().insert(sentence);
        }
    }
}
