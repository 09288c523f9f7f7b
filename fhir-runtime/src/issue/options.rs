//! Settings for parsing.

use super::Issue;

/// How strictly to parse. The default checks every rule.
///
/// ```
/// use fhir_profiles::prelude::*;
/// use fhir_profiles::{ParseOptions, r4::Parameters};
///
/// let json = r#"{"resourceType": "Parameters", "colour": "red"}"#;
/// assert!(Parameters::from_json(json).is_err());
/// let parsed = Parameters::from_json_with(json, &ParseOptions::new().lenient(true))?;
/// assert_eq!(parsed.warnings[0].path(), "Parameters.colour");
/// # Ok::<(), fhir_profiles::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct ParseOptions {
    pub(crate) lenient: bool,
    pub(crate) invariants: bool,
    pub(crate) max_depth: usize,
}

impl ParseOptions {
    /// The defaults.
    pub const fn new() -> Self {
        Self { lenient: false, invariants: true, max_depth: 100 }
    }

    /// Skips unknown elements and returns them as warnings. They are not written back. Off by default.
    pub const fn lenient(mut self, lenient: bool) -> Self {
        self.lenient = lenient;
        self
    }

    /// Whether to check FHIRPath invariants. On by default. All other rules are checked either way.
    pub const fn invariants(mut self, check: bool) -> Self {
        self.invariants = check;
        self
    }

    /// How deep elements may nest, 100 by default. A higher limit needs a larger stack.
    pub const fn max_depth(mut self, depth: usize) -> Self {
        self.max_depth = depth;
        self
    }
}

impl Default for ParseOptions {
    fn default() -> Self {
        Self::new()
    }
}

/// A value, with the warnings from parsing it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Parsed<T> {
    /// What was read.
    pub value: T,
    /// The unknown elements that [`ParseOptions::lenient`] skipped.
    pub warnings: Vec<Issue>,
}
