//! What a narrative's XHTML may hold, and the rules of XML below that.

pub mod entities;
pub mod xhtml;
pub mod xml;
