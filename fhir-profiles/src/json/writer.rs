//! Writes any value as compact JSON, with elements in the order of their definition.

use std::fmt::Write;

use fhir_path::{Scalar, lexical};

use super::{Json, plain_run};
use crate::reflect::layout::Element;
use crate::reflect::{Items, Node, Obj, Parts};

pub(crate) fn to_string(node: Node<'_>) -> String {
    let mut out = String::with_capacity(1024);
    write(node, &mut out);
    out
}

pub(crate) fn write(node: Node<'_>, out: &mut String) {
    match node {
        Node::Object(object) => write_object(object, out),
        Node::Leaf(leaf) => write_value(&leaf.parts(), out),
        Node::Raw(json) => write_tree(json, out),
    }
}

fn write_object(object: Obj<'_>, out: &mut String) {
    let layout = object.layout();
    out.push('{');
    if layout.is_resource {
        out.push_str("\"resourceType\":\"");
        out.push_str(layout.type_name);
        out.push_str("\",");
    }
    for index in object.present().iter(layout.elements.len()) {
        write_element(&layout.elements[index], object.items(index), out);
    }
    close('}', out);
}

/// Every member and item ends with a comma, and the last one's is taken back here.
#[inline]
fn close(bracket: char, out: &mut String) {
    if out.as_bytes().last() == Some(&b',') {
        out.pop();
    }
    out.push(bracket);
}

#[inline]
fn write_key(element: &Element, item: Node<'_>, opening: &str, out: &mut String) {
    out.push_str(opening);
    element.push_key(if element.is_choice { item.type_name() } else { "" }, out);
    out.push_str(if element.is_list { "\":[" } else { "\":" });
}

#[inline]
fn write_element(element: &Element, mut items: Items<'_>, out: &mut String) {
    let Some(first) = items.next() else { return };
    if let Node::Leaf(leaf) = first {
        let parts = leaf.parts();
        if !element.is_list && parts.value.is_some() && parts.extras.is_none() {
            write_key(element, first, "\"", out);
            write_value(&parts, out);
            return out.push(',');
        }
        return write_primitives(element, first, &items, out);
    }
    write_key(element, first, "\"", out);
    write(first, out);
    if element.is_list {
        for item in items {
            out.push(',');
            write(item, out);
        }
        out.push(']');
    }
    out.push(',');
}

/// Values go under the key, ids and extensions under `_key`, and `null` keeps two lists in step.
fn write_primitives<'a>(element: &Element, first: Node<'a>, others: &Items<'a>, out: &mut String) {
    let all = || {
        let items = std::iter::once(first).chain(others.clone());
        items.filter_map(|item| if let Node::Leaf(leaf) = item { Some(leaf.parts()) } else { None })
    };
    let mut write_half = |opening, write_one: fn(&Parts<'_>, &mut String)| {
        write_key(element, first, opening, out);
        for parts in all() {
            write_one(&parts, out);
            out.push(',');
        }
        if element.is_list {
            close(']', out);
            out.push(',');
        }
    };
    if all().any(|parts| parts.value.is_some()) {
        write_half("\"", write_value);
    }
    if all().any(|parts| parts.extras.is_some()) {
        write_half("\"_", |parts, out| match parts.extras {
            Some(extras) => write_object(extras, out),
            None => out.push_str("null"),
        });
    }
}

#[inline]
fn write_value(parts: &Parts<'_>, out: &mut String) {
    match (parts.value, parts.kind) {
        // Text that was assigned unchecked must not break the JSON around it.
        (Some(Scalar::Text(text)), lexical::Kind::Decimal) if parts.kind.accepts(text) => out.push_str(text),
        (Some(Scalar::Text(text)), _) => write_string(text, out),
        (Some(Scalar::Boolean(value)), _) => out.push_str(if value { "true" } else { "false" }),
        (Some(Scalar::Integer(number)), lexical::Kind::Integer64) => write_string(&number.to_string(), out),
        (Some(Scalar::Integer(number)), _) => drop(write!(out, "{number}")),
        (None, _) => out.push_str("null"),
    }
}

#[inline]
fn write_string(mut text: &str, out: &mut String) {
    out.push('"');
    loop {
        let (plain, others) = text.split_at(plain_run(text.as_bytes()));
        out.push_str(plain);
        match others.as_bytes().first() {
            None => return out.push('"'),
            Some(b'"') => out.push_str("\\\""),
            Some(b'\\') => out.push_str("\\\\"),
            Some(b'\n') => out.push_str("\\n"),
            Some(b'\r') => out.push_str("\\r"),
            Some(b'\t') => out.push_str("\\t"),
            Some(control) => drop(write!(out, "\\u{control:04x}")),
        }
        text = &others[1..];
    }
}

fn write_tree(json: &Json, out: &mut String) {
    match json {
        Json::Null => out.push_str("null"),
        Json::Boolean(value) => out.push_str(if *value { "true" } else { "false" }),
        Json::Number(text) => out.push_str(text),
        Json::String(text) => write_string(text, out),
        Json::Array(items) => {
            out.push('[');
            for item in items {
                write_tree(item, out);
                out.push(',');
            }
            close(']', out);
        }
        Json::Object(members) => {
            out.push('{');
            for (key, value) in members {
                write_string(key, out);
                out.push(':');
                write_tree(value, out);
                out.push(',');
            }
            close('}', out);
        }
    }
}
