//! Fills a value from a document that has faults, and loses none of it.
//!
//! The strict reader has reported the faults, so nothing is reported here. A resource that its struct cannot hold
//! stays untyped. Where that is no way out, the struct gets what fits, and one of its primitives carries the rest
//! as unread.

use std::collections::BTreeMap;

use compact_str::CompactString;
use fhir_rules::{Scalar, lexical};

use super::Target;
use crate::table::layout::{Element, Types, Variant};
use crate::table::{Kind, Layout, Leaf, NodeMut, ObjMut, Slot};
use crate::tree::Json;
use crate::view::defaults::scalar_from_text;

type Member = (CompactString, Json);

/// Each item of a list takes the room of a whole struct, so a list with more blank ones than this stays unread.
const MAX_BLANK_ITEMS: usize = 1000;

/// These always stay typed, so that one fault does not hide all the resources inside.
const ENVELOPES: [&str; 2] = ["Bundle", "Parameters"];

#[derive(Default)]
pub(crate) struct Keeper {
    /// Unknown elements are dropped.
    pub skips_unknown: bool,
    /// No resource stays untyped if its type is compiled in.
    pub types_all: bool,
    /// Some struct has got less than its object has.
    pub has_left_unread: bool,
    /// Some struct has no primitive to carry what is unread.
    pub has_lost: bool,
}

/// What an object has for one element.
#[derive(Default)]
struct Given<'j> {
    variant: usize,
    values: Option<&'j Json>,
    /// What the key with `_` has.
    extras: Option<&'j Json>,
    /// A key appears twice, or a choice has two types.
    clashes: bool,
    members: Vec<&'j Member>,
}

#[derive(Default)]
struct Sorted<'j> {
    by_element: BTreeMap<usize, Given<'j>>,
    unknown: Vec<&'j Member>,
}

/// One item. A half that it lacks is `null`.
#[derive(Clone, Copy)]
struct Halves<'j> {
    value: &'j Json,
    extras: &'j Json,
}

impl Keeper {
    pub fn fill(&mut self, json: &Json, target: Target<'_>) {
        match target {
            Target::Object(object) => self.object(json, object),
            Target::Resource(slot, types) => self.resource(json, slot, types),
        }
    }

    fn sort<'j>(&self, json: &'j Json, layout: &Layout) -> Sorted<'j> {
        let (mut sorted, mut awaits_type) = (Sorted::default(), layout.is_resource);
        for member @ (name, value) in json.members() {
            match layout.key(name) {
                _ if name == "resourceType" && std::mem::take(&mut awaits_type) => {}
                None if self.skips_unknown && !(layout.is_resource && name == "resourceType") => {}
                None => sorted.unknown.push(member),
                Some(key) => {
                    let first = || Given { variant: key.variant, ..Given::default() };
                    let given = sorted.by_element.entry(key.element).or_insert_with(first);
                    let half = if key.extras { &mut given.extras } else { &mut given.values };
                    given.clashes |= half.replace(value).is_some() || given.variant != key.variant;
                    given.members.push(member);
                }
            }
        }
        sorted
    }

    /// Whether a struct can hold all of an object, and gets all that it requires. Resources inside do not count.
    fn holds(&self, json: &Json, layout: &Layout) -> bool {
        let Sorted { by_element, unknown } = self.sort(json, layout);
        let holds_item = |element: &Element, variant: &Variant, item: &Halves<'_>| match variant.kind {
            _ if element.takes_resources => true,
            Kind::Leaf { extras, .. } => item.extras.is_null() || self.holds(item.extras, extras.layout()),
            Kind::Object(shape) => has_members(item.value) && self.holds(item.value, shape.layout()),
            _ => false,
        };
        let holds_element = |(index, element): (usize, &Element)| match by_element.get(&index) {
            None => element.field.min == 0,
            Some(given) => given.items(element).is_some_and(|items| {
                let variant = &element.types.variants[given.variant];
                items.len() >= element.field.min && items.iter().all(|item| holds_item(element, variant, item))
            }),
        };
        unknown.is_empty() && layout.elements.iter().enumerate().all(holds_element)
    }

    fn resource(&mut self, json: &Json, slot: &mut dyn Slot, types: &Types) {
        let stays_typed = |variant: &usize| match types.variants[*variant].kind {
            Kind::Object(shape) => {
                self.types_all || ENVELOPES.contains(&shape.type_name()) || self.holds(json, shape.layout())
            }
            _ => false,
        };
        let typed = json.resource_type().and_then(|name| types.find(name));
        let variant = if types.takes_any_resource() { typed.filter(stays_typed) } else { typed };
        match slot.add(variant.unwrap_or(types.variants.len() - 1)) {
            NodeMut::Object(object) => self.object(json, object),
            NodeMut::Raw(kept) => kept.clone_from(json),
            NodeMut::Leaf(_) => unreachable!("a resource is no primitive"),
        }
    }

    fn object(&mut self, json: &Json, object: ObjMut<'_>) {
        if !matches!(json, Json::Object(_)) {
            return self.leave_unread(json.clone(), object);
        }
        let layout = object.shape.layout();
        let Sorted { by_element, unknown: mut unread } = self.sort(json, layout);
        for (index, given) in by_element {
            let (element, slot) = (&layout.elements[index], object.data.slot_mut(index));
            match given.items(element) {
                Some(items) => items.into_iter().for_each(|item| self.item(item, element, given.variant, slot)),
                None => unread.extend(given.members),
            }
            slot.trim();
        }
        if !unread.is_empty() {
            self.leave_unread(Json::Object(unread.into_iter().cloned().collect()), object);
        }
    }

    fn item(&mut self, item: Halves<'_>, element: &Element, variant: usize, slot: &mut dyn Slot) {
        if element.takes_resources {
            return self.resource(item.value, slot, &element.types);
        }
        match slot.add(variant) {
            NodeMut::Object(object) => self.object(item.value, object),
            NodeMut::Leaf(leaf) => self.primitive(item, &element.types.variants[variant], leaf),
            NodeMut::Raw(_) => unreachable!("only a resource is kept untyped"),
        }
    }

    fn primitive(&mut self, item: Halves<'_>, variant: &Variant, leaf: &mut dyn Leaf) {
        if let Some(value) = scalar_for(variant, item.value) {
            leaf.set(value);
            if matches!(item.value, Json::String(text) if text.starts_with('+')) {
                leaf.keep_plus_sign();
            }
        }
        if !item.extras.is_null() {
            self.object(item.extras, leaf.extras_mut());
        }
    }

    fn leave_unread(&mut self, unread: Json, object: ObjMut<'_>) {
        self.has_left_unread = true;
        let carrier = object.shape.layout().carries_unread;
        let slot = (!carrier.is_empty()).then(|| object.data.slot_mut(carrier.first()));
        match slot.map(|slot| if slot.count() == 0 { slot.add(0) } else { slot.item_mut(0) }) {
            Some(NodeMut::Leaf(carrier)) => self.has_lost |= !carrier.keep_unread(unread),
            _ => self.has_lost = true,
        }
    }
}

impl<'j> Given<'j> {
    /// The items, if the element's field can take each and would write them in the same form.
    fn items(&self, element: &Element) -> Option<Vec<Halves<'j>>> {
        let spread = |half: Option<&'j Json>| match (half, element.is_list) {
            (None, _) => Some(&[][..]),
            (Some(Json::Array(items)), true) if !items.is_empty() => Some(&items[..]),
            (Some(Json::Array(_) | Json::Null), _) | (_, true) => None,
            (Some(only), false) => Some(std::slice::from_ref(only)),
        };
        let (values, extras) = (spread(self.values)?, spread(self.extras)?);
        if self.clashes || (values.len() != extras.len() && values.len().min(extras.len()) > 0) {
            return None;
        }
        let at = |half: &'j [Json], index: usize| half.get(index).unwrap_or(&Json::Null);
        let halves = |index| Halves { value: at(values, index), extras: at(extras, index) };
        let items: Vec<_> = (0..values.len().max(extras.len())).map(halves).collect();
        let variant = &element.types.variants[self.variant];
        let all_fit = match variant.kind {
            _ if element.takes_resources => values.iter().all(|value| is_resource_for(&element.types, value)),
            Kind::Leaf { .. } => items.iter().all(|item| item.fits_primitive(variant)),
            _ if element.is_list => values.iter().filter(|value| !has_members(value)).count() <= MAX_BLANK_ITEMS,
            _ => values.iter().all(has_members),
        };
        all_fit.then_some(items)
    }
}

impl Halves<'_> {
    fn fits_primitive(&self, variant: &Variant) -> bool {
        match (self.value, self.extras) {
            (Json::Null, extras) => has_members(extras),
            (value, extras) => scalar_for(variant, value).is_some() && (extras.is_null() || has_members(extras)),
        }
    }
}

fn has_members(json: &Json) -> bool {
    !json.members().is_empty()
}

fn is_resource_for(types: &Types, json: &Json) -> bool {
    matches!(json, Json::Object(_)) && types.find(json.resource_type().unwrap_or("?")).is_some()
}

/// The value, if a primitive of this type can hold it. Bad text it can, and a number out of its range it cannot.
fn scalar_for<'j>(variant: &Variant, json: &'j Json) -> Option<Scalar<'j>> {
    use lexical::Kind::{Boolean, Decimal, Integer, Integer64, PositiveInt, UnsignedInt};
    let Kind::Leaf { kind, codes, .. } = variant.kind else { return None };
    match (kind, json) {
        (Boolean, Json::Boolean(value)) => Some(Scalar::Boolean(*value)),
        (Decimal, Json::Number(text)) => Some(Scalar::Text(text)),
        (Integer | PositiveInt | UnsignedInt, Json::Number(text)) | (Integer64, Json::String(text)) => {
            (kind.accepts(text) || (kind == PositiveInt && text == "0")).then(|| scalar_from_text(kind, text))
        }
        (Boolean | Decimal | Integer | Integer64 | PositiveInt | UnsignedInt, _) => None,
        (_, Json::String(text)) => codes.is_none_or(|codes| codes.contains(None, text)).then_some(Scalar::Text(text)),
        _ => None,
    }
}
