//! Bytes as text, and faults as lines and columns.

use std::borrow::Cow;

use crate::Error;

/// Deeper than any definition, and shallow enough for every recursive pass over a tree.
pub(super) const MAX_DEPTH: usize = 100;

/// What is wrong at a byte offset of a text.
#[derive(Debug)]
pub(super) struct Fault {
    offset: usize,
    cause: String,
}

impl Fault {
    pub fn new(offset: usize, cause: impl ToString) -> Self {
        Self { offset, cause: cause.to_string() }
    }

    pub fn too_deep(offset: usize) -> Self {
        Self::new(offset, format_args!("elements are nested more than {MAX_DEPTH} deep"))
    }

    pub fn locate(self, file: &str, text: &str) -> Error {
        Error::at(file, place(text, self.offset), self.cause)
    }
}

/// A byte offset as a line and a column.
pub(super) fn place(text: &str, offset: usize) -> String {
    let (mut line, mut column) = (1, 1);
    for (_, character) in text.char_indices().take_while(|(at, _)| *at < offset) {
        (line, column) = if character == '\n' { (line + 1, 1) } else { (line, column + 1) };
    }
    format!("line {line}, column {column}")
}

/// Decodes UTF-8 or UTF-16. The text is there despite a fault, to tell a stray file from a definition.
pub(super) fn decode(bytes: &[u8]) -> (Cow<'_, str>, Option<Fault>) {
    match bytes {
        [0xEF, 0xBB, 0xBF, rest @ ..] => utf8(rest),
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes),
        // JSON and XML start with an ASCII character, which gives UTF-16 away without a mark.
        [1..=127, 0, ..] => utf16(bytes, u16::from_le_bytes),
        [0, 1..=127, ..] => utf16(bytes, u16::from_be_bytes),
        _ => utf8(bytes),
    }
}

fn utf8(bytes: &[u8]) -> (Cow<'_, str>, Option<Fault>) {
    match str::from_utf8(bytes) {
        Ok(text) => (text.into(), None),
        Err(error) => {
            let fault = Fault::new(error.valid_up_to(), "the text is not valid UTF-8: save the file as UTF-8");
            (String::from_utf8_lossy(bytes), Some(fault))
        }
    }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> (Cow<'_, str>, Option<Fault>) {
    let (pairs, rest) = bytes.as_chunks();
    let (mut text, mut invalid) = (String::new(), None);
    for character in char::decode_utf16(pairs.iter().copied().map(unit)) {
        match character {
            Ok(character) => text.push(character),
            Err(_) => invalid = invalid.or(Some(text.len())),
        }
    }
    let invalid = invalid.or((!rest.is_empty()).then_some(text.len()));
    (text.into(), invalid.map(|offset| Fault::new(offset, "the text is not valid UTF-16")))
}
