//! Rules of XML 1.0 and its namespaces, on which the check of narrative and the XML reader must agree.

use std::sync::LazyLock;

/// The namespace of the prefix `xml`.
pub const NAMESPACE: &str = "http://www.w3.org/XML/1998/namespace";

/// The offset of the first character in UTF-8 that XML cannot hold, not even as a reference.
pub fn find_forbidden(text: &[u8]) -> Option<usize> {
    // A loop without branches becomes vector instructions.
    let is_suspect = |byte: u8| ((byte < b' ') & (byte != b'\n') & (byte != b'\r') & (byte != b'\t')) | (byte == 0xEF);
    let is_clean = |block: &&[u8]| !block.iter().fold(false, |found, &byte| found | is_suspect(byte));
    let clean = text.chunks(256).take_while(is_clean).count() * 256;
    (clean..text.len()).find(|&at| starts_with_forbidden(&text[at..]))
}

#[inline]
pub(crate) fn starts_with_forbidden(text: &[u8]) -> bool {
    matches!(text, [0..=8 | 0xB | 0xC | 0xE..b' ', ..] | [0xEF, 0xBF, 0xBE | 0xBF, ..])
}

/// Whether this can be a prefix or a local name.
#[inline]
pub fn is_name(name: &str) -> bool {
    let only_follows =
        |letter| matches!(letter, '0'..='9' | '-' | '.' | '\u{b7}' | '\u{300}'..='\u{36f}' | '\u{203f}' | '\u{2040}');
    name.starts_with(starts_name) && name.chars().all(|letter| starts_name(letter) || only_follows(letter))
}

#[inline]
#[rustfmt::skip]
fn starts_name(letter: char) -> bool {
    matches!(
        letter,
        'a'..='z' | 'A'..='Z' | '_' | '\u{c0}'..='\u{d6}' | '\u{d8}'..='\u{f6}' | '\u{f8}'..='\u{2ff}'
            | '\u{370}'..='\u{37d}' | '\u{37f}'..='\u{1fff}' | '\u{200c}' | '\u{200d}' | '\u{2070}'..='\u{218f}'
            | '\u{2c00}'..='\u{2fef}' | '\u{3001}'..='\u{d7ff}' | '\u{f900}'..='\u{fdcf}' | '\u{fdf0}'..='\u{fffd}'
            | '\u{10000}'..='\u{effff}'
    )
}

/// Whether the text between `<?` and `?>` starts with a name that a processing instruction may have.
pub fn is_instruction(inside: &[u8]) -> bool {
    let target = inside.split(u8::is_ascii_whitespace).next().unwrap_or_default();
    str::from_utf8(target).is_ok_and(is_name) && !target.eq_ignore_ascii_case(b"xml")
}

/// Whether a prefix, or with `None` the default, may be declared as this namespace.
pub fn may_declare(prefix: Option<&str>, namespace: &str) -> bool {
    prefix.is_none_or(|prefix| is_name(prefix) && prefix != "xmlns" && !namespace.is_empty())
        && (prefix == Some("xml")) == (namespace == NAMESPACE)
        && namespace != "http://www.w3.org/2000/xmlns/"
}

/// What follows a well-formed XML declaration at the start, or else the whole text.
pub fn after_declaration(text: &str) -> &str {
    static DECLARATION: LazyLock<regex_lite::Regex> = LazyLock::new(|| {
        let part = |name, value| format!(r#"\s+{name}\s*=\s*("({value})"|'({value})')"#);
        let (version, encoding) = (part("version", r"1\.\d+"), part("encoding", r"[A-Za-z][\w.-]*"));
        let pattern = format!(r"^<\?xml{version}({encoding})?({})?\s*\?>", part("standalone", "yes|no"));
        regex_lite::Regex::new(&pattern.replace(r"\s", r"[ \t\r\n]")).expect("the pattern is valid")
    });
    let declaration = text.starts_with("<?xml").then(|| DECLARATION.find(text)).flatten();
    &text[declaration.map_or(0, |found| found.end())..]
}
