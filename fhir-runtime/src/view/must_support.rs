//! Finds what a profile marks as `mustSupport` and a value leaves empty.

use super::marks::{Among, Mark, is_within};
use crate::issue::Path;
use crate::table::{Node, Obj};

pub(crate) fn missing(node: Node<'_>) -> Vec<String> {
    let mut found = Vec::new();
    let name = node.object().map_or("", |object| object.layout().shape.table.path);
    visit(node, &Path::root(name), &[], &mut found);
    found
}

/// `from_above` is what the profiles around the node ask of it.
fn visit(node: Node<'_>, path: &Path<'_>, from_above: &[&'static str], found: &mut Vec<String>) {
    let object = node.object();
    let own = object.map_or(&[][..], |object| object.shape.table.must_support);
    let marks: Vec<Mark> = from_above.iter().chain(own).map(|path| Mark::parse(path)).collect();
    let mut report = |step| {
        let path = path.child(step).location().text().to_owned();
        if !found.contains(&path) {
            found.push(path);
        }
    };
    let Some(object) = object else {
        // A primitive that has only a value. What is in a resource that is not compiled in has no marks.
        let is_primitive = matches!(node, Node::Leaf(_));
        return marks.iter().filter(|mark| is_primitive && mark.below.is_empty()).for_each(|mark| report(mark.step));
    };
    let layout = object.layout();
    for mark in marks.iter().filter(|mark| mark.below.is_empty()) {
        let Some(index) = layout.index_of(mark.element) else { continue };
        if !object.items(index).any(|item| mark.means(object, index, item)) {
            report(mark.step);
        }
    }
    for (index, element) in layout.elements.iter().enumerate() {
        let marks: Vec<&Mark> = marks.iter().filter(|it| it.element == element.name && !it.below.is_empty()).collect();
        for (position, item) in object.items(index).enumerate() {
            let below: Vec<_> = marks.iter().filter(|it| it.means(object, index, item)).map(|it| it.below).collect();
            if !below.is_empty() || item.object().is_some_and(|inner| inner.shape.is_profile()) {
                visit(item, &path.item(element, position, || item.type_name()), &below, found);
            }
        }
    }
}

impl Mark {
    /// Whether its first step leads to this item of one of the object's elements.
    fn means(&self, object: Obj<'_>, element: usize, item: Node<'_>) -> bool {
        match self.items {
            Among::All => true,
            Among::Url(url) => item.text_of("url") == Some(url),
            Among::Slice(name) => {
                let of_base = &object.layout().elements[element];
                (of_base.is_choice && of_base.key(item.type_name()) == name) || is_in_slice(object, element, name, item)
            }
        }
    }
}

fn is_in_slice(object: Obj<'_>, element: usize, name: &str, item: Node<'_>) -> bool {
    if !object.shape.is_profile() {
        return false;
    }
    let plan = object.shape.plan();
    let fields = plan
        .fields
        .iter()
        .enumerate()
        .filter(|(_, it)| it.element == element && is_within(it.field.detail.slice, name));
    fields.flat_map(|(index, _)| object.field_items(plan, index)).any(|held| held.identity() == item.identity())
}
