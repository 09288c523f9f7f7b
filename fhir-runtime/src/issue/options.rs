//! Settings for reading, building and validating.

use std::any::Any;
use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};

use super::Issue;
use super::waiver::{Waiver, Waivers};

/// How strictly to read, build and validate. The default checks every rule of the type's own definition.
///
/// ```
/// use fhir_profiles::prelude::*;
/// use fhir_profiles::{Options, r4::Parameters};
///
/// let json = r#"{"resourceType": "Parameters", "colour": "red"}"#;
/// assert!(Parameters::from_json(json).is_err());
/// let parsed = Parameters::from_json_with(json, &Options::new().lenient(true))?;
/// assert_eq!(parsed.warnings[0].path(), "Parameters.colour");
/// # Ok::<(), fhir_profiles::Error>(())
/// ```
// It must have nothing to drop: programs keep one in a `const`, and lend that out as `&'static`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct ParseOptions {
    pub(crate) lenient: bool,
    pub(crate) tolerant: bool,
    pub(crate) invariants: bool,
    pub(crate) thorough: bool,
    pub(crate) supported_only: bool,
    pub(crate) known_only: bool,
    pub(crate) max_depth: usize,
    pub(crate) max_size: usize,
    pub(crate) max_steps: usize,
    pub(crate) waivers: Waivers,
    /// The checker's definitions and hooks, whose types belong to a layer above this one.
    pub(crate) known: Option<Attached>,
}

/// One set of options serves reading, building and validating. [`ParseOptions`] is the same type.
pub type Options = ParseOptions;

impl ParseOptions {
    /// The defaults.
    pub const fn new() -> Self {
        Self {
            lenient: false,
            tolerant: false,
            invariants: true,
            thorough: false,
            supported_only: false,
            known_only: false,
            max_depth: 100,
            max_size: 1 << 30,
            max_steps: 1_000_000_000,
            waivers: Waivers::NONE,
            known: None,
        }
    }

    /// Skips unknown elements and returns them as warnings. They are not written back. Off by default.
    pub const fn lenient(mut self, lenient: bool) -> Self {
        self.lenient = lenient;
        self
    }

    /// Reading gives the value with its issues as warnings, and JSON is written back as it came. Off by default.
    ///
    /// A resource that its struct cannot hold becomes `Resource::Other`. The struct that was asked for, a Bundle and
    /// a Parameters stay typed, and keep what fits no field out of sight. Broken syntax, another type of resource, a
    /// limit, and a value that a profile's struct cannot hold are still errors.
    pub const fn tolerant(mut self, tolerant: bool) -> Self {
        self.tolerant = tolerant;
        self
    }

    /// Whether to check FHIRPath invariants. On by default. All other rules are checked either way.
    pub const fn invariants(mut self, check: bool) -> Self {
        self.invariants = check;
        self
    }

    /// Also refuses what a receiver's validator would: a bad language, media type or unit, an extension out of its
    /// context, a broken link in a Bundle, and more. Off by default, when `validate()` gives these as warnings.
    pub const fn thorough(mut self, thorough: bool) -> Self {
        self.thorough = thorough;
        self
    }

    /// Refuses each element that the profiles neither require nor mark as `mustSupport`. Off by default.
    ///
    /// The profiles are the value's type, and the known ones of its `meta.profile`.
    pub const fn supported_only(mut self, only: bool) -> Self {
        self.supported_only = only;
        self
    }

    /// Makes thorough checks refuse an extension or a claimed profile whose definition is not known, as HL7's validator
    /// does. Off by default, when these are `unchecked`.
    pub const fn known_only(mut self, only: bool) -> Self {
        self.known_only = only;
        self
    }

    /// Turns one rule into a warning. `rule` is what [`Issue::rule`] gives, such as `vs-1` or `binding`.
    ///
    /// A name that neither the checked type nor a known definition has gives the warning `waiver`.
    ///
    /// Reading still refuses what the struct cannot hold, such as a code that its enum lacks.
    pub fn waive(self, rule: &str) -> Self {
        self.waive_at(rule, "")
    }

    /// Turns one rule into a warning at one element and below it.
    ///
    /// `path` is spelled as [`Issue::path`] is. Without an index, as in `Patient.contact.name`, it means every item.
    /// The rules of a reference's target are waived at the target's own path, which [`Issue::causes`] shows.
    pub fn waive_at(mut self, rule: &str, path: &str) -> Self {
        self.waivers = self.waivers.and(Waiver::new(rule, path));
        self
    }

    /// How deep elements may nest, 100 by default. A higher limit needs a larger stack.
    pub const fn max_depth(mut self, depth: usize) -> Self {
        self.max_depth = depth;
        self
    }

    /// How many bytes one document may have, 1 GiB by default.
    pub const fn max_size(mut self, bytes: usize) -> Self {
        self.max_size = bytes;
        self
    }

    /// How many items the FHIRPath rules of one document may work through, a billion by default. More is an error.
    pub const fn max_steps(mut self, steps: usize) -> Self {
        self.max_steps = steps;
        self
    }
}

impl Default for ParseOptions {
    fn default() -> Self {
        Self::new()
    }
}

/// A value of a higher layer. It equals only itself.
#[derive(Clone, Copy)]
pub(crate) struct Attached(pub &'static (dyn Any + Send + Sync));

impl PartialEq for Attached {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::addr_eq(self.0, other.0)
    }
}

impl Eq for Attached {}

// The checker changes nothing through it, so a panic leaves nothing of ours half done.
impl UnwindSafe for Attached {}
impl RefUnwindSafe for Attached {}

impl fmt::Debug for Attached {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("..")
    }
}

/// A value, with the warnings from parsing it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Parsed<T> {
    /// What was read.
    pub value: T,
    /// What did not stop the reading: skipped elements, waived rules, and what could not be checked.
    pub warnings: Vec<Issue>,
}
