//! Additional bindings with `any`, which one item of an element must meet.

use super::{Lowering, Unit};
use crate::model::Rule;
use crate::structure::{Constraint, Element, Requirement, Standing};

impl Lowering<'_> {
    /// Takes such bindings out of an element and its slices, and gives the rules that its holder has in their place.
    pub(super) fn lift_any_bindings(&mut self, unit: &mut Unit, element: &mut Element, id: &str) -> Vec<Rule> {
        let value_sets = take_value_sets(unit, element);
        for slice in &mut element.slices {
            restate_in_slice(unit, slice, &value_sets);
        }
        if element.max == Some(1) {
            value_sets.iter().for_each(|url| bind_each_item(element, url));
            return Vec::new();
        }
        let is_reference = element.types.iter().all(|of_type| of_type.code == "CodeableReference");
        let items = format!("`{}`{}", element.name(), if is_reference { ".concept" } else { "" });
        let mut rules = Vec::new();
        for url in value_sets {
            let human = format!("expected an item of `{}` to have a code of {url}", element.name());
            let expression = format!("{items}.empty() or {items}.select(memberOf('{url}')).anyTrue()");
            match self.invariant(unit, &Constraint::error("binding", human, expression), "binding", id) {
                Ok(invariant) => rules.push(Rule::Invariant(invariant)),
                Err(reason) => unit.unenforced(id, "binding", reason),
            }
        }
        rules
    }
}

fn take_value_sets(unit: &mut Unit, element: &mut Element) -> Vec<String> {
    let mut value_sets = Vec::new();
    for entry in element.rules.entries() {
        if let Requirement::AnyBinding(url) = &entry.requirement {
            unit.ledger.mark_used(entry.line);
            value_sets.push(url.clone());
        }
    }
    element.rules.remove(|requirement| matches!(requirement, Requirement::AnyBinding(_)));
    value_sets
}

fn bind_each_item(element: &mut Element, value_set: &str) {
    element.rules.add(Requirement::MaxValueSet(value_set.to_owned()), Standing::Firm);
    element.slices.iter_mut().for_each(|slice| bind_each_item(slice, value_set));
}

/// A slice has a copy of the bindings of its element, `inherited`, which an item of another slice may meet.
fn restate_in_slice(unit: &mut Unit, slice: &mut Element, inherited: &[String]) {
    let value_sets = take_value_sets(unit, slice);
    slice.slices.iter_mut().for_each(|reslice| restate_in_slice(unit, reslice, &value_sets));
    for url in value_sets.iter().filter(|url| !inherited.contains(url)) {
        if slice.max == Some(1) {
            bind_each_item(slice, url);
        } else {
            let reason = format!("that one of the slice's items has a code of {url} is not checked");
            slice.rules.add(Requirement::Unchecked { kind: "binding", reason }, Standing::Firm);
        }
    }
}
