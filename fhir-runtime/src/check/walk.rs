//! Visits every element of a value, with the resources around it.

use super::references::Scope;
use crate::issue::{Location, Path};
use crate::table::Node;
use crate::table::layout::Types;
use crate::tree::Json;

pub(super) type Visit<'a, 'v> = &'v mut dyn FnMut(Node<'a>, &Scope<'a>, &Path<'_>);

/// A parent comes before its children.
pub(super) fn walk<'a>(top: Node<'a>, visit: Visit<'a, '_>) {
    descend(top, &Scope::of(top), &Path::root(name_of(top)), visit);
}

/// The resources in a value that are kept as JSON, each with the types that its element takes. The root has no element.
pub(crate) fn untyped_resources<'a>(top: Node<'a>) -> Vec<(&'a Json, Option<&'static Types>, Location)> {
    let mut found = Vec::from_iter(if let Node::Raw(json) = top {
        Some((json, None, Path::root(name_of(top)).location()))
    } else {
        None
    });
    walk(top, &mut |node, _, path| {
        let Node::Object(object) = node else { return };
        for (index, element) in object.layout().elements.iter().enumerate().filter(|(_, it)| it.takes_resources) {
            for (position, item) in object.items(index).enumerate() {
                if let Node::Raw(json) = item {
                    found.push((json, Some(&element.types), path.item(element, position, || "").location()));
                }
            }
        }
    });
    found
}

/// What the paths inside a value start with.
pub(super) fn name_of(top: Node<'_>) -> &str {
    match top {
        Node::Object(object) => object.layout().shape.table.path,
        _ => top.type_name(),
    }
}

fn descend<'a>(node: Node<'a>, scope: &Scope<'a>, path: &Path<'_>, visit: Visit<'a, '_>) {
    visit(node, scope, path);
    let mut child = |item: Node<'a>, name: &str, path: &Path<'_>| {
        descend(item, &if item.is_resource() { scope.enter(item, node, name) } else { *scope }, path, visit);
    };
    if let Node::Raw(json) = node {
        for (name, value) in json.members() {
            for (index, item) in value.items().iter().enumerate() {
                let path = path.child(name);
                child(Node::Raw(item), name, &if matches!(value, Json::Array(_)) { path.at(index) } else { path });
            }
        }
    } else if let Some(object) = node.object() {
        let elements = &object.layout().elements;
        for index in object.present().iter(elements.len()) {
            for (position, item) in object.items(index).enumerate() {
                child(item, elements[index].name, &path.item(&elements[index], position, || item.type_name()));
            }
        }
    }
}
