//! Which definition a canonical means.

use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

use super::packages::{Query, Reach};
use super::shelf::{choose, has_version};
use super::{Library, succession};
use crate::definition::{Definition, Kind, Lookup, Origin, Package};
use crate::terminology::Expansions;

/// What lookups have found so far.
#[derive(Default)]
pub(super) struct Answers {
    found: HashMap<Question, Option<Rc<Definition>>>,
    pinned: HashMap<Rc<Package>, HashMap<Question, String>>,
    /// For a version that is missing: what the package that first asked for it has at the URL.
    substitutes: HashMap<Question, Rc<Definition>>,
    pub warnings: BTreeSet<String>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Question {
    kind: Kind,
    canonical: String,
}

impl Question {
    fn url(&self) -> &str {
        self.canonical.split_once('|').map_or(&self.canonical, |(url, _)| url)
    }

    fn version(&self) -> Option<&str> {
        self.canonical.split_once('|').map(|(_, version)| version).filter(|version| !matches!(*version, "" | "*"))
    }

    fn without_version(&self) -> Self {
        Self { kind: self.kind, canonical: self.url().to_owned() }
    }

    fn query<'a>(&'a self, reach: Reach, given: &'a [Rc<Definition>]) -> Query<'a> {
        Query { kind: self.kind, url: self.url(), version: self.version(), reach, given }
    }
}

impl Lookup for Library {
    fn find(&self, kind: Kind, canonical: &str) -> Option<Rc<Definition>> {
        let question = Question { kind, canonical: canonical.to_owned() };
        if self.declared.is_none() {
            let of_core = || self.core.at(kind, question.url());
            return choose(of_core(), question.version()).or_else(|| of_core().next().cloned());
        }
        self.answer(&question).or_else(|| self.fall_back(&question))
    }

    fn pinned(&self, from: &Definition, kind: Kind, canonical: &str) -> String {
        let Some(package) = from.package.as_ref().filter(|_| self.declared.is_some()) else {
            return canonical.to_owned();
        };
        let question = Question { kind, canonical: canonical.to_owned() };
        if let Some(known) = self.answers.borrow().pinned.get(package).and_then(|pinned| pinned.get(&question)) {
            return known.clone();
        }
        let pinned = self.pin(package, &question).unwrap_or_else(|| canonical.to_owned());
        if question.version().is_some()
            && self.answer(&question).is_none()
            && let Some(nearest) = self.pin(package, &question.without_version())
            && let Some(substitute) = self.find(kind, &nearest)
        {
            self.answers.borrow_mut().substitutes.entry(question.clone()).or_insert(substitute);
        }
        self.answers.borrow_mut().pinned.entry(Rc::clone(package)).or_default().insert(question, pinned.clone());
        pinned
    }

    fn expansions(&self) -> Option<&Expansions> {
        self.expansions.as_ref()
    }

    fn find_by_implicit_value_set(&self, url: &str) -> Option<Rc<Definition>> {
        let found = [&self.sources, &self.dependencies, &*self.core]
            .iter()
            .find_map(|shelf| shelf.by_implicit_value_set(url))?;
        // A declared package may have a newer form of the core's code system.
        if found.origin == Origin::Core { self.find(Kind::CodeSystem, &found.url) } else { Some(Rc::clone(found)) }
    }
}

impl Library {
    /// The definition of the version that is asked for, and no other.
    fn answer(&self, question: &Question) -> Option<Rc<Definition>> {
        let known = self.answers.borrow().found.get(question).cloned();
        let found = known.unwrap_or_else(|| {
            let found = self.search(question);
            self.answers.borrow_mut().found.insert(question.clone(), found.clone());
            found
        });
        found.or_else(|| {
            let contained = self.declared.as_ref()?.borrow().contained(question.kind, question.url());
            contained.filter(|contained| has_version(contained, question.version()))
        })
    }

    fn search(&self, question: &Question) -> Option<Rc<Definition>> {
        let (kind, url, version) = (question.kind, question.url(), question.version());
        let given = self.given(question);
        let declared = |reach| self.declared.as_ref()?.borrow_mut().find(question.query(reach, &given));
        let available = given.iter().chain(self.core.at(kind, url)).chain(self.contained.at(kind, url));
        match (choose(available, version), self.in_core(question)) {
            (Some(found), _) if version.is_some() || found.origin != Origin::Core => Some(found),
            (Some(core), _) if succession::is_base_type(&core) => Some(core),
            (Some(core), _) => {
                declared(Reach::Successors).filter(|newer| succession::replaces(newer, &core)).or(Some(core))
            }
            // Guides cite the core's definitions by the version of FHIR, also those that have a version of their own.
            (None, Some(core)) if version.is_some_and(|version| self.is_release(version, &core)) => {
                declared(Reach::Successors).filter(|_| !succession::is_base_type(&core)).or(Some(core))
            }
            (None, Some(core)) if succession::is_base_type(&core) => None,
            (None, _) => declared(Reach::All),
        }
    }

    /// Takes another version than the one that is asked for, and says so.
    fn fall_back(&self, question: &Question) -> Option<Rc<Definition>> {
        question.version()?;
        let substitute = self.answers.borrow().substitutes.get(question).cloned();
        let found = substitute.or_else(|| self.answer(&question.without_version()))?;
        // A stub lists no codes, so its version changes nothing.
        if found.root.text("content") != Some("not-present") {
            let which = found
                .version
                .as_ref()
                .map_or("one without a version".to_owned(), |version| format!("version {version}"));
            let home = if found.origin == Origin::Core { "the core" } else { &found.file };
            let warning = format!("{} is not available: {which} is used in its place, from {home}", question.canonical);
            self.answers.borrow_mut().warnings.insert(warning);
        }
        Some(found)
    }

    /// The canonical that a package means, if `find` needs another to get there.
    fn pin(&self, package: &Package, question: &Question) -> Option<String> {
        let (plain, core) = (self.answer(question), self.in_core(question));
        let reach = match &plain {
            _ if core.as_deref().is_some_and(succession::is_base_type) => return None,
            Some(_) if question.version().is_some() => return None,
            // A loose file is given to replace what packages have.
            Some(plain) if plain.origin != Origin::Core && plain.package.is_none() => return None,
            Some(plain) if self.given(question).iter().any(|given| Rc::ptr_eq(given, plain)) => Reach::Given,
            Some(_) if core.is_some() => Reach::Successors,
            _ => Reach::All,
        };
        let given = self.given(question);
        let meant = self.declared.as_ref()?.borrow_mut().find_from(package, question.query(reach, &given))?;
        if plain.as_ref().is_some_and(|plain| plain.version == meant.version || overrides(plain, &meant)) {
            return None;
        }
        let is_given = given.iter().any(|given| Rc::ptr_eq(given, &meant));
        let meant = match core {
            Some(core) if !is_given && question.version().is_none() && !succession::replaces(&meant, &core) => core,
            _ => meant,
        };
        if plain.is_some_and(|plain| Rc::ptr_eq(&plain, &meant)) {
            return None;
        }
        let canonical = match question.version() {
            Some(_) => question.canonical.clone(),
            None => format!("{}|{}", question.url(), meant.version.as_ref()?),
        };
        // A search from the sources may not get as far as this package.
        let mut answers = self.answers.borrow_mut();
        answers
            .found
            .entry(Question { kind: question.kind, canonical: canonical.clone() })
            .or_default()
            .get_or_insert(meant);
        Some(canonical)
    }

    /// What the sources and the given dependencies have at the URL, in the order of preference.
    fn given(&self, question: &Question) -> Vec<Rc<Definition>> {
        [&self.sources, &self.dependencies]
            .iter()
            .flat_map(|shelf| shelf.at(question.kind, question.url()))
            .cloned()
            .collect()
    }

    fn in_core(&self, question: &Question) -> Option<Rc<Definition>> {
        self.core.at(question.kind, question.url()).next().cloned()
    }

    /// `4.0.0` counts for R4 too, but HL7's terminology has a version of that name.
    fn is_release(&self, version: &str, core: &Definition) -> bool {
        let is_near = || version.parse().is_ok_and(|release: crate::FhirVersion| release == self.fhir_version());
        version == self.fhir_version().to_string() || (core.url.starts_with("http://hl7.org/fhir/") && is_near())
    }
}

/// A source wins over every other package, but not over another version of itself.
fn overrides(plain: &Definition, meant: &Definition) -> bool {
    let name = |definition: &Definition| definition.package.as_ref().map(|package| package.name.clone());
    plain.origin == Origin::Source && meant.origin != Origin::Source && name(plain) != name(meant)
}
