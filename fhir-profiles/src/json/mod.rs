//! FHIR JSON, read into and written from the reflective view.

pub(crate) mod element;
mod lexer;
mod pretty;
mod reader;
pub(crate) mod serde;
mod tree;
mod writer;

pub(crate) use pretty::pretty;
pub(crate) use reader::read;
pub use tree::Json;
pub(crate) use writer::{to_string, write};

/// A value as an untyped tree.
pub(crate) fn to_tree(node: crate::reflect::Node<'_>) -> Json {
    Json::parse(&to_string(node)).unwrap_or(Json::Null)
}

/// The offset of the first quote, backslash or control character, or the length if there is none.
#[inline]
fn plain_run(bytes: &[u8]) -> usize {
    const ONES: u64 = u64::MAX / 255;
    let (words, tail) = bytes.as_chunks::<8>();
    for (index, word) in words.iter().enumerate() {
        let word = u64::from_le_bytes(*word);
        let below = |word: u64, limit: u8| word.wrapping_sub(ONES * u64::from(limit)) & !word;
        let equal = |byte: u8| below(word ^ (ONES * u64::from(byte)), 1);
        let found = (below(word, 0x20) | equal(b'"') | equal(b'\\')) & (ONES << 7);
        if found != 0 {
            return index * 8 + found.trailing_zeros() as usize / 8;
        }
    }
    let special = tail.iter().position(|&byte| byte < 0x20 || byte == b'"' || byte == b'\\');
    words.len() * 8 + special.unwrap_or(tail.len())
}
