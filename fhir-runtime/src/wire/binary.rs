//! The content of a `Binary`.

use base64::Engine;
use base64::engine::general_purpose::{GeneralPurpose, PAD, STANDARD};
use fhir_rules::lexical;

use crate::issue::{Error, Issue, Location};
use crate::table::Node;

/// FHIR's pattern lets the spare bits of the last group have any value.
const DECODER: GeneralPurpose =
    GeneralPurpose::new(&base64::alphabet::STANDARD, PAD.with_decode_allow_trailing_bits(true));

/// FHIR has no empty text, so no content means no `data`.
pub fn encode(content: &[u8]) -> Option<String> {
    (!content.is_empty()).then(|| STANDARD.encode(content))
}

/// The bytes that `data` holds.
pub fn content(binary: Node<'_>) -> Result<Vec<u8>, Error> {
    let text = binary.text_of("data").unwrap_or_default();
    let packed: Vec<u8> = text.bytes().filter(|byte| !byte.is_ascii_whitespace()).collect();
    DECODER
        .decode(packed)
        .map_err(|_| Issue::lexical(Location::parse("Binary.data"), lexical::Kind::Base64Binary, text).into())
}
