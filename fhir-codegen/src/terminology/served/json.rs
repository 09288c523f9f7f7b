//! Terminology resources between JSON and trees.

use serde_json::{Map, Value};

use crate::document::Node;

pub(super) const SUPPLEMENT: &str = "http://hl7.org/fhir/StructureDefinition/valueset-supplement";

/// The elements of a ValueSet or CodeSystem that decide an expansion, besides `value[x]`.
const DECIDING: [&str; 22] = [
    "caseSensitive",
    "code",
    "compose",
    "compositional",
    "concept",
    "content",
    "display",
    "exclude",
    "extension",
    "filter",
    "hierarchyMeaning",
    "inactive",
    "include",
    "lockedDate",
    "op",
    "operator",
    "property",
    "supplements",
    "system",
    "type",
    "uri",
    "url",
];

pub(super) fn tree(value: &Value) -> Node {
    match value {
        Value::Object(members) => members.iter().fold(Node::default(), |parent, (name, value)| {
            let items = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
            items.iter().filter(|item| !item.is_null()).fold(parent, |parent, item| parent.with(name, tree(item)))
        }),
        Value::String(text) => Node::leaf(text),
        other => Node::leaf(other.to_string()),
    }
}

/// What decides the codes of a ValueSet or CodeSystem, or of a part of one. It has no prose, and no version of the
/// resource itself. Its keys are sorted, whatever the features of `serde_json`.
pub(super) fn rules(node: &Node) -> Value {
    let is_resource = node.one("resourceType").is_some();
    let mut children: Vec<_> = (node.children.iter())
        .filter(|(name, child)| match name.as_str() {
            "version" | "valueSet" => !is_resource,
            "extension" => child.text("url").is_some_and(is_deciding_extension),
            _ => DECIDING.contains(&name.as_str()) || name.starts_with("value"),
        })
        .collect();
    children.sort_by_key(|(name, _)| name);
    let mut object = Map::new();
    for (name, child) in children {
        let value = child.value.as_deref().map_or_else(|| rules(child), |text| primitive(name, text));
        let is_list = match name.as_str() {
            "operator" | "valueSet" => true,
            other => child.value.is_none() && other != "compose" && !other.starts_with("value"),
        };
        if !is_list {
            object.insert(name.to_string(), value);
        } else if let Value::Array(items) = object.entry(name.as_str()).or_insert_with(|| Value::Array(Vec::new())) {
            items.push(value);
        }
    }
    Value::Object(object)
}

/// A supplement, or a parameter that the value set gives to its own expansion, with that one's parts.
fn is_deciding_extension(url: &str) -> bool {
    matches!(url, SUPPLEMENT | "name" | "value") || url.ends_with("/valueset-expansion-parameter")
}

fn primitive(name: &str, text: &str) -> Value {
    let is_literal = matches!(
        name,
        "caseSensitive" | "compositional" | "inactive" | "valueBoolean" | "valueDecimal" | "valueInteger"
    );
    is_literal.then(|| text.parse().ok()).flatten().unwrap_or_else(|| text.into())
}
