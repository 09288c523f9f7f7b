//! The steps in which a profile is written as JSON. The writer works them out, and the shape keeps them.

use super::Mask;

/// One element of a profile, for a value that keeps nothing beside its fields. The first number is the element's.
pub(crate) enum Piece {
    /// A fixed value.
    Text(Box<str>),
    /// One item, in this field.
    Single(usize, usize),
    /// A list of objects, in these fields one after the other.
    Objects(usize, Box<[usize]>, Mask),
    /// Anything else, in the fields of the mask.
    Other(usize, Mask),
}
