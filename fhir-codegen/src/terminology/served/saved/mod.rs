//! The folder of saved expansions: a ValueSet for each answer, with a tag that says which question it answers.

#[cfg(feature = "registry")]
mod fresh;

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::rc::Rc;
use std::{fmt, fs, io};

use sha2::{Digest, Sha256};

use super::json;
use super::question::Question;
use crate::document::Node;
use crate::error::{Error, Result};

const DIGEST_TAG: &str = "urn:fhir-codegen:expansion-of";
/// How the description of a ValueSet without an expansion starts.
const REFUSAL: &str = "The terminology server ";
const SHORT_DIGEST: usize = 8;
const LONGEST_SLUG: usize = 60;

/// Whether this generator saved the resource. It is no source, even where it lies in a source's folder.
pub(crate) fn is_saved_expansion(resource: &Node) -> bool {
    digest_of(resource).is_some()
}

fn digest_of(resource: &Node) -> Option<&str> {
    resource.one("meta")?.all("tag").find(|tag| tag.text("system") == Some(DIGEST_TAG))?.text("code")
}

/// An answer of the server.
pub(super) struct Saved {
    /// Its file, or the one that it would like to have.
    pub name: String,
    pub root: Node,
    /// Its JSON, if it has yet to be written.
    unwritten: Option<String>,
}

impl Saved {
    /// It continues the sentence "the terminology server ...".
    pub fn refusal(&self) -> Option<&str> {
        self.root.text("description").filter(|_| self.root.one("expansion").is_none())?.strip_prefix(REFUSAL)
    }

    fn digest(&self) -> &str {
        digest_of(&self.root).unwrap_or_default()
    }
}

pub(super) struct Folder {
    pub path: PathBuf,
    pub exists: bool,
}

impl Folder {
    pub fn new(path: PathBuf) -> Self {
        Self { exists: path.exists(), path }
    }

    /// The answer to exactly this question.
    pub fn read(&self, question: &Question) -> Result<Option<Saved>> {
        let first = file_name(question);
        for name in [first.clone(), second_name(&first, &question.digest)] {
            let path = self.path.join(&name);
            let bytes = match fs::read(&path) {
                Err(error) if error.kind() == io::ErrorKind::NotFound => continue,
                read => read.map_err(|error| Error::in_file(path.display(), error))?,
            };
            let text = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes);
            let root = json::tree(&serde_json::from_slice(text).map_err(|error| self.damaged(&name, error))?);
            if digest_of(&root).ok_or_else(|| self.damaged(&name, "not a saved expansion"))? == question.digest {
                return Ok(Some(Saved { name, root, unwritten: None }));
            }
        }
        Ok(None)
    }

    pub fn damaged(&self, name: &str, cause: impl fmt::Display) -> Error {
        let advice = "restore the file, or delete it to expand it anew";
        Error::in_file(self.path.join(name).display(), format_args!("{cause}: {advice}"))
    }

    /// A file about the same value set, whatever question it answers.
    pub fn file_about(&self, question: &Question) -> Option<PathBuf> {
        Some(self.path.join(file_name(question))).filter(|path| path.exists())
    }

    /// Writes the answers that are new. They replace stale files, and none that another answer of the run came from.
    pub fn write(&self, answers: &[Rc<Saved>]) -> Result<()> {
        let kept = answers.iter().filter(|answer| answer.unwritten.is_none());
        let mut digests: BTreeMap<_, _> = kept.map(|answer| (answer.name.as_str(), answer.digest())).collect();
        for answer in answers {
            let Some(text) = &answer.unwritten else { continue };
            let second = second_name(&answer.name, answer.digest());
            let is_first = !self.path.join(&second).exists()
                && *digests.entry(&answer.name).or_insert(answer.digest()) == answer.digest();
            let name = if is_first { &answer.name } else { &second };
            self.replace(name, text).map_err(|error| Error::in_file(self.path.join(name).display(), error))?;
        }
        Ok(())
    }

    fn replace(&self, name: &str, text: &str) -> io::Result<()> {
        fs::create_dir_all(&self.path)?;
        // A temporary folder, because a temporary file would keep its private permissions.
        let staging = tempfile::tempdir_in(&self.path)?;
        let staged = staging.path().join(name);
        fs::write(&staged, text)?;
        fs::rename(staged, self.path.join(name))
    }
}

/// The end of the URL for people to read, and a digest that tells URLs with the same end apart.
fn file_name(question: &Question) -> String {
    let subject = question.subject();
    let end = question.url.trim_end_matches('/').rsplit('/').next().unwrap_or_default();
    let slug: String =
        end.chars().take(LONGEST_SLUG).map(|c| if c.is_ascii_alphanumeric() || c == '.' { c } else { '-' }).collect();
    format!("ValueSet-{slug}-{:.SHORT_DIGEST$}.json", format!("{:x}", Sha256::digest(subject)))
}

/// The name for an answer whose first is taken, as when a run has two versions of a guide.
fn second_name(first: &str, digest: &str) -> String {
    format!("{}-{digest:.SHORT_DIGEST$}.json", first.trim_end_matches(".json"))
}
