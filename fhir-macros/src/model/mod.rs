//! The derive's input, parsed.

mod codes;
mod field;
mod item;
mod rules;
mod structure;

pub use codes::{CodeList, CodeTable, Codes};
pub use field::{Container, Field, Wrapper, type_arguments};
pub use item::{Item, Text};
pub use rules::{Fixed, Invariant, Rule, Slicing, Test};
pub use structure::Struct;
