//! Works out which types a choice has left, once all rows of a definition are applied.

use super::element::NamedTypes;
use super::{Element, Requirement, Standing};

pub(super) fn normalise(element: &mut Element) {
    element.children.iter_mut().chain(&mut element.slices).for_each(normalise);
    // The core has an extension that forbids parts and then requires some. The parts are what is meant.
    if element.max == Some(0) && element.slices.iter().any(|slice| slice.min > 0 && slice.max != Some(0)) {
        element.max = element.base.max;
        let reason = "it allows no items and requires slices; the slices are followed".to_owned();
        element.rules.add(Requirement::Unchecked { kind: "max", reason }, Standing::Firm);
    }
    if !element.is_sliced_by_type() || element.slice_name.is_some() {
        return;
    }
    let NamedTypes { codes: named, is_choice_stated } = std::mem::take(&mut element.named_types);
    // A slicing that has no slices yet waits for those of a child profile.
    let has_slices = element.slices.iter().any(|slice| !slice.is_implied);
    let is_closed = element.slicing.take_if(|_| has_slices).is_some_and(|slicing| slicing.closed);
    let slice_of = |code: &str| element.slices.iter().find(|slice| slice.slice_name.as_deref() == Some(code));
    let required = element.slices.iter().filter(|slice| slice.min > 0).count();
    let is_required = required > 0;
    let stays = |code: &String| match slice_of(code) {
        Some(slice) if slice.max == Some(0) || (is_required && slice.min == 0) => false,
        Some(slice) if is_closed && slice.is_implied => false,
        None if is_closed || is_required => false,
        // `valueQuantity` alone, with no word on `value[x]`, narrows the choice to that type.
        _ => is_choice_stated || named.is_empty() || named.contains(code),
    };
    let types: Vec<_> = element.types.iter().filter(|allowed| stays(&allowed.code)).cloned().collect();
    element.changed |= types.len() < element.types.len() || (is_required && element.min == 0);
    element.min = element.min.max(usize::from(is_required));
    if required > 1 {
        element.conflict = Some("a choice holds one value, and several of its types are required".to_owned());
    }
    if types.is_empty() {
        (element.max, element.slices) = (Some(0), Vec::new());
        return;
    }
    element.types = types;
    let mut slices = std::mem::take(&mut element.slices);
    slices.retain(|slice| element.types.iter().any(|allowed| Some(&allowed.code) == slice.slice_name.as_ref()));
    if element.types.len() > 1 {
        element.slices = slices;
    } else if let Some(only) = slices.pop() {
        let says_more = !only.rules.same_as(&element.rules) || only.rules.binding() != element.rules.binding();
        element.changed |= only.types != element.types || says_more;
        element.doc = only.doc.or(element.doc.take());
        element.must_support |= only.must_support;
        element.conflict = only.conflict.or(element.conflict.take());
        (element.types, element.rules, element.children, element.unfolded_as) =
            (only.types, only.rules, only.children, only.unfolded_as);
    }
}
