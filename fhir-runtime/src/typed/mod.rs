//! Parsing, building and converting, and the traits through which programs do so.

#[allow(missing_docs, reason = "only the derive's output sees most of it")]
pub(crate) mod builder;
#[allow(missing_docs, reason = "only the derive's output sees most of it")]
pub(crate) mod choice;
#[cfg(feature = "forms")]
mod chosen;
mod context;
pub(crate) mod convert;
mod extensible;
pub(crate) mod fhir;
pub mod fhirpath;
pub(crate) mod lookups;
pub(crate) mod one_of;
pub(crate) mod parse;
mod profile;
pub(crate) mod reference;
mod resolver;
pub(crate) mod serde;
mod support;
pub(crate) mod tolerate;
pub(crate) mod untyped;
pub(crate) mod validate;

pub use choice::Choice;
pub use context::ValidationContext;
pub use extensible::Extensible;
pub use fhir::Fhir;
pub use lookups::{CodeLookups, ReferenceLookups};
pub use profile::Profile;
pub use reference::Ref;
pub use resolver::Resolver;
