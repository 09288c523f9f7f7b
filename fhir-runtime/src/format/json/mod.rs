//! FHIR JSON, read into and written from the view.

pub(crate) mod own_form;
mod prediction;
mod pretty;
mod reader;
mod writer;

pub(crate) use pretty::pretty;
pub(crate) use reader::read;
pub(crate) use writer::{to_string, write};
