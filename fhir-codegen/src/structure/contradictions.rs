//! Finds the elements and slices whose rules no item can meet, once all rows of a definition are applied.

use std::cmp::Ordering;

use super::{CONTRADICTION, Element, Note, Requirement, Value};

/// Makes each such element `0..0`, and says so.
pub(super) fn forbid_impossible(root: &mut Element, notes: &mut Vec<Note>) {
    let id = root.base.path.clone();
    if let Some(cause) = in_items(root, &id, notes) {
        notes.push(Note::new(&id, CONTRADICTION, format!("nothing can conform: {cause}")));
        notes.push(Note::new(&id, "cardinality", format!("a required element may be left out: {cause}")));
    }
}

/// Why no item of the holder can be valid, if this element is the reason.
fn in_element(element: &mut Element, id: &str, notes: &mut Vec<Note>) -> Option<String> {
    let in_count = element.max.is_some_and(|max| element.min > max);
    let in_count = in_count.then(|| format!("{id} needs {} and takes {}", element.min, element.max.unwrap_or(0)));
    let was_required = element.min > 0;
    element.min = element.min.min(element.max.unwrap_or(usize::MAX));
    let cause = in_count.or_else(|| (element.max != Some(0)).then(|| in_items(element, id, notes)).flatten())?;
    if was_required && element.slice_name.is_none() {
        return Some(cause);
    }
    (element.min, element.max, element.changed) = (0, Some(0), true);
    notes.push(Note::new(id, CONTRADICTION, format!("it can never be filled, and is taken as 0..0: {cause}")));
    if was_required {
        notes.push(Note::new(
            id,
            "cardinality",
            "the slice is required and can never be filled, so it may be left out",
        ));
    }
    None
}

/// Why no item of the element can be valid.
fn in_items(element: &mut Element, id: &str, notes: &mut Vec<Note>) -> Option<String> {
    let mut cause = element.conflict.take().map(|cause| format!("at {id}, {cause}")).or_else(|| in_rules(element, id));
    for child in &mut element.children {
        let in_child = in_element(child, &child.base.id_below(id), notes);
        cause = cause.or(in_child);
    }
    if cause.is_some() {
        return cause;
    }
    let element_id = element.unsliced_id(id);
    for slice in &mut element.slices {
        in_element(slice, &slice.id_as_slice_of(element_id), notes);
    }
    let in_slices: usize = element.slices.iter().map(|slice| slice.min).sum();
    if let Some(max) = element.max.filter(|max| in_slices > *max) {
        let reason = format!("nothing can conform: its slices need {in_slices} items, and it takes {max}");
        notes.push(Note::new(id, CONTRADICTION, reason));
    }
    None
}

fn in_rules(element: &Element, id: &str) -> Option<String> {
    let rules = || element.rules.iter();
    let pair = rules().find_map(|first| Some((first, rules().find(|second| exclude(first, second))?)));
    let in_pair = pair.map(|(first, second)| format!("{id} has {first} and {second}"));
    in_pair.or_else(|| element.rules.values().find_map(|value| in_children(value, element, id)))
}

fn exclude(first: &Requirement, second: &Requirement) -> bool {
    match (first, second) {
        (Requirement::Value(first), Requirement::Value(second)) => first.excludes(second),
        (Requirement::MinLength(min), Requirement::MaxLength(max)) => min > max,
        (Requirement::MinValue(min), Requirement::MaxValue(max)) => {
            min.literal.order(&max.literal) == Some(Ordering::Greater)
        }
        (Requirement::MustHaveValue | Requirement::Value(_), Requirement::NoValue) => true,
        _ => false,
    }
}

/// A part of a fixed value or pattern that a child of the element rules out.
fn in_children(value: &Value, element: &Element, id: &str) -> Option<String> {
    element.children.iter().find_map(|child| {
        let part = value.literal.child(child.name()).first()?;
        let is_other = |stated: &Value| stated.literal.differs_from(part);
        (child.max == Some(0) || child.rules.values().any(is_other))
            .then(|| format!("{id} has {}, which its `{}` rules out", Requirement::Value(value.clone()), child.name()))
    })
}
