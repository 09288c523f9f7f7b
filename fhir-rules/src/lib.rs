//! The rules of FHIR on which the generator, the macros and the runtime must agree: what a profile can demand,
//! FHIRPath, the text of primitives, narrative, regular expressions and names.
//!
//! This crate is a part of `fhir-profiles` and `fhir-codegen`, which pin its exact version. It has no API for others to
//! rely on.

#![doc(hidden)]

mod choice_types;
pub mod core_messages;
pub mod fast_paths;
mod fhirpath;
pub mod form;
pub mod lexical;
mod markup;
pub mod model;
pub mod naming;
mod regex;
pub mod systems;

pub use fast_paths::FastPath;
pub use fhirpath::{
    Decimal, Environment, Error, Evaluator, Expression, Form, Memory, Model, Name, Node, Program, Prover, Scalar,
    SyntaxError, Temporal, TypeError, Types, Value, compare, corrections, differ_in_size, discriminator,
    measure_different_things, utc_now,
};
pub use markup::{entities, xhtml, xml};
pub use regex::{Pattern, Regex, take_quantifier};
