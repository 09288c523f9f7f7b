//! The peers' functions are generic and slow to compile. In a crate of their own, they outlast changes to the harness.

#[cfg(feature = "fhirbolt")]
pub mod fhirbolt;
#[cfg(feature = "serde")]
pub mod serde;
