//! The lines of a file as checked values.

use std::fmt;
use std::marker::PhantomData;

use super::File;
use super::download::{Download, content};
use super::outcomes::json;
use crate::client::blocking::wait;
use crate::client::{AsyncClient, Error, Result};
use crate::issue::{Issue, Options};
use crate::typed::Fhir;

/// The resources of one file, as an iterator. It holds only the lines that have just come.
///
/// After an error of the kind [`Invalid`](crate::client::ErrorKind::Invalid), which names its line, the rest go on. A
/// file that is cut off ends with an error of another kind.
#[derive(Debug)]
#[must_use]
pub struct Resources<T>(pub(super) AsyncResources<T>);

impl<T> Resources<T> {
    /// The warnings of the last value. With `tolerant(true)`, those are the rules that it breaks.
    pub fn warnings(&self) -> &[Issue] {
        self.0.warnings()
    }
}

impl<T: Fhir> Iterator for Resources<T> {
    type Item = Result<T>;

    fn next(&mut self) -> Option<Result<T>> {
        wait(self.0.next())
    }
}

/// The same as [`Resources`], for an [`AsyncClient`].
#[must_use]
pub struct AsyncResources<T> {
    download: Download,
    options: Options,
    block: Vec<u8>,
    /// Of the next line in the block.
    position: usize,
    line: usize,
    warnings: Vec<Issue>,
    resource: PhantomData<fn() -> T>,
}

impl<T> AsyncResources<T> {
    /// The warnings of the last value.
    pub fn warnings(&self) -> &[Issue] {
        &self.warnings
    }
}

impl<T: Fhir> AsyncResources<T> {
    /// The next resource, or `None` after the last.
    pub async fn next(&mut self) -> Option<Result<T>> {
        self.warnings.clear();
        loop {
            if let Some(item) = self.next_in_block() {
                return Some(item);
            }
            match self.download.next().await.transpose()? {
                Ok(block) => (self.block, self.position) = (block, 0),
                Err(error) => return Some(Err(error)),
            }
        }
    }

    fn next_in_block(&mut self) -> Option<Result<T>> {
        let line = self.block[self.position..].split_inclusive(|&byte| byte == b'\n').find_map(|line| {
            self.position += line.len();
            self.line += 1;
            content(line)
        })?;
        Some(match T::from_json_with(line, &self.options) {
            Ok(parsed) => {
                self.warnings = parsed.warnings;
                Ok(parsed.value)
            }
            Err(mut issues) => {
                issues.move_to_line(self.line);
                Err(Error::invalid(issues)
                    .about(format_args!("line {}", self.line))
                    .with_body(Some(json(line.to_vec()))))
            }
        })
    }
}

impl<T> fmt::Debug for AsyncResources<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("AsyncResources").field("line", &self.line).finish_non_exhaustive()
    }
}

impl AsyncClient {
    /// The lines of one file, each checked as a `T` while the file streams in.
    pub async fn read_file<T: Fhir>(&self, file: &File) -> Result<AsyncResources<T>> {
        Ok(AsyncResources {
            download: Download::open(&self.connection, file).await?,
            options: self.connection.options.clone(),
            block: Vec::new(),
            position: 0,
            line: 0,
            warnings: Vec::new(),
            resource: PhantomData,
        })
    }
}
