//! Tells from its first bytes what a file holds.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use fhir_runtime::dynamic::without_mark;
use fhir_runtime::ndjson::Text;
use flate2::read::MultiGzDecoder;

use super::inputs::Extension;

pub(super) type Bytes<'a> = Box<dyn Read + 'a>;

const TAR_BLOCK: u64 = 512;
const TAR_MAGIC_AT: usize = 257;
/// How far into a file of an unknown name a resource must show itself.
const GLANCE: u64 = 64 << 10;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Container {
    Zip,
    Tar,
    None,
}

/// The content without its gzip, if it has that, and the kind of archive that it is.
pub(super) fn unpack(content: Bytes<'_>) -> io::Result<(Container, Bytes<'_>)> {
    let (start, content) = peek(content, 2)?;
    let content = if start == [0x1F, 0x8B] { Box::new(MultiGzDecoder::new(content)) } else { content };
    let (start, content) = peek_line(content, TAR_BLOCK)?;
    let container = match &start[..] {
        [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => Container::Zip,
        // Text has no NUL, and a header pads its fields with them.
        header if header.get(TAR_MAGIC_AT..).is_some_and(|rest| rest.starts_with(b"ustar") && rest.contains(&0)) => {
            Container::Tar
        }
        _ => Container::None,
    };
    Ok((container, content))
}

/// The first bytes, and the content with those put back.
fn peek(mut content: Bytes<'_>, count: u64) -> io::Result<(Vec<u8>, Bytes<'_>)> {
    let mut start = Vec::new();
    content.by_ref().take(count).read_to_end(&mut start)?;
    Ok((start.clone(), Box::new(Cursor::new(start).chain(content))))
}

/// As [`peek`], but it does not wait for more than a line, which may be all that a pipe has for now.
fn peek_line(content: Bytes<'_>, count: u64) -> io::Result<(Vec<u8>, Bytes<'_>)> {
    let (mut content, mut start) = (BufReader::new(content), Vec::new());
    content.by_ref().take(count).read_until(b'\n', &mut start)?;
    Ok((start.clone(), Box::new(Cursor::new(start).chain(content))))
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    /// One resource in JSON or XML.
    Document,
    /// NDJSON.
    Lines,
    /// A JSON array of resources.
    Array,
}

/// The text of a file, as UTF-8.
pub(super) struct Content<'a> {
    pub bytes: Bytes<'a>,
    pub was_utf16: bool,
}

impl<'a> Content<'a> {
    pub fn decode(bytes: Bytes<'a>) -> io::Result<Self> {
        let text = Text::new(bytes)?;
        Ok(Self { was_utf16: text.is_utf16(), bytes: Box::new(text) })
    }

    /// Itself, if it starts as JSON with a resource in it.
    pub fn if_resources(self) -> io::Result<Option<Self>> {
        let (start, bytes) = peek(self.bytes, GLANCE)?;
        let is_json = matches!(without_mark(&start).trim_ascii_start(), [b'{' | b'[', ..]);
        let has_resource = is_json && String::from_utf8_lossy(&start).contains("\"resourceType\"");
        Ok(has_resource.then_some(Self { bytes, ..self }))
    }

    /// The content decides. The name only decides what could be either a document or NDJSON.
    pub fn into_form(self, extension: Extension, max_size: usize) -> io::Result<(Form, Bytes<'a>)> {
        let mut head = Head { rest: BufReader::new(self.bytes), taken: Vec::new(), limit: max_size.saturating_add(4) };
        let by_name = if extension == Extension::Lines { Form::Lines } else { Form::Document };
        let mut has_carriage_returns = false;
        head.take_while(|byte| byte.is_ascii_whitespace() || "\u{feff}".as_bytes().contains(&byte))?;
        let start = head.taken.len();
        let form = match head.next()? {
            Some(b'[') => {
                head.take_one();
                if head.take_while(|byte| byte.is_ascii_whitespace())? == Some(b'{') { Form::Array } else { by_name }
            }
            Some(b'{') => {
                let ends_in_return = head.take_while(|byte| !matches!(byte, b'\n' | b'\r'))? == Some(b'\r');
                let end = head.taken.len();
                if ends_in_return {
                    head.take_one();
                }
                let is_return_alone = ends_in_return && head.next()? != Some(b'\n');
                // A resource on the only line of a document is not parsed twice.
                let is_alone = extension == Extension::Document
                    && head.take_while(|byte| byte.is_ascii_whitespace())? != Some(b'{');
                let is_line = !is_alone && jiter::Jiter::new(&head.taken[start..end]).next_skip().is_ok();
                has_carriage_returns = is_line && is_return_alone;
                if is_line { Form::Lines } else { by_name }
            }
            _ => by_name,
        };
        let whole = Cursor::new(head.taken).chain(head.rest);
        Ok((form, if has_carriage_returns { Box::new(ReturnsAsNewlines(whole)) } else { Box::new(whole) }))
    }
}

/// The start of a text, which is kept while it is looked at.
struct Head<'a> {
    rest: BufReader<Bytes<'a>>,
    taken: Vec<u8>,
    limit: usize,
}

impl Head<'_> {
    fn next(&mut self) -> io::Result<Option<u8>> {
        self.take_while(|_| false)
    }

    /// Takes the byte that was last seen.
    fn take_one(&mut self) {
        self.taken.extend(self.rest.buffer().first());
        self.rest.consume(1);
    }

    /// Gives the first byte that it left, unless the text or the limit came first.
    fn take_while(&mut self, is_wanted: impl Fn(u8) -> bool) -> io::Result<Option<u8>> {
        while self.taken.len() <= self.limit {
            let ahead = match self.rest.fill_buf() {
                Ok([]) => break,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                ahead => ahead?,
            };
            let count = ahead.iter().position(|&byte| !is_wanted(byte)).unwrap_or(ahead.len());
            let next = ahead.get(count).copied();
            self.taken.extend_from_slice(&ahead[..count]);
            self.rest.consume(count);
            if next.is_some() {
                return Ok(next);
            }
        }
        Ok(None)
    }
}

/// For NDJSON whose lines end in a carriage return alone.
struct ReturnsAsNewlines<R>(R);

impl<R: Read> Read for ReturnsAsNewlines<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let count = self.0.read(out)?;
        out[..count].iter_mut().filter(|byte| **byte == b'\r').for_each(|byte| *byte = b'\n');
        Ok(count)
    }
}
