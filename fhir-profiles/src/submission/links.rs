//! The table that leads from the EHR's ids to those that are sent.

use std::collections::HashMap;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, BufWriter, Write};
use std::path::Path;
use std::{fmt, process};

use fhir_rules::lexical::Kind;

use super::files::at;

/// The first line of a saved table. The number is the version of the format.
const HEADER: &str = "fhir-profiles links 1";

/// The new id of each resource. An id is random, so only this table leads back to a patient: keep it apart from the
/// submission, and guard it as patient data.
///
/// Saved, it is a line `fhir-profiles links 1`, and then a line for each resource: `Type/id`, a tab and the new id.
#[derive(Clone, Default)]
pub struct Links(HashMap<String, String>);

impl Links {
    /// An empty table.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads a saved table, so that each resource gets the id that it had before.
    pub fn load(file: impl AsRef<Path>) -> io::Result<Self> {
        let file = file.as_ref();
        let invalid = |line: usize, cause: &str| {
            io::Error::new(io::ErrorKind::InvalidData, format!("{}:{line}: {cause}", file.display()))
        };
        let mut lines = BufReader::new(File::open(file).map_err(at(file))?).lines();
        let header = lines.next().transpose().map_err(at(file))?.unwrap_or_default();
        if header.trim_start_matches('\u{feff}').trim_end() != HEADER {
            return Err(invalid(
                1,
                &format!("expected `{HEADER}`: this is no table of links, or a newer release wrote it"),
            ));
        }
        let (mut links, mut taken) = (Self::new(), std::collections::HashSet::new());
        for (number, line) in (2..).zip(lines) {
            let line = line.map_err(at(file))?;
            let is_link = |(original, id): &(&str, &str)| {
                original.split_once('/').is_some_and(|(_, id)| Kind::Id.accepts(id)) && is_random_id(id)
            };
            match line.trim_end().split_once('\t').filter(is_link) {
                None if line.trim().is_empty() => {}
                None => return Err(invalid(number, "expected `Type/id`, a tab, and 32 hexadecimal digits")),
                Some((original, id)) => {
                    if !taken.insert(id.to_owned()) || links.0.insert(original.to_owned(), id.to_owned()).is_some() {
                        return Err(invalid(number, "an earlier line has one of these ids"));
                    }
                }
            }
        }
        Ok(links)
    }

    /// Writes the table, whole or not at all. On Unix only its owner can read the file.
    pub fn save(&self, file: impl AsRef<Path>) -> io::Result<()> {
        let file = file.as_ref();
        let mut draft = file.as_os_str().to_owned();
        draft.push(format!(".{}.tmp", process::id()));
        let mut options = File::options();
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
        let mut out = BufWriter::new(options.write(true).create_new(true).open(&draft).map_err(at(file))?);
        let mut links = Vec::from_iter(&self.0);
        links.sort_unstable();
        let written = writeln!(out, "{HEADER}")
            .and_then(|()| links.iter().try_for_each(|(original, id)| writeln!(out, "{original}\t{id}")))
            .and_then(|()| out.into_inner()?.sync_all())
            .and_then(|()| fs::rename(&draft, file));
        written.inspect_err(|_| _ = fs::remove_file(&draft)).map_err(at(file))
    }

    /// Each resource as `Type/id` in the EHR, with the id that is sent for it.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.iter().map(|(original, id)| (&**original, &**id))
    }

    pub(super) fn has_original(&self, original: &str) -> bool {
        self.0.contains_key(original)
    }

    /// `None` if the system gives no random numbers.
    pub(super) fn id_for(&mut self, original: &str) -> Option<&str> {
        if !self.0.contains_key(original) {
            let mut bytes = [0; 16];
            getrandom::fill(&mut bytes).ok()?;
            self.0.insert(original.to_owned(), format!("{:032x}", u128::from_le_bytes(bytes)));
        }
        self.0.get(original).map(String::as_str)
    }
}

fn is_random_id(id: &str) -> bool {
    id.len() == 32 && id.bytes().all(|byte| byte.is_ascii_hexdigit())
}

/// It shows only how many there are.
impl fmt::Debug for Links {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Links").field("count", &self.0.len()).finish_non_exhaustive()
    }
}
