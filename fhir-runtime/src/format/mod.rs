//! The formats. A reader fills a value of a base type and checks its form, and a writer takes any value.

pub(crate) mod json;
mod keep;
mod reading;
mod resource_types;
#[cfg(feature = "xml")]
pub(crate) mod xml;

pub(crate) use keep::Keeper;
pub(crate) use reading::{Findings, Format, Target};
pub(crate) use resource_types::{is_type_name, judge as judge_type_name};
