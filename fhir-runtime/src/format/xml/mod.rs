//! FHIR XML, read into and written from the reflective view.

mod narrative;
mod reader;
mod text;
mod tokens;
mod tree;
mod untyped;
mod writer;

pub(crate) use reader::read;
pub(crate) use writer::to_string;

const FHIR: &str = "http://hl7.org/fhir";
const XHTML: &str = "http://www.w3.org/1999/xhtml";
