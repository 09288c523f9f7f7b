//! FHIR resources, profiles and operations as Rust types that cannot be built wrong.

#![cfg_attr(not(any(feature = "r4", feature = "r4b", feature = "r5")), allow(dead_code))]

// The derive and the generated code name this crate as users do.
extern crate self as fhir_profiles;

mod boxed;
#[allow(missing_docs, reason = "only the derive's output sees most of it")]
mod builder;
mod cache;
mod check;
mod codes;
mod error;
mod export;
mod extensible;
mod fhir;
#[cfg(feature = "http")]
pub mod http;
mod json;
mod list;
pub mod ndjson;
mod operation;
mod options;
mod other;
mod parse;
mod path;
mod primitive;
#[allow(missing_docs, reason = "only the derive's output sees it")]
mod reflect;
#[cfg(any(feature = "r4", feature = "r4b", feature = "r5"))]
mod release;
mod rest;
#[cfg(feature = "sample")]
pub mod sample;
mod slice;
pub mod value;
#[cfg(feature = "xml")]
mod xml;

#[rustfmt::skip]
mod generated;

pub use boxed::Boxed;
pub use builder::state;
pub use codes::CodeEnum;
pub use error::{Error, Issue, Severity, Validation};
pub use extensible::Extensible;
pub use fhir::{Fhir, Profile};
pub use fhir_macros::{Operation, Profile, date, date_time, decimal, instant, time};
#[allow(unused_imports, reason = "empty when no feature is on")]
pub use generated::*;
pub use list::{IntoList, List};
pub use operation::{ByName, FromParameter, Level, Operation, level};
pub use options::{ParseOptions, Parsed};
pub use other::OtherResource;
pub use primitive::Primitive;
pub use rest::Rest;
pub use slice::Slice;

/// The traits and macros that nearly every program uses.
pub mod prelude {
    pub use crate::{ByName, CodeEnum, Extensible, Fhir, Operation, Profile, date, date_time, decimal, instant, time};
}

/// What the derive's output calls. It is no part of the API, and changes in any release.
#[doc(hidden)]
pub mod __private {
    pub use core::convert::{From, Into};
    pub use core::fmt;
    pub use core::iter::IntoIterator;
    pub use core::option::Option::{self, None, Some};
    pub use core::result::Result;
    pub use std::vec::Vec;

    pub use serde::{Deserialize, Deserializer, Serialize, Serializer};

    pub use crate::builder::{
        Draft, Simple, build, carry, fill, finish, narrow, push, push_as, resume, set, set_all, set_all_as, set_as,
        set_list, set_list_as, start, widen,
    };
    pub use crate::codes::{CodeSet, Concept, parse_code};
    pub use crate::json::element::{deserialize_element, serialize_element};
    pub use crate::json::serde::{deserialize, deserialize_code, serialize};
    pub use crate::list::{items, items_mut};
    pub use crate::operation::Envelope;
    pub use crate::reflect::clone::clone;
    pub use crate::reflect::debug::{debug, debug_choice};
    pub use crate::reflect::equal::same_value;
    pub use crate::reflect::*;
    pub use crate::rest::NO_REST;

    /// Evaluates FHIRPath on a value, and gives the type and text of each result.
    pub fn evaluate(expression: &str, node: Option<Node<'_>>) -> Result<Vec<(String, String)>, String> {
        crate::check::evaluate(expression, node)
    }
}
