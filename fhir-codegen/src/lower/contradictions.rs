//! Rules that contradict each other in ways that only an invariant's expression or a value set shows.

use std::collections::HashMap;
use std::rc::Rc;

use fhir_rules::Expression;

use super::{Lowering, Unit};
use crate::structure::{Constraint, Element, Literal, Requirement};

/// Each combination of these being present is tried.
const MOST_ELEMENTS: usize = 8;

/// By an invariant's expression: its negation, if that parses.
pub(super) type Negations = HashMap<String, Option<Rc<Expression>>>;

impl Lowering<'_> {
    pub(super) fn find_contradictions(&mut self, unit: &mut Unit, element: &Element, id: &str) {
        self.fixed_outside_binding(unit, element, id);
        let ([of_type], true) = (&element.types[..], element.has_constrained_children()) else { return };
        let content = self.structures.content_of(&element.base, &of_type.code);
        let of_base = content.iter().flat_map(|content| content.rules.invariants());
        for invariant in of_base.chain(element.rules.invariants()).filter(|invariant| !invariant.is_warning) {
            if let Some(negation) = self.negation(invariant) {
                ruled_out_by(unit, element, id, &invariant.key, &negation);
            }
        }
    }

    fn negation(&mut self, invariant: &Constraint) -> Option<Rc<Expression>> {
        let stated = invariant.expression.as_ref()?;
        let parse = || {
            let text = fhir_rules::corrections::corrected(&invariant.key, stated).unwrap_or(stated);
            Expression::parse(&format!("({text}\n).not()")).ok().map(Rc::new)
        };
        self.negations.entry(stated.clone()).or_insert_with(parse).clone()
    }

    /// A fixed value leaves its bindings nothing to check, unless it breaks them.
    fn fixed_outside_binding(&mut self, unit: &mut Unit, element: &Element, id: &str) {
        let Some(value) = super::rules::whole_value(&element.rules) else { return };
        for requirement in element.rules.iter() {
            let (Requirement::Binding(url) | Requirement::MaxValueSet(url)) = requirement else { continue };
            let Ok(expansion) = self.terminology.expand(url) else { continue };
            let is_in = |system: Option<&Literal>, code: &Literal| {
                let (system, code) = (system.map(Literal::spelled), code.spelled());
                expansion.concepts.iter().any(|concept| {
                    system.as_ref().is_none_or(|system| *system == concept.system)
                        && (concept.code == code
                            || (concept.matches_any_case() && concept.code.eq_ignore_ascii_case(&code)))
                })
            };
            let codings = value.literal.child("coding").iter().chain([&value.literal]);
            let mut codes = codings.filter_map(|coding| match coding {
                Literal::Text(_) => Some((None, coding)),
                _ => Some((coding.child("system").first(), coding.child("code").first()?)),
            });
            if self.is_bindable(&value.type_code) && !codes.any(|(system, code)| is_in(system, code)) {
                let value = Requirement::Value(value.clone());
                unit.contradiction(id, format!("it can never be filled: {value} breaks {requirement}"));
                unit.unenforced(id, &requirement.kind(), format!("{value} is accepted, though it is not in {url}"));
            }
        }
    }
}

/// Reports the element, or each child that has rules, if the invariant fails wherever that is present.
fn ruled_out_by(unit: &mut Unit, element: &Element, id: &str, key: &str, negation: &Expression) {
    let is_type = |name: &str| name == element.types[0].code;
    let mut read: Vec<&Element> =
        negation.context_names(&is_type).iter().filter_map(|name| element.child(name)).collect();
    read.retain(|child| child.max != Some(0));
    if read.len() > MOST_ELEMENTS {
        return;
    }
    let mask = |is_it: &dyn Fn(&Element) -> bool| {
        read.iter().enumerate().filter(|(_, child)| is_it(child)).fold(0, |mask, (bit, _)| mask | 1 << bit)
    };
    let may_hold_with = |present: usize| {
        (0..1 << read.len()).filter(|row| row & present == present).any(|row: usize| {
            let exists =
                |name: &str| read.iter().position(|child| child.name() == name).is_some_and(|bit| row >> bit & 1 == 1);
            !negation.holds_given(&is_type, &exists)
        })
    };
    let required = mask(&Element::is_required);
    if !may_hold_with(required) {
        return unit.contradiction(
            id,
            format!("it can never be filled: the invariant {key} forbids what its elements must be"),
        );
    }
    let names: Vec<String> =
        read.iter().filter(|child| child.is_required()).map(|child| format!("`{}`", child.name())).collect();
    for (bit, child) in read.iter().enumerate() {
        let is_meant = child.slices.iter().any(|slice| slice.max != Some(0)) || child.has_constrained_children();
        if is_meant && !names.is_empty() && !may_hold_with(required | 1 << bit) {
            let reason = format!(
                "it can never be filled: the invariant {key} forbids it beside the required {}",
                names.join(" and ")
            );
            unit.contradiction(&child.base.id_below(id), reason);
        }
    }
}
