//! A profile's value without what the profile does not support.

use super::convert::narrow_into;
use crate::check::Mode;
use crate::check::support::{Unsupported, unsupported};
use crate::issue::{Error, Issue, IssueKind};
use crate::table::{Node, NodeMut, Obj, ObjMut, Object, Shape};
use crate::view::copy::{copy, variant_for};

pub(super) fn unsupported_paths(node: Node<'_>, profile: &'static Shape) -> Vec<String> {
    unsupported(node, profile).items.iter().map(|item| item.location.text().to_owned()).collect()
}

/// `target` is a blank value of the profile.
pub(super) fn copy_supported(source: Obj<'_>, target: &mut dyn Object) -> Result<(), Error> {
    let found = unsupported(Node::Object(source), source.shape);
    let message = "the profile does not support this modifier, and leaving it out would change the meaning";
    let modifiers = found.items.iter().filter(|item| item.is_modifier);
    Error::unless_valid(
        modifiers.map(|it| Issue::error(it.location.clone(), IssueKind::Unsupported, message)).collect(),
    )?;
    let shape = source.shape.base();
    let mut base = (shape.table.new)();
    copy_object(source, ObjMut { data: &mut *base, shape }, &found);
    narrow_into(&mut *base, target, source.shape, Mode::BUILD)
}

fn copy_object(source: Obj<'_>, target: ObjMut<'_>, found: &Unsupported<'_>) {
    let elements = &source.layout().elements;
    for index in source.present().iter(elements.len()) {
        for item in source.items(index).filter(|item| !found.removes(*item)) {
            match (item, target.data.slot_mut(index).add(variant_for(item, &elements[index].types))) {
                (Node::Object(source), NodeMut::Object(target)) => copy_object(source, target, found),
                (Node::Leaf(_), NodeMut::Leaf(target)) => {
                    item.scalar().into_iter().for_each(|value| _ = target.set(value));
                    let mut has_extras = false;
                    fhir_rules::Node::children(item, &mut |_, child| has_extras |= !found.removes(child));
                    if let Some(extras) = item.object().filter(|_| has_extras) {
                        copy_object(extras, target.extras_mut(), found);
                    }
                }
                (item, target) => copy(item, target),
            }
        }
    }
}
