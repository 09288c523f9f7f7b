//! A small FHIRPath engine over typed values.
//!
//! An [`Expression`] is parsed once and run by an [`Evaluator`] on anything that implements [`Node`].
//!
//! ```
//! let rule = fhir_rules::Expression::parse("code.empty() or system.exists()")?;
//! assert_eq!(rule.context_names(&|_| false), ["code", "system"]);
//! assert!(rule.holds_given(&|_| false, &|name| name == "system"));
//! # Ok::<(), fhir_rules::SyntaxError>(())
//! ```

pub mod corrections;
pub mod discriminator;
mod eval;
mod expression;
mod node;
mod presence;
mod program;
mod syntax;
mod system;
mod types;

pub use eval::{Evaluator, Value, compare};
pub use expression::Expression;
pub use node::{Environment, Error, Node, Scalar};
pub use program::{Memory, Name, Program, Prover};
pub use syntax::SyntaxError;
pub use system::{Decimal, Form, Temporal, differ_in_size, measure_different_things, utc_now};
pub use types::{Model, TypeError, Types};
