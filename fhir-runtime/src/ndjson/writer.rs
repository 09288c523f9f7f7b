//! Writes values as lines.

use std::io::{self, BufWriter, Write};

use crate::format::json;
use crate::issue::{Issue, Options};
use crate::typed::Fhir;

/// Writes one value on each line, as compact JSON in UTF-8. It buffers its output.
///
/// Call [`finish`](Self::finish) at the end. Dropping it writes the rest too, but cannot report a failure.
#[derive(Debug)]
pub struct Writer<W: Write> {
    out: BufWriter<Sink<W>>,
    line: String,
}

#[derive(Debug)]
enum Sink<W: Write> {
    Plain(W),
    #[cfg(feature = "gzip")]
    Gzip(flate2::write::GzEncoder<W>),
}

impl<W: Write> Writer<W> {
    /// Writes plain text.
    pub fn new(out: W) -> Self {
        Self::to(Sink::Plain(out))
    }

    /// Compresses what it writes.
    #[cfg(feature = "gzip")]
    pub fn gzip(out: W) -> Self {
        Self::to(Sink::Gzip(flate2::write::GzEncoder::new(out, flate2::Compression::default())))
    }

    fn to(sink: Sink<W>) -> Self {
        Self { out: BufWriter::with_capacity(64 << 10, sink), line: String::new() }
    }

    /// Validates a value, adds its line if it is valid, and gives the warnings.
    ///
    /// An invalid value is an error of kind `InvalidData` around an [`Error`](crate::Error). Nothing of it is written,
    /// and the writer can go on.
    pub fn write_checked(&mut self, value: &impl Fhir, options: &Options) -> io::Result<Vec<Issue>> {
        let checked = value.validate_with(options).into_result();
        let warnings = checked.map_err(|error| io::Error::new(io::ErrorKind::InvalidData, error))?;
        self.write(value).map(|()| warnings)
    }

    /// Adds a line. It does not check the value, whose fields may have been assigned since it was built.
    pub fn write(&mut self, value: &impl Fhir) -> io::Result<()> {
        self.line.clear();
        json::write(value.node(), &mut self.line);
        self.line.push('\n');
        self.out.write_all(self.line.as_bytes())
    }

    /// Passes the lines so far on to the output, and flushes it.
    pub fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }

    /// Writes what is left, and gives the output back.
    pub fn finish(self) -> io::Result<W> {
        let mut out = self.out.into_inner()?.finish()?;
        out.flush()?;
        Ok(out)
    }
}

impl<W: Write> Sink<W> {
    fn finish(self) -> io::Result<W> {
        match self {
            Self::Plain(out) => Ok(out),
            #[cfg(feature = "gzip")]
            Self::Gzip(out) => out.finish(),
        }
    }

    fn inner(&mut self) -> &mut dyn Write {
        match self {
            Self::Plain(out) => out,
            #[cfg(feature = "gzip")]
            Self::Gzip(out) => out,
        }
    }
}

impl<W: Write> Write for Sink<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.inner().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.inner().flush()
    }
}
