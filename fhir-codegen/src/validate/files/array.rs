//! Splits a JSON array into its items, one at a time. It finds only where each ends, and the reader judges the rest.

use std::io::{self, BufReader, Bytes, Read};

/// A place in a text, from 1. Columns count characters.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub line: usize,
    pub column: usize,
}

impl Place {
    pub const START: Self = Self { line: 1, column: 1 };
}

pub(super) enum Item {
    /// Of a value that is too long, only enough is kept to show that.
    Value(Vec<u8>),
    /// The array is broken here, and nothing follows.
    Broken(&'static str),
}

pub(super) struct Items<R> {
    bytes: Bytes<BufReader<R>>,
    /// The byte at `place`, or `None` at the end.
    current: Option<u8>,
    place: Place,
    max_size: usize,
    is_done: bool,
}

impl<R: Read> Items<R> {
    /// Only blanks and a byte-order mark may come before the `[`.
    pub fn new(input: R, max_size: usize) -> io::Result<Self> {
        let mut bytes = BufReader::new(input).bytes();
        let current = bytes.find(|byte| !byte.as_ref().is_ok_and(|byte| !byte.is_ascii())).transpose()?;
        let mut items = Self { bytes, current, place: Place::START, max_size, is_done: false };
        items.skip_blanks()?;
        Ok(items)
    }

    pub fn next(&mut self) -> io::Result<Option<(Place, Item)>> {
        if self.is_done {
            return Ok(None);
        }
        let separator = self.current;
        if matches!(separator, Some(b'[' | b',' | b']')) {
            self.advance()?;
            self.skip_blanks()?;
        }
        let (place, item) = match (separator, self.current) {
            (Some(b']'), None) => return Ok(None),
            (Some(b']'), _) => (self.place, Item::Broken("expected the end of the input after the array")),
            (_, None) => (self.place, Item::Broken("the input ends inside the array")),
            (Some(b'}'), _) => (self.place, Item::Broken("expected `,` or `]` after an item of the array")),
            (_, Some(b',' | b']' | b'}')) => (self.place, Item::Broken("expected an item of the array")),
            _ => (self.place, Item::Value(self.value()?)),
        };
        self.is_done |= matches!(item, Item::Broken(_));
        Ok(Some((place, item)))
    }

    /// All up to the next comma or closing bracket that is not nested.
    fn value(&mut self) -> io::Result<Vec<u8>> {
        let (mut value, mut depth) = (Vec::new(), 0_usize);
        let (mut is_in_string, mut is_escaped) = (false, false);
        while let Some(byte) = self.current {
            match byte {
                _ if is_escaped => is_escaped = false,
                b'\\' if is_in_string => is_escaped = true,
                b'"' => is_in_string = !is_in_string,
                _ if is_in_string => {}
                b',' | b']' | b'}' if depth == 0 => break,
                b'{' | b'[' => depth += 1,
                b'}' | b']' => depth -= 1,
                _ => {}
            }
            if value.len() <= self.max_size {
                value.push(byte);
            }
            self.advance()?;
        }
        // The reader will say that this item is cut off, and once is enough.
        self.is_done = depth > 0 || is_in_string;
        Ok(value)
    }

    fn skip_blanks(&mut self) -> io::Result<()> {
        while self.current.is_some_and(|byte| byte.is_ascii_whitespace()) {
            self.advance()?;
        }
        Ok(())
    }

    fn advance(&mut self) -> io::Result<()> {
        match self.current {
            Some(b'\n') => self.place = Place { line: self.place.line + 1, column: 1 },
            // The later bytes of a character.
            Some(0x80..0xC0) => {}
            _ => self.place.column += 1,
        }
        self.current = self.bytes.next().transpose()?;
        Ok(())
    }
}
