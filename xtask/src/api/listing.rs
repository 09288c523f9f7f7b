//! A set of facts, and its text: a line for each subject, as in `r4::Period | struct | start: Option<DateTime>`.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};
use std::path::Path;
use std::{fmt, fs};

use anyhow::{Context, Result};
use flate2::Compression;
use flate2::read::GzDecoder;
use flate2::write::GzEncoder;

const SEPARATOR: &str = " | ";

/// A longer list is kept in gzip, under its name and `.gz`.
const LONGEST_PLAIN: usize = 256 * 1024;

/// That a subject exists is one fact, and each detail is another.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Listing(BTreeMap<String, BTreeSet<String>>);

impl Listing {
    pub fn parse(text: &str) -> Self {
        let mut listing = Self::default();
        for mut parts in text.lines().filter(|line| !line.is_empty()).map(|line| line.split(SEPARATOR)) {
            listing.add(parts.next().unwrap_or_default(), parts);
        }
        listing
    }

    /// `None` if there is no such list.
    pub fn read(path: &Path) -> Result<Option<Self>> {
        let packed = path.with_extension("txt.gz");
        let text = match (path.exists(), packed.exists()) {
            (false, false) => return Ok(None),
            (_, true) => fs::File::open(packed).and_then(|file| io::read_to_string(GzDecoder::new(file))),
            (true, false) => fs::read_to_string(path),
        };
        Ok(Some(Self::parse(&text.with_context(|| format!("cannot read {}", path.display()))?)))
    }

    /// An empty list has no file.
    pub fn write(&self, path: &Path) -> Result<()> {
        let (text, packed) = (self.to_string(), path.with_extension("txt.gz"));
        let write = || -> io::Result<()> {
            fs::create_dir_all(path.parent().unwrap_or(path))?;
            let is_long = text.len() > LONGEST_PLAIN;
            if is_long {
                let mut encoder = GzEncoder::new(Vec::new(), Compression::best());
                encoder.write_all(text.as_bytes())?;
                fs::write(&packed, encoder.finish()?)?;
            } else if !text.is_empty() {
                fs::write(path, &text)?;
            }
            let unused = [(is_long || text.is_empty()).then_some(path), (!is_long).then_some(&packed)];
            unused.into_iter().flatten().filter(|path| path.exists()).try_for_each(fs::remove_file)
        };
        write().with_context(|| format!("cannot write {}", path.display()))
    }

    pub fn add_subject(&mut self, subject: &str) {
        self.add(subject, [""; 0]);
    }

    pub fn add(&mut self, subject: &str, details: impl IntoIterator<Item: AsRef<str>>) {
        let escaped = |text: &str| text.replace('|', "\\x7c").replace('\n', "\\n");
        self.0.entry(escaped(subject)).or_default().extend(details.into_iter().map(|detail| escaped(detail.as_ref())));
    }

    pub fn merge(&mut self, other: &Self) {
        other.0.iter().for_each(|(subject, details)| self.add(subject, details));
    }

    pub fn has(&self, subject: &str) -> bool {
        self.0.contains_key(subject)
    }

    pub fn subjects(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(String::as_str)
    }

    pub fn details(&self, subject: &str) -> impl Iterator<Item = &str> {
        self.0.get(subject).into_iter().flatten().map(String::as_str)
    }

    /// The facts that `other` lacks.
    pub fn without(&self, other: &Self) -> Self {
        let left = self.0.iter().filter_map(|(subject, details)| match other.0.get(subject) {
            Some(others) if details.is_subset(others) => None,
            Some(others) => Some((subject.clone(), details - others)),
            None => Some((subject.clone(), details.clone())),
        });
        Self(left.collect())
    }

    /// One line for each fact that `current` lacks. A subject that is gone stands for its details.
    pub fn lost_in(&self, current: &Self) -> Vec<String> {
        let lines = self.without(current).0.into_iter().flat_map(|(subject, details)| match current.has(&subject) {
            true => details.iter().map(|detail| format!("{subject}{SEPARATOR}{detail}")).collect(),
            false => vec![subject],
        });
        lines.collect()
    }
}

impl fmt::Display for Listing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (subject, details) in &self.0 {
            f.write_str(subject)?;
            details.iter().try_for_each(|detail| write!(f, "{SEPARATOR}{detail}"))?;
            writeln!(f)?;
        }
        Ok(())
    }
}
