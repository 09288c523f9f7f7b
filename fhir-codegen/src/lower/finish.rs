//! Once everything is lowered: names for the top level and a place for each type.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use super::shipped::ShippedCodes;
use super::{Lowering, Shipped, boxing, docs, naming};
use crate::Error;
use crate::definition::Origin;
use crate::model::{Codes, Def, Feature, Item, Key, Module, Place, Unenforced};
use crate::names::{self, Scope};
use crate::terminology::Expansion;

impl Lowering<'_> {
    pub(super) fn finish(mut self, mount: &[&str]) -> (Module, Shipped) {
        let mut items = std::mem::take(&mut self.items);
        self.drop_incomplete(&mut items);
        items.sort_by_cached_key(|Item { definition, .. }| {
            (definition.origin, definition.url.clone(), definition.version.clone())
        });
        self.report_substitutions(&mut items);
        self.name_items(&mut items);
        boxing::break_cycles(&mut items);
        self.add_features(&mut items);
        let codes = self.name_codes(&items);
        let mut defined = BTreeMap::new();
        for item in &items {
            let features = if self.is_core { item.features.clone() } else { BTreeSet::new() };
            for root in &item.roots {
                let mut define = |key: &Key, path| {
                    defined.insert(key.clone(), Place { is_shipped: false, path, features: features.clone() });
                };
                define(root.key(), vec![root.name().to_owned()]);
                place_nested(root, &[names::module(root.name())], &mut define);
            }
        }
        for codes in &codes {
            let path = vec!["codes".to_owned(), codes.name.clone()];
            defined.insert(codes.key.clone(), Place { is_shipped: false, path, features: BTreeSet::new() });
        }
        let (mut places, mut shipped) = (self.known.places.clone(), self.known);
        for (key, place) in defined {
            let mounted = Place {
                is_shipped: true,
                path: mount.iter().map(|name| (*name).to_owned()).chain(place.path.clone()).collect(),
                features: place.features.clone(),
            };
            // A core names its own types as everyone else does.
            places.insert(key.clone(), if self.is_core { mounted.clone() } else { place });
            shipped.places.insert(key, mounted);
        }
        for codes in codes.iter().filter(|_| self.is_core) {
            let features = codes.users.iter().filter_map(|features| features.iter().next_back().cloned()).collect();
            shipped.add_codes(ShippedCodes { key: codes.key.clone(), expansion: codes.expansion.clone(), features });
        }
        self.failed.sort_by(|a, b| a.0.cmp(&b.0));
        (
            Module {
                version: self.library.fhir_version(),
                is_core: self.is_core,
                inherited: shipped.inherited.clone(),
                items,
                codes,
                code_systems: self.codes.systems,
                global_profiles: Vec::new(),
                failed: self.failed,
                places,
            },
            shipped,
        )
    }

    /// An item that needs a type that failed fails too.
    fn drop_incomplete(&mut self, items: &mut Vec<Item>) {
        loop {
            let defined: BTreeSet<&Key> = items.iter().flat_map(Item::defs).map(Def::key).collect();
            let is_missing = |key: &&Key| {
                !defined.contains(key)
                    && !self.known.places.contains_key(key)
                    && !self.codes.expansions.contains_key(key)
            };
            let missing = |(index, item): (usize, &Item)| {
                Some((index, item.defs().flat_map(Def::uses).find(is_missing)?.url.clone()))
            };
            let Some((index, url)) = items.iter().enumerate().find_map(missing) else { return };
            let definition = items.remove(index).definition;
            self.failed.push((
                definition.url.clone(),
                Error::in_file(&definition.file, format_args!("it needs {url}, which cannot be generated")),
            ));
        }
    }

    fn report_substitutions(&mut self, items: &mut [Item]) {
        for item in items {
            let element = item.definition.root.text("type").unwrap_or("Parameters");
            let reasons = self.codes.substitutions.remove(&Key::of(&item.definition, "")).unwrap_or_default();
            let entry =
                |reason| Unenforced { element: element.to_owned(), rule: "version".to_owned(), reason, needs: None };
            item.unenforced.extend(reasons.into_iter().map(entry));
        }
    }

    fn name_codes(&self, items: &[Item]) -> Vec<Codes> {
        let mut users: BTreeMap<&Key, BTreeSet<BTreeSet<Feature>>> = BTreeMap::new();
        for item in items {
            for key in item.defs().flat_map(Def::uses).filter(|key| self.codes.expansions.contains_key(key)) {
                users.entry(key).or_default().insert(item.features.clone());
            }
        }
        let is_wanted = |(key, expansion): &(&Key, &Rc<Expansion>)| {
            users.contains_key(key) || expansion.definition.origin == Origin::Source
        };
        let mut enums: Vec<(&Key, &Rc<Expansion>)> = self.codes.expansions.iter().filter(is_wanted).collect();
        enums.sort_by_key(|(key, expansion)| (expansion.definition.origin, *key));
        let (mut scope, candidates) = (
            Scope::of_types(),
            self.candidates(&Vec::from_iter(enums.iter().map(|(_, expansion)| &expansion.definition))),
        );
        let named = enums.into_iter().zip(candidates).map(|((key, expansion), candidates)| Codes {
            key: key.clone(),
            name: scope.of_type(&candidates, &[]),
            doc: docs::of_definition(&expansion.definition, self.library.fhir_version()),
            variants: if self.is_core { Vec::new() } else { naming::variants(self.renames, expansion) },
            expansion: expansion.clone(),
            users: users.get(key).cloned().unwrap_or_default(),
            behind: None,
        });
        let mut codes: Vec<Codes> = named.collect();
        codes.sort_by(|a, b| a.name.cmp(&b.name));
        codes
    }
}

fn place_nested(def: &Def, module: &[String], place: &mut dyn FnMut(&Key, Vec<String>)) {
    for nested in def.nested() {
        place(nested.key(), [module, &[nested.name().to_owned()]].concat());
        place_nested(nested, &[module, &[names::module(nested.name())]].concat(), place);
    }
}
