//! Turns FHIR profiles and operations into Rust types for the crate `fhir-profiles`.
//!
//! Fill in a [`Config`], or read one with [`Config::from_file`]. Then call [`generate`](Config::generate), or
//! [`build_script`](Config::build_script) in a `build.rs`.
//!
//! | Feature | Adds |
//! |---|---|
//! | `cli` (default) | The `fhir-codegen` binary, `registry` and `validate` |
//! | `registry` | Fetching packages. Without it every run is offline. |
//! | `validate` | The module `validate`, which checks resources against a guide with nothing compiled |

mod build_script;
mod config;
mod definition;
mod document;
mod emit;
mod error;
#[cfg(feature = "__fuzzing")]
#[doc(hidden)]
pub mod fuzzing;
mod inspect;
mod list;
mod load;
mod lower;
mod model;
mod names;
mod net;
mod output;
mod pipeline;
mod renames;
mod report;
mod search;
mod selection;
mod settings;
mod structure;
mod summary;
mod terminal;
mod terminology;
#[cfg(feature = "validate")]
pub mod validate;
mod version;
mod whole_crate;

pub use config::Config;
pub use error::Error;
pub use summary::Summary;
pub use version::FhirVersion;
