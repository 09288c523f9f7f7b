//! What a builder fills in: fixed values, patterns, and the profile's URL.

use fhir_rules::naming::unversioned;
use fhir_rules::{Scalar, lexical};

use super::{Items, literal};
use crate::table::layout::Types;
use crate::table::{Leaf, Literal, Node, NodeMut, ObjMut};
use crate::tree::Json;

/// Gives each field that is marked `default` its one item.
pub(crate) fn fill_all(mut object: ObjMut<'_>) {
    for (index, field) in object.shape.table.fields.iter().enumerate() {
        if field.detail.default {
            fill(object.reborrow(), index);
        }
    }
}

/// Adds the item that a field's rules determine.
pub(crate) fn fill(object: ObjMut<'_>, field: usize) {
    let carrier = object.shape.is_profile().then(|| object.shape.plan().fields[field].carrier).flatten();
    let shape = object.shape;
    let slot = object.data.slot_mut(field);
    if let NodeMut::Object(item) = slot.add(0).carried_by(carrier) {
        fill_all(item);
    }
    let checks =
        if shape.is_profile() { &shape.plan().fields[field].checks } else { &shape.layout().elements[field].checks };
    if let NodeMut::Leaf(leaf) = slot.item_mut(0)
        && let Some(initial) = shape.table.fields[field].detail.initial
    {
        set_if_absent(leaf, initial);
    }
    for value in checks.literals() {
        merge(value, slot.item_mut(slot.count().saturating_sub(1)).carried_by(carrier));
    }
}

/// Adds to the items of a profile's fields what they lack of their patterns.
pub(crate) fn complete_patterns(mut object: ObjMut<'_>) {
    let plan = object.shape.plan();
    for (index, field) in plan.fields.iter().enumerate() {
        let is_contradicted = |item| {
            field.checks.literals().any(|pattern| has_other_code(item, pattern) && !pattern.matches(item, false))
        };
        if object.view().field_items(plan, index).any(is_contradicted) {
            super::rest::note_completed(&mut object, index);
        }
        let slot = object.data.slot_mut(index);
        for position in 0..slot.count() {
            for pattern in field.checks.literals().filter(|pattern| pattern.json.is_some()) {
                merge(pattern, slot.item_mut(position).carried_by(field.carrier));
            }
            if let (Some(_), NodeMut::Object(item)) = (field.carrier, slot.item_mut(position).carried_by(field.carrier))
            {
                complete_patterns(item);
            }
        }
    }
}

/// Whether a concept has a code that a pattern lacks, of a system in which the pattern has one.
pub(crate) fn has_other_code(concept: Node<'_>, pattern: &Literal) -> bool {
    let Some(pattern) = pattern.json.as_ref().map(Node::Raw) else { return false };
    concept.child("coding").any(|ours| {
        let (Some(system), Some(code)) = (ours.text_of("system"), ours.text_of("code")) else { return false };
        let of_its_system = || pattern.child("coding").filter(|theirs| theirs.text_of("system") == Some(system));
        let codes = || of_its_system().filter_map(|theirs| theirs.text_of("code"));
        codes().next().is_some() && codes().all(|theirs| theirs != code)
    })
}

/// Names the profile in a resource's `meta.profile`, unless it is there in some version.
pub(crate) fn claim_profile(mut object: ObjMut<'_>) {
    let (layout, Some(url)) = (object.shape.layout(), object.shape.table.url) else { return };
    let mut claimed = Node::Object(object.view()).child("meta").flat_map(|meta| meta.child("profile"));
    if !layout.is_resource || claimed.any(|claim| claim.text().map(unversioned) == Some(url)) {
        return;
    }
    let member = |name: &str, value| Json::Object(vec![(name.into(), value)]);
    let claim = member("meta", member("profile", Json::String(url.into())));
    match layout.index_of("meta").and_then(|meta| object.field_for(meta)) {
        Some(_) => merge_json(&claim, NodeMut::Object(object)),
        None if object.shape.table.absent.contains(&"meta") => {}
        None => crate::view::rest::edit_kept(&mut object, &mut |kept| merge_json(&claim, NodeMut::Object(kept))),
    }
}

/// Adds what the target lacks of a literal. A primitive that has a value keeps it.
pub(crate) fn merge(literal: &Literal, target: NodeMut<'_>) {
    match (target, &literal.json) {
        (NodeMut::Leaf(leaf), _) => set_if_absent(leaf, literal.text),
        (target, Some(json)) => merge_json(json, target),
        _ => {}
    }
}

fn set_if_absent(leaf: &mut dyn Leaf, text: &str) {
    let parts = leaf.parts();
    if parts.value.is_none() {
        let kind = parts.kind;
        leaf.set(scalar_from_text(kind, text));
    }
}

/// A primitive's value from the text that XML, a URL or a literal gives. Bad text stays text.
#[inline(always)]
pub(crate) fn scalar_from_text(kind: lexical::Kind, text: &str) -> Scalar<'_> {
    use lexical::Kind::{Boolean, Integer, Integer64, PositiveInt, UnsignedInt};
    match kind {
        Boolean => text.parse().map_or(Scalar::Text(text), Scalar::Boolean),
        Integer | Integer64 | PositiveInt | UnsignedInt => text.parse().map_or(Scalar::Text(text), Scalar::Integer),
        _ => Scalar::Text(text),
    }
}

pub(crate) fn merge_json(wanted: &Json, target: NodeMut<'_>) {
    match (target, wanted) {
        (NodeMut::Leaf(leaf), Json::String(text) | Json::Number(text)) => set_if_absent(leaf, text),
        (NodeMut::Leaf(leaf), Json::Boolean(value)) => set_if_absent(leaf, if *value { "true" } else { "false" }),
        (NodeMut::Leaf(leaf), Json::Object(_)) => merge_json(wanted, NodeMut::Object(leaf.extras_mut())),
        (NodeMut::Object(mut object), Json::Object(members)) => {
            members.iter().for_each(|(name, wanted)| merge_member(&mut object, name, wanted));
        }
        _ => {}
    }
}

fn merge_member(object: &mut ObjMut<'_>, name: &str, wanted: &Json) {
    let layout = object.shape.layout();
    let Some(key) = layout.key(name) else { return };
    let Some(index) = object.field_for(key.element) else { return };
    let field = &object.shape.table.fields[index];
    let type_name = layout.elements[key.element].types.variants[key.variant].type_name;
    let Some(variant) = Types::of((field.kind)()).find(type_name) else { return };
    for (position, wanted) in wanted.items().iter().enumerate() {
        let mut present: Items<'_> = object.view().items(key.element);
        if !key.extras && present.any(|item| literal::matches(item, wanted, false)) {
            continue;
        }
        let slot = object.data.slot_mut(index);
        if position < slot.count() && (field.max == 1 || key.extras) {
            merge_json(wanted, slot.item_mut(position));
        } else {
            merge_json(wanted, slot.add(variant));
        }
    }
}
