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
pub struct Links {
    by_original: HashMap<Box<str>, Link>,
    /// How many passes over an export have begun.
    passes: u32,
}

#[derive(Clone, Copy)]
struct Link {
    id: NewId,
    /// The last pass that has sent the resource. A set of its own would cost each reference a second look-up.
    sent_in: Option<u32>,
}

/// 32 hexadecimal digits. They are kept in the table itself, which saves a look-up the wait for more memory.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct NewId([u8; 32]);

impl NewId {
    fn parse(text: &str) -> Option<Self> {
        text.as_bytes().try_into().ok().map(Self).filter(|id| id.0.iter().all(u8::is_ascii_hexdigit))
    }

    pub fn as_str(&self) -> &str {
        str::from_utf8(&self.0).expect("its digits are ASCII")
    }
}

/// Ids that have been drawn and not given yet, since each draw is a call to the system. It must not be `Clone`.
#[derive(Default)]
pub(super) struct RandomIds(Vec<NewId>);

impl RandomIds {
    fn next(&mut self) -> Option<NewId> {
        if self.0.is_empty() {
            let mut bytes = [0; 1024];
            getrandom::fill(&mut bytes).ok()?;
            let digit = |bytes: &[u8], at: usize| b"0123456789abcdef"[usize::from(bytes[at / 2] >> (at % 2 * 4) & 15)];
            self.0.extend(bytes.chunks_exact(16).map(|bytes| NewId(std::array::from_fn(|at| digit(bytes, at)))));
        }
        self.0.pop()
    }
}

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
            let is_original = |original: &str| original.split_once('/').is_some_and(|(_, id)| Kind::Id.accepts(id));
            let link = line.trim_end().split_once('\t').filter(|(original, _)| is_original(original));
            match link.and_then(|(original, id)| Some((original, NewId::parse(id)?))) {
                None if line.trim().is_empty() => {}
                None => return Err(invalid(number, "expected `Type/id`, a tab, and 32 hexadecimal digits")),
                Some((original, id)) => {
                    if !taken.insert(id)
                        || links.by_original.insert(original.into(), Link { id, sent_in: None }).is_some()
                    {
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
        let mut links = Vec::from_iter(self.iter());
        links.sort_unstable();
        let written = writeln!(out, "{HEADER}")
            .and_then(|()| links.iter().try_for_each(|(original, id)| writeln!(out, "{original}\t{id}")))
            .and_then(|()| out.into_inner()?.sync_all())
            .and_then(|()| fs::rename(&draft, file));
        written.inspect_err(|_| _ = fs::remove_file(&draft)).map_err(at(file))
    }

    /// Each resource as `Type/id` in the EHR, with the id that is sent for it.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.by_original.iter().map(|(original, link)| (&**original, link.id.as_str()))
    }

    pub(super) fn has_original(&self, original: &str) -> bool {
        self.by_original.contains_key(original)
    }

    /// `None` if the system gives no random numbers.
    pub(super) fn id_for(&mut self, original: &str, random: &mut RandomIds) -> Option<NewId> {
        if let Some(link) = self.by_original.get(original) {
            return Some(link.id);
        }
        random.next().inspect(|&id| _ = self.by_original.insert(original.into(), Link { id, sent_in: None }))
    }

    pub(super) fn begin_pass(&mut self) {
        self.passes += 1;
    }

    pub(super) fn mark_sent(&mut self, original: &str) {
        if let Some(link) = self.by_original.get_mut(original) {
            link.sent_in = Some(self.passes);
        }
    }

    /// The id of a resource that this pass has sent.
    pub(super) fn sent_as(&self, original: &str) -> Option<NewId> {
        self.by_original.get(original).filter(|link| link.sent_in == Some(self.passes)).map(|link| link.id)
    }

    /// Whether the pass before has sent it, and this one not yet.
    pub(super) fn is_due(&self, original: &str) -> bool {
        self.by_original.get(original).is_some_and(|link| link.sent_in.is_some_and(|pass| pass + 1 == self.passes))
    }
}

/// It shows only how many there are.
impl fmt::Debug for Links {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Links").field("count", &self.by_original.len()).finish_non_exhaustive()
    }
}
