//! What `fhir-codegen validate` knows beyond [`Definitions`](super::Definitions). It is no part of the API.

use std::collections::HashMap;

use super::Structure;
use crate::table::Node;

/// The loaded definitions of a `Validator`.
pub trait Guides {
    /// One version of a profile, as `url|version`.
    fn structure_of_version(&self, canonical: &str) -> Option<Structure>;
    /// What the URL of a coding's system stands for.
    fn system(&self, url: &str) -> Option<&SystemFacts>;
    /// Holds a conformance resource against the definitions that it builds on.
    fn review(&self, resource: Node<'_>) -> Vec<Remark>;
}

/// The answer to [`Guides::system`].
pub enum SystemFacts {
    /// A code system.
    Codes {
        /// The display and the designations of each code that has a display.
        displays: HashMap<String, Vec<String>>,
        /// The first subtag of its language.
        language: String,
        /// No later edition that a receiver may have is known to add others.
        is_whole: bool,
    },
    /// A supplement of a code system.
    Supplement,
    /// A value set.
    ValueSet,
}

/// A finding of [`Guides::review`].
pub struct Remark {
    /// From the resource to the element: names, each with a position.
    pub steps: Vec<(&'static str, usize)>,
    /// How much it counts.
    pub weight: Weight,
    /// What is wrong.
    pub message: String,
}

/// How much a [`Remark`] counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Weight {
    /// HL7's validator refuses it.
    Error,
    /// It deserves a look.
    Warning,
    /// Something that it would be held against is not available.
    Unchecked,
}
