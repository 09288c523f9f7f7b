//! FHIRPath on any value, with typed results.
//!
//! ```
//! use fhir_profiles::fhirpath;
//! use fhir_profiles::r4::{CodeableConcept, Coding};
//!
//! static CODES: fhirpath::Expression = fhirpath!("coding.where(system = %loinc).code");
//!
//! let concept = CodeableConcept::new("http://loinc.org", "4548-4");
//! assert_eq!(CODES.all::<String>(&concept)?, ["4548-4"]);
//! assert_eq!(fhirpath!("coding.first()").one::<Coding>(&concept)?.as_ref(), concept.coding.first());
//! assert!(fhirpath!("text.empty()").is_true(&concept)?);
//! # Ok::<(), fhir_profiles::Error>(())
//! ```

pub(crate) mod expression;
mod model;
mod results;
mod variable;

pub use expression::Expression;
pub use results::{FromItem, Item};
pub use variable::Variable;
