//! Checks of narrative XHTML, in one pass and without recursion.

mod basic;

use std::collections::BTreeSet;

use self::basic::{is_basic_attribute, is_basic_element};
use crate::markup::xml;

type Checked<T = ()> = Result<T, &'static str>;

const NAMESPACE: &[u8] = b"http://www.w3.org/1999/xhtml";
const UNFINISHED: &str = "the XHTML ends before its markup is closed";
const FORBIDDEN: &str = "the XHTML contains a character that XML does not allow";
static IN_NAME: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0);
    while byte < table.len() {
        table[byte] = matches!(byte as u8, b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b':' | b'_' | b'-' | b'.' | 0x80..);
        byte += 1;
    }
    table
};

/// Why a narrative fails `htmlChecks()`. FHIR gives that one expression for two rules.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Breach {
    /// `txt-1` for markup that is malformed or not basic HTML, `txt-2` for a lack of content.
    pub key: &'static str,
    /// What is wrong. It never quotes the narrative.
    pub reason: &'static str,
}

/// Checks what `htmlChecks()` does: `div` is one well-formed XHTML `div`, keeps to basic HTML and has content.
pub fn check_narrative(div: &str) -> Result<(), Breach> {
    let rest = xml::after_declaration(div.trim_start_matches([' ', '\t', '\n', '\r'])).as_bytes();
    let mut scanner = Scanner { rest, has_content: false, prefix: b"", open: Default::default() };
    scanner.document().map_err(|reason| Breach { key: "txt-1", reason })?;
    scanner
        .has_content
        .then_some(())
        .ok_or(Breach { key: "txt-2", reason: "the narrative has neither text nor an image" })
}

/// A stack of names that allocates only when it grows unusually deep.
#[derive(Default)]
struct OpenElements<'a> {
    inline: [&'a [u8]; 24],
    deeper: Vec<&'a [u8]>,
    depth: usize,
}

impl<'a> OpenElements<'a> {
    fn push(&mut self, name: &'a [u8]) {
        match self.inline.get_mut(self.depth) {
            Some(slot) => *slot = name,
            None => self.deeper.push(name),
        }
        self.depth += 1;
    }

    fn pop(&mut self) -> Option<&'a [u8]> {
        self.depth = self.depth.checked_sub(1)?;
        self.inline.get(self.depth).copied().or_else(|| self.deeper.pop())
    }
}

struct Scanner<'a> {
    rest: &'a [u8],
    has_content: bool,
    /// The root's namespace prefix with its colon, usually empty.
    prefix: &'a [u8],
    open: OpenElements<'a>,
}

impl<'a> Scanner<'a> {
    fn document(&mut self) -> Checked {
        self.skip_outside_root()?;
        if !self.eat(b"<") {
            return Err("the XHTML does not start with a div element");
        }
        self.start_tag()?;
        while self.open.depth > 0 {
            if !self.eat(b"<") {
                self.text(b'<')?;
            }
            if self.eat(b"/") {
                let closed = self.open.pop().is_some_and(|name| self.eat(name));
                self.skip_space();
                if !(closed && self.eat(b">")) {
                    return Err("an XHTML end tag does not match its start tag");
                }
            } else if self.eat(b"!--") {
                self.comment()?;
            } else if self.eat(b"![CDATA[") {
                self.has_content |= !self.until(b"]]>")?.trim_ascii().is_empty();
            } else if self.eat(b"?") {
                self.instruction()?;
            } else {
                self.start_tag()?;
            }
        }
        self.skip_outside_root()?;
        if self.rest.is_empty() { Ok(()) } else { Err("the XHTML goes on after its div element") }
    }

    fn skip_outside_root(&mut self) -> Checked {
        loop {
            self.skip_space();
            if self.eat(b"<!--") {
                self.comment()?;
            } else if self.eat(b"<?") {
                self.instruction()?;
            } else if self.eat(b"<!") {
                return Err("the XHTML has a DOCTYPE or another declaration");
            } else {
                return Ok(());
            }
        }
    }

    fn comment(&mut self) -> Checked {
        self.until(b"--")?;
        if self.eat(b">") { Ok(()) } else { Err("an XHTML comment contains two hyphens") }
    }

    fn instruction(&mut self) -> Checked {
        if xml::is_instruction(self.until(b"?>")?) {
            Ok(())
        } else {
            Err("the XHTML has a malformed processing instruction")
        }
    }

    #[inline(always)]
    fn start_tag(&mut self) -> Checked {
        let name = self.name()?;
        let is_root = self.open.depth == 0;
        if is_root {
            let prefix = name.strip_suffix(b"div").filter(|prefix| matches!(prefix, [] | [_, .., b':']));
            self.prefix = prefix.ok_or("the root of the XHTML is not a div element")?;
        }
        let element = if self.prefix.is_empty() { name } else { name.strip_prefix(self.prefix).unwrap_or(name) };
        if !is_basic_element(element) {
            return Err("the narrative has an element outside basic HTML");
        }
        self.has_content |= element == b"img";
        let declares_xhtml = !matches!(self.rest, [b'>', ..]) && self.attributes(element)?;
        if is_root && !declares_xhtml {
            return Err("the div element is not in the XHTML namespace");
        }
        if self.eat(b">") {
            self.open.push(name);
        } else if !self.eat(b"/>") {
            return Err("an XHTML tag is malformed");
        }
        Ok(())
    }

    /// Reads a tag's attributes, and tells whether one binds the root's prefix to XHTML.
    #[inline(never)]
    fn attributes(&mut self, element: &[u8]) -> Checked<bool> {
        let mut first_names: [&[u8]; 6] = Default::default();
        let mut later_names = None;
        let mut count = 0;
        let mut declares_xhtml = false;
        while self.skip_space() && !matches!(self.rest, [b'>' | b'/', ..]) {
            let name = self.name()?;
            if first_names.iter().take(count).any(|earlier| *earlier == name)
                || (count >= first_names.len() && !later_names.get_or_insert_with(BTreeSet::new).insert(name))
            {
                return Err("an XHTML element has the same attribute twice");
            }
            if let Some(slot) = first_names.get_mut(count) {
                *slot = name;
            }
            count += 1;
            let value = self.attribute_value()?;
            if let Some(declared @ ([] | [b':', ..])) = name.strip_prefix(b"xmlns") {
                let binds_root_prefix = declared.strip_prefix(b":") == self.prefix.strip_suffix(b":");
                declares_xhtml |= binds_root_prefix && value == NAMESPACE;
                if binds_root_prefix && value != NAMESPACE {
                    return Err("the narrative has an element outside the XHTML namespace");
                }
                let text = |bytes| str::from_utf8(bytes).unwrap_or_default();
                if !xml::may_declare(declared.strip_prefix(b":").map(text), text(value)) {
                    return Err("the XHTML declares a namespace in a way that XML does not allow");
                }
            } else if !is_basic_attribute(element, name) {
                return Err("the narrative has an attribute outside basic HTML");
            }
        }
        Ok(declares_xhtml)
    }

    fn attribute_value(&mut self) -> Checked<&'a [u8]> {
        self.skip_space();
        let has_equals = self.eat(b"=");
        self.skip_space();
        let (true, [quote @ (b'"' | b'\''), value @ ..]) = (has_equals, self.rest) else {
            return Err("an XHTML attribute has no quoted value");
        };
        self.rest = value;
        self.text(*quote)?;
        Ok(&value[..value.len() - self.rest.len() - 1])
    }

    /// Reads character data up to and including `end`, which is `<` or an attribute's quote.
    #[inline(always)]
    fn text(&mut self, end: u8) -> Checked {
        let is_content = end == b'<';
        loop {
            if is_content && !self.has_content {
                self.skip_space();
                self.has_content = !matches!(self.rest, [b'<', ..]);
            }
            self.skip_ordinary(if is_content { b']' } else { end });
            if xml::starts_with_forbidden(self.rest) {
                return Err(FORBIDDEN);
            }
            let (&byte, rest) = self.rest.split_first().ok_or(UNFINISHED)?;
            self.rest = rest;
            match byte {
                _ if byte == end => return Ok(()),
                b'&' => self.reference()?,
                b'<' => return Err("an XHTML attribute value contains <"),
                b']' if is_content && rest.starts_with(b"]>") => return Err("XHTML text contains ]]>"),
                _ => {}
            }
        }
    }

    /// Skips to markup, what may be a forbidden character, `stop` or the end.
    #[inline(always)]
    fn skip_ordinary(&mut self, stop: u8) {
        let is_special = |byte: u8| {
            ((byte < b' ') & (byte != b'\n')) | (byte == 0xEF) | (byte == b'<') | (byte == b'&') | (byte == stop)
        };
        while let Some((block, rest)) = self.rest.split_first_chunk::<16>() {
            // A loop without branches becomes vector instructions.
            let mut marks = [0; 16];
            for at in 0..16 {
                marks[at] = if is_special(block[at]) { 0xFF } else { 0 };
            }
            let found = u128::from_le_bytes(marks);
            if found != 0 {
                self.rest = &self.rest[found.trailing_zeros() as usize / 8..];
                return;
            }
            self.rest = rest;
        }
        self.rest = &self.rest[self.rest.iter().take_while(|&&byte| !is_special(byte)).count()..];
    }

    fn reference(&mut self) -> Checked {
        let code = |digits: &[u8], radix| {
            digits
                .iter()
                .try_fold(0u32, |code, &d| code.checked_mul(radix)?.checked_add(char::from(d).to_digit(radix)?))
        };
        let character = match self.until(b";").unwrap_or_default() {
            b"amp" | b"lt" | b"gt" | b"quot" | b"apos" => return Ok(()),
            [b'#', b'x', digits @ ..] => code(digits, 16),
            [b'#', digits @ ..] => code(digits, 10),
            name if crate::markup::entities::number(name).is_some() => return Ok(()),
            _ => return Err("the XHTML has a bare & or an entity that XML does not define"),
        };
        match character {
            Some(0x9 | 0xA | 0xD | 0x20..=0xD7FF | 0xE000..=0xFFFD | 0x1_0000..=0x10_FFFF) => Ok(()),
            _ => Err("the XHTML has a reference to a character that XML does not allow"),
        }
    }

    #[inline(always)]
    fn name(&mut self) -> Checked<&'a [u8]> {
        let in_name = |byte: &&u8| IN_NAME[usize::from(**byte)];
        let name;
        (name, self.rest) = self.rest.split_at(self.rest.iter().take_while(in_name).count());
        match name {
            [] | [b'0'..=b':' | b'-' | b'.', ..] => Err("an XHTML tag or attribute has no valid name"),
            _ => Ok(name),
        }
    }

    fn until(&mut self, end: &[u8]) -> Checked<&'a [u8]> {
        let length = self.rest.windows(end.len()).position(|window| window == end).ok_or(UNFINISHED)?;
        let skipped = &self.rest[..length];
        self.rest = &self.rest[length + end.len()..];
        if xml::find_forbidden(skipped).is_none() { Ok(skipped) } else { Err(FORBIDDEN) }
    }

    #[inline(always)]
    fn eat(&mut self, expected: &[u8]) -> bool {
        // Names are too short for a call to memcmp to pay.
        let found = self.rest.len() >= expected.len() && expected.iter().zip(self.rest).all(|(a, b)| a == b);
        if found {
            self.rest = &self.rest[expected.len()..];
        }
        found
    }

    #[inline(always)]
    fn skip_space(&mut self) -> bool {
        let before = self.rest.len();
        while let [b' ' | b'\t' | b'\n' | b'\r', rest @ ..] = self.rest {
            self.rest = rest;
        }
        self.rest.len() < before
    }
}
