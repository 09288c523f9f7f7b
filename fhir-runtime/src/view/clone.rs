//! `Clone` for every struct. Deriving it field by field was a large part of the build time.

use super::Items;
use super::copy::{copy, variant_for};
use crate::support::opaque;
use crate::table::{Described, Node, NodeMut, Obj, ObjMut};

#[inline(never)]
pub fn clone<T: Described>(value: &T) -> T {
    opaque(move || {
        let mut clone = T::blank();
        clone_object(Obj { data: value, shape: T::shape() }, ObjMut { data: &mut clone, shape: T::shape() });
        clone
    })
}

/// Both are of one Rust type, and `target` is blank.
pub(crate) fn clone_object(source: Obj<'_>, target: ObjMut<'_>) {
    let shape = source.shape;
    for field in source.data.present().iter(shape.table.fields.len()) {
        let (types, carrier) = match shape.is_profile() {
            true => (&shape.plan().fields[field].types, shape.plan().fields[field].carrier),
            false => (&shape.layout().elements[field].types, None),
        };
        let slot = target.data.slot_mut(field);
        for item in Items::of(source.data.slot(field), carrier) {
            match (item, slot.add(variant_for(item, types)).carried_by(carrier)) {
                (Node::Object(source), NodeMut::Object(target)) => clone_object(source, target),
                (source, target) => copy(source, target),
            }
        }
        slot.trim();
    }
    if let Some(rest) = source.data.rest() {
        target.data.set_rest(rest.clone());
    }
}
