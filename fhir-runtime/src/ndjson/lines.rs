//! Splits text into lines, and refuses those that are too long or are no NDJSON at all.

use std::io::{self, BufRead, BufReader, Read};
use std::ops::Range;

use super::error::Cause;
use super::text::Text;
use crate::issue::{Issue, IssueKind, Location};

/// A line's number, and what came of it.
pub(super) type Numbered<T> = (usize, Result<T, Cause>);

const ARRAY: &str = "expected one resource on each line, found a JSON array; `jq -c '.[]'` converts it";
const PRETTY: &str = "expected one resource on each line, found pretty-printed JSON; `jq -c .` converts it";

const CR_ALONE: &str = "the lines end in a carriage return alone; `tr '\\r' '\\n'` converts them";

/// The error for a line that is several, if that is why it was refused. JSON has no carriage return in a string.
pub(super) fn ends_in_carriage_returns(line: &[u8]) -> Option<crate::issue::Error> {
    let mut parts = line.split(|&byte| byte == b'\r').map(<[u8]>::trim_ascii).filter(|part| !part.is_empty());
    let is_several = parts.next()?.ends_with(b"}") && parts.next()?.starts_with(b"{");
    is_several.then(|| Issue::error(Location::NOWHERE, IssueKind::Syntax, CR_ALONE).into())
}

pub(super) struct Lines<R> {
    input: BufReader<Text<R>>,
    pub max_bytes: usize,
    number: usize,
    /// The last line was too long, and its end has yet to be passed over.
    unfinished: bool,
    /// Within JSON that spans lines. One error stands for all of them.
    spanning: bool,
    failed: bool,
}

impl<R: Read> Lines<R> {
    pub fn new(input: R) -> io::Result<Self> {
        let input = BufReader::with_capacity(64 << 10, Text::new(input)?);
        Ok(Self { input, max_bytes: 128 << 20, number: 0, unfinished: false, spanning: false, failed: false })
    }

    /// Whether the next line comes only after all of one that is too long.
    #[cfg(feature = "parallel")]
    pub fn is_within_line(&self) -> bool {
        self.unfinished
    }

    /// Appends the next line that is not blank, and gives its place in `out`.
    pub fn next(&mut self, out: &mut Vec<u8>) -> Option<Numbered<Range<usize>>> {
        let start = out.len();
        let line = if self.failed { None } else { self.read(out).transpose() }?;
        if let Err(cause) = &line {
            self.failed = matches!(cause, Cause::Io(_));
            out.truncate(start);
        }
        Some((self.number, line))
    }

    fn read(&mut self, out: &mut Vec<u8>) -> Result<Option<Range<usize>>, Cause> {
        let refusal =
            |rule, message: &str| Cause::Invalid(Issue::error(Location::NOWHERE, rule, message.to_owned()).into());
        let start = out.len();
        loop {
            out.truncate(start);
            if !self.append(out).map_err(Cause::Io)? {
                return Ok(None);
            }
            let marked = &out[start..];
            let line = marked.strip_prefix("\u{feff}".as_bytes()).unwrap_or(marked);
            let from = out.len() - line.len();
            let line = line.strip_suffix(b"\n").unwrap_or(line);
            let line = line.strip_suffix(b"\r").unwrap_or(line);
            let too_long = self.unfinished || line.len() > self.max_bytes;
            self.spanning &= !(line.starts_with(b"{") && (too_long || line.trim_ascii_end().ends_with(b"}")));
            let message = match line.trim_ascii() {
                _ if self.spanning => continue,
                [b'[', ..] => ARRAY,
                _ if too_long => {
                    let limit =
                        || refusal(IssueKind::Limit, &format!("the line is longer than {} bytes", self.max_bytes));
                    return Err(ends_in_carriage_returns(line).map_or_else(limit, Cause::Invalid));
                }
                [] => continue,
                [b'{'] => PRETTY,
                [b'{', .., b',' | b'{' | b'['] if self.next_is_indented().map_err(Cause::Io)? => PRETTY,
                _ => return Ok(Some(from..from + line.len())),
            };
            self.spanning = !too_long && !line.trim_ascii_end().ends_with(b"]");
            return Err(refusal(IssueKind::Syntax, message));
        }
    }

    /// Appends a line, or as much of it as shows that it is too long. False at the end of the input.
    fn append(&mut self, out: &mut Vec<u8>) -> io::Result<bool> {
        if std::mem::take(&mut self.unfinished) {
            self.input.skip_until(b'\n')?;
        }
        self.number += 1;
        let room = self.max_bytes.saturating_add("\u{feff}\r\n".len());
        let count = self.input.by_ref().take(room as u64).read_until(b'\n', out)?;
        self.unfinished = count == room && out.last() != Some(&b'\n');
        Ok(count > 0)
    }

    fn next_is_indented(&mut self) -> io::Result<bool> {
        loop {
            match self.input.fill_buf() {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                ahead => return Ok(matches!(ahead?, [b' ' | b'\t', ..])),
            }
        }
    }
}
