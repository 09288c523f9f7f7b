//! The written part of `fhir-profiles`: values, formats and the checker. It knows no generated type.
//!
//! Depend on `fhir-profiles`, which pins this crate's exact version and re-exports what programs use.

// The folders are layers, listed from the bottom. A layer imports only from those in the groups above it here, and
// `xtask/tests/layers.rs` keeps it so.

mod support;

mod issue;

mod tree;

#[allow(missing_docs, reason = "only the derive's output sees most of it")]
mod table;

pub mod value;

#[allow(missing_docs, reason = "only the derive's output sees it")]
mod view;

mod check;
mod format;

mod export;

mod typed;

#[cfg(feature = "http")]
mod wire;

#[cfg(feature = "closed")]
#[doc(hidden)]
#[allow(missing_docs, reason = "only our other crates see it")]
pub mod closed;

#[cfg(feature = "submission")]
#[doc(hidden)]
#[allow(missing_docs, reason = "only `fhir-profiles` sees it")]
pub mod deidentify;
#[cfg(feature = "dynamic")]
#[doc(hidden)]
pub mod dynamic;
pub mod ndjson;
mod operation;
#[cfg(feature = "sample")]
pub mod sample;
#[cfg(feature = "search")]
pub mod search;
#[allow(missing_docs, reason = "only the derive's output sees it")]
mod verify;

#[cfg(feature = "client")]
pub mod client;

pub use check::{Catalog, CodeQuestion, Definitions, KnownResource, Lookup, ReferenceQuestion, Structure};
pub use issue::{Error, Issue, IssueKind, Options, ParseOptions, Parsed, PathStep, Severity, Validation};
#[cfg(feature = "http")]
pub use operation::http;
pub use operation::{ByName, FromParameter, Level, Operation, level};
pub use table::Rest;
pub use table::codes::{CodeEnum, CodeTable};
pub use typed::builder::{setter, state};
pub use typed::{
    Choice, CodeLookups, Extensible, Fhir, Profile, Ref, ReferenceLookups, Resolver, ValidationContext, fhirpath,
};
pub use value::boxed::{Boxed, Indirect};
#[cfg(feature = "forms")]
pub use value::chosen::Chosen;
pub use value::list::{IntoList, List};
pub use value::optional::OptionalValue;
pub use value::primitive::Primitive;
pub use value::slice::Slice;

/// What the derive's output and `fhir-profiles` call. It is no part of the API, and changes in any release.
#[doc(hidden)]
pub mod __private {
    pub use core::convert::{From, Into};
    pub use core::fmt;
    pub use core::iter::IntoIterator;
    pub use core::option::Option::{self, None, Some};
    pub use core::result::Result;
    pub use std::vec::Vec;

    pub use serde::{Deserialize, Deserializer, Serialize, Serializer};

    pub use crate::__found_by_search as found_by_search;
    pub use crate::check::{target_id, target_type, target_version};
    pub use crate::issue::{Options, issue_type};
    pub use crate::operation::{Envelope, Holder};
    pub use crate::table::Link::Call;
    pub use crate::table::code_list::CodeList;
    pub use crate::table::codes::{CodeSet, Concept, HasCodes, parse_code};
    pub use crate::table::rest::NO_REST;
    pub use crate::table::*;
    pub use crate::tree::walk::is_json;
    pub use crate::typed::builder::calls::*;
    pub use crate::typed::builder::state::{IsSet, IsUnset, Kept, Set};
    pub use crate::typed::choice::{HasVariant, IsChoice, variants};
    pub use crate::typed::convert::{child_as, narrow, resource_as, resource_with, widen};
    pub use crate::typed::fhirpath::expression::ParsedOnce;
    pub use crate::typed::lookups::{HasCodings, IsReference};
    pub use crate::typed::one_of::{claims, is_one_resource};
    pub use crate::typed::reference::typed_url;
    pub use crate::typed::serde::element::{deserialize_element, serialize_element};
    pub use crate::typed::serde::{deserialize, deserialize_code, serialize};
    pub use crate::typed::untyped::Untyped;
    pub use crate::value::list::{items, items_mut, unchecked_list};
    pub use crate::view::clone::clone;
    pub use crate::view::debug::{debug, debug_choice};
    pub use crate::view::equal::{hash, same_value};
    pub use crate::view::is_blank;
    #[cfg(feature = "http")]
    pub use crate::wire::binary::{content as binary_content, encode as encode_binary};

    /// The compile-time checks of a profile that is written by hand.
    pub mod verify {
        pub use crate::verify::*;
    }
}
