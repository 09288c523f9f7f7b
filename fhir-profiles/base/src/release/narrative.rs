//! Narrative from plain text.

/// The text as XHTML, with its line breaks.
pub(crate) fn div_of(text: &str) -> String {
    let mut div = String::from(r#"<div xmlns="http://www.w3.org/1999/xhtml">"#);
    for character in text.replace("\r\n", "\n").chars() {
        match character {
            '&' => div.push_str("&amp;"),
            '<' => div.push_str("&lt;"),
            '>' => div.push_str("&gt;"),
            '\n' | '\r' => div.push_str("<br/>"),
            '\t' => div.push(character),
            '\0'..' ' | '\u{fffe}' | '\u{ffff}' => div.push(char::REPLACEMENT_CHARACTER),
            _ => div.push(character),
        }
    }
    div + "</div>"
}
