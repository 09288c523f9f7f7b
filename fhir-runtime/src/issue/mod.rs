//! What is wrong and where, and the options that decide what counts as wrong.

mod error;
mod options;
mod path;
mod waiver;

pub use error::{Error, Issue, Severity, UNBOUNDED, Validation, issue_type};
pub(crate) use error::{MAX_ISSUES, count_message};
pub(crate) use options::Attached;
pub use options::{Options, ParseOptions, Parsed};
pub(crate) use path::Path;
pub(crate) use waiver::Waivers;
