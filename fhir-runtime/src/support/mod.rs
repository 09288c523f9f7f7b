//! Small tools that know nothing of FHIR.

mod arena;
mod cache;
mod interner;
mod names;
mod opaque;
pub(crate) mod text;
pub(crate) mod typos;

pub(crate) use arena::Arena;
pub(crate) use cache::Cache;
pub(crate) use interner::Interner;
pub(crate) use names::NameIndex;
pub(crate) use opaque::opaque;
