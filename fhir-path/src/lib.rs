//! A small FHIRPath engine over typed values, with the lexical rules of FHIR's primitives.
//!
//! This crate is a part of `fhir-profiles` and `fhir-codegen`, which pin its exact version. It has no API for others to
//! rely on.
//!
//! An [`Expression`] is parsed once and run by an [`Evaluator`] on anything that implements [`Node`].
//!
//! ```
//! let rule = fhir_path::Expression::parse("code.empty() or system.exists()")?;
//! assert_eq!(rule.context_names(&|_| false), ["code", "system"]);
//! assert!(rule.holds_given(&|_| false, &|name| name == "system"));
//! # Ok::<(), fhir_path::SyntaxError>(())
//! ```

#![doc(hidden)]

pub mod corrections;
pub mod discriminator;
pub mod entities;
mod eval;
mod expression;
pub mod lexical;
pub mod naming;
mod node;
mod presence;
mod regex;
mod syntax;
mod system;
pub mod xhtml;
pub mod xml;

pub use eval::{Evaluator, Value, compare};
pub use expression::Expression;
pub use node::{Environment, Error, Node, Scalar};
pub use regex::{Regex, take_quantifier};
pub use syntax::SyntaxError;
pub use system::utc_now;
