//! The features of `fhir-profiles` that each item needs.

use std::collections::{BTreeSet, HashMap};

use heck::ToKebabCase;

use super::Lowering;
use crate::definition::{Definition, Origin};
use crate::model::{Def, Feature, Item, Key};
use crate::structure::CORE;

impl Lowering<'_> {
    /// The feature that a base type is behind.
    pub(super) fn feature_of(&self, definition: &Definition) -> Feature {
        let (version, root) = (self.library.fhir_version(), &definition.root);
        let name = root.text("type").unwrap_or_default();
        if definition.origin != Origin::Core
            || root.text("kind") != Some("resource")
            || root.is_true("abstract")
            || matches!(name, "Binary" | "Bundle" | "OperationOutcome" | "Parameters")
        {
            return Feature::release(version);
        }
        let category = root.extension_text(&format!("{CORE}structuredefinition-category"));
        let category = category.and_then(|text| text.split('.').next()).unwrap_or("specialized").to_lowercase();
        Feature { group: format!("{}-{category}", version.module()), resource: Some(name.to_kebab_case()) }
    }

    pub(super) fn add_features(&self, items: &mut [Item]) {
        for item in items.iter_mut() {
            let places = item.defs().flat_map(Def::uses).filter_map(|key| self.known.places.get(key));
            let of_types: Vec<Feature> = places.flat_map(|place| place.features.iter().cloned()).collect();
            item.features.extend(of_types);
        }
        self.add_features_for_codes(items);
        pass_on(items);
    }

    /// A core's enum is compiled with the resources that use it. An item may use one that its own resource does not.
    fn add_features_for_codes(&self, items: &mut [Item]) {
        let release = Feature::release(self.library.fhir_version());
        let mut of_module: BTreeSet<Feature> = items.iter().flat_map(|item| item.features.iter().cloned()).collect();
        for item in items {
            let shipped = |key: &Key| self.known.codes.get(&key.url)?.iter().find(|codes| codes.key == *key);
            let used: Vec<_> = item.defs().flat_map(Def::uses).filter_map(shipped).collect();
            for codes in used {
                if codes.features.contains(&release) || !codes.features.is_disjoint(&item.features) {
                    continue;
                }
                let is_in_group = |other: &&Feature| item.features.iter().any(|feature| feature.group == other.group);
                let candidates = codes.features.iter().filter(is_in_group);
                let chosen = candidates.min_by_key(|feature| !of_module.contains(feature)).or(codes.features.first());
                item.features.extend(chosen.cloned());
                of_module.extend(chosen.cloned());
            }
        }
    }
}

/// Gives each item the features of the module's other items that it uses.
fn pass_on(items: &mut [Item]) {
    let index_of: HashMap<&Key, usize> =
        items.iter().enumerate().flat_map(|(index, item)| item.defs().map(move |def| (def.key(), index))).collect();
    let used_by = |item: &Item| item.defs().flat_map(Def::uses).filter_map(|key| index_of.get(key).copied()).collect();
    let needs: Vec<BTreeSet<usize>> = items.iter().map(used_by).collect();
    let mut has_grown = true;
    while std::mem::take(&mut has_grown) {
        for (index, needs) in needs.iter().enumerate() {
            let lacking = |&other: &usize| items[other].features.difference(&items[index].features);
            let lacking: Vec<Feature> = needs.iter().flat_map(lacking).cloned().collect();
            has_grown |= !lacking.is_empty();
            items[index].features.extend(lacking);
        }
    }
}
