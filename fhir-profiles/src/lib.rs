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
//! [`value`] compares dates and decimals, and [`fhirpath`](mod@fhirpath) evaluates expressions on any value.
//!
//! # Features
//!
//! | Feature | Gives |
//! |---|---|
//! | `r4` (default), `r4b`, `r5` | That release's data types, Parameters, OperationOutcome, Bundle and Binary |
//! | `patient`, `medication-request`, and so on | One resource and its operations, in each release that is on |
//! | `r4-foundation`, `r4-base`, `r4-clinical`, `r4-financial`, `r4-specialized` | A category's resources and operations |
//! | `r4-extensions`, `r4-profiles`, `r4-all` | The core's extensions, its profiles, and everything |
//! | `uds-plus` (default), `uds-plus-clinical`, `us-core`, `creds`, `cql`, `cpg`, `tools`, `retired` | A guide, in a module for each version |
//! | `xml`, `http`, `gzip`, `parallel`, `sample` | XML, operations over HTTP, two options of [`ndjson`], random values |
//! | `full-regex` | Unicode classes, look-around and back-references in the patterns of rules and of FHIRPath |
//! | `forms`, `measures` | Generated forms, and thorough checks of a response against its Questionnaire and of a report against its Measure |
//! | `search` | Typed searches: a module `search` in each release and in US Core, and their values at the root |
//! | `ureq`, `reqwest`, `reqwest-no-tls`, `client` | The module `client`, with that transport or with none |
//! | `smart`, `bulk` | `client::smart` for SMART Backend Services, and `client::bulk` for `$export` and `$import` |
//! | `submission` | De-identification for UDS+, and a check of a whole submission |
//! | `jiff`, `chrono`, `time`, `rust_decimal` | Conversions between that crate's types and those of [`value`] |
//!
//! R4B and R5 have the same features as R4. For other guides, `fhir-codegen` generates types like these.

// The derive and the generated code name this crate as users do.
extern crate self as fhir_profiles;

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
