//! The content of a `Binary`.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use fhir_path::lexical;

use crate::reflect::Node;
use crate::{Error, Issue};

/// FHIR has no empty text, so no content means no `data`.
pub(crate) fn encode(content: &[u8]) -> Option<String> {
    (!content.is_empty()).then(|| STANDARD.encode(content))
}

pub(crate) fn content(binary: Node<'_>) -> Result<Vec<u8>, Error> {
    let text = binary.text_of("data").unwrap_or_default();
    let packed: Vec<u8> = text.bytes().filter(|byte| !byte.is_ascii_whitespace()).collect();
    STANDARD.decode(packed).map_err(|_| Issue::lexical("Binary.data".into(), lexical::Kind::Base64Binary, text).into())
}
