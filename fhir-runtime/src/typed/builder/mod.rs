//! What builders do, once for all types.

pub(crate) mod calls;
mod draft;
pub mod entries;
mod primitives;
pub mod setter;
pub mod state;
mod targets;
