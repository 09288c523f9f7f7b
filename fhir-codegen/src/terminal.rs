//! Makes text from definitions, servers and file names safe to print. The library and the binary each compile it.

use std::borrow::Cow;
use std::fmt::Write;

/// The text on one line, with JSON's escapes for the characters that a terminal would obey.
pub(crate) fn escape_line(text: &str) -> Cow<'_, str> {
    if !text.contains(is_obeyed) {
        return text.into();
    }
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '\n' => escaped.push_str("\\n"),
            '\r' => escaped.push_str("\\r"),
            _ if is_obeyed(character) => drop(write!(escaped, "\\u{:04x}", u32::from(character))),
            _ => escaped.push(character),
        }
    }
    escaped.into()
}

/// As [`escape_line`], but the text keeps its lines.
pub(crate) fn escape(text: &str) -> String {
    text.lines().map(escape_line).collect::<Vec<_>>().join("\n")
}

/// Control characters but the tab, and the marks that change the direction of the text after them.
fn is_obeyed(character: char) -> bool {
    character.is_control() && character != '\t'
        || matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}
