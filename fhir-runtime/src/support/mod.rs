//! Small tools that know nothing of FHIR.

mod cache;
mod names;
mod opaque;
pub(crate) mod text;

pub(crate) use cache::Cache;
pub(crate) use names::NameIndex;
pub(crate) use opaque::opaque;
