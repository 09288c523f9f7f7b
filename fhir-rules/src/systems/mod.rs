//! The code systems that the runtime knows without a definition, and the text in which others reach it.

mod iso;
mod language;
pub mod listing;
mod media_type;
pub(crate) mod ucum;

pub use iso::{is_country, is_currency};
pub use language::is_language_tag;
pub use media_type::is_media_type;
pub use ucum::is_unit;

/// Language tags.
pub const BCP_47: &str = "urn:ietf:bcp:47";
/// Media types.
pub const BCP_13: &str = "urn:ietf:bcp:13";
/// Units of measure.
pub const UCUM: &str = "http://unitsofmeasure.org";
/// Currencies.
pub const ISO_4217: &str = "urn:iso:std:iso:4217";
/// Countries.
pub const ISO_3166: &str = "urn:iso:std:iso:3166";

/// Whether it is one of the above.
pub fn is_built_in(system: &str) -> bool {
    [BCP_47, BCP_13, UCUM, ISO_4217, ISO_3166].contains(&system)
}

/// The system that a binding means when it names a standard in place of a value set.
pub fn named_by(url: &str) -> Option<&'static str> {
    match url {
        "http://www.rfc-editor.org/bcp/bcp13.txt" | BCP_13 => Some(BCP_13),
        "http://www.rfc-editor.org/bcp/bcp47.txt" | "http://tools.ietf.org/html/bcp47" | BCP_47 => Some(BCP_47),
        "http://unitsofmeasure.org/vs" | UCUM => Some(UCUM),
        _ => None,
    }
}
