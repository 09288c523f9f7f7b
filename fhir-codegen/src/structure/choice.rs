//! Works out which types a choice has left, once all rows of a definition are applied.

use super::Element;

pub(super) fn settle(element: &mut Element) {
    element.children.iter_mut().chain(&mut element.slices).for_each(settle);
    element.is_new = false;
    // The core has an extension that forbids parts and then requires some. The parts are what is meant.
    if element.max == Some(0) && element.slices.iter().any(|slice| slice.min > 0 && slice.max != Some(0)) {
        element.max = element.base.max;
        element
            .rules
            .unsupported
            .push(("max", "it allows no items and requires slices; the slices are followed".into()));
    }
    if !element.base.is_choice || element.slice_name.is_some() {
        return;
    }
    let (named, is_stated) = std::mem::take(&mut element.named_types);
    let is_closed = element.slicing.take().is_some_and(|slicing| slicing.closed) && !element.slices.is_empty();
    let slice_of = |code: &str| element.slices.iter().find(|slice| slice.slice_name.as_deref() == Some(code));
    let is_required = element.slices.iter().any(|slice| slice.min > 0);
    let stays = |code: &String| match slice_of(code) {
        Some(slice) if slice.max == Some(0) || (is_required && slice.min == 0) => false,
        None if is_closed || is_required => false,
        // `valueQuantity` alone, with no word on `value[x]`, narrows the choice to that type.
        _ => is_stated || named.is_empty() || named.contains(code),
    };
    let types: Vec<_> = element.types.iter().filter(|own| stays(&own.code)).cloned().collect();
    element.changed |= types.len() < element.types.len() || (is_required && element.min == 0);
    element.min = element.min.max(usize::from(is_required));
    if types.is_empty() {
        (element.max, element.slices) = (Some(0), Vec::new());
        return;
    }
    element.types = types;
    let mut slices = std::mem::take(&mut element.slices);
    slices.retain(|slice| element.types.iter().any(|own| Some(&own.code) == slice.slice_name.as_ref()));
    if element.types.len() > 1 {
        element.slices = slices;
    } else if let Some(only) = slices.pop() {
        element.changed |= only.types != element.types || only.rules != element.rules;
        element.doc = only.doc.or(element.doc.take());
        (element.types, element.rules, element.children, element.unfolded_as) =
            (only.types, only.rules, only.children, only.unfolded_as);
    }
}
