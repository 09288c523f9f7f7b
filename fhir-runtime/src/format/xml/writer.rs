//! Writes any value as compact XML, with elements in the order of their definition.

use fhir_rules::form::Aspect;
use fhir_rules::{Scalar, lexical};

use super::text::push_attribute;
use super::{FHIR, narrative, untyped};
use crate::table::{Node, Obj, push_capitalized};
use crate::value::primitive::scalar_text;
use crate::view::to_tree;

pub(crate) fn to_string(node: Node<'_>) -> String {
    let mut out = String::with_capacity(1024);
    let (name, namespace) = match node {
        Node::Object(object) => {
            let layout = object.layout();
            (layout.departs(Aspect::XmlName).unwrap_or(layout.shape.table.path), layout.departs(Aspect::XmlNamespace))
        }
        _ => (untyped::tag_of(node.type_name()), None),
    };
    write_element(name, &mut out, |out| {
        push_attribute("xmlns", namespace.unwrap_or(FHIR), out);
        write_inside(node, namespace, out);
    });
    out
}

/// `None` for FHIR's.
type Namespace = Option<&'static str>;

/// Declares an element's namespace, unless it is that of the element around it.
fn declare(namespace: Namespace, outer: Namespace, out: &mut String) {
    if namespace != outer {
        push_attribute("xmlns", namespace.unwrap_or(FHIR), out);
    }
}

/// `inside` writes the attributes, then `>`, then the children.
pub(super) fn write_element(name: &str, out: &mut String, inside: impl FnOnce(&mut String)) {
    out.extend(["<", name]);
    let start = out.len();
    inside(out);
    // An attribute's value has no `>`, so the first one ends the start tag.
    if out[start..].find('>') == Some(out.len() - start - 1) {
        out.insert(out.len() - 1, '/');
    } else {
        out.extend(["</", name, ">"]);
    }
}

/// `namespace` is that of the open tag.
fn write_inside(node: Node<'_>, namespace: Namespace, out: &mut String) {
    if let Node::Raw(json) = node {
        return untyped::write_resource(json, out);
    }
    if let Some(reason) = node.stand_in_for_number() {
        return untyped::write_inside(&reason, false, out);
    }
    match (node, node.scalar()) {
        (Node::Leaf(leaf), Some(Scalar::Integer(number))) if leaf.parts().has_plus_sign => {
            push_attribute("value", &format!("{number:+}"), out);
        }
        (_, Some(value)) => push_attribute("value", &scalar_text(value), out),
        (_, None) => {}
    }
    match node.object() {
        Some(object) if object.unread().is_some() => match to_tree(Node::Object(object)) {
            tree if node.is_resource() => untyped::write_resource(&tree, out),
            tree => untyped::write_inside(&tree, node.type_name() == "Extension", out),
        },
        Some(object) => write_object(object, namespace, out),
        None => out.push('>'),
    }
}

fn write_object(object: Obj<'_>, outer: Namespace, out: &mut String) {
    let layout = object.layout();
    let (elements, present) = (&layout.elements, object.present());
    let select = |attribute| {
        present.iter(elements.len()).filter(move |&index| elements[index].field.detail.attribute == attribute)
    };
    for index in select(true) {
        if let Some(value) = object.items(index).next().and_then(Node::scalar) {
            push_attribute(elements[index].xml_name(), &scalar_text(value), out);
        }
    }
    out.push('>');
    for index in select(false) {
        let element = &elements[index];
        let (name, namespace) = (element.xml_name(), layout.xml_namespace_of(element));
        for item in object.items(index) {
            let content = |out: &mut String| {
                declare(namespace, outer, out);
                write_inside(item, namespace, out);
            };
            match item {
                _ if element.takes_resources => write_element(name, out, |out| {
                    declare(namespace, outer, out);
                    out.push('>');
                    write_element(untyped::tag_of(item.type_name()), out, |out| {
                        declare(None, namespace, out);
                        write_inside(item, None, out);
                    });
                }),
                Node::Leaf(leaf) if leaf.parts().kind == lexical::Kind::Xhtml => {
                    narrative::write(item.text().unwrap_or_default(), out);
                }
                _ if element.is_choice => {
                    let mut name = name.to_owned();
                    push_capitalized(item.type_name(), &mut name);
                    write_element(&name, out, content);
                }
                _ => write_element(name, out, content),
            }
        }
    }
}
