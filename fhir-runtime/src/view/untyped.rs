//! Any value as the tree of its JSON.

use compact_str::{CompactString, format_compact};
use fhir_rules::Scalar;
use fhir_rules::lexical::Kind;

use super::{Items, is_blank};
use crate::table::layout::Element;
use crate::table::{Mask, Node, Obj, Parts};
use crate::tree::Json;

const DATA_ABSENT_REASON: &str = "http://hl7.org/fhir/StructureDefinition/data-absent-reason";

type Members = Vec<(CompactString, Json)>;

pub(crate) fn to_tree(node: Node<'_>) -> Json {
    match node {
        Node::Object(object) => match object.unread() {
            // It stands for an item that was no object, until the program puts something there.
            Some(item) if !matches!(item, Json::Object(_)) && members(object).is_empty() => item.clone(),
            _ => Json::Object(members(object)),
        },
        Node::Leaf(leaf) => value(leaf.parts()),
        Node::Raw(json) => json.clone(),
    }
}

impl<'a> Obj<'a> {
    /// What a tolerant reader could not put into the fields: an object of members, or an item that was no object.
    pub(crate) fn unread(self) -> Option<&'a Json> {
        let carrier = self.layout().carries_unread;
        match (!carrier.is_empty()).then(|| self.items(carrier.first()).next())?? {
            Node::Leaf(carrier) => carrier.unread(),
            _ => None,
        }
    }

    /// Whether any of that is still part of the value, since the program has not set the element in its place.
    pub(crate) fn writes_unread(self) -> bool {
        let is_set = |element| self.items(element).any(|item| !is_blank(item));
        match self.unread() {
            Some(Json::Object(unread)) => {
                unread.iter().any(|(key, _)| !self.layout().key(key).is_some_and(|key| is_set(key.element)))
            }
            Some(_) => members(self).is_empty(),
            None => false,
        }
    }
}

impl Node<'_> {
    /// For a decimal that was made from an `f64` that is not finite: its id and extensions, and the reason that FHIR
    /// gives in place of such a value.
    pub(crate) fn stand_in_for_number(self) -> Option<Json> {
        let Node::Leaf(leaf) = self else { return None };
        let reason = match leaf.parts() {
            Parts { kind: Kind::Decimal, value: Some(Scalar::Text("NaN")), .. } => "not-a-number",
            Parts { kind: Kind::Decimal, value: Some(Scalar::Text("inf")), .. } => "positive-infinity",
            Parts { kind: Kind::Decimal, value: Some(Scalar::Text("-inf")), .. } => "negative-infinity",
            _ => return None,
        };
        let text = |key: &str, text: &str| (key.into(), Json::String(text.into()));
        let reason = Json::Object(vec![text("url", DATA_ABSENT_REASON), text("valueCode", reason)]);
        let mut extras = self.object().map(members).unwrap_or_default();
        match extras.iter_mut().find(|(key, _)| key == "extension") {
            Some((_, Json::Array(extensions))) => extensions.push(reason),
            _ => extras.push(("extension".into(), Json::Array(vec![reason]))),
        }
        Some(Json::Object(extras))
    }
}

fn members(object: Obj<'_>) -> Members {
    let layout = object.layout();
    let mut members = Vec::new();
    if layout.is_resource {
        members.push(("resourceType".into(), Json::String(layout.type_name.into())));
    }
    let unread = object.unread().map_or(&[][..], Json::members);
    let unread_of = |element| unread.iter().filter(move |(key, _)| layout.key(key).map(|key| key.element) == element);
    let elements = if unread.is_empty() { object.present() } else { Mask(u64::MAX) };
    for index in elements.iter(layout.elements.len()).take_while(|index| *index < layout.elements.len()) {
        let before = members.len();
        push_element(&layout.elements[index], &object.items(index), &mut members);
        // What the program has set since takes the place of what was unread.
        if members.len() == before {
            members.extend(unread_of(Some(index)).cloned());
        }
    }
    members.extend(unread_of(None).cloned());
    members
}

/// Adds the one or two members that an element is written as.
pub(crate) fn push_element(element: &Element, items: &Items<'_>, members: &mut Members) {
    let Some(first) = items.clone().next() else { return };
    let (key, is_primitive) = (element.key(first.type_name()), matches!(first, Node::Leaf(_)));
    let mut push_half = |key: CompactString, convert: fn(Node<'_>) -> Json| {
        let half = if element.is_list { Json::Array(items.clone().map(convert).collect()) } else { convert(first) };
        if !is_primitive || !half.items().iter().all(Json::is_null) {
            members.push((key, half));
        }
    };
    if is_primitive {
        push_half(
            key.as_str().into(),
            |item| if item.stand_in_for_number().is_some() { Json::Null } else { to_tree(item) },
        );
        push_half(format_compact!("_{key}"), extras);
    } else {
        push_half(key.into(), to_tree);
    }
}

/// A primitive's id and extensions.
fn extras(primitive: Node<'_>) -> Json {
    let given = || primitive.object().map_or(Json::Null, |extras| Json::Object(members(extras)));
    primitive.stand_in_for_number().unwrap_or_else(given)
}

fn value(primitive: Parts<'_>) -> Json {
    match (primitive.value, primitive.kind) {
        (Some(Scalar::Text(text)), Kind::Decimal) if Kind::Decimal.accepts(text) => Json::Number(text.into()),
        (Some(Scalar::Text(text)), _) => Json::String(text.into()),
        (Some(Scalar::Boolean(value)), _) => Json::Boolean(value),
        (Some(Scalar::Integer(number)), _) if primitive.has_plus_sign => Json::String(format_compact!("{number:+}")),
        (Some(Scalar::Integer(number)), Kind::Integer64) => Json::String(format_compact!("{number}")),
        (Some(Scalar::Integer(number)), _) => Json::Number(format_compact!("{number}")),
        (None, _) => Json::Null,
    }
}
