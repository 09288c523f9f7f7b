//! Equality of values as they would be written, and a hash that agrees with it.

use std::hash::{Hash, Hasher};

use fhir_rules::Scalar;

use crate::support::opaque;
use crate::table::{Described, Item, Mask, Node, Obj};
use crate::value::Value;
use crate::value::primitive::Primitive;
use crate::value::slice::Slice;

#[inline(never)]
pub fn same_value<T: Item>(a: &T, b: &T) -> bool {
    opaque(move || equal(a.node(), b.node()))
}

pub(crate) fn equal(a: Node<'_>, b: Node<'_>) -> bool {
    match (a, b) {
        (Node::Object(a), Node::Object(b)) => objects_equal(a, b),
        (Node::Leaf(a), Node::Leaf(b)) => {
            let same_unread = a.unread() == b.unread();
            let (a, b) = (a.parts(), b.parts());
            let extras_equal = match (a.extras, b.extras) {
                (Some(a), Some(b)) => objects_equal(a, b),
                (a, b) => a.is_none() && b.is_none(),
            };
            a.kind == b.kind && scalars_equal(a.value, b.value) && extras_equal && same_unread
        }
        (Node::Raw(a), Node::Raw(b)) => a == b,
        _ => false,
    }
}

fn scalars_equal(a: Option<Scalar<'_>>, b: Option<Scalar<'_>>) -> bool {
    match (a, b) {
        (Some(Scalar::Text(a)), Some(Scalar::Text(b))) => a == b,
        (Some(Scalar::Integer(a)), Some(Scalar::Integer(b))) => a == b,
        (Some(Scalar::Boolean(a)), Some(Scalar::Boolean(b))) => a == b,
        (a, b) => a.is_none() && b.is_none(),
    }
}

fn objects_equal(a: Obj<'_>, b: Obj<'_>) -> bool {
    std::ptr::eq(a.layout(), b.layout()) && elements_equal(a, b, Mask(a.present().0 | b.present().0))
}

pub(crate) fn elements_equal(a: Obj<'_>, b: Obj<'_>, elements: Mask) -> bool {
    elements.iter(a.layout().elements.len()).all(|element| {
        let (ours, theirs) = (a.items(element), b.items(element));
        ours.len() == theirs.len() && ours.zip(theirs).all(|(a, b)| equal(a, b))
    })
}

/// Compares what would be written, id and extensions too: `1.0` is not `1.00`. [`Primitive::parsed`] compares by value.
impl<V: Value, X: Described> PartialEq for Primitive<V, X> {
    fn eq(&self, other: &Self) -> bool {
        equal(self.node(), other.node())
    }
}

impl<V: Value, X: Described> Eq for Primitive<V, X> {}

impl<V: Value, X: Described> Hash for Primitive<V, X> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        hash(self.node(), state);
    }
}

impl<T: Eq> Eq for Slice<T> {}

impl<T: Hash> Hash for Slice<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        T::hash(self, state);
    }
}

/// Equal values feed the same bytes. Untyped JSON feeds none, since the order of its keys does not count.
pub fn hash(node: Node<'_>, mut state: &mut dyn Hasher) {
    match node.scalar().filter(|_| matches!(node, Node::Leaf(_))) {
        Some(Scalar::Text(text)) => text.hash(&mut state),
        Some(Scalar::Integer(number)) => state.write_i64(number),
        Some(Scalar::Boolean(value)) => state.write_u8(value.into()),
        None => {}
    }
    let Some(object) = node.object() else { return };
    for element in object.present().iter(object.layout().elements.len()) {
        for item in object.items(element) {
            state.write_usize(element);
            hash(item, state);
        }
    }
}
