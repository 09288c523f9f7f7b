//! Turns FHIR profiles and operations into Rust types.

mod definition;
mod document;
mod error;
mod load;
mod terminology;
mod version;

pub use error::Error;
pub use version::FhirVersion;
