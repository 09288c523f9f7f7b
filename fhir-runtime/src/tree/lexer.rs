//! JSON tokens. Numbers stay text, and strings are borrowed unless they have escapes.

use std::borrow::Cow;

use fhir_rules::FastPath;

use super::scan::{Prefix, find_member, first_quote, plain_run};
use crate::issue::{Issue, IssueKind, Location, Path};

/// Why reading cannot go on. Boxed, so that results stay small.
pub(crate) struct Halt(Box<HaltDetails>);

struct HaltDetails {
    offset: usize,
    kind: IssueKind,
    message: Cow<'static, str>,
    path: Option<Location>,
}

pub(crate) type Step<T> = Result<T, Halt>;

impl Halt {
    /// Names the innermost element that was being read.
    #[cold]
    pub fn within(mut self, path: &Path<'_>) -> Self {
        self.0.path.get_or_insert_with(|| path.location());
        self
    }

    pub fn into_issue(self, input: &str) -> Issue {
        let HaltDetails { offset, kind, message, path } = *self.0;
        Issue::error(path.unwrap_or_default(), kind, message).at(input.as_bytes(), offset)
    }
}

const TYPE_KEY: &[u8] = br#""resourceType""#;

#[derive(Clone)]
pub(crate) struct Lexer<'a> {
    text: &'a str,
    at: usize,
    depth: usize,
    max_depth: usize,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, max_depth: usize) -> Self {
        Self { text, at: 0, depth: 0, max_depth }
    }

    #[cold]
    pub fn halt(&self, kind: IssueKind, message: impl Into<Cow<'static, str>>) -> Halt {
        Halt(Box::new(HaltDetails { offset: self.at, kind, message: message.into(), path: None }))
    }

    #[cold]
    fn expected(&self, what: &str) -> Halt {
        let cause = if self.at >= self.text.len() { "the JSON is cut short" } else { "invalid JSON" };
        self.halt(IssueKind::Syntax, format!("{cause}: expected {what}"))
    }

    /// How many bytes are yet to be read.
    pub fn remaining(&self) -> usize {
        self.text.len() - self.at
    }

    /// The next byte that is not white space, or 0 at the end.
    #[inline(always)]
    pub fn peek(&mut self) -> u8 {
        match self.text.as_bytes().get(self.at) {
            Some(&byte) if byte > b' ' => byte,
            _ => self.peek_past_space(),
        }
    }

    #[inline(never)]
    fn peek_past_space(&mut self) -> u8 {
        loop {
            match self.text.as_bytes().get(self.at) {
                Some(b' ' | b'\n' | b'\r' | b'\t') => self.at += 1,
                Some(&byte) => return byte,
                None => return 0,
            }
        }
    }

    #[inline(always)]
    fn eat(&mut self, byte: u8) -> bool {
        let found = self.peek() == byte;
        self.at += usize::from(found);
        found
    }

    pub fn finish(&mut self) -> Step<()> {
        self.peek();
        if self.at == self.text.len() {
            Ok(())
        } else {
            Err(self.halt(IssueKind::Syntax, "invalid JSON: text after the end"))
        }
    }

    /// Steps into the object that starts here. False if it is empty, and then it has been left again.
    #[inline]
    pub fn open_object(&mut self) -> Step<bool> {
        self.open(b'}')
    }

    /// As for an object. A list of objects counts as one level with them, as it does in XML.
    #[inline]
    pub fn open_list(&mut self) -> bool {
        self.at += 1;
        !self.eat(b']')
    }

    /// Steps into an object or list that has no definition to bound its nesting.
    #[inline]
    pub fn open(&mut self, close: u8) -> Step<bool> {
        if self.depth >= self.max_depth {
            return Err(self.halt(IssueKind::Limit, format!("nested more than {} levels deep", self.max_depth)));
        }
        self.at += 1;
        let has_members = !self.eat(close);
        self.depth += usize::from(has_members);
        Ok(has_members)
    }

    /// Whether another member follows. Closes what `open` opened otherwise.
    #[inline]
    pub fn more(&mut self, close: u8) -> Step<bool> {
        let more = self.more_items(close)?;
        self.depth -= usize::from(!more);
        Ok(more)
    }

    #[inline]
    pub fn more_items(&mut self, close: u8) -> Step<bool> {
        match self.peek() {
            byte if byte == b',' || byte == close => {
                self.at += 1;
                Ok(byte == b',')
            }
            _ => Err(self.expected(if close == b'}' { "`,` or `}`" } else { "`,` or `]`" })),
        }
    }

    /// A key and its colon.
    #[inline]
    pub fn key(&mut self) -> Step<Cow<'a, str>> {
        if self.peek() != b'"' {
            return Err(self.expected("a key in quotes"));
        }
        let key = self.string()?;
        self.colon().map(|()| key)
    }

    /// Passes over the next key and its colon, if `find` knows the key. `find` must know none that needs an escape.
    #[inline(always)]
    pub fn known_key<T>(&mut self, find: impl FnOnce(&[u8]) -> Option<T>) -> Option<T> {
        if self.peek() != b'"' || !FastPath::KnownKey.is_on() {
            return None;
        }
        let rest = &self.text.as_bytes()[self.at + 1..];
        let length = rest.first_chunk().and_then(first_quote).unwrap_or_else(|| plain_run(rest));
        let (key, [b'"', b':', ..]) = rest.split_at_checked(length)? else { return None };
        let found = find(key)?;
        self.at += length + 3;
        Some(found)
    }

    /// Passes over `prefix` if it is next, with no white space before it. It may miss one near the end of the text.
    #[inline(always)]
    pub fn eat_prefix(&mut self, prefix: &Prefix) -> bool {
        let found = self.text.as_bytes()[self.at..].first_chunk().is_some_and(|next| prefix.starts(next));
        if found {
            self.at += prefix.length;
        }
        found
    }

    #[inline(always)]
    pub fn colon(&mut self) -> Step<()> {
        if self.eat(b':') { Ok(()) } else { Err(self.expected("`:`")) }
    }

    /// The string whose quote is next.
    pub fn string(&mut self) -> Step<Cow<'a, str>> {
        if let Some(text) = self.plain_string() {
            return Ok(text.into());
        }
        let mut text = String::new();
        self.unescape(&mut text).map(|()| text.into())
    }

    /// The same, unless it has escapes or is broken.
    #[inline(always)]
    pub fn plain_string(&mut self) -> Option<&'a str> {
        let rest = self.text.split_at_checked(self.at + 1)?.1;
        let length = plain_run(rest.as_bytes());
        if rest.as_bytes().get(length) != Some(&b'"') {
            return None;
        }
        self.at += length + 2;
        Some(rest.split_at_checked(length)?.0)
    }

    /// Appends the text of the string whose quote is next.
    #[inline(never)]
    pub fn unescape(&mut self, out: &mut String) -> Step<()> {
        // `rest` starts with `known` bytes that stand for themselves.
        let (mut rest, mut known) = (&self.text[self.at + 1..], 0);
        loop {
            let (plain, others) = rest.split_at(known + plain_run(&rest.as_bytes()[known..]));
            out.push_str(plain);
            self.at = self.text.len() - others.len();
            match others.as_bytes() {
                [b'"', ..] => {
                    self.at += 1;
                    return Ok(());
                }
                // Narrative is full of these. The quote is copied with what follows it.
                [b'\\', b'"', ..] => (rest, known) = (others.split_at(1).1, 1),
                [b'\\', b'n', ..] => {
                    out.push('\n');
                    (rest, known) = (others.split_at(2).1, 0);
                }
                [b'\\', ..] => {
                    out.push(self.escape()?);
                    (rest, known) = (self.text.split_at(self.at).1, 0);
                }
                [_, ..] => return Err(self.expected("an escape in place of a control character")),
                [] => return Err(self.expected("a closing quote")),
            }
        }
    }

    fn escape(&mut self) -> Step<char> {
        self.at += 1;
        let letter = match self.text.as_bytes().get(self.at) {
            Some(&byte @ (b'"' | b'\\' | b'/')) => char::from(byte),
            Some(b'n') => '\n',
            Some(b'r') => '\r',
            Some(b't') => '\t',
            Some(b'b') => '\u{8}',
            Some(b'f') => '\u{c}',
            Some(b'u') => return self.unicode_escape(),
            _ => return Err(self.expected("an escape such as `\\n`")),
        };
        self.at += 1;
        Ok(letter)
    }

    fn unicode_escape(&mut self) -> Step<char> {
        let first = self.code_unit()?;
        let paired = (0xD800..0xDC00).contains(&first) && self.text[self.at..].starts_with("\\u");
        self.at += usize::from(paired);
        let second = if paired { Some(self.code_unit()?) } else { None };
        let decoded = char::decode_utf16([first].into_iter().chain(second)).next();
        decoded.and_then(Result::ok).ok_or_else(|| self.halt(IssueKind::Syntax, "invalid JSON: half a surrogate pair"))
    }

    /// `u` and four hexadecimal digits.
    fn code_unit(&mut self) -> Step<u16> {
        let digits = self.text.get(self.at + 1..self.at + 5).filter(|d| d.bytes().all(|b| b.is_ascii_hexdigit()));
        let unit = digits.and_then(|digits| u16::from_str_radix(digits, 16).ok());
        let unit = unit.ok_or_else(|| self.expected("four hexadecimal digits"))?;
        self.at += 5;
        Ok(unit)
    }

    pub fn number(&mut self) -> Step<&'a str> {
        let start = self.at;
        self.take(b"-");
        if !self.take(b"0") {
            self.digits()?;
        }
        if self.take(b".") {
            self.digits()?;
        }
        if self.take(b"eE") {
            self.take(b"+-");
            self.digits()?;
        }
        Ok(&self.text[start..self.at])
    }

    #[inline]
    fn take(&mut self, any_of: &[u8]) -> bool {
        let found = self.text.as_bytes().get(self.at).is_some_and(|byte| any_of.contains(byte));
        self.at += usize::from(found);
        found
    }

    fn digits(&mut self) -> Step<()> {
        let count = self.text.as_bytes()[self.at..].iter().take_while(|byte| byte.is_ascii_digit()).count();
        self.at += count;
        if count == 0 { Err(self.expected("a digit")) } else { Ok(()) }
    }

    /// `true`, `false` or, as `None`, `null`.
    #[inline(always)]
    pub fn word(&mut self) -> Step<Option<bool>> {
        let (length, value) = match self.text.as_bytes()[self.at..] {
            [b't', b'r', b'u', b'e', ..] => (4, Some(true)),
            [b'f', b'a', b'l', b's', b'e', ..] => (5, Some(false)),
            [b'n', b'u', b'l', b'l', ..] => (4, None),
            _ => return Err(self.expected("a value")),
        };
        self.at += length;
        Ok(value)
    }

    /// Passes over one value.
    pub fn skip(&mut self) -> Step<()> {
        match self.peek() {
            b'"' => self.string().map(drop),
            b'-' | b'0'..=b'9' => self.number().map(drop),
            opening @ (b'{' | b'[') => {
                let close = opening + 2;
                let mut more = self.open(close)?;
                while more {
                    if opening == b'{' {
                        self.key()?;
                    }
                    self.skip()?;
                    more = self.more(close)?;
                }
                Ok(())
            }
            _ => self.word().map(drop),
        }
    }

    /// Looks ahead for the `resourceType` of the object that starts here.
    pub fn resource_type(&self) -> Step<Option<Cow<'a, str>>> {
        let mut ahead = self.clone();
        let mut more = ahead.open_object()?;
        if more
            && FastPath::TypeAhead.is_on()
            && let Some(offset) = find_member(&self.text.as_bytes()[ahead.at..], TYPE_KEY)
        {
            let mut found = Self { at: ahead.at + offset + TYPE_KEY.len(), ..ahead };
            if found.eat(b':') && found.peek() == b'"' {
                return found.string().map(Some);
            }
        }
        while more {
            if ahead.key()? == "resourceType" {
                return if ahead.peek() == b'"' { ahead.string().map(Some) } else { Ok(None) };
            }
            ahead.skip()?;
            more = ahead.more(b'}')?;
        }
        Ok(None)
    }
}
