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
    while let Some((text, markup)) = rest.split_once('<') {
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
                after(markup, ">")
            }
            _ => {
                let (tag, rest) = markup.split_at(end_of_tag(markup));
                let (name, attributes) = tag.split_at(tag.find([' ', '\t', '\r', '\n', '/']).unwrap_or(tag.len()));
                each(Token::Start(Tag { name: name.split_once(':').map_or(name, |(_, local)| local), attributes }));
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
    let mut quote = None;
    let end = markup.bytes().position(|byte| {
        match quote {
            Some(open) if byte == open => quote = None,
            None if matches!(byte, b'"' | b'\'') => quote = Some(byte),
            _ => {}
        }
        quote.is_none() && byte == b'>'
    });
    end.unwrap_or(markup.len())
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
