//! Writes any value as compact JSON, with elements in the order of their definition.

use std::fmt::Write;

use fhir_rules::{Scalar, lexical};

use super::own_form;
use crate::table::layout::Element;
use crate::table::pieces::Piece;
use crate::table::plan::Source;
use crate::table::{Layout, Mask, Node, Obj, Parts, Shape, after_key, push_capitalized};
use crate::tree::Json;
use crate::tree::scan::{is_plain, plain_run};
use crate::view::{Items, push_element, to_tree};

pub(crate) fn to_string(node: Node<'_>) -> String {
    let mut out = String::with_capacity(1024);
    write(node, &mut out);
    out
}

pub(crate) fn write(node: Node<'_>, out: &mut String) {
    match node {
        Node::Object(object) if object.layout().has_own_json => write_other(Node::Raw(&own_form::tree_of(node)), out),
        _ => write_item(node, out),
    }
    out.pop();
}

/// Every member and item ends with a comma. `close` takes the last one back.
#[inline(always)]
fn write_item(node: Node<'_>, out: &mut String) {
    match node {
        Node::Object(object) if object.shape.is_profile() => write_profile(object, out),
        Node::Object(object) => write_object(object, out),
        other => write_other(other, out),
    }
}

#[inline(never)]
fn write_other(node: Node<'_>, out: &mut String) {
    match node {
        Node::Object(_) => return write_item(node, out),
        Node::Leaf(leaf) => write_leaf(&leaf.parts(), out),
        Node::Raw(json) => write_tree(json, out),
    }
    out.push(',');
}

fn write_object(object: Obj<'_>, out: &mut String) {
    let (layout, present) = (object.layout(), object.data.present());
    if present.intersects(layout.carries_unread) && write_with_unread(object, out) {
        return;
    }
    open(layout, out);
    for index in present.iter(layout.elements.len()) {
        let (element, slot) = (&layout.elements[index], object.data.slot(index));
        if !element.is_list && index < Mask::LAST {
            write_single(element, slot.item(0), out);
        } else if element.lists_objects && index < Mask::LAST {
            // As for `Piece::Objects`. One function over an iterator for both measures up to a tenth slower.
            out.push_str(&element.opening);
            for position in 0..slot.count() {
                write_item(slot.item(position), out);
            }
            close("],", out);
        } else {
            write_element(element, Items::of(slot, None), out);
        }
    }
    close("},", out);
}

/// Writes a value of which a tolerant reader left something unread. False for any other.
#[inline(never)]
fn write_with_unread(object: Obj<'_>, out: &mut String) -> bool {
    object.unread().inspect(|_| write_other(Node::Raw(&to_tree(Node::Object(object))), out)).is_some()
}

#[inline(always)]
fn open(layout: &Layout, out: &mut String) {
    out.push('{');
    if layout.is_resource {
        out.push_str("\"resourceType\":\"");
        out.push_str(layout.type_name);
        out.push_str("\",");
    }
}

#[inline(never)]
fn write_profile(object: Obj<'_>, out: &mut String) {
    let layout = object.layout();
    let (elements, has_rest) = (&layout.elements, object.data.rest().is_some_and(|rest| !rest.is_empty()));
    if has_rest && write_with_unread(object, out) {
        return;
    }
    open(layout, out);
    if has_rest {
        let present = object.present().iter(elements.len());
        present.for_each(|index| write_element(&elements[index], object.items(index), out));
        return close("},", out);
    }
    let (plan, present) = (object.shape.plan(), object.data.present());
    for piece in object.shape.pieces.get_or_init(|| pieces(object.shape)) {
        match *piece {
            Piece::Text(ref json) => out.push_str(json),
            Piece::Single { element, field } if present.has(field) => {
                write_single(&elements[element], object.data.slot(field).item(0), out);
            }
            Piece::Objects { element, ref fields, mask } if present.0 & mask.0 != 0 => {
                out.push_str(&elements[element].opening);
                for &field in fields.iter().filter(|&&field| present.has(field)) {
                    for item in object.field_items(plan, field) {
                        write_item(item, out);
                    }
                }
                close("],", out);
            }
            Piece::Other { element, mask } if present.0 & mask.0 != 0 => {
                write_element(&elements[element], object.items(element), out);
            }
            _ => {}
        }
    }
    close("},", out);
}

fn pieces(profile: &'static Shape) -> Box<[Piece]> {
    let plan = profile.plan();
    let template = Obj { data: &*plan.template, shape: profile.base() };
    plan.sources.iter().enumerate().filter_map(|(element, source)| Piece::new(element, source, template)).collect()
}

impl Piece {
    /// `template` has the fixed values.
    fn new(index: usize, source: &Source, template: Obj<'_>) -> Option<Self> {
        let element = &template.layout().elements[index];
        let fields = match source {
            Source::Fixed { .. } => {
                let mut json = String::new();
                write_element(element, template.items(index), &mut json);
                return Some(Self::Text(json.into()));
            }
            Source::Field(field) => std::slice::from_ref(field),
            Source::Sliced(group) => &group.fields,
            Source::Absent | Source::Unmentioned => return None,
        };
        let mask = Mask::of(fields.iter().copied());
        Some(match source {
            _ if mask.has(Mask::LAST) => Self::Other { element: index, mask },
            Source::Field(field) if !element.is_list => Self::Single { element: index, field: *field },
            _ if element.lists_objects => Self::Objects { element: index, fields: fields.into(), mask },
            _ => Self::Other { element: index, mask },
        })
    }
}

#[inline(always)]
fn close(bracket: &str, out: &mut String) {
    if out.as_bytes().last() == Some(&b',') {
        out.truncate(out.len() - 1);
    }
    out.push_str(bracket);
}

#[inline(always)]
fn write_key<'a>(element: &Element, type_name: impl FnOnce() -> &'a str, out: &mut String) {
    out.push_str(&element.opening);
    if element.is_choice {
        push_capitalized(type_name(), out);
        out.push_str(after_key(element.is_list));
    }
}

#[inline(always)]
fn write_single(element: &Element, item: Node<'_>, out: &mut String) {
    if let Node::Leaf(leaf) = item {
        let parts = leaf.parts();
        if !is_bare(&parts) {
            return write_primitives(element, item, &Items::none(), out);
        }
        match element.primitive_openings.get(parts.kind as usize) {
            Some(opening) => out.push_str(opening),
            None => out.push_str(&element.opening),
        }
        write_value(&parts, out);
    } else {
        write_key(element, || item.type_name(), out);
        write_item(item, out);
    }
}

#[inline(never)]
fn write_element(element: &Element, mut items: Items<'_>, out: &mut String) {
    match items.next() {
        None => {}
        Some(only) if !element.is_list => write_single(element, only, out),
        Some(first @ Node::Leaf(_)) => {
            let start = out.len();
            if element.is_choice || write_bare_primitives(element, first, items.clone(), out).is_none() {
                out.truncate(start);
                write_primitives(element, first, &items, out);
            }
        }
        Some(first) => {
            write_key(element, || first.type_name(), out);
            write_item(first, out);
            items.for_each(|item| write_item(item, out));
            close("],", out);
        }
    }
}

/// Writes a list in one pass, and gives up at the first item that is more or less than a value.
fn write_bare_primitives<'a>(element: &Element, first: Node<'a>, others: Items<'a>, out: &mut String) -> Option<()> {
    out.push_str(&element.opening);
    for item in std::iter::once(first).chain(others) {
        let Node::Leaf(leaf) = item else { return None };
        write_value(&Some(leaf.parts()).filter(is_bare)?, out);
    }
    close("],", out);
    Some(())
}

/// Whether it is a value that JSON can hold, without an id or extensions.
#[inline(always)]
fn is_bare(parts: &Parts<'_>) -> bool {
    parts.value.is_some() && parts.extras.is_none() && !is_not_finite(parts)
}

/// Whether it may be a decimal that was made from such an `f64`, whose text ends in a letter.
#[inline(always)]
fn is_not_finite(parts: &Parts<'_>) -> bool {
    parts.kind == lexical::Kind::Decimal
        && matches!(parts.value, Some(Scalar::Text(text)) if text.ends_with(['N', 'f']))
}

/// Values go under the key, ids and extensions under `_key`, and `null` keeps two lists in step.
#[inline(never)]
fn write_primitives<'a>(element: &Element, first: Node<'a>, others: &Items<'a>, out: &mut String) {
    let all = || {
        let items = std::iter::once(first).chain(others.clone());
        items.filter_map(|item| if let Node::Leaf(leaf) = item { Some(leaf.parts()) } else { None })
    };
    if all().any(|parts| is_not_finite(&parts)) {
        let items: Vec<_> = std::iter::once(first).chain(others.clone()).collect();
        let mut members = Vec::new();
        push_element(element, &Items::Listed(items.into_iter()), &mut members);
        return write_members(&members, out);
    }
    let mut write_half = |mark, write_one: fn(&Parts<'_>, &mut String)| {
        let name_at = out.len() + 1;
        write_key(element, || first.type_name(), out);
        if let Some(mark) = mark {
            out.insert(name_at, mark);
        }
        for parts in all() {
            write_one(&parts, out);
            out.push(',');
        }
        if element.is_list {
            close("],", out);
        }
    };
    if all().any(|parts| parts.value.is_some()) {
        write_half(None, write_leaf);
    }
    if all().any(|parts| parts.extras.is_some()) {
        write_half(Some('_'), |parts, out| match parts.extras {
            Some(extras) => write(Node::Object(extras), out),
            None => out.push_str("null"),
        });
    }
}

/// A value and its comma. The usual values take no call.
#[inline(always)]
fn write_value(parts: &Parts<'_>, out: &mut String) {
    match parts.value {
        Some(Scalar::Text(text)) if parts.kind != lexical::Kind::Decimal && is_plain(text.as_bytes()) => {
            out.push('"');
            out.push_str(text);
            out.push_str("\",");
        }
        Some(Scalar::Boolean(true)) => out.push_str("true,"),
        Some(Scalar::Boolean(false)) => out.push_str("false,"),
        _ => {
            write_leaf(parts, out);
            out.push(',');
        }
    }
}

fn write_leaf(parts: &Parts<'_>, out: &mut String) {
    match (parts.value, parts.kind) {
        // Text that was assigned unchecked must not break the JSON around it.
        (Some(Scalar::Text(text)), lexical::Kind::Decimal) if parts.kind.accepts(text) => out.push_str(text),
        (Some(Scalar::Text(text)), _) => write_string(text, out),
        (Some(Scalar::Boolean(true)), _) => out.push_str("true"),
        (Some(Scalar::Boolean(false)), _) => out.push_str("false"),
        (Some(Scalar::Integer(number)), _) if parts.has_plus_sign => write_string(&format!("{number:+}"), out),
        (Some(Scalar::Integer(number)), lexical::Kind::Integer64) => write_string(&number.to_string(), out),
        (Some(Scalar::Integer(number)), _) => drop(write!(out, "{number}")),
        (None, _) => out.push_str("null"),
    }
}

fn write_string(mut text: &str, out: &mut String) {
    // A long narrative would otherwise be moved several times as the output grows.
    out.reserve(text.len() + text.len() / 8);
    out.push('"');
    // `text` starts with `known` bytes whose backslash has been written.
    let mut known = 0;
    loop {
        let (plain, others) = text.split_at(known + plain_run(&text.as_bytes()[known..]));
        out.push_str(plain);
        match others.as_bytes().first() {
            None => return out.push('"'),
            Some(b'"' | b'\\') => {
                out.push('\\');
                (text, known) = (others, 1);
                continue;
            }
            Some(b'\n') => out.push_str("\\n"),
            Some(b'\r') => out.push_str("\\r"),
            Some(b'\t') => out.push_str("\\t"),
            Some(control) => drop(write!(out, "\\u{control:04x}")),
        }
        (text, known) = (others.split_at(1).1, 0);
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
            close("]", out);
        }
        Json::Object(members) => {
            out.push('{');
            write_members(members, out);
            close("}", out);
        }
    }
}

fn write_members(members: &[(compact_str::CompactString, Json)], out: &mut String) {
    for (key, value) in members {
        write_string(key, out);
        out.push(':');
        write_tree(value, out);
        out.push(',');
    }
}
