//! What builders do, once for all types.

pub(crate) mod calls;
pub mod setter;
pub mod state;
