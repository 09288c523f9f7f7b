//! What is wrong and where, and the one step that decides what counts as wrong.

mod collector;
mod error;
mod item;
mod kind;
mod location;
mod masking;
mod options;
mod path;
mod waiver;

pub(crate) use collector::{Collector, Origin, Policy};
pub use error::{Error, Validation};
pub(crate) use item::{Definition, count_message};
pub use item::{Issue, Severity, UNBOUNDED, issue_type};
pub use kind::IssueKind;
pub(crate) use location::Location;
pub use location::PathStep;
pub(crate) use options::Attached;
pub use options::{Options, ParseOptions, Parsed};
pub(crate) use path::Path;
pub(crate) use waiver::Waivers;
