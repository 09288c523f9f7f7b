//! The formats. A reader fills a value of a base type and checks its form, and a writer takes any value.

pub(crate) mod json;
mod reading;
#[cfg(feature = "xml")]
pub(crate) mod xml;

pub(crate) use reading::{Findings, Format, Target, is_type_name};
