//! StructureDefinitions as trees of elements.
//!
//! A specialization becomes a tree of [`BaseElement`]s. A profile becomes a tree of [`Element`]s that hold only what
//! it adds to those. A differential is applied to its parent's tree, and a snapshot to the bare base type.
//! Each row is read through a [`ledger`], so that what no code reads becomes a [`Note`] for the report.

mod adopt;
mod base;
mod choice;
mod contradictions;
mod cross_version;
mod descriptive;
mod element;
mod form;
mod graft;
mod ledger;
mod literal;
mod merge;
mod narrow;
mod navigate;
mod note;
mod paths;
mod primitives;
mod profile;
mod row;
mod rules;
mod statements;
#[cfg(test)]
pub(crate) mod tests;
mod unfold;

use std::cell::{OnceCell, RefCell};
use std::collections::HashMap;
use std::rc::Rc;

pub(crate) use element::{BaseElement, Discriminator, Element, Slicing, TypeRef, Unfolded};
pub(crate) use form::FORM;
pub(crate) use literal::Literal;
pub(crate) use note::{CONTRADICTION, Note};
pub(crate) use profile::Profile;
pub(crate) use row::blank_row;
pub(crate) use rules::{Binding, Constraint, ElementRef, Requirement, Rules, Standing, Strength, Value};

use crate::definition::{Definition, Kind, Lookup, Origin, unversioned};
use crate::error::{Error, Result};
use crate::load::Library;

pub(crate) const CORE: &str = "http://hl7.org/fhir/StructureDefinition/";

/// A resource, data type or logical model.
pub(crate) struct BaseType {
    pub definition: Rc<Definition>,
    pub root: Rc<BaseElement>,
    /// Nearest first.
    pub ancestors: Vec<String>,
    pub notes: Vec<Note>,
}

#[derive(Clone)]
pub(crate) enum Structure {
    Base(Rc<BaseType>),
    Profile(Rc<Profile>),
}

/// Builds each tree once, when it is first needed.
pub(crate) struct Structures<'a> {
    library: &'a Library,
    core: Library,
    built: Trees,
    /// Cross-version extensions, by URL.
    derived: RefCell<HashMap<String, cross_version::Derived>>,
    core_regexes: OnceCell<Vec<primitives::CoreRegex>>,
}

/// An error is the cause alone, to which the caller adds the file and the element.
type Outcome = std::result::Result<(), String>;

/// `None` while the tree is being built.
type Built = Option<Result<Structure>>;

/// By definition. Clones share their trees.
#[derive(Clone, Default)]
pub(crate) struct Trees(Rc<RefCell<HashMap<*const Definition, Built>>>);

impl BaseType {
    pub fn name(&self) -> &str {
        &self.root.name
    }

    /// Its own name, and then its ancestors.
    pub fn lineage(&self) -> impl Iterator<Item = String> {
        std::iter::once(self.name().to_owned()).chain(self.ancestors.clone())
    }

    pub fn is_a(&self, name: &str) -> bool {
        self.name() == name || self.ancestors.iter().any(|ancestor| ancestor == name)
    }

    pub fn is_primitive(&self) -> bool {
        is_primitive(self.name()) && self.definition.origin == Origin::Core
    }

    /// One of the core's abstract types, which stand for any of their descendants.
    pub fn is_abstract(&self) -> bool {
        self.definition.origin == Origin::Core && self.definition.root.is_true("abstract")
    }
}

impl Structure {
    pub fn profile(&self) -> Option<&Rc<Profile>> {
        if let Self::Profile(profile) = self { Some(profile) } else { None }
    }

    pub fn base(&self) -> &Rc<BaseType> {
        match self {
            Self::Base(base) => base,
            Self::Profile(profile) => &profile.base,
        }
    }
}

pub(crate) fn is_primitive(code: &str) -> bool {
    fhir_rules::lexical::Kind::from_name(code).is_some()
}

pub(crate) fn is_constraint(definition: &Definition) -> bool {
    let root = &definition.root;
    let core_parent = root.text("baseDefinition").and_then(|url| unversioned(url).strip_prefix(CORE));
    let is_logical = root.text("kind") == Some("logical");
    match (core_parent.map(|parent| root.text("type") == Some(parent)), root.text("derivation")) {
        // A logical model that derives from a core type defines its own elements, whatever it says of itself.
        (Some(false), _) if is_logical => false,
        // A new type cannot have its parent's name, whatever the definition says of itself.
        (Some(true), _) if !is_logical => true,
        (_, Some(derivation)) => derivation == "constraint",
        (_, None) => !is_logical && root.one("baseDefinition").is_some(),
    }
}

impl<'a> Structures<'a> {
    pub fn new(library: &'a Library) -> Self {
        Self::with_trees(library, Trees::default())
    }

    /// Goes on from the trees that were built from the same library.
    pub fn with_trees(library: &'a Library, built: Trees) -> Self {
        let core = library.without_sources();
        Self { library, core, built, derived: RefCell::default(), core_regexes: OnceCell::new() }
    }

    pub fn of(&self, definition: &Rc<Definition>) -> Result<Structure> {
        let key = Rc::as_ptr(definition);
        if let Some(known) = self.built.0.borrow().get(&key) {
            let cycle = || {
                Error::at(
                    &definition.file,
                    "baseDefinition",
                    format_args!("{} is in a cycle of parents", definition.url),
                )
            };
            return known.clone().unwrap_or_else(|| Err(cycle()));
        }
        self.built.0.borrow_mut().insert(key, None);
        let built = match is_constraint(definition) && !self.lacks_its_model(definition) {
            true => self.constrain(definition).map(|profile| Structure::Profile(Rc::new(profile))),
            false => self.specialize(definition).map(|base| Structure::Base(Rc::new(base))),
        };
        self.built.0.borrow_mut().insert(key, Some(built.clone()));
        built
    }

    /// The definition at a URL, or why it cannot be used, as a sentence for the report.
    pub fn at(&self, canonical: &str) -> std::result::Result<Structure, String> {
        let definition = self.find(canonical).ok_or_else(|| format!("{} is not available", unversioned(canonical)))?;
        // To try now would leave it failed for good, as if its parents were in a cycle.
        if self.is_unfinished(canonical) {
            return Err(format!("{} is a type of one of its own elements", definition.url));
        }
        self.of(&definition).map_err(|error| format!("{} cannot be generated: {error}", definition.url))
    }

    /// Whether the tree of a definition, or of one of its parents, is being built.
    fn is_unfinished(&self, canonical: &str) -> bool {
        let state =
            |definition: Rc<Definition>| self.built.0.borrow().get(&Rc::as_ptr(&definition)).map(Option::is_none);
        self.lineage(canonical).find_map(state).unwrap_or(false)
    }

    pub fn find(&self, canonical: &str) -> Option<Rc<Definition>> {
        // The base types that `fhir-profiles` has compiled in cannot be replaced under a profile.
        let of_core = self.core.find(Kind::Structure, canonical).filter(|found| !is_constraint(found));
        let found = of_core.or_else(|| self.library.find(Kind::Structure, canonical));
        found.or_else(|| Some(self.cross_version(canonical)?.definition))
    }

    /// The definition that a type's code names: one of the core, a URL, or the name of a custom type.
    pub fn find_type(&self, code: &str) -> Option<Rc<Definition>> {
        if code.contains(':') {
            return self.find(code);
        }
        let is_it = |found: &&Rc<Definition>| {
            found.kind == Kind::Structure && !is_constraint(found) && found.root.text("type") == Some(code)
        };
        let in_sources = || self.library.sources().iter().find(is_it).cloned();
        let url = [CORE, code].concat();
        self.core.find(Kind::Structure, &url).or_else(in_sources).or_else(|| self.library.find(Kind::Structure, &url))
    }

    pub fn of_type(&self, code: &str) -> Option<Rc<BaseType>> {
        self.of(&self.find_type(code)?).ok().map(|structure| structure.base().clone())
    }

    pub fn is_a(&self, code: &str, ancestor: &str) -> bool {
        code == ancestor || self.of_type(code).is_some_and(|of_type| of_type.is_a(ancestor))
    }
}
