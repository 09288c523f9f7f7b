//! Copies any value into a value of its base type.

use crate::table::layout::Types;
use crate::table::{Node, NodeMut, Obj, ObjMut};

/// `target` is blank and of the base type of `source`.
pub(crate) fn copy(source: Node<'_>, target: NodeMut<'_>) {
    match (source, target) {
        (Node::Object(source), NodeMut::Object(target)) => copy_object(source, target),
        (Node::Leaf(source), NodeMut::Leaf(target)) => {
            let parts = source.parts();
            if let Some(value) = parts.value {
                target.set(value);
            }
            if parts.has_plus_sign {
                target.keep_plus_sign();
            }
            if let Some(extras) = parts.extras {
                copy_object(extras, target.extras_mut());
            }
            if let Some(unread) = source.unread() {
                target.keep_unread(unread.clone());
            }
        }
        (Node::Raw(source), NodeMut::Raw(target)) => target.clone_from(source),
        // A custom resource has no variant of its own among the core's resources.
        (source, NodeMut::Raw(target)) => *target = crate::view::to_tree(source),
        _ => unreachable!("a value and its base type are of one kind"),
    }
}

pub(crate) fn copy_object(source: Obj<'_>, mut target: ObjMut<'_>) {
    for element in source.present().iter(source.layout().elements.len()) {
        source.items(element).for_each(|item| copy_item(item, &mut target, element));
        target.data.slot_mut(element).trim();
    }
}

/// Appends a copy of `item` to an element of a base type.
pub(crate) fn copy_item(item: Node<'_>, target: &mut ObjMut<'_>, element: usize) {
    let types = &target.shape.layout().elements[element].types;
    copy(item, target.data.slot_mut(element).add(variant_for(item, types)));
}

/// The variant that takes an item. An untyped resource stays so, though its type may be compiled in.
#[inline]
pub(crate) fn variant_for(item: Node<'_>, types: &Types) -> usize {
    match item {
        _ if types.variants.len() == 1 => 0,
        Node::Raw(_) => types.variants.len() - 1,
        _ => types.find(item.type_name()).unwrap_or(0),
    }
}
