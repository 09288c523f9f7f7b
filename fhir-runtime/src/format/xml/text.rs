//! Text with and without XML's escapes.

use std::borrow::Cow;

use fhir_rules::xml::find_forbidden;

/// Replaces references by their characters. `None` if one is malformed, unknown or forbidden.
pub(super) fn unescape(raw: &str) -> Option<Cow<'_, str>> {
    // `unescape` would take HTML's entities too if another crate turned on that feature of quick-xml.
    let text = quick_xml::escape::unescape_with(raw, quick_xml::escape::resolve_xml_entity).ok()?;
    (matches!(text, Cow::Borrowed(_)) || find_forbidden(text.as_bytes()).is_none()).then_some(text)
}

/// What the text between an attribute's quotes means. XML reads a literal line break or tab there as a space.
pub(super) fn attribute_value(raw: &str) -> Option<Cow<'_, str>> {
    if !raw.bytes().any(|byte| byte < b' ' || byte == b'<') {
        return unescape(raw);
    }
    let spaced = raw.replace("\r\n", " ").replace(['\r', '\n', '\t'], " ");
    unescape(&spaced).filter(|_| !raw.contains('<')).map(|text| text.into_owned().into())
}

/// Appends text so that it reads back the same from an attribute or from content. A character that XML cannot hold
/// becomes U+FFFD.
pub(super) fn push_escaped(text: &str, out: &mut String) {
    let mut written = 0;
    for (at, character) in text.char_indices() {
        let escaped = match character {
            '&' => "&amp;",
            '<' => "&lt;",
            '>' => "&gt;",
            '"' => "&quot;",
            '\t' => "&#9;",
            '\n' => "&#10;",
            '\r' => "&#13;",
            '\0'..' ' | '\u{fffe}' | '\u{ffff}' => "\u{fffd}",
            _ => continue,
        };
        out.push_str(&text[written..at]);
        out.push_str(escaped);
        written = at + character.len_utf8();
    }
    out.push_str(&text[written..]);
}

pub(super) fn push_attribute(name: &str, value: &str, out: &mut String) {
    out.extend([" ", name, "=\""]);
    push_escaped(value, out);
    out.push('"');
}
