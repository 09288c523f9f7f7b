//! `Debug` for every type: the fields that hold something, by their Rust names.

use std::fmt::{self, Debug, Formatter};

use fhir_rules::Scalar;

use super::Items;
use crate::support::opaque;
use crate::table::{Described, Item, Node, Obj};
use crate::value::Value;
use crate::value::primitive::Primitive;

impl Debug for Node<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match *self {
            Node::Object(object) => object.fmt(f),
            Node::Raw(json) => json.fmt(f),
            Node::Leaf(leaf) => {
                let parts = leaf.parts();
                match parts.value {
                    Some(Scalar::Text(text)) => text.fmt(f)?,
                    Some(Scalar::Integer(number)) => number.fmt(f)?,
                    Some(Scalar::Boolean(value)) => value.fmt(f)?,
                    None => f.write_str("(no value)")?,
                }
                parts.extras.map_or(Ok(()), |extras| f.write_str(" with ").and_then(|()| extras.fmt(f)))
            }
        }
    }
}

impl Debug for Obj<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let table = &self.shape.table;
        if table.rust_name == crate::value::slice::NAME {
            return Items::of(self.data.slot(0), None).try_for_each(|value| value.fmt(f));
        }
        let mut out = f.debug_struct(table.rust_name);
        for (index, field) in table.fields.iter().enumerate() {
            match &Items::of(self.data.slot(index), None).collect::<Vec<_>>()[..] {
                [] => &mut out,
                [item] if field.max == 1 => out.field(field.name, item),
                items => out.field(field.name, &items),
            };
        }
        if let Some(data) = self.data.rest().and_then(|rest| rest.kept()) {
            out.field("rest", &Obj { data, shape: self.shape.base() });
        }
        out.finish()
    }
}

#[inline(never)]
pub fn debug(value: &impl Item, f: &mut Formatter<'_>) -> fmt::Result {
    opaque(move || value.node().fmt(f))
}

/// A choice shows its variant too.
#[inline(never)]
pub fn debug_choice(value: &impl Item, f: &mut Formatter<'_>) -> fmt::Result {
    opaque(move || {
        let node = value.node();
        match node {
            Node::Leaf(_) => f.debug_tuple(node.type_name()).field(&node).finish(),
            _ => node.fmt(f),
        }
    })
}

impl<V: Value, X: Described> fmt::Debug for Primitive<V, X> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.node().fmt(f)
    }
}
