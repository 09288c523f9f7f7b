//! Splits an expression into tokens.

use super::SyntaxError;
use crate::fhirpath::system::{Atom, Decimal, Form, Temporal, unescape};

#[derive(Debug)]
pub enum Token<'t> {
    /// Punctuation, or a name that may be a keyword.
    Plain(&'t str),
    /// A name in backticks.
    Delimited(String),
    Literal(Atom<'static>),
    End,
}

pub struct Lexer<'t> {
    text: &'t str,
    rest: &'t str,
    /// Where the last token starts.
    pub start: usize,
}

impl<'t> Lexer<'t> {
    pub fn new(text: &'t str) -> Self {
        Lexer { text, rest: text, start: 0 }
    }

    pub fn error_at(&self, offset: usize, cause: impl Into<String>) -> SyntaxError {
        SyntaxError { position: self.text[..offset].chars().count() + 1, cause: cause.into(), is_unsupported: false }
    }

    pub fn error(&self, cause: &str) -> SyntaxError {
        self.error_at(self.start, cause)
    }

    pub fn token(&mut self) -> Result<Token<'t>, SyntaxError> {
        self.skip_blanks()?;
        Ok(match self.rest.as_bytes() {
            [] => Token::End,
            [b'\'', ..] => Token::Literal(self.quoted(b'\'')?.into()),
            [b'`', ..] => Token::Delimited(self.quoted(b'`')?),
            [b'0'..=b'9', ..] => Token::Literal(self.number().ok_or_else(|| self.error("the number is too large"))?),
            [b'@', ..] => Token::Literal(self.temporal().ok_or_else(|| self.error("this is not a date or a time"))?),
            [b'a'..=b'z' | b'A'..=b'Z' | b'_' | b'$', rest @ ..] => {
                let in_name = |byte: &&u8| byte.is_ascii_alphanumeric() || **byte == b'_';
                Token::Plain(self.take(1 + rest.iter().take_while(in_name).count()))
            }
            [b'<' | b'>' | b'!', b'=', ..] | [b'!', b'~', ..] => Token::Plain(self.take(2)),
            [symbol, ..] if b".,()[]{}%+-*/&|=~<>".contains(symbol) => Token::Plain(self.take(1)),
            _ => return Err(self.error("this character has no meaning here")),
        })
    }

    fn take(&mut self, length: usize) -> &'t str {
        let taken;
        (taken, self.rest) = self.rest.split_at(length);
        taken
    }

    fn skip_blanks(&mut self) -> Result<(), SyntaxError> {
        loop {
            self.rest = self.rest.trim_start();
            self.start = self.text.len() - self.rest.len();
            if self.rest.starts_with("//") {
                self.take(self.rest.find(['\n', '\r']).unwrap_or(self.rest.len()));
            } else if let Some(comment) = self.rest.strip_prefix("/*") {
                self.rest = comment.split_once("*/").ok_or_else(|| self.error("the comment is not closed"))?.1;
            } else {
                return Ok(());
            }
        }
    }

    fn quoted(&mut self, quote: u8) -> Result<String, SyntaxError> {
        let mut end = 1;
        loop {
            match self.rest.as_bytes().get(end) {
                None => return Err(self.error("the quotation is not closed")),
                Some(&byte) if byte == quote => break,
                Some(b'\\') => end += 2,
                Some(_) => end += 1,
            }
        }
        unescape(&self.take(end + 1)[1..end]).ok_or_else(|| self.error("a \\u escape is not a character"))
    }

    fn number(&mut self) -> Option<Atom<'static>> {
        let digits = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
        let whole = digits(self.rest);
        match self.rest[whole..].strip_prefix('.').map(digits) {
            Some(places @ 1..) => Decimal::parse(self.take(whole + 1 + places)).map(Atom::Decimal),
            _ => {
                let integer = self.take(whole).parse().ok()?;
                self.rest = self.rest.strip_prefix('L').unwrap_or(self.rest);
                Some(Atom::Integer(integer))
            }
        }
    }

    fn temporal(&mut self) -> Option<Atom<'static>> {
        let is_time = self.rest.starts_with("@T");
        self.take(if is_time { 2 } else { 1 });
        let (value, length) = Temporal::parse_prefix(self.rest, if is_time { Form::Time } else { Form::DateTime })?;
        let has_time = self.take(length).contains('T') || is_time;
        (if has_time { Some(value) } else { value.converted(Form::Date) }).map(Atom::Temporal)
    }
}
