//! Operations.

use crate::Profile;

/// An operation, with its parameters as types.
pub trait Operation {
    /// What a call holds.
    type Input: Profile;
    /// What the answer holds.
    type Output: Profile;
    /// The canonical URL of its definition.
    const URL: &'static str;
    /// Its name in a URL, without `$`.
    const CODE: &'static str;
}
