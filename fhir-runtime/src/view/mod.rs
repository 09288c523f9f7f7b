//! Any value as the elements of its base type, so that parsers, writers and checks are written once.

pub(crate) mod clone;
pub(crate) mod copy;
pub(crate) mod debug;
pub(crate) mod defaults;
pub(crate) mod equal;
pub(crate) mod literal;
pub(crate) mod marks;
pub(crate) mod must_support;
mod node;
mod plan;
pub(crate) mod proved;
mod rest;
pub(crate) mod transfer;
mod untyped;

pub(crate) use node::Items;
pub use node::is_blank;
pub(crate) use untyped::{push_element, to_tree};
