//! Expands value sets offline. The answer is the whole set, or the reason why that is not known.

mod code_system;
mod compose;
mod editions;
mod filter;
mod members;
mod ready;
mod served;
#[cfg(test)]
mod tests;
pub(crate) mod version;

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use crate::definition::{Definition, Kind, Lookup, unversioned};
use code_system::CodeSystem;
pub(crate) use code_system::ordinal;
pub(crate) use editions::KnownSystem;
use members::Members;
#[cfg(feature = "validate")]
pub(crate) use served::CodeQuery;
pub(crate) use served::{ExpansionSettings, Expansions, is_saved_expansion};

/// A value, or a sentence for the report that says why it is not known offline.
type Known<T> = Result<T, String>;
type Cache<T> = RefCell<HashMap<String, Rc<T>>>;

/// A value set with more codes is a table. The time to compile an enum grows faster than its size: docs/measurements has the figures.
const MOST_VARIANTS: usize = 50_000;

/// Every code of a value set, in the order of its definition, each once.
#[derive(Debug)]
pub(crate) struct Expansion {
    /// The value set, or the code system if that stands for all of its codes.
    pub definition: Rc<Definition>,
    pub concepts: Vec<Concept>,
    /// A sentence for each version that its rules name, and for which another had to stand in.
    pub substitutions: Vec<String>,
    /// It is no value set, but the options that a question lists.
    pub is_of_question: bool,
}

impl Expansion {
    /// Whether it is too large for an enum.
    pub fn is_table(&self) -> bool {
        self.concepts.len() > MOST_VARIANTS
    }

    /// Each system and code.
    pub fn codes(&self) -> impl Iterator<Item = (&str, &str)> {
        self.concepts.iter().map(|concept| (&*concept.system, &*concept.code))
    }
}

#[derive(Debug, PartialEq)]
pub(crate) struct Concept {
    pub system: String,
    pub code: String,
    pub display: Option<String>,
    /// Its designation in English.
    pub english: Option<String>,
    pub definition: Option<String>,
    pub case: Case,
    /// The nearest is-a ancestors that are in the same expansion, as indices into it.
    pub parents: Vec<usize>,
    /// What it counts in a score.
    pub ordinal: Option<f64>,
}

impl Concept {
    pub fn matches_any_case(&self) -> bool {
        self.case != Case::Sensitive
    }
}

/// What a code system says in `caseSensitive`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Case {
    Sensitive,
    /// Its codes are sent as it spells them, and accepted in any case.
    Unstated,
    Insensitive,
}

pub(crate) struct Terminology<'a> {
    lookup: &'a dyn Lookup,
    expansions: Cache<Expansion>,
    members: Cache<Members>,
    code_systems: Cache<CodeSystem>,
    /// The chain of imports that is being followed.
    importing: RefCell<Vec<String>>,
}

impl<'a> Terminology<'a> {
    pub fn new(lookup: &'a dyn Lookup) -> Self {
        Self {
            lookup,
            expansions: Cache::default(),
            members: Cache::default(),
            code_systems: Cache::default(),
            importing: RefCell::default(),
        }
    }

    /// The whole value set, never a part. Abstract codes are left out unless the value set lists them.
    pub fn expand(&self, canonical: &str) -> Known<Rc<Expansion>> {
        cached(&self.expansions, canonical, || {
            let definition = self.value_set(canonical)?;
            self.members(&definition)?.to_expansion(definition)
        })
    }

    /// Every code of a complete code system, abstract ones too.
    pub fn all_codes(&self, code_system: &str) -> Known<Rc<Expansion>> {
        let system = self.complete_code_system(code_system, &[])?;
        Members::of(&system, 0..system.entries.len()).to_expansion(system.definition.clone()).map(Rc::new)
    }

    /// A value set, or the code system that names it as its implicit one.
    fn value_set(&self, canonical: &str) -> Known<Rc<Definition>> {
        let url = unversioned(canonical);
        self.lookup
            .find(Kind::ValueSet, canonical)
            .or_else(|| self.lookup.find_by_implicit_value_set(url))
            .ok_or_else(|| format!("the value set {canonical} is not available"))
    }

    fn members(&self, definition: &Rc<Definition>) -> Known<Rc<Members>> {
        let canonical = versioned(&definition.url, definition.version.as_deref());
        cached(&self.members, &format!("{:?} {canonical}", definition.kind), || {
            if definition.kind == Kind::CodeSystem {
                let system = self.complete_code_system(&canonical, &[])?;
                return Ok(Members::of(&system, 0..system.entries.len()).selectable());
            }
            if self.importing.borrow().contains(&canonical) {
                return Err(format!("the value set {} imports itself", definition.url));
            }
            self.importing.borrow_mut().push(canonical.clone());
            let composed = self.compose(definition);
            self.importing.borrow_mut().pop();
            // The rules come first, because a stored expansion may be stale.
            match (composed, definition.root.one("expansion")) {
                (Err(reason), Some(expansion)) => self
                    .ready(&definition.root, expansion)
                    .map_err(|fault| format!("{reason}, and the expansion in {} {fault}", definition.url)),
                // It was made from the right versions.
                (Ok(composed), Some(expansion)) if !composed.substitutions.is_empty() => {
                    Ok(self.ready(&definition.root, expansion).unwrap_or(composed))
                }
                (composed, _) => composed,
            }
        })
    }

    fn code_system(&self, canonical: &str, supplements: &[&str]) -> Known<Rc<CodeSystem>> {
        cached(&self.code_systems, &format!("{canonical} {}", supplements.join(" ")), || {
            let find = |canonical: &str| self.lookup.find(Kind::CodeSystem, canonical);
            let definition = find(canonical).ok_or_else(|| format!("the code system {canonical} is not available"))?;
            // A supplement adds no codes, so one that is missing matters only to a filter on its properties.
            let supplements: Vec<_> = supplements.iter().copied().filter_map(find).collect();
            Ok(CodeSystem::new(definition, &supplements))
        })
    }

    fn complete_code_system(&self, canonical: &str, supplements: &[&str]) -> Known<Rc<CodeSystem>> {
        let system = self.code_system(canonical, supplements)?;
        let root = &system.definition.root;
        let fault = match root.text("content") {
            Some("complete") if root.is_true("compositional") => "has a grammar that forms further codes".to_owned(),
            Some("complete") if system.entries.is_empty() => "lists no codes".to_owned(),
            Some("complete") => return Ok(system),
            Some(content) => format!("is not complete (its content is `{content}`)"),
            None => "does not say that it is complete".to_owned(),
        };
        Err(format!("the code system {canonical} {fault}"))
    }
}

/// Failures are not kept: within a cycle they depend on where the expansion began.
fn cached<T>(cache: &Cache<T>, key: &str, make: impl FnOnce() -> Known<T>) -> Known<Rc<T>> {
    if let Some(value) = cache.borrow().get(key) {
        return Ok(value.clone());
    }
    let value = Rc::new(make()?);
    cache.borrow_mut().insert(key.to_owned(), value.clone());
    Ok(value)
}

fn versioned(url: &str, version: Option<&str>) -> String {
    version.filter(|version| *version != "*").map_or_else(|| url.to_owned(), |version| format!("{url}|{version}"))
}
