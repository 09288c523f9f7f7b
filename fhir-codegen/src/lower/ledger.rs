//! Keeps account of a profile's tree while it is lowered.
//!
//! Each element and each rule gets a line. Whatever makes a field, a check or an entry of the report from it marks
//! that line. What is left unmarked at the end goes into the report, so a gap in lowering cannot lose a rule in silence.

use super::{Lowering, Unit};
use crate::structure::Element;

#[derive(Default)]
pub(super) struct Ledger {
    /// By line. Line 0 is that of all elements and rules which are not in the tree.
    is_used: Vec<bool>,
}

impl Ledger {
    /// Gives each element and rule of a tree its line.
    pub fn enter(&mut self, root: &mut Element) {
        let mut last = self.is_used.len();
        root.for_each(&mut |element| {
            let lines = element.rules.entries_mut().iter_mut().map(|entry| &mut entry.line);
            for line in lines.chain([&mut element.line]) {
                last += 1;
                *line = last;
            }
        });
        self.is_used.resize(last + 1, false);
        self.mark_used(root.line);
    }

    pub fn mark_used(&mut self, line: usize) {
        if let Some(is_used) = self.is_used.get_mut(line) {
            *is_used = true;
        }
    }

    /// Marks an element, its rules, and all that is below it.
    pub fn mark_all_used(&mut self, element: &Element) {
        self.mark_used(element.line);
        element.rules.entries().iter().for_each(|entry| self.mark_used(entry.line));
        element.children.iter().chain(&element.slices).for_each(|below| self.mark_all_used(below));
    }

    fn is_open(&self, line: usize) -> bool {
        line > 0 && !self.is_used[line]
    }
}

impl Lowering<'_> {
    /// Reports what is left open in a tree that has been lowered, and the rules in it that contradict each other.
    pub(super) fn audit(&mut self, unit: &mut Unit, element: &Element, id: &str) {
        if element.max == Some(0) {
            return;
        }
        if element.is_constrained() && unit.ledger.is_open(element.line) {
            return unit.unenforced(id, "element", "no field or check was made for the rules on this element");
        }
        self.find_contradictions(unit, element, id);
        for entry in element.rules.entries() {
            if unit.ledger.is_open(entry.line) {
                let reason = format!("{} has no check on {}", entry.requirement, types_of(element));
                unit.unenforced(id, &entry.requirement.kind(), reason);
            }
        }
        for child in &element.children {
            self.audit(unit, child, &child.base.id_below(id));
        }
        for slice in &element.slices {
            self.audit(unit, slice, &slice.id_as_slice_of(element.unsliced_id(id)));
        }
    }
}

fn types_of(element: &Element) -> String {
    element.types.iter().map(|of_type| &*of_type.code).collect::<Vec<_>>().join(" or ")
}
