//! The values that primitives hold. Text keeps its spelling: `1.50` stays `1.50`.
//!
//! A value that comes from `parse` or from a literal macro such as `date!` is valid.
//!
//! Text does not order dates or numbers. `parsed()` gives a [`Moment`], a [`TimeOfDay`] or a [`Number`], which do.

pub(crate) mod boxed;
#[cfg(feature = "forms")]
pub(crate) mod chosen;
#[cfg(any(feature = "chrono", feature = "jiff", feature = "rust_decimal", feature = "time"))]
mod libraries;
pub(crate) mod list;
mod moment;
mod number;
pub(crate) mod optional;
mod ordered;
pub(crate) mod primitive;
pub(crate) mod slice;
mod time_of_day;
mod types;

pub use moment::{Moment, Precision};
pub use number::Number;
pub use ordered::Ordered;
pub use time_of_day::TimeOfDay;
pub use types::*;
