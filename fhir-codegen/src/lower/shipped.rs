//! The types that a module builds on: those of `fhir-profiles`, and those that it shares with other output.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::rc::Rc;

use crate::model::{Def, Feature, Item, Key, Module, Place, Rule, Ty};
use crate::names::rust_path::RustPath;
use crate::terminology::Expansion;

#[derive(Clone, Default)]
pub(crate) struct Shipped {
    pub(super) places: BTreeMap<Key, Place>,
    /// The rules of `DomainResource`.
    pub(super) inherited: Vec<Rule>,
    /// The type of each element of a base type.
    pub(super) element_types: HashMap<Key, Ty>,
    /// By the URL of the value set. The first that fits is used.
    pub(super) codes: HashMap<String, Vec<ShippedCodes>>,
}

/// An enum or a table of codes.
#[derive(Clone)]
pub(super) struct ShippedCodes {
    pub key: Key,
    pub expansion: Rc<Expansion>,
    /// Any one of these features has it.
    pub features: BTreeSet<Feature>,
}

/// Other output, whose types a module uses.
pub(crate) struct Shared<'a> {
    pub module: &'a Module,
    /// What lowering it gave beside the module.
    pub known: &'a Shipped,
    /// Where its types are.
    pub root: RustPath,
    /// Where the paths start of the types that it shares in turn.
    pub origin: RustPath,
}

impl Shipped {
    pub(super) fn add_codes(&mut self, codes: ShippedCodes) {
        self.codes.entry(codes.key.url.clone()).or_default().push(codes);
    }

    /// Adds the other output's codes, and its types for the definitions in `taken`.
    pub fn share(&mut self, shared: &Shared, taken: &BTreeSet<Key>) {
        let Shared { module, known, root, origin } = shared;
        let is_generated = |key: &Key| module.places.get(key).is_some_and(|place| !place.is_shipped);
        let is_taken = |key: &Key| taken.contains(&Key { part: "".into(), ..key.clone() });
        // A type that is not taken may still be the value of one that is. Its key must not stand for our type too.
        let rekeyed = |key: &Key| match is_generated(key) && !is_taken(key) {
            true => Key { part: format!("{root} {}", key.part).into(), ..key.clone() },
            false => key.clone(),
        };
        let types = module.items.iter().flat_map(Item::defs).map(Def::key);
        let defined: BTreeSet<&Key> = types.chain(module.codes.iter().map(|codes| &codes.key)).collect();
        for (key, place) in module.places.iter().filter(|(_, place)| !place.is_shipped) {
            let start = if defined.contains(key) { root } else { origin };
            self.places.insert(rekeyed(key), Place { path: start.join(&place.path), ..place.clone() });
        }
        for (key, ty) in known.element_types.iter().filter(|(key, _)| is_taken(key)) {
            let ty = match ty {
                Ty::Coded(key) => Ty::Coded(rekeyed(key)),
                Ty::Struct(key) => Ty::Struct(rekeyed(key)),
                Ty::Choice(key) => Ty::Choice(rekeyed(key)),
                Ty::Primitive(_) | Ty::AnyResource => ty.clone(),
            };
            self.element_types.insert(key.clone(), ty);
        }
        let features = BTreeSet::from([Feature::release(module.version)]);
        for codes in known.codes.values().flatten().filter(|codes| is_generated(&codes.key)) {
            self.add_codes(ShippedCodes { key: rekeyed(&codes.key), ..codes.clone() });
        }
        for codes in &module.codes {
            let (key, expansion) = (rekeyed(&codes.key), codes.expansion.clone());
            self.add_codes(ShippedCodes { key, expansion, features: features.clone() });
        }
    }
}
