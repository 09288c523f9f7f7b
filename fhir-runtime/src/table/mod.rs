//! What describes a type, and the traits through which the layers above reach into its values.
//!
//! The derive emits a static [`Table`] and implements [`Object`]. On first use a base type's table becomes a
//! [`Layout`], and a profile's a [`Plan`].

pub(crate) mod checks;
mod class;
pub(crate) mod code_list;
pub(crate) mod codes;
mod form;
pub(crate) mod keyed;
mod keys;
pub(crate) mod layout;
mod leftover;
mod link;
mod literal;
mod mask;
mod node;
pub(crate) mod pieces;
pub(crate) mod plan;
pub(crate) mod rest;
mod rules;
mod shape;
pub(crate) mod slices;
mod slot;
mod spelling;

pub use class::Class;
pub use fhir_rules::form::{Aspect, Departure};
pub use fhir_rules::model::{Child, ContextKind, External};
pub(crate) use keys::{after_key, push_capitalized};
pub(crate) use layout::Layout;
pub(crate) use leftover::{Irregular, Unproved};
pub use link::Link;
pub(crate) use literal::Literal;
pub use mask::Mask;
pub use node::{Node, NodeMut, Obj, ObjMut, Parts};
pub(crate) use plan::Plan;
pub use rest::Rest;
pub use rules::{Abstract, BARE_INVARIANT, Fixed, Invariant, Rule, Slicing, Test};
pub use shape::{
    About, Carrier, Detail, Field, Kind, LazyShape, NoItems, PLAIN, Shape, Table, field, optional, repeated, shape_in,
};
pub use slot::{Described, Empty, Item, Leaf, Object, Slot, boxed_blank, no_such_index};

pub use crate::issue::UNBOUNDED;
