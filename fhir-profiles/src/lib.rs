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
//! # The manual
//!
//! | To | Read |
//! |---|---|
//! | Start | [The tutorial](_manual::tutorial) |
//! | Make and read values | [Features and builders](_manual::profiles), [reading](_manual::reading), [issues and thorough checks](_manual::checks), [formats](_manual::formats), [FHIRPath](_manual::fhirpath) |
//! | Exchange them | [Searches and the client](_manual::client), [operations](_manual::operations), [forms](_manual::forms), [submitting UDS+](_manual::uds_plus) |
//! | Get types for a guide | [Shipped guides](_manual::guides), [your own guide](_manual::your_guide), [packages](_manual::packages), [profiles by hand](_manual::derive) |
//!
//! [Features](_manual::profiles#features) decide which resources have types. A resource without one is kept, and not checked.

#![cfg_attr(docsrs, feature(doc_cfg))]

// The derive and the generated code name this crate as users do.
extern crate self as fhir_profiles;

// `tests/` runs the Rust of the pages, with all the features that it needs.
#[cfg(all(doc, not(doctest)))]
#[cfg_attr(docsrs, doc(auto_cfg = false))]
pub mod _manual;
#[cfg(feature = "cql")]
mod cql_value;
#[cfg(feature = "uds-plus")]
mod report_names;
mod revision;
#[cfg(feature = "submission")]
pub mod submission;

#[rustfmt::skip]
mod generated;

#[cfg(feature = "cql")]
pub use cql_value::CqlValue;
#[doc(hidden)]
pub use fhir_base_types::__private;
pub use fhir_base_types::OtherResource;
pub use fhir_macros::{
    OneOf, Operation, Profile, date, date_time, decimal, fhirpath, instant, language, media_type, time, ucum,
};
#[cfg(feature = "forms")]
pub use fhir_runtime::Chosen;
#[cfg(feature = "client")]
pub use fhir_runtime::client;
#[cfg(feature = "http")]
pub use fhir_runtime::http;
#[cfg(feature = "sample")]
pub use fhir_runtime::sample;
#[cfg(feature = "search")]
pub use fhir_runtime::search;
pub use fhir_runtime::{
    Boxed, ByName, Catalog, Choice, CodeEnum, CodeLookups, CodeQuestion, CodeTable, Definitions, Error, Extensible,
    Fhir, FromParameter, Indirect, IntoList, Issue, IssueKind, KnownResource, Level, List, Lookup, Operation,
    OptionalValue, Options, ParseOptions, Parsed, PathStep, Primitive, Profile, Ref, ReferenceLookups,
    ReferenceQuestion, Resolver, Rest, Severity, Slice, Structure, Validation, ValidationContext, fhirpath, level,
    ndjson, setter, state, value,
};
#[allow(unused_imports, reason = "empty when no feature is on")]
pub use generated::*;

/// The traits and macros that nearly every program uses.
pub mod prelude {
    // Without their names, which programs have for types of their own.
    #[cfg(feature = "search")]
    pub use crate::search::Search as _;
    pub use crate::{
        ByName, CodeEnum, CodeTable, Extensible, Fhir, Operation, OptionalValue, Profile, date, date_time, decimal,
        instant, time,
    };
    pub use crate::{Choice as _, CodeLookups as _, ReferenceLookups as _};
}
