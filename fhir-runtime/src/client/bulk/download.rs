//! One file as a stream of whole lines, which ends in an error if the file is cut off.

use std::io::Write;

use ::http::{Method, Response, StatusCode};
use flate2::write::MultiGzDecoder;
use serde_json::Value;
use serde_json::value::RawValue;

use super::File;
use super::outcomes::{json, refusal};
use crate::client::connection::{Attempt, Connection, Credentials, GZIP_MARK};
use crate::client::{AsyncBody, Error, ErrorKind, Result};
use crate::wire::request_accepting;

/// How much gzip is undone at once. It can grow about a thousand times.
const GZIP_STEP: usize = 4 << 10;
const MOST_ERROR_BYTES: usize = 1 << 20;

pub(super) struct Download {
    /// `None` once it has ended.
    body: Option<Box<dyn AsyncBody>>,
    /// What has come, of which `used` bytes are decoded.
    input: Vec<u8>,
    used: usize,
    encoding: Encoding,
    lines: Lines,
    stated_count: Option<u64>,
    is_done: bool,
}

/// The first bytes decide, since a transport may undo gzip and leave the header, and a store may send no header.
enum Encoding {
    Unknown,
    Plain,
    Gzip(Box<MultiGzDecoder<Vec<u8>>>),
}

impl Download {
    pub async fn open(connection: &Connection, file: &File) -> Result<Self> {
        let request = request_accepting(Method::GET, file.url().to_owned(), "application/fhir+ndjson", None)?;
        match connection.is_trusted(request.uri(), "the file's URL") {
            Ok(false) if file.requires_token => {
                let message = "the file needs the token, but is on another origin; `trust_origin` sends it there";
                return Err(Error::new(ErrorKind::OtherOrigin, message));
            }
            other => other?,
        };
        let credentials = if file.requires_token { Credentials::All } else { Credentials::None };
        let attempt: Attempt<_> = |connection, request| connection.transport.open(request, connection.limits);
        let (head, mut body) = connection.follow_redirects(request, credentials, attempt).await?.response.into_parts();
        if head.status != StatusCode::OK {
            let mut bytes = Vec::new();
            while bytes.len() < MOST_ERROR_BYTES
                && let Ok(Some(chunk)) = body.chunk().await
            {
                bytes.extend(chunk);
            }
            return Err(refusal(connection.decompressed(Response::from_parts(head, bytes))?, "no whole file"));
        }
        Ok(Self {
            body: Some(body),
            input: Vec::new(),
            used: 0,
            encoding: Encoding::Unknown,
            lines: Lines {
                unfinished: Vec::new(),
                count: 0,
                resource_type: file.resource_type().filter(|_| file.is_output).map(str::to_owned),
                max_bytes: connection.limits.max_response_size,
            },
            stated_count: file.count(),
            is_done: false,
        })
    }

    /// One or more whole lines. `None` after the end, and after an error.
    pub async fn next(&mut self) -> Result<Option<Vec<u8>>> {
        while !self.is_done {
            let block = self.step().await.inspect_err(|_| self.is_done = true)?;
            if !block.is_empty() {
                return Ok(Some(block));
            }
        }
        Ok(None)
    }

    async fn step(&mut self) -> Result<Vec<u8>> {
        let rest = &self.input[self.used..];
        match (&mut self.encoding, &mut self.body) {
            (Encoding::Unknown, body) if rest.len() >= GZIP_MARK.len() || body.is_none() => {
                let is_gzip = rest.starts_with(&GZIP_MARK);
                self.encoding =
                    if is_gzip { Encoding::Gzip(Box::new(MultiGzDecoder::new(Vec::new()))) } else { Encoding::Plain };
            }
            (Encoding::Plain, _) if !rest.is_empty() => {
                self.used = self.input.len();
                return self.lines.push(rest);
            }
            (Encoding::Gzip(decoder), _) if !rest.is_empty() => {
                let part = &rest[..rest.len().min(GZIP_STEP)];
                self.used += part.len();
                decoder.write_all(part).map_err(|_| broken_gzip())?;
                return self.lines.push(&std::mem::take(decoder.get_mut()));
            }
            (_, Some(body)) => match body.chunk().await.map_err(Error::of_transport)? {
                Some(chunk) => {
                    self.input.drain(..std::mem::take(&mut self.used));
                    self.input.extend(chunk);
                }
                None => self.body = None,
            },
            (_, None) => return self.finish(),
        }
        Ok(Vec::new())
    }

    /// Where the server ends a body by closing the connection, only these checks can notice a cut.
    fn finish(&mut self) -> Result<Vec<u8>> {
        self.is_done = true;
        let mut block = Vec::new();
        if let Encoding::Gzip(decoder) = &mut self.encoding {
            decoder.try_finish().map_err(|_| broken_gzip())?;
            block = self.lines.push(decoder.get_ref())?;
        }
        block.extend(self.lines.finish()?);
        match (self.lines.count, self.stated_count) {
            (count, Some(stated)) if count < stated => {
                let message = format!("the file ends after {count} of the {stated} resources that the manifest states");
                Err(Error::new(ErrorKind::Incomplete, message))
            }
            _ => Ok(block),
        }
    }
}

struct Lines {
    /// The start of a line whose end has not come.
    unfinished: Vec<u8>,
    /// Of the lines that are not blank.
    count: u64,
    resource_type: Option<String>,
    max_bytes: usize,
}

impl Lines {
    /// Gives the lines that these bytes complete.
    fn push(&mut self, bytes: &[u8]) -> Result<Vec<u8>> {
        let Some(end) = bytes.iter().rposition(|&byte| byte == b'\n') else {
            self.unfinished.extend_from_slice(bytes);
            let is_too_long = self.unfinished.len() > self.max_bytes;
            return if is_too_long { Err(Error::too_large().about("a line of the file")) } else { Ok(Vec::new()) };
        };
        let mut block = std::mem::replace(&mut self.unfinished, bytes[end + 1..].to_vec());
        block.extend_from_slice(&bytes[..=end]);
        self.count_lines(&block).map(|()| block)
    }

    /// Gives a last line that has no newline.
    fn finish(&mut self) -> Result<Vec<u8>> {
        let last = std::mem::take(&mut self.unfinished);
        self.count_lines(&last)?;
        if content(&last).is_some_and(|line| serde_json::from_slice::<&RawValue>(line).is_err()) {
            return Err(Error::new(ErrorKind::Incomplete, "the file ends in the middle of a resource"));
        }
        Ok(last)
    }

    fn count_lines(&mut self, block: &[u8]) -> Result<()> {
        let mut lines = block.split(|&byte| byte == b'\n').filter_map(content).peekable();
        if let Some(first) = lines.peek().filter(|_| self.count == 0) {
            self.check_first(first)?;
        }
        self.count += lines.count() as u64;
        Ok(())
    }

    /// With the status 200, servers also send a login page, an outcome, or the `Binary` that holds the file.
    fn check_first(&self, line: &[u8]) -> Result<()> {
        if !line.starts_with(b"{") || line == b"{" {
            return Err(Error::new(ErrorKind::NotFhir, "the file is not NDJSON, and may be a login page"));
        }
        let first: Value = serde_json::from_slice(line).unwrap_or_default();
        match &self.resource_type {
            Some(stated) if first.is_object() && first["resourceType"] != *stated => {
                let message = format!("the file starts with no {stated}, which the manifest states");
                Err(Error::new(ErrorKind::Unexpected, message).with_body(Some(json(line.to_vec()))))
            }
            _ => Ok(()),
        }
    }
}

/// A line without a byte order mark and white space. `None` if it is blank.
pub(super) fn content(line: &[u8]) -> Option<&[u8]> {
    Some(line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line).trim_ascii()).filter(|line| !line.is_empty())
}

fn broken_gzip() -> Error {
    Error::new(ErrorKind::Incomplete, "the file's gzip is broken or cut short")
}
