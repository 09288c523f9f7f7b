//! One reflective view of every type, so that parsers, writers and checks are written once.
//!
//! The derive emits a static [`Table`] and implements [`Object`]. A base type's table becomes a
//! [`Layout`], a profile's a [`Plan`], and [`Node`] shows either as the elements of the base type.

pub(crate) mod clone;
pub(crate) mod copy;
pub(crate) mod debug;
pub(crate) mod defaults;
pub(crate) mod equal;
pub(crate) mod layout;
pub(crate) mod literal;
mod mask;
pub(crate) mod names;
mod node;
pub(crate) mod plan;
mod slot;
mod table;
pub(crate) mod transfer;
pub mod verify;

pub(crate) use layout::Layout;
pub use mask::Mask;
pub(crate) use node::Items;
pub use node::{Node, NodeMut, Obj, ObjMut, Parts};
pub(crate) use plan::Plan;
pub use slot::{Described, Empty, Item, Leaf, Object, Slot, boxed_blank, is_blank, no_such_index};
pub use table::{
    About, Carrier, Detail, Field, Fixed, Invariant, Kind, LazyShape, NoItems, PLAIN, Rule, Shape, Slicing, Table,
    Test, UNBOUNDED, field, optional, repeated, shape_in,
};
