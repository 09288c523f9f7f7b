//! FHIR JSON, read into and written from the reflective view.

pub(crate) mod element;
mod lexer;
mod pretty;
mod reader;
mod scan;
pub(crate) mod serde;
mod tree;
mod writer;

pub(crate) use pretty::pretty;
pub(crate) use reader::read;
pub use tree::Json;
pub(crate) use writer::{Piece, opening, primitive_openings, to_string, write};

/// A value as an untyped tree.
pub(crate) fn to_tree(node: crate::reflect::Node<'_>) -> Json {
    Json::parse(&to_string(node)).unwrap_or(Json::Null)
}
