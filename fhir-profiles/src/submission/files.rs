//! The files of a folder, and what is wrong in one.

use std::path::{Path, PathBuf};
use std::{fmt, fs, io};

use crate::{Issue, ndjson};

/// A resource that is left out or refused. `Display` shows no patient data.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fault {
    /// The file that it is in.
    pub file: PathBuf,
    /// Its line, from 1.
    pub line: usize,
    /// The errors.
    pub issues: Vec<Issue>,
}

/// One line for each issue.
impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let line = |issue| format!("{}:{}: {issue}", self.file.display(), self.line);
        f.write_str(&Vec::from_iter(self.issues.iter().map(line)).join("\n"))
    }
}

impl Fault {
    pub(super) fn new(file: &Path, line: usize, issues: &[Issue]) -> Self {
        let errors = issues.iter().filter(|issue| issue.severity() == crate::Severity::Error);
        Self { file: file.to_owned(), line, issues: errors.cloned().collect() }
    }
}

/// Names the file in an error.
pub(super) fn at(file: &Path) -> impl Fn(io::Error) -> io::Error {
    move |error| io::Error::new(error.kind(), format!("{}: {error}", file.display()))
}

/// What a folder holds, by name.
pub(super) fn entries(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let entries = fs::read_dir(folder).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut entries: Vec<PathBuf> = entries.map_err(at(folder))?;
    entries.sort();
    Ok(entries)
}

/// Also `Patient.ndjson.gz` and `Patient.ndjson.1`.
pub(super) fn is_ndjson(file: &Path) -> bool {
    let name = file.file_name().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    !name.starts_with('.') && (name.contains(".ndjson") || name.contains(".jsonl")) && file.is_file()
}

/// Gives `each` the number of each line, and its value or what is wrong with it.
pub(super) fn each_line<T: Send + 'static>(
    file: &Path,
    mut reader: ndjson::Reader<T>,
    mut each: impl FnMut(usize, Result<T, &[Issue]>) -> io::Result<()>,
) -> io::Result<()> {
    while let Some(line) = reader.next() {
        match line {
            Ok(value) => each(reader.line(), Ok(value))?,
            Err(error) if error.io_error().is_none() => each(error.line(), Err(error.issues()))?,
            Err(error) => return Err(at(file)(error.into())),
        }
    }
    Ok(())
}
