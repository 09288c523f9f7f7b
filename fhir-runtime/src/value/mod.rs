//! The values that primitives hold. Text keeps its spelling: `1.50` stays `1.50`.
//!
//! A value that comes from `parse` or from a literal macro such as `date!` is valid.

pub(crate) mod boxed;
pub(crate) mod list;
pub(crate) mod optional;
pub(crate) mod primitive;
pub(crate) mod slice;
mod types;

pub use types::*;
