//! The checks that a receiver's validator makes beyond the rules of a value's own definition.

pub(super) mod knowledge;
