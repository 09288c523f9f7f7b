//! What only the caller can settle: codes that need a terminology server, and references to other documents.

/// A code that no known definition lists. See [`Options::code_hook`](crate::Options::code_hook).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CodeQuestion<'q> {
    /// The canonical URL of the value set that must have it. Without one, the question is whether its system has it.
    pub value_set: Option<&'q str>,
    /// Its code system. An element of type `code` has none.
    pub system: Option<&'q str>,
    /// The version of that system, if the coding states one.
    pub version: Option<&'q str>,
    /// The code.
    pub code: &'q str,
}

/// A reference whose target is not in the document. See [`Options::reference_hook`](crate::Options::reference_hook).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReferenceQuestion<'q> {
    /// The text of `Reference.reference`.
    pub reference: &'q str,
    /// The canonical URLs of the profiles of which the target must meet one. Without any, it only has to exist.
    pub profiles: &'q [&'q str],
}

pub(super) type CodeHook = dyn Fn(CodeQuestion<'_>) -> Option<bool> + Sync;
pub(super) type ReferenceHook = dyn Fn(ReferenceQuestion<'_>) -> Option<bool> + Sync;
