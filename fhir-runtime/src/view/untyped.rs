//! Any value as the tree of its JSON.

use compact_str::{CompactString, ToCompactString, format_compact};
use fhir_rules::Scalar;
use fhir_rules::lexical::Kind;

use crate::table::{Node, Obj, Parts};
use crate::tree::Json;

pub(crate) fn to_tree(node: Node<'_>) -> Json {
    match node {
        Node::Object(object) => Json::Object(members(object)),
        Node::Leaf(leaf) => value(leaf.parts()),
        Node::Raw(json) => json.clone(),
    }
}

fn members(object: Obj<'_>) -> Vec<(CompactString, Json)> {
    let layout = object.layout();
    let mut members = Vec::new();
    if layout.is_resource {
        members.push(("resourceType".into(), Json::String(layout.type_name.into())));
    }
    for index in object.present().iter(layout.elements.len()) {
        let (element, items) = (&layout.elements[index], object.items(index));
        let Some(first) = items.clone().next() else { continue };
        let all = |convert: fn(Node<'_>) -> Json| match element.is_list {
            true => Json::Array(items.clone().map(convert).collect()),
            false => convert(first),
        };
        let (key, is_primitive) = (element.key(first.type_name()), matches!(first, Node::Leaf(_)));
        if !is_primitive || items.clone().any(|item| item.scalar().is_some()) {
            members.push((key.as_str().into(), all(to_tree)));
        }
        if is_primitive && items.clone().any(|item| item.object().is_some()) {
            members.push((format_compact!("_{key}"), all(extras)));
        }
    }
    members
}

/// A primitive's id and extensions.
fn extras(primitive: Node<'_>) -> Json {
    primitive.object().map_or(Json::Null, |extras| Json::Object(members(extras)))
}

fn value(primitive: Parts<'_>) -> Json {
    match (primitive.value, primitive.kind) {
        (Some(Scalar::Text(text)), Kind::Decimal) if Kind::Decimal.accepts(text) => Json::Number(text.into()),
        (Some(Scalar::Text(text)), _) => Json::String(text.into()),
        (Some(Scalar::Boolean(value)), _) => Json::Boolean(value),
        (Some(Scalar::Integer(number)), Kind::Integer64) => Json::String(number.to_compact_string()),
        (Some(Scalar::Integer(number)), _) => Json::Number(number.to_compact_string()),
        (None, _) => Json::Null,
    }
}
