//! Equality of values as they would be written.

use fhir_rules::Scalar;

use crate::support::opaque;
use crate::table::{Described, Item, Mask, Node, Obj};
use crate::value::Value;
use crate::value::primitive::Primitive;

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

impl<V: Value, X: Described> PartialEq for Primitive<V, X> {
    fn eq(&self, other: &Self) -> bool {
        equal(self.node(), other.node())
    }
}
