//! FHIR resources, profiles and operations as Rust types that cannot be built wrong.
//!
//! Every struct has a `builder()`, whose `build()` does not compile while a required field is missing, and the methods
//! of [`Fhir`], which parse, write and validate. A value that builds or parses meets its definition.
//!
//! ```
//! use fhir_profiles::prelude::*;
//! use fhir_profiles::r4::codes::{IssueSeverity, IssueType};
//! use fhir_profiles::r4::{OperationOutcome, operation_outcome::Issue};
//!
//! let issue = Issue::builder().severity(IssueSeverity::Error).code(IssueType::NotFound).build()?;
//! let outcome = OperationOutcome::builder().issue([issue]).build()?;
//! assert_eq!(OperationOutcome::from_json(outcome.to_json())?, outcome);
//!
//! let error = OperationOutcome::from_json(r#"{"resourceType": "OperationOutcome"}"#).unwrap_err();
//! assert_eq!(error.to_string(), "OperationOutcome.issue: required, but missing [cardinality]");
//! # Ok::<(), fhir_profiles::Error>(())
//! ```
//!
//! # Features
//!
//! | Feature | Gives |
//! |---|---|
//! | `r4` (default), `r4b`, `r5` | That release's data types, Parameters, OperationOutcome, Bundle and Binary |
//! | `r4-foundation`, `r4-base`, `r4-clinical`, `r4-financial`, `r4-specialized` | A category's resources and operations |
//! | `r4-extensions`, `r4-profiles`, `r4-all` | The core's extensions, its profiles, and everything |
//! | `uds-plus` (default), `creds`, `cql`, `cpg`, `tools`, `retired` | A guide, in a module for each version |
//! | `xml`, `http`, `gzip`, `parallel`, `sample` | XML, operations over HTTP, two options of [`ndjson`], random values |
//!
//! R4B and R5 have the same features as R4. For other guides, `fhir-codegen` generates types like these.

#![cfg_attr(not(any(feature = "r4", feature = "r4b", feature = "r5")), allow(dead_code))]

// The derive and the generated code name this crate as users do.
extern crate self as fhir_profiles;

mod boxed;
#[allow(missing_docs, reason = "only the derive's output sees most of it")]
mod builder;
mod cache;
mod check;
mod codes;
mod convert;
mod error;
mod export;
mod extensible;
mod fhir;
#[cfg(feature = "http")]
pub mod http;
mod json;
mod list;
pub mod ndjson;
mod opaque;
mod operation;
mod optional;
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

pub use boxed::{Boxed, Indirect};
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
pub use optional::OptionalValue;
pub use options::{ParseOptions, Parsed};
pub use other::OtherResource;
pub use primitive::Primitive;
pub use rest::Rest;
pub use slice::Slice;

/// The traits and macros that nearly every program uses.
pub mod prelude {
    pub use crate::{
        ByName, CodeEnum, Extensible, Fhir, Operation, OptionalValue, Profile, date, date_time, decimal, instant, time,
    };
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

    pub use crate::builder::state::{IsSet, IsUnset, Kept, Set};
    pub use crate::builder::{
        Draft, around, build, carry, fill, push, push_as, resume, set, set_all, set_all_as, set_as, set_list,
        set_list_as, simple, start,
    };
    pub use crate::codes::{CodeSet, Concept, parse_code};
    pub use crate::convert::{narrow, widen};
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
