//! The tags of a narrative that is known to be well formed.

#[derive(Clone, Copy)]
pub(super) enum Token<'t> {
    /// An element without content gives an `End` too.
    Start(Tag<'t>),
    End,
    /// Anything but whitespace.
    Text,
}

#[derive(Clone, Copy)]
pub(super) struct Tag<'t> {
    /// Without a prefix.
    pub name: &'t str,
    attributes: &'t str,
}

impl<'t> Tag<'t> {
    /// The value as it is written, with its entities.
    pub fn attribute(self, wanted: &str) -> Option<&'t str> {
        let mut rest = self.attributes;
        loop {
            let (name, quoted) = rest.split_once('=')?;
            let quoted = quoted.trim_start();
            let value;
            (value, rest) = quoted.get(1..)?.split_once(quoted.chars().next()?)?;
            if name.trim() == wanted {
                return Some(value);
            }
        }
    }
}

pub(super) fn scan<'t>(mut rest: &'t str, each: &mut dyn FnMut(Token<'t>)) {
    let after = |text: &'t str, end: &str| text.split_once(end).map_or("", |(_, after)| after);
    while let Some((text, markup)) = split_at_byte(rest, b'<') {
        if !is_blank(text) {
            each(Token::Text);
        }
        rest = match markup.as_bytes() {
            [b'!', b'-', ..] => after(markup, "-->"),
            [b'?', ..] => after(markup, "?>"),
            [b'!', ..] => {
                each(Token::Text);
                after(markup, "]]>")
            }
            [b'/', ..] => {
                each(Token::End);
                split_at_byte(markup, b'>').map_or("", |(_, after)| after)
            }
            _ => {
                let (tag, rest) = markup.split_at(end_of_tag(markup));
                let name_end = tag.bytes().position(|byte| matches!(byte, b' ' | b'\t' | b'\r' | b'\n' | b'/'));
                let (name, attributes) = tag.split_at(name_end.unwrap_or(tag.len()));
                each(Token::Start(Tag {
                    name: split_at_byte(name, b':').map_or(name, |(_, local)| local),
                    attributes,
                }));
                if tag.ends_with('/') {
                    each(Token::End);
                }
                rest.get(1..).unwrap_or_default()
            }
        };
    }
}

/// A value may hold a `>`.
fn end_of_tag(markup: &str) -> usize {
    let mut at = 0;
    while let Some(offset) = markup.as_bytes()[at..].iter().position(|byte| matches!(byte, b'"' | b'\'' | b'>')) {
        at += offset;
        match markup.as_bytes()[at] {
            b'>' => return at,
            quote => match markup[at + 1..].find(char::from(quote)) {
                Some(length) => at += length + 2,
                None => break,
            },
        }
    }
    markup.len()
}

/// As `split_once` with an ASCII character, which takes longer to start than these short runs take to scan.
#[inline(always)]
fn split_at_byte(text: &str, wanted: u8) -> Option<(&str, &str)> {
    let at = text.bytes().position(|byte| byte == wanted)?;
    Some((&text[..at], &text[at + 1..]))
}

/// Some tools write whitespace as references, such as `&#9;`.
fn is_blank(mut text: &str) -> bool {
    while let Some((number, rest)) = text.trim_ascii_start().strip_prefix("&#").and_then(|it| it.split_once(';')) {
        let code = number.strip_prefix('x').map_or_else(|| number.parse(), |hex| u8::from_str_radix(hex, 16));
        if !code.is_ok_and(|code| code.is_ascii_whitespace()) {
            return false;
        }
        text = rest;
    }
    text.trim_ascii_start().is_empty()
}

#[test]
fn a_tag_ends_at_the_first_bracket_outside_quotes() {
    for (markup, end) in [("p>a>", 1), (r#"a b="'>" c='">'>d"#, 15), (r#"a b="é>"#, 8), ("a b=''", 6), ("", 0)] {
        assert_eq!(end_of_tag(markup), end, "{markup}");
    }
}
