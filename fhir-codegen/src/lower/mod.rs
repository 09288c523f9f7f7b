//! Lowers trees of elements to the model: decides each Rust type, and how each rule is held.

mod any_binding;
mod any_resource;
mod base;
mod boxing;
mod codes;
mod contradictions;
mod discriminate;
mod docs;
mod features;
mod finish;
mod form;
mod gap;
mod growing_core;
mod item_type;
mod ledger;
mod loosening;
mod must_support;
mod naming;
mod operation;
mod optional;
mod optional_slices;
mod overlap;
mod profile;
mod rules;
mod shipped;
mod slices;
mod targets;
#[cfg(test)]
mod tests;
mod thorough;
mod type_errors;
mod unchecked;

use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

pub(crate) use codes::code_systems;
pub(crate) use optional::put_behind_feature;
pub(crate) use shipped::{Shared, Shipped};

use crate::definition::{Definition, Kind, Origin};
use crate::error::Result;
use crate::load::Library;
use crate::model::{Contradiction, Def, Feature, Item, ItemKind, Key, Module, Thorough, Unenforced};
use crate::names::Scope;
use crate::renames::Renames;
use crate::structure::{CONTRADICTION, Note, Structure, Structures, is_constraint};
use crate::terminology::Terminology;
use gap::Gap;
pub(crate) use growing_core::GrowingCore;
#[cfg(feature = "validate")]
pub(crate) use loosening::{Shortfall, shortfalls};
use unchecked::Unchecked;

struct Lowering<'a> {
    library: &'a Library,
    structures: Structures<'a>,
    terminology: Terminology<'a>,
    renames: &'a Renames,
    /// Starts as what is shipped, and grows with the module.
    known: Shipped,
    /// Where the resources come from that `known` lacks.
    core: Option<&'a mut GrowingCore>,
    is_core: bool,
    /// Sets the keys of this module's codes apart from those of the modules that it builds on.
    mark: String,
    /// Off where nothing is emitted, since a field's docs expand the value sets of its optional bindings.
    documents_fields: bool,
    reached: BTreeSet<Key>,
    waiting: Vec<Rc<Definition>>,
    items: Vec<Item>,
    failed: Vec<(String, crate::Error)>,
    codes: codes::ModuleCodes,
    negations: contradictions::Negations,
}

/// The state of lowering one definition.
struct Unit {
    definition: Rc<Definition>,
    /// The feature of its base type. It uses the core's enums that this feature's group has.
    feature: Feature,
    thorough: Vec<Thorough>,
    unenforced: Vec<Unenforced>,
    contradictions: Vec<Contradiction>,
    notes: Vec<String>,
    /// The warnings that have no place in a struct yet.
    unchecked: Vec<Unchecked>,
    ledger: ledger::Ledger,
    /// The struct that holds the rules below an element of a profile, by that profile's URL and the element's id.
    structs: HashMap<(String, String), Key>,
}

/// The types that are nested in one struct.
struct Nest {
    names: Scope,
    defs: Vec<Def>,
}

impl Nest {
    /// A root's nested types share a module with it.
    fn beside(root: Option<&str>) -> Self {
        let mut names = Scope::of_types();
        root.into_iter().for_each(|root| drop(names.of_type(&[root.to_owned()], &[])));
        Self { names, defs: Vec::new() }
    }
}

impl Unit {
    fn new(definition: &Rc<Definition>, feature: Feature) -> Self {
        Self {
            definition: definition.clone(),
            feature,
            thorough: Vec::new(),
            unenforced: Vec::new(),
            contradictions: Vec::new(),
            notes: definition.notes.clone(),
            unchecked: Vec::new(),
            ledger: ledger::Ledger::default(),
            structs: HashMap::new(),
        }
    }

    /// Reports a rule that has no check. Thorough checks warn of it wherever its element has an item.
    fn unenforced(&mut self, element: &str, rule: &str, gap: impl Into<Gap>) {
        let gap = gap.into();
        self.warn_at(element, rule, &gap.reason);
        self.partly_enforced(element, rule, gap);
    }

    /// Reports a rule whose check says itself where it cannot decide.
    fn partly_enforced(&mut self, element: &str, rule: &str, gap: impl Into<Gap>) {
        let Gap { reason, needs } = gap.into();
        let entry = Unenforced { element: element.to_owned(), rule: rule.to_owned(), reason, needs };
        if !self.unenforced.contains(&entry) {
            self.unenforced.push(entry);
        }
    }

    fn warn_at(&mut self, element: &str, rule: &str, reason: &str) {
        self.unchecked.push(Unchecked { element: element.to_owned(), reason: format!("{rule}: {reason}") });
    }

    fn contradiction(&mut self, element: &str, reason: impl Into<String>) {
        let entry = Contradiction { element: element.to_owned(), reason: reason.into() };
        if !self.contradictions.contains(&entry) {
            self.contradictions.push(entry);
        }
    }

    fn note(&mut self, Note { element, kind, reason, also_at }: &Note) {
        let counted = match also_at.len() {
            0 => reason.clone(),
            others => format!("{reason}, here and in {others} more places"),
        };
        match *kind {
            CONTRADICTION => self.contradiction(element, counted),
            // Of two rules that disagree, the other one is checked.
            "loosened" | "cardinality" | "modifier" => self.partly_enforced(element, kind, counted),
            _ => {
                self.partly_enforced(element, kind, counted);
                std::iter::once(element).chain(also_at).for_each(|element| self.warn_at(element, kind, reason));
            }
        }
    }
}

/// The resources and data types of the library's core, and what they offer to other modules.
pub(crate) fn core(library: &Library) -> (Module, Shipped) {
    let renames = Renames::default();
    let mut lowering = Lowering::new(library, &renames, Shipped::default(), true);
    library.core().iter().filter(|it| is_base_type(it)).for_each(|definition| drop(lowering.reach(definition)));
    lowering.known.inherited = lowering.rules_of_domain_resource();
    lowering.run(&[library.fhir_version().module()])
}

/// The same, to be emitted. Only that needs the names of the enums' variants, which are slow to make.
pub(crate) fn core_for_output(library: &Library) -> Module {
    let (mut module, _) = core(library);
    for codes in &mut module.codes {
        codes.variants = naming::variants(&Renames::default(), &codes.expansion);
    }
    module
}

/// The given definitions and all that they reach. `mount` is the module's path in `fhir-profiles`, if it has one.
pub(crate) fn module(
    library: &Library,
    shipped: &Shipped,
    definitions: &[Rc<Definition>],
    renames: &Renames,
    mount: &[&str],
) -> (Module, Shipped) {
    let mut lowering = Lowering::new(library, renames, shipped.clone(), false);
    for definition in definitions {
        match definition.kind {
            Kind::Structure | Kind::Operation | Kind::Questionnaire => drop(lowering.reach(definition)),
            Kind::ValueSet | Kind::CodeSystem => lowering.offer_codes(definition),
        }
    }
    lowering.codes.systems = code_systems(library, definitions);
    let (mut module, shipped) = lowering.run(mount);
    thorough::add_global_profiles(&mut module, library.global_profiles());
    (module, shipped)
}

/// Whether a definition of a core gets a struct there.
fn is_base_type(definition: &Definition) -> bool {
    let root = &definition.root;
    definition.kind == Kind::Structure
        && !is_constraint(definition)
        && matches!(root.text("kind"), Some("resource" | "complex-type"))
        && (!root.is_true("abstract") || root.text("type") == Some("Element"))
}

/// Whether it is one of a core's resources, and not an abstract one.
fn is_resource(definition: &Definition) -> bool {
    definition.origin == Origin::Core && is_base_type(definition) && definition.root.text("kind") == Some("resource")
}

impl<'a> Lowering<'a> {
    fn new(library: &'a Library, renames: &'a Renames, known: Shipped, is_core: bool) -> Self {
        let (structures, terminology) = (Structures::new(library), Terminology::new(library));
        let (reached, waiting, items, failed, codes, negations) = Default::default();
        Self {
            library,
            structures,
            terminology,
            renames,
            mark: format!("{} {is_core}", known.places.len()),
            known,
            core: None,
            is_core,
            documents_fields: true,
            reached,
            waiting,
            items,
            failed,
            codes,
            negations,
        }
    }

    /// The key of a definition's type, which is lowered later unless it is shipped.
    fn reach(&mut self, definition: &Rc<Definition>) -> Key {
        self.grow_core(definition);
        let key = Key::of(definition, "");
        if !self.known.places.contains_key(&key) && self.reached.insert(key.clone()) {
            self.waiting.push(definition.clone());
        }
        key
    }

    fn run(mut self, mount: &[&str]) -> (Module, Shipped) {
        while let Some(definition) = self.waiting.pop() {
            self.lower(&definition);
        }
        self.finish(mount)
    }

    /// Lowers a definition ahead of its turn, if it is still waiting.
    fn lower_now(&mut self, definition: &Rc<Definition>) {
        self.reach(definition);
        if let Some(index) = self.waiting.iter().position(|waiting| Rc::ptr_eq(waiting, definition)) {
            self.waiting.remove(index);
            self.lower(definition);
        }
    }

    fn lower(&mut self, definition: &Rc<Definition>) {
        let mut unit = Unit::new(definition, Feature::release(self.library.fhir_version()));
        match self.roots(&mut unit) {
            Ok((kind, mut roots)) => {
                roots.iter_mut().for_each(docs::name_slices);
                let Unit { definition, feature, thorough, unenforced, contradictions, notes, .. } = unit;
                self.items.push(Item {
                    warnings: self.type_errors(&definition),
                    definition,
                    kind,
                    roots,
                    features: [feature].into(),
                    behind: None,
                    thorough,
                    unenforced,
                    contradictions,
                    notes,
                });
            }
            Err(error) => self.failed.push((definition.url.clone(), error)),
        }
    }

    fn roots(&mut self, unit: &mut Unit) -> Result<(ItemKind, Vec<Def>)> {
        let definition = unit.definition.clone();
        if definition.kind == Kind::Operation {
            return Ok((ItemKind::Operation, self.operation(unit)?));
        }
        if definition.kind == Kind::Questionnaire {
            return Ok((ItemKind::Questionnaire, vec![self.form(unit)?]));
        }
        let structure = self.structures.of(&definition)?;
        self.grow_core(&structure.base().definition);
        unit.feature = self.feature_of(&structure.base().definition);
        let (kind, mut root) = match structure {
            Structure::Base(base) => self.base_type(unit, &base),
            Structure::Profile(profile) => self.profile(unit, &profile),
        };
        if let (Def::Struct(root), false) = (&mut root, self.is_core) {
            unit.place_warnings(root);
        }
        Ok((kind, vec![root]))
    }
}
