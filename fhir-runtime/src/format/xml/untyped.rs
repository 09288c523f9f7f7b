//! Writes a resource whose type is not compiled in, by the conventions that all resources share.
//!
//! Only the definition has the order of a resource's own elements, so they keep the order of their keys.

use std::borrow::Cow;
use std::collections::BTreeMap;

use fhir_rules::xml::is_name;

use super::narrative;
use super::text::push_attribute;
use super::writer::write_element;
use crate::format::is_type_name;
use crate::tree::Json;

const FIRST_IN_RESOURCE: &[&str] =
    &["id", "meta", "implicitRules", "language", "text", "contained", "extension", "modifierExtension"];
const FIRST_IN_ELEMENT: &[&str] = &["extension", "modifierExtension"];
/// Elsewhere `resourceType` is an element like any other.
const HOLD_RESOURCES: &[&str] = &["contained", "resource", "outcome", "issues"];

/// Writes what follows the name in a resource's start tag, up to its end tag.
pub(super) fn write_resource(resource: &Json, out: &mut String) {
    write_children(resource, &["resourceType"], FIRST_IN_RESOURCE, out);
}

/// The same for a data type or a backbone element.
pub(super) fn write_inside(object: &Json, is_extension: bool, out: &mut String) {
    let attributes: &[&str] = if is_extension { &["id", "url"] } else { &["id"] };
    for name in attributes {
        if let Some(text) = object.members().iter().find(|(key, _)| key == name).and_then(|(_, value)| text_of(value)) {
            push_attribute(name, &text, out);
        }
    }
    write_children(object, attributes, FIRST_IN_ELEMENT, out);
}

/// A tolerant reader keeps a resource whose `resourceType` is missing, or is no name.
pub(super) fn tag_of(resource_type: &str) -> &str {
    if is_type_name(resource_type) { resource_type } else { "Resource" }
}

fn write_children(object: &Json, written: &[&str], first: &[&str], out: &mut String) {
    out.push('>');
    let (mut names, mut halves) = (Vec::new(), BTreeMap::<&str, [&[Json]; 2]>::new());
    for (key, value) in object.members() {
        let name = key.strip_prefix('_').unwrap_or(key);
        let both = halves.entry(name).or_insert_with(|| {
            names.push(name);
            [&[], &[]]
        });
        both[usize::from(name != key)] = value.items();
    }
    names.retain(|name| is_name(name) && !written.contains(name));
    names.sort_by_key(|name| first.iter().position(|early| early == name).unwrap_or(first.len()));
    for name in names {
        let [values, extras] = halves[name];
        for index in 0..values.len().max(extras.len()) {
            let [value, extras] = [values, extras].map(|half| half.get(index).unwrap_or(&Json::Null));
            write_item(name, value, extras, out);
        }
    }
}

fn write_item(name: &str, value: &Json, extras: &Json, out: &mut String) {
    let resource_type = value.resource_type().filter(|found| HOLD_RESOURCES.contains(&name) && is_type_name(found));
    match (value, resource_type) {
        (Json::String(div), _) if name == "div" => narrative::write(div, out),
        (Json::Array(items), _) => items.iter().for_each(|item| write_item(name, item, &Json::Null, out)),
        (_, Some(resource_type)) => write_element(name, out, |out| {
            out.push('>');
            write_element(resource_type, out, |out| write_resource(value, out));
        }),
        _ => write_element(name, out, |out| {
            if let Some(text) = text_of(value) {
                push_attribute("value", &text, out);
            }
            let object = if matches!(value, Json::Object(_)) { value } else { extras };
            write_inside(object, FIRST_IN_ELEMENT.contains(&name), out);
        }),
    }
}

fn text_of(value: &Json) -> Option<Cow<'_, str>> {
    match value {
        Json::Number(text) => Some(text.as_str().into()),
        _ => value.scalar().map(crate::value::primitive::scalar_text),
    }
}
