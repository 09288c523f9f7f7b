//! Why a line gave no value.

use std::path::Path;
use std::sync::Arc;
use std::{fmt, io};

use crate::issue::Issue;

/// A line that was refused, or input that could not be read. It shows no data, so it is safe to log.
#[derive(Debug)]
pub struct Error {
    pub(super) file: Option<Arc<Path>>,
    pub(super) line: usize,
    pub(super) cause: Cause,
}

#[derive(Debug)]
pub(super) enum Cause {
    Invalid(crate::issue::Error),
    Io(io::Error),
}

impl Error {
    /// The number of the line, from 1. Blank lines count.
    pub fn line(&self) -> usize {
        self.line
    }

    /// What is wrong with the line. Empty if there is an [`io_error`](Self::io_error).
    pub fn issues(&self) -> &[Issue] {
        match &self.cause {
            Cause::Invalid(error) => error.issues(),
            Cause::Io(_) => &[],
        }
    }

    /// Why the input could not be read. Nothing follows such an error.
    pub fn io_error(&self) -> Option<&io::Error> {
        match &self.cause {
            Cause::Invalid(_) => None,
            Cause::Io(error) => Some(error),
        }
    }

    fn write_place(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.file {
            Some(file) => write!(f, "{}:{}: ", file.display(), self.line),
            None => write!(f, "line {}: ", self.line),
        }
    }
}

/// One line for each issue, each with its place.
impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(error) = self.io_error() {
            self.write_place(f)?;
            return write!(f, "cannot read on: {error}");
        }
        self.issues().iter().enumerate().try_for_each(|(index, issue)| {
            f.write_str(if index == 0 { "" } else { "\n" })?;
            self.write_place(f)?;
            write!(f, "{issue}")
        })
    }
}

impl std::error::Error for Error {}

/// A refused line is of kind `InvalidData`.
impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        Self::new(error.io_error().map_or(io::ErrorKind::InvalidData, Self::kind), error)
    }
}
