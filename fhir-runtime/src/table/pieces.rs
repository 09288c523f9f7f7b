//! The steps in which a profile is written as JSON. The writer works them out, and the shape keeps them.

use super::Mask;

/// One element of a profile, for a value that keeps nothing beside its fields.
pub(crate) enum Piece {
    /// A fixed value.
    Text(Box<str>),
    /// One item, in this field.
    Single { element: usize, field: usize },
    /// A list of objects, in these fields one after the other.
    Objects { element: usize, fields: Box<[usize]>, mask: Mask },
    /// Anything else, in the fields of the mask.
    Other { element: usize, mask: Mask },
}
