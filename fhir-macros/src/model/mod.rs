//! The derive's input, parsed.

mod codes;
mod field;
mod item;
mod rules;
mod structure;

pub use codes::{CodeList, CodeTable, Codes};
pub use field::{Container, Field, Wrapper, type_arguments};
pub use item::{Item, Text};
pub use rules::{Rule, Test};
pub use structure::{Fixed, Slicing, Struct};
