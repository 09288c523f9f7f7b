//! Conversions to and from the types of other crates, each behind the feature of that crate's name.

#[cfg(any(feature = "chrono", feature = "jiff", feature = "time"))]
mod calendar;
#[cfg(feature = "chrono")]
mod chrono;
#[cfg(feature = "jiff")]
mod jiff;
#[cfg(feature = "rust_decimal")]
mod rust_decimal;
#[cfg(feature = "time")]
mod time;

use crate::issue::{Error, Issue, IssueKind, Location};

/// The message never has the value, which may be patient data.
fn refusal(message: &str, value: impl ToString) -> Error {
    Issue::error(Location::NOWHERE, IssueKind::Value, message.to_owned()).about(value.to_string()).into()
}
