//! Once everything is lowered: names for the top level, a place for each type, and the features that each needs.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::rc::Rc;

use super::operation::SUFFIXES;
use super::{Lowering, Shipped, boxing, docs, name_from_url};
use crate::Error;
use crate::definition::Definition;
use crate::model::{Codes, Def, Item, ItemKind, Key, Module, Place};
use crate::names::{self, Scope};
use crate::terminology::Expansion;

impl Lowering<'_> {
    pub(super) fn finish(mut self, mount: &[&str]) -> (Module, Shipped) {
        let mut items = std::mem::take(&mut self.items);
        self.drop_incomplete(&mut items);
        items.sort_by(|a, b| (a.definition.origin, &a.definition.url).cmp(&(b.definition.origin, &b.definition.url)));
        self.name_items(&mut items);
        boxing::break_cycles(&mut items);
        self.add_features(&mut items);
        let codes = self.name_codes(&items);
        let mut own = BTreeMap::new();
        for item in &items {
            let feature = item.features.iter().next_back().cloned().filter(|_| self.is_core);
            for root in &item.roots {
                own.insert(root.key().clone(), (vec![root.name().to_owned()], feature.clone()));
                place_nested(root, &[names::module(root.name())], &mut |key, path| {
                    drop(own.insert(key.clone(), (path, feature.clone())))
                });
            }
        }
        own.extend(codes.iter().map(|codes| (codes.key.clone(), (vec!["codes".to_owned(), codes.name.clone()], None))));
        let (mut places, mut shipped) = (self.known.places.clone(), self.known);
        for (key, (path, feature)) in own {
            let mounted = Place {
                is_shipped: true,
                path: mount.iter().map(|name| (*name).to_owned()).chain(path.clone()).collect(),
                feature,
            };
            // A core names its own types as everyone else does.
            places.insert(
                key.clone(),
                if self.is_core { mounted.clone() } else { Place { is_shipped: false, path, feature: None } },
            );
            shipped.places.insert(key, mounted);
        }
        for codes in codes.iter().filter(|_| self.is_core) {
            let features = codes.users.iter().filter_map(|features| features.iter().next_back().cloned()).collect();
            shipped.codes.insert(codes.key.url.clone(), (codes.key.clone(), codes.expansion.clone(), features));
        }
        self.failed.sort_by(|a, b| a.0.cmp(&b.0));
        (
            Module {
                version: self.library.fhir_version(),
                is_core: self.is_core,
                items,
                codes,
                failed: self.failed,
                places,
            },
            shipped,
        )
    }

    /// An item that needs a type that failed fails too.
    fn drop_incomplete(&mut self, items: &mut Vec<Item>) {
        loop {
            let own: BTreeSet<&Key> = items.iter().flat_map(Item::defs).map(Def::key).collect();
            let is_missing = |key: &&Key| {
                !own.contains(key) && !self.known.places.contains_key(key) && !self.codes.contains_key(key)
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

    /// Definitions of one origin that want the same name all go by their URLs instead, so that none is favoured.
    fn candidates<'d>(&self, definitions: impl Iterator<Item = &'d Rc<Definition>> + Clone) -> Vec<Vec<String>> {
        let mut wanted: BTreeMap<_, usize> = BTreeMap::new();
        definitions
            .clone()
            .for_each(|definition| *wanted.entry((definition.origin, self.wanted_name(definition))).or_default() += 1);
        let of = |definition: &Rc<Definition>| match self.wanted_name(definition) {
            name if wanted[&(definition.origin, name.clone())] > 1 => vec![name_from_url(definition)],
            name => vec![name, name_from_url(definition)],
        };
        definitions.map(of).collect()
    }

    fn name_items(&self, items: &mut [Item]) {
        let mut scope = Scope::of_types();
        let candidates = self.candidates(items.iter().map(|item| &item.definition));
        for (item, candidates) in items.iter_mut().zip(candidates) {
            let suffixes = if item.kind == ItemKind::Operation { &SUFFIXES[..] } else { &[] };
            // A root shares its module with its nested types.
            let is_free = |name: &&String| item.roots[0].nested().iter().all(|nested| nested.name() != *name);
            let free: Vec<String> = candidates.iter().filter(is_free).cloned().collect();
            let name = scope
                .of_type(&if free.is_empty() { vec![format!("{}Profile", candidates[0])] } else { free }, suffixes);
            item.roots
                .iter_mut()
                .zip([""].iter().chain(suffixes))
                .for_each(|(root, suffix)| root.set_name(format!("{name}{suffix}")));
        }
    }

    fn add_features(&self, items: &mut [Item]) {
        let index_of: HashMap<Key, usize> = items
            .iter()
            .enumerate()
            .flat_map(|(index, item)| item.defs().map(move |def| (def.key().clone(), index)))
            .collect();
        let mut needs: Vec<BTreeSet<usize>> = Vec::new();
        for item in items.iter_mut() {
            let uses: BTreeSet<&Key> = item.defs().flat_map(Def::uses).collect();
            let shipped: Vec<String> =
                uses.iter().filter_map(|key| self.known.places.get(key)?.feature.clone()).collect();
            needs.push(uses.iter().filter_map(|key| index_of.get(key).copied()).collect());
            item.features.extend(shipped);
        }
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for (index, needs) in needs.iter().enumerate() {
                let lacking = |&other: &usize| items[other].features.difference(&items[index].features);
                let lacking: Vec<String> = needs.iter().flat_map(lacking).cloned().collect();
                has_grown |= !lacking.is_empty();
                items[index].features.extend(lacking);
            }
        }
    }

    fn name_codes(&self, items: &[Item]) -> Vec<Codes> {
        let mut users: BTreeMap<&Key, BTreeSet<BTreeSet<String>>> = BTreeMap::new();
        for item in items {
            for key in item.defs().flat_map(Def::uses).filter(|key| self.codes.contains_key(key)) {
                users.entry(key).or_default().insert(item.features.clone());
            }
        }
        let is_wanted = |(key, expansion): &(&Key, &Rc<Expansion>)| {
            users.contains_key(key) || expansion.definition.origin == crate::definition::Origin::Source
        };
        let mut enums: Vec<(&Key, &Rc<Expansion>)> = self.codes.iter().filter(is_wanted).collect();
        enums.sort_by_key(|(key, expansion)| (expansion.definition.origin, *key));
        let (mut scope, candidates) =
            (Scope::of_types(), self.candidates(enums.iter().map(|(_, expansion)| &expansion.definition)));
        let named = enums.into_iter().zip(candidates).map(|((key, expansion), candidates)| Codes {
            key: key.clone(),
            name: scope.of_type(&candidates, &[]),
            doc: docs::of_definition(&expansion.definition, self.library.fhir_version()),
            variants: self.variants(expansion),
            expansion: expansion.clone(),
            users: users.get(key).cloned().unwrap_or_default(),
        });
        let mut codes: Vec<Codes> = named.collect();
        codes.sort_by(|a, b| a.name.cmp(&b.name));
        codes
    }

    /// Clashes are settled in the order of the codes' text, so that reordering a value set renames nothing.
    fn variants(&self, expansion: &Expansion) -> Vec<String> {
        let mut order: Vec<usize> = (0..expansion.concepts.len()).collect();
        order.sort_by_key(|&index| (&expansion.concepts[index].code, &expansion.concepts[index].system));
        let (mut scope, mut variants) = (Scope::of_variants(), vec![String::new(); order.len()]);
        for index in order {
            let concept = &expansion.concepts[index];
            let renamed = self.renames.get(&expansion.definition, Some(&concept.code));
            variants[index] =
                scope.variant(renamed.unwrap_or_else(|| names::variant(&concept.code, concept.display.as_deref())));
        }
        variants
    }
}

fn place_nested(def: &Def, module: &[String], place: &mut dyn FnMut(&Key, Vec<String>)) {
    for nested in def.nested() {
        place(nested.key(), [module, &[nested.name().to_owned()]].concat());
        place_nested(nested, &[module, &[names::module(nested.name())]].concat(), place);
    }
}
