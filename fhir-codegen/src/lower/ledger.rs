//! Keeps account of a profile's tree while it is lowered.
//!
//! Each element and each rule gets a line. Whatever makes a field, a check or an entry of the report from it settles
//! that line. What is left open at the end goes into the report, so a gap in lowering cannot lose a rule in silence.

use super::{Lowering, Unit};
use crate::structure::Element;

#[derive(Default)]
pub(super) struct Ledger {
    /// By line. Line 0 is that of all elements and rules which are not in the tree.
    is_settled: Vec<bool>,
}

impl Ledger {
    /// Gives each element and rule of a tree its line.
    pub fn enter(&mut self, root: &mut Element) {
        let mut last = self.is_settled.len();
        root.for_each(&mut |element| {
            let lines = element.rules.entries_mut().iter_mut().map(|entry| &mut entry.line);
            for line in lines.chain([&mut element.line]) {
                last += 1;
                *line = last;
            }
        });
        self.is_settled.resize(last + 1, false);
        self.settle(root.line);
    }

    pub fn settle(&mut self, line: usize) {
        if let Some(is_settled) = self.is_settled.get_mut(line) {
            *is_settled = true;
        }
    }

    /// Settles an element, its rules, and all that is below it.
    pub fn settle_all(&mut self, element: &Element) {
        self.settle(element.line);
        element.rules.entries().iter().for_each(|entry| self.settle(entry.line));
        element.children.iter().chain(&element.slices).for_each(|below| self.settle_all(below));
    }

    fn is_open(&self, line: usize) -> bool {
        line > 0 && !self.is_settled[line]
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
