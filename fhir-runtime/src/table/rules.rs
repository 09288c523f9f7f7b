//! A table's rules, as constants.

use fhir_rules::model;

use super::codes::CodeSet;
use super::{Link, Shape};

/// Everything stays for the rest of the process.
pub struct Static;

impl model::Storage for Static {
    type Text = &'static str;
    type Codes = Link<&'static CodeSet>;
    type Profile = Link<&'static Shape>;
    /// Empty for none.
    type SliceName = &'static str;
    type List<T: 'static> = &'static [T];
    type Nested = &'static [Rule];
}

pub type Fixed = model::Fixed<Static>;
pub type Invariant = model::Invariant<&'static str, &'static [Link<&'static CodeSet>], &'static [Link<&'static Shape>]>;
pub type Rule = model::Rule<Static>;
pub type Slicing = model::Slicing<Static>;
pub type Test = model::Test<Static>;

/// An invariant with nothing in it, for `..`.
pub const BARE_INVARIANT: Invariant =
    Invariant { key: "", expression: "", human: None, warning: false, value_sets: &[], profiles: &[] };

/// A type such as `DomainResource`, which has no values, but rules for base types to inherit.
pub trait Abstract {
    const RULES: &'static [Rule];
}
