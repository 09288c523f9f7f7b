//! The states of a builder's required fields. They appear in its type and in compiler errors.

/// The setter has not been called.
#[derive(Clone, Copy, Debug)]
pub struct Unset;

/// The setter has been called.
#[derive(Clone, Copy, Debug)]
pub struct Set;

/// The value came with `into_builder()`. It may be set anew.
#[derive(Clone, Copy, Debug)]
pub struct Kept;

/// `build()` asks this of each required field.
pub trait IsSet: sealed::Sealed {}

/// The setter of a required field asks this.
pub trait IsUnset: sealed::Sealed {}

impl IsSet for Set {}
impl IsSet for Kept {}
impl IsUnset for Unset {}
impl IsUnset for Kept {}

mod sealed {
    pub trait Sealed {}
    impl Sealed for super::Unset {}
    impl Sealed for super::Set {}
    impl Sealed for super::Kept {}
}
