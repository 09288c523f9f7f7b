//! Least and greatest values.

use std::cmp::Ordering;

use fhir_rules::Scalar;

use super::Checker;
use crate::issue::{IssueKind, Path};
use crate::table::Node;
use crate::tree::Json;

const UCUM: &str = "http://unitsofmeasure.org";

impl<'a> Checker<'a, '_> {
    /// `text` is the limit as it is stated, and `beyond` is how a value that breaks it compares with it.
    pub(super) fn limit(&mut self, text: &str, limit: &'a Json, beyond: Ordering, node: Node<'a>, path: &Path<'_>) {
        let (limit, side) = (Node::Raw(limit), if beyond.is_lt() { "least" } else { "most" });
        let number = if node.is_a("Quantity") { node.first("value") } else { Some(node) };
        let Some(number) = number.filter(|number| number.scalar().is_some()) else { return };
        // A limit without a unit is about the number alone.
        let is_bare = limit.first("code").or(limit.first("unit")).is_none();
        let order = if is_bare { compare(number, limit.first("value").unwrap_or(limit)) } else { compare(node, limit) };
        let units = ucum_unit(node).zip(ucum_unit(limit));
        match order {
            Some(order) if order == beyond => {
                self.error(path, IssueKind::Range, format!("expected at {side} {text}"), node)
            }
            Some(_) => {}
            None if units.is_some_and(|(ours, theirs)| fhir_rules::measure_different_things(ours, theirs)) => {
                self.error(
                    path,
                    IssueKind::Range,
                    format!("expected a unit that can be compared with the limit {text}"),
                    node,
                );
            }
            None => self.undecided(path, format!("its unit or precision leaves open whether it is at {side} {text}")),
        }
    }
}

fn ucum_unit(quantity: Node<'_>) -> Option<&str> {
    quantity.text_of("code").filter(|_| quantity.text_of("system") == Some(UCUM))
}

pub(super) fn compare<'a>(node: Node<'a>, limit: Node<'a>) -> Option<Ordering> {
    fhir_rules::compare(Operand { node, typed_as: node }, Operand { node: limit, typed_as: node })
}

/// A limit has no type of its own, so it is compared as the type of the value.
#[derive(Clone, Copy)]
struct Operand<'a> {
    node: Node<'a>,
    typed_as: Node<'a>,
}

impl<'a> fhir_rules::Node<'a> for Operand<'a> {
    fn type_name(self) -> &'a str {
        // The limit of an integer may have a fraction.
        match (self.scalar(), self.typed_as.scalar()) {
            (Some(Scalar::Text(_)), Some(Scalar::Integer(_))) => "decimal",
            _ => self.typed_as.type_name(),
        }
    }
    fn is_a(self, type_name: &str) -> bool {
        self.typed_as.is_a(type_name)
    }
    fn is_primitive(self) -> bool {
        self.node.scalar().is_some()
    }
    fn scalar(self) -> Option<Scalar<'a>> {
        match (self.node, self.typed_as.scalar()) {
            (Node::Raw(Json::String(text)), Some(Scalar::Integer(_))) => {
                Some(text.parse().map_or(Scalar::Text(text), Scalar::Integer))
            }
            // A quantity's value is a decimal, also where it has no point.
            (Node::Raw(Json::Number(text)), _) => Some(Scalar::Text(text)),
            (node, _) => node.scalar(),
        }
    }
    fn child(self, name: &str, each: &mut dyn FnMut(Self)) {
        self.node.child(name).for_each(|node| each(Self { node, typed_as: node }));
    }
    fn children(self, each: &mut dyn FnMut(&'a str, Self)) {
        fhir_rules::Node::children(self.node, &mut |name, node| each(name, Self { node, typed_as: node }));
    }
    fn identity(self) -> usize {
        self.node.identity()
    }
}
