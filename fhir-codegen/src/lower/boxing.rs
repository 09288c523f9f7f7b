//! Boxes the fields through which a struct contains itself, and those of a struct that is too large for the stack.

use std::collections::{BTreeMap, BTreeSet};

use crate::model::{Def, Field, Item, Key, Ty};

/// A data type takes some hundred bytes, and a debug build has several copies of a value on a stack of 2 MB.
const MAX_INLINE_STRUCTS: usize = 500;

/// The struct that a field holds without a pointer in between. Lists and choices have one already.
fn inline(field: &Field) -> Option<&Key> {
    if let (Ty::Struct(key), Some(1)) = (&field.ty, field.max) { Some(key) } else { None }
}

pub(super) fn break_cycles(items: &mut [Item]) {
    let mut edges: BTreeMap<Key, Vec<(Key, bool)>> = BTreeMap::new();
    for def in items.iter().flat_map(Item::defs) {
        if let Def::Struct(holder) = def {
            edges.insert(
                holder.key.clone(),
                holder.fields.iter().filter_map(|field| Some((inline(field)?.clone(), field.min > 0))).collect(),
            );
        }
    }
    let reaches = |from: &Key, to: &Key, only_required: bool| {
        let (mut seen, mut waiting) = (BTreeSet::new(), vec![from]);
        while let Some(key) = waiting.pop() {
            if seen.insert(key) {
                waiting.extend(
                    edges
                        .get(key)
                        .into_iter()
                        .flatten()
                        .filter(|(_, required)| *required || !only_required)
                        .map(|(next, _)| next),
                );
            }
        }
        seen.contains(to)
    };
    let mut waiting: Vec<&mut Def> = items.iter_mut().flat_map(|item| &mut item.roots).collect();
    while let Some(def) = waiting.pop() {
        let Def::Struct(holder) = def else { continue };
        let may_be_boxed = |field: &Field| field.carrier.is_none() && inline(field).is_some();
        let is_too_large = holder.fields.iter().filter(|field| may_be_boxed(field)).count() > MAX_INLINE_STRUCTS;
        for field in &mut holder.fields {
            if is_too_large && may_be_boxed(field) {
                (field.is_boxed, field.takes) = (true, None);
            }
            if let Some(held) = inline(field).filter(|held| reaches(held, &holder.key, false)) {
                // A struct that must contain itself could not even be started.
                field.is_lenient |= field.min > 0 && reaches(held, &holder.key, true);
                (field.is_boxed, field.takes) = (true, None);
            }
        }
        waiting.extend(&mut holder.nested);
    }
}
