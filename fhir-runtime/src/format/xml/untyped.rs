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
            let object = if matches!(value, Json::Object(_)) { value } else { extras };
            let attributes: &[&str] = if FIRST_IN_ELEMENT.contains(&name) { &["id", "url"] } else { &["id"] };
            let members = object.members().iter().filter(|(key, _)| attributes.contains(&key.as_str()));
            for (key, value) in [("value", value)].into_iter().chain(members.map(|(key, value)| (key.as_str(), value)))
            {
                if let Some(text) = text_of(value) {
                    push_attribute(key, &text, out);
                }
            }
            write_children(object, attributes, FIRST_IN_ELEMENT, out);
        }),
    }
}

fn text_of(value: &Json) -> Option<Cow<'_, str>> {
    match value {
        Json::Number(text) => Some(text.as_str().into()),
        _ => value.scalar().map(crate::value::primitive::scalar_text),
    }
}
