//! Rules below an element that takes a resource of any type, for which no one struct can stand.

use fhir_rules::model::Child;
use fhir_rules::naming::names_its_resource;

use super::{Lowering, Nest, Unit};
use crate::model::{Rule, Ty};
use crate::names::pascal;
use crate::structure::{Element, Structure};

impl Lowering<'_> {
    /// A rule for each constrained child of the resource.
    fn rules_below_resource(
        &mut self,
        unit: &mut Unit,
        resource: &Element,
        id: &str,
        name: &str,
        nest: &mut Nest,
    ) -> Vec<Rule> {
        let mut rules = Vec::new();
        for child in resource.children.iter().filter(|child| child.is_constrained()) {
            let child_id = child.base.id_below(id);
            let mut on_items = Vec::new();
            if child.max != Some(0) {
                let name = format!("{name}{}", pascal(child.name()));
                on_items = self.rules_of_items(unit, &child.without_slices(), &child_id, &name, nest);
            }
            if !child.slices.is_empty() || child.has_closed_slicing() {
                child.slices.iter().for_each(|slice| unit.ledger.mark_all_used(slice));
                let reason = format!("the slices of `{}` are not checked in a resource of any type", child.name());
                unit.partly_enforced(&child_id, "slice", &reason);
                unit.warn_at(id, "slice", &reason);
            }
            let min = child.min.max(child.slices.iter().map(|slice| slice.min).sum());
            let max = child.max.filter(|_| child.max != child.base.max);
            rules.push(Rule::Child(Child { name: child.name().to_owned(), min, max }, on_items.into()));
        }
        rules
    }

    /// The rules on an element of the type `Resource` or `DomainResource` that its profile and its children give.
    pub(super) fn any_resource_rules(
        &mut self,
        unit: &mut Unit,
        element: &Element,
        id: &str,
        name: &str,
        nest: &mut Nest,
    ) -> Vec<Rule> {
        let of_type = &element.types[0];
        let found = element.sole_profile().and_then(|url| self.structures.at(url).ok());
        let profile = found.as_ref().and_then(Structure::profile).filter(|profile| profile.base.is_abstract());
        let (mut rules, has_own_children) = (Vec::new(), element.has_changed_children());
        match profile {
            Some(profile) => {
                profile.notes.iter().for_each(|note| unit.note(&note.below(id)));
                for rule in self.rules(unit, &profile.root.rules, &of_type.code, id, false) {
                    match rule {
                        // On a field, that would be the outer resource.
                        Rule::Invariant(invariant) if names_its_resource(&invariant.expression) => {
                            let reason = "`%resource` has no check in a profile of any resource";
                            unit.unenforced(id, &format!("invariant {}", invariant.key), reason);
                        }
                        rule => rules.push(rule),
                    }
                }
                if !(has_own_children && element.is_unfolded_from_its_profile()) {
                    let id = if has_own_children { format!("{id}:profile") } else { id.to_owned() };
                    rules.extend(self.rules_below_resource(unit, &profile.root, &id, name, nest));
                }
            }
            None if element.base.types.iter().any(|base| base.profiles == of_type.profiles) => {}
            None => rules.extend(self.profile_rule(unit, &of_type.profiles, &of_type.code, id)),
        }
        if has_own_children {
            rules.extend(self.rules_below_resource(unit, element, id, name, nest));
        }
        element
            .children
            .iter()
            .filter(|child| !has_own_children || child.max == Some(0))
            .for_each(|child| unit.ledger.mark_all_used(child));
        rules
    }

    /// What a field for the element would hold by its type and by its rules, all as rules.
    fn rules_of_items(
        &mut self,
        unit: &mut Unit,
        element: &Element,
        id: &str,
        name: &str,
        nest: &mut Nest,
    ) -> Vec<Rule> {
        let mut item = self.item_type(unit, element, id, name, nest);
        let is_plain = element.types.iter().any(|of_type| self.plain_type(&of_type.code) == item.ty);
        match item.ty {
            _ if is_plain && element.types == element.base.types => {}
            Ty::Struct(key) => item.rules.push(Rule::Profiles(vec![key])),
            Ty::Coded(key) => item.rules.push(Rule::Binding(key)),
            Ty::Choice(_) => {
                unit.unenforced(id, "type", "a choice of resources is not checked in a resource of any type")
            }
            Ty::Primitive(_) | Ty::AnyResource => {}
        }
        item.rules
    }
}
