//! A small FHIRPath engine over typed values, with the lexical rules of FHIR's primitives.

pub mod lexical;
mod node;
pub mod xhtml;

pub use node::{Environment, Error, Node, Scalar};
