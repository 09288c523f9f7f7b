//! What builders do, once for all types.

pub(crate) mod calls;
mod draft;
pub mod entries;
pub mod setter;
pub mod state;
