//! Finds the files to check, and opens them.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use fhir_runtime::dynamic::without_mark;
use flate2::read::MultiGzDecoder;

use crate::error::{Error, Result};

pub(super) struct Input {
    pub path: Arc<Path>,
    /// `None` if the name does not tell.
    pub form: Option<Form>,
    /// In bytes, as it is stored. A pipe has none.
    pub size: Option<u64>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    /// One resource in JSON or XML.
    Document,
    /// NDJSON.
    Lines,
}

const STANDARD_INPUT: &str = "-";

/// The files among the paths, and those in the folders at any depth, sorted by name.
pub(super) fn find(paths: impl IntoIterator<Item = PathBuf>) -> Vec<Result<Input>> {
    let mut found = Vec::new();
    for path in paths {
        let before = found.len();
        if path.is_dir() && path != Path::new(STANDARD_INPUT) {
            walk(&path, &mut HashSet::new(), &mut found);
            if found.len() == before {
                found
                    .push(Err(Error::in_file(path.display(), "the folder has no .json, .xml, .ndjson or .jsonl file")));
            }
        } else {
            found.push(Ok(Input::at(path)));
        }
    }
    found
}

/// A folder that links lead to again is read once.
fn walk(folder: &Path, visited: &mut HashSet<PathBuf>, found: &mut Vec<Result<Input>>) {
    let entries = folder.canonicalize().and_then(|real| match visited.insert(real) {
        true => fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect(),
        false => Ok(Vec::new()),
    });
    let mut entries = entries.unwrap_or_else(|error| {
        found.push(Err(unreadable(folder, &error)));
        Vec::new()
    });
    entries.sort();
    for path in entries {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        if name.starts_with('.') || matches!(&*name, "package.json" | "__MACOSX") {
            continue;
        } else if path.is_dir() {
            walk(&path, visited, found);
        } else if form_by_name(&path).is_some() {
            found.push(Ok(Input::at(path)));
        }
    }
}

fn form_by_name(path: &Path) -> Option<Form> {
    let name = path.file_name()?.to_string_lossy().to_ascii_lowercase();
    match name.strip_suffix(".gz").unwrap_or(&name).rsplit_once('.')?.1 {
        "json" | "xml" => Some(Form::Document),
        "ndjson" | "jsonl" => Some(Form::Lines),
        _ => None,
    }
}

pub(super) fn unreadable(path: &Path, error: &io::Error) -> Error {
    Error::in_file(path.display(), format_args!("cannot read: {error}"))
}

type Bytes<'a> = Box<dyn Read + 'a>;

impl Input {
    fn at(path: PathBuf) -> Self {
        let size = path.metadata().ok().filter(fs::Metadata::is_file).map(|file| file.len());
        Self { form: form_by_name(&path), path: path.into(), size }
    }

    /// Its content, unpacked if it is gzip. `done` counts the bytes as they are stored.
    pub fn open<'a>(&self, done: &'a AtomicU64) -> io::Result<Bytes<'a>> {
        let stored: Bytes = match self.path.to_str() {
            Some(STANDARD_INPUT) => Box::new(io::stdin()),
            _ => Box::new(File::open(&self.path)?),
        };
        let (mut stored, mut start) = (Counted { stored, done }, Vec::new());
        stored.by_ref().take(2).read_to_end(&mut start)?;
        let (is_gzip, whole) = (start == [0x1F, 0x8B], Cursor::new(start).chain(stored));
        Ok(if is_gzip { Box::new(MultiGzDecoder::new(whole)) } else { Box::new(whole) })
    }
}

/// Takes the content for NDJSON if its first line is a whole JSON object. Gives back all of it.
pub(super) fn form_by_content(content: Bytes<'_>, max_size: usize) -> io::Result<(Form, Bytes<'_>)> {
    let (mut content, mut start) = (BufReader::new(content), Vec::new());
    let mut limited = content.by_ref().take(max_size as u64);
    let is_blank = |read: &[u8]| without_mark(read).iter().rev().all(u8::is_ascii_whitespace);
    limited.read_until(b'\n', &mut start)?;
    while is_blank(&start[start.len().saturating_sub(1 << 10)..]) && limited.read_until(b'\n', &mut start)? > 0 {}
    let line = without_mark(&start).trim_ascii();
    let is_object = line.starts_with(b"{") && jiter::Jiter::new(line).next_skip().is_ok();
    Ok((if is_object { Form::Lines } else { Form::Document }, Box::new(Cursor::new(start).chain(content))))
}

struct Counted<'a> {
    stored: Bytes<'a>,
    done: &'a AtomicU64,
}

impl Read for Counted<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let count = self.stored.read(out)?;
        self.done.fetch_add(count as u64, Ordering::Relaxed);
        Ok(count)
    }
}
