//! The resources and data types of FHIR R4, R4B and R5.
//!
//! Depend on `fhir-profiles`, which pins this crate's exact version and re-exports it. This is a crate apart so that
//! the compiler never holds the base types and the profiles at once, and makes machine code for the
//! former while it checks the latter.

#![cfg_attr(docsrs, feature(doc_cfg))]

// The derive and the generated code name `fhir_profiles`, and this crate has all that they need of it.
extern crate self as fhir_profiles;

mod other;
mod release;

#[rustfmt::skip]
mod generated;

#[doc(hidden)]
pub use fhir_macros::Profile;
#[doc(hidden)]
pub use fhir_runtime::*;
#[allow(unused_imports, reason = "empty when no feature is on")]
pub use generated::*;
pub use other::OtherResource;

/// What the derive's output calls. It is no part of the API, and changes in any release.
#[doc(hidden)]
pub mod __private {
    pub use fhir_runtime::__private::*;

    pub use crate::release::data_types::DATA_TYPES;
}
