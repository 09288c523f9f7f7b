//! Puts a part of a module behind a further feature.

use std::collections::BTreeSet;

use crate::model::{Def, Item, Key, Module};
use crate::selection::{Optional, is_named};

pub(crate) fn put_behind_feature(module: &mut Module, optional: &Optional) {
    let is_excepted = |item: &Item| optional.except.iter().any(|pattern| is_named(&item.definition, pattern));
    let (mut free, mut behind): (Vec<&mut Item>, Vec<_>) = module.items.iter_mut().partition(|item| is_excepted(item));
    let mut used: BTreeSet<Key> = BTreeSet::new();
    while let Some(item) = free.pop() {
        used.extend(item.defs().flat_map(Def::uses).cloned());
        let (reached, others): (Vec<_>, _) =
            behind.into_iter().partition(|item| item.defs().any(|def| used.contains(def.key())));
        free.extend(reached);
        behind = others;
    }
    for item in behind {
        item.behind = Some(optional.feature.clone());
    }
    for codes in module.codes.iter_mut().filter(|codes| !used.contains(&codes.key)) {
        codes.behind = Some(optional.feature.clone());
    }
}
