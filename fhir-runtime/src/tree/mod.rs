//! JSON that knows no definitions: its lexer, and the tree that holds literals and resources of unknown types.

mod json;
pub(crate) mod lexer;
pub(crate) mod scan;
pub(crate) mod walk;

pub use json::Json;
