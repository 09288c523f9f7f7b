//! Parses each line, and gives the values one by one.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;

use super::Error;
use super::error::Cause;
use super::lines::{Lines, Numbered, ends_in_carriage_returns};
use crate::issue::{Issue, ParseOptions, Parsed};
use crate::typed::Fhir;

pub(super) type Parser<T> = Arc<dyn Fn(&[u8], &ParseOptions) -> Result<Parsed<T>, crate::issue::Error> + Send + Sync>;

/// An iterator over the lines of NDJSON, each parsed as a `T` with every rule checked.
///
/// A bad line gives an error, and reading goes on. CRLF, blank lines, a byte-order mark, UTF-16 and a missing last
/// newline make no difference, and neither does gzip with the feature `gzip`. Settings go before the first line is read.
#[must_use]
pub struct Reader<T, R = File> {
    lines: Lines<R>,
    file: Option<Arc<Path>>,
    parser: Parser<T>,
    options: ParseOptions,
    buffer: Vec<u8>,
    line: usize,
    warnings: Vec<Issue>,
    #[cfg(feature = "parallel")]
    pool: Option<super::pool::Pool<T>>,
}

impl<T: Fhir> Reader<T> {
    /// Reads a file. Errors name it.
    pub fn open(path: impl AsRef<Path>) -> io::Result<Self> {
        let path = path.as_ref();
        let named = |error: io::Error| io::Error::new(error.kind(), format!("cannot read {}: {error}", path.display()));
        Ok(File::open(path).and_then(Self::new).map_err(named)?.named(path))
    }
}

impl<T: Fhir, R: Read> Reader<T, R> {
    /// Reads any input, buffered or not. It takes the first bytes at once, to learn the encoding.
    pub fn new(input: R) -> io::Result<Self> {
        Ok(Self::of(Lines::new(input)?, |line, options| T::from_json_with(line, options)))
    }
}

impl<T, R: Read> Reader<T, R> {
    /// Reads with a parser of your own, which gets each line and the [`options`](Self::options). It can pick a profile
    /// for each line, or reduce the value on the thread that parsed it.
    pub fn with_parser(
        input: R,
        parse: impl Fn(&[u8], &ParseOptions) -> Result<T, crate::issue::Error> + Send + Sync + 'static,
    ) -> io::Result<Self> {
        let parser = move |line: &[u8], options: &_| Ok(Parsed { value: parse(line, options)?, warnings: Vec::new() });
        Ok(Self::of(Lines::new(input)?, parser))
    }

    fn of(
        lines: Lines<R>,
        parse: impl Fn(&[u8], &ParseOptions) -> Result<Parsed<T>, crate::issue::Error> + Send + Sync + 'static,
    ) -> Self {
        let parser: Parser<T> = Arc::new(move |line, options| {
            parse(line, options).map_err(|error| ends_in_carriage_returns(line).unwrap_or(error))
        });
        Self {
            lines,
            file: None,
            parser,
            options: ParseOptions::new(),
            buffer: Vec::new(),
            line: 0,
            warnings: Vec::new(),
            #[cfg(feature = "parallel")]
            pool: None,
        }
    }

    /// The name that errors give the input.
    pub fn named(self, file: impl AsRef<Path>) -> Self {
        Self { file: Some(file.as_ref().into()), ..self }
    }

    /// How to parse each line, and how deep it may nest.
    pub fn options(self, options: ParseOptions) -> Self {
        Self { options, ..self }
    }

    /// How long a line may be in UTF-8, 128 MiB by default. No more of a longer line is kept in memory.
    pub fn max_line_bytes(mut self, limit: usize) -> Self {
        self.lines.max_bytes = limit;
        self
    }

    /// Parses on all cores. Values and errors still come in the order of the input.
    #[cfg(feature = "parallel")]
    pub fn parallel(self) -> Self {
        self.threads(std::thread::available_parallelism().map_or(1, usize::from))
    }

    /// As [`parallel`](Self::parallel), on this many threads. The calling one is among them.
    #[cfg(feature = "parallel")]
    pub fn threads(mut self, count: usize) -> Self {
        // Threads that have started hold lines that were read ahead.
        if !self.pool.as_ref().is_some_and(super::pool::Pool::has_started) {
            self.pool = (count > 1).then(|| super::pool::Pool::new(count));
        }
        self
    }

    /// The number of the line that gave the last value or error, from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The warnings of the last value: with [`ParseOptions::tolerant`], all of its issues.
    pub fn warnings(&self) -> &[Issue] {
        &self.warnings
    }
}

impl<T: Send + 'static, R: Read> Reader<T, R> {
    fn parse_next(&mut self) -> Option<Numbered<Parsed<T>>> {
        #[cfg(feature = "parallel")]
        if let Some(pool) = &mut self.pool {
            return pool.next(&mut self.lines, &self.parser, &self.options);
        }
        self.buffer.clear();
        // One long line must not hold on to its memory.
        self.buffer.shrink_to(1 << 20);
        let (number, place) = self.lines.next(&mut self.buffer)?;
        Some((
            number,
            place.and_then(|place| (self.parser)(&self.buffer[place], &self.options).map_err(Cause::Invalid)),
        ))
    }
}

impl<T: Send + 'static, R: Read> Iterator for Reader<T, R> {
    type Item = Result<T, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let (line, outcome) = self.parse_next()?;
        self.line = line;
        self.warnings.clear();
        Some(match outcome {
            Ok(Parsed { value, warnings }) => {
                self.warnings = warnings;
                Ok(value)
            }
            Err(mut cause) => {
                if let Cause::Invalid(error) = &mut cause {
                    error.move_to_line(line);
                }
                Err(Error { file: self.file.clone(), line, cause })
            }
        })
    }
}

impl<T, R> std::fmt::Debug for Reader<T, R> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Reader").field("file", &self.file).field("line", &self.line).finish_non_exhaustive()
    }
}
