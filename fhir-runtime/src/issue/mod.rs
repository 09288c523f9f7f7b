//! What is wrong and where, and the options that decide what counts as wrong.

mod error;
mod options;
mod path;

pub(crate) use error::count_message;
pub use error::{Error, Issue, Severity, UNBOUNDED, Validation, issue_type};
pub use options::{ParseOptions, Parsed};
pub(crate) use path::Path;
