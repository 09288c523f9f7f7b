//! Value sets that are not known offline: a terminology server expands them, and the project keeps the answers.
//!
//! An answer is always read from its saved form, so a run gives the same output with the server and without.

#[cfg(feature = "registry")]
mod ask;
mod json;
#[cfg(feature = "registry")]
mod listing;
#[cfg(all(feature = "registry", feature = "validate"))]
mod membership;
#[cfg(feature = "registry")]
mod outcome;
#[cfg(feature = "registry")]
mod pages;
mod question;
mod saved;
#[cfg(feature = "registry")]
mod server;
#[cfg(feature = "registry")]
mod snomed;

use std::cell::{OnceCell, RefCell};
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::{Expansion, Known, Terminology};
use crate::definition::{Definition, Kind, Origin};
use crate::error::{Error, Result};
use crate::net::Address;
use question::Question;
pub(crate) use saved::is_saved_expansion;
use saved::{Folder, Saved};

const DEFAULT_FOLDER: &str = "fhir-expansions";

/// What the settings say about expansions.
#[cfg_attr(not(feature = "registry"), allow(dead_code))]
pub(crate) struct ExpansionSettings<'a> {
    /// What `folder` is relative to.
    pub base_dir: &'a Path,
    pub folder: Option<&'a Path>,
    pub server: Option<&'a Address>,
    pub offline: bool,
    pub progress: bool,
}

/// Whether a value set has a code, or without one, whether its system has it.
#[cfg(feature = "validate")]
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct CodeQuery {
    pub value_set: Option<String>,
    pub system: Option<String>,
    pub version: Option<String>,
    pub code: String,
}

/// The saved expansions of a project, and the server that adds to them.
pub(crate) struct Expansions {
    folder: Folder,
    #[cfg(feature = "registry")]
    server: Option<server::Server>,
    /// A server is named, whether or not this run may contact it.
    names_server: bool,
    /// By the digest of their question.
    answers: RefCell<BTreeMap<String, Known<Rc<Saved>>>>,
    warnings: RefCell<BTreeSet<String>>,
    /// What must fail the run, since it would leave a rule unenforced by accident.
    error: OnceCell<Error>,
}

impl Expansions {
    pub fn open(settings: &ExpansionSettings<'_>) -> Result<Self> {
        let folder = settings.folder.unwrap_or(Path::new(DEFAULT_FOLDER));
        Ok(Self {
            folder: Folder::new(settings.base_dir.join(folder)),
            #[cfg(feature = "registry")]
            server: (settings.server.filter(|_| !settings.offline))
                .map(|address| server::Server::new(address, settings.progress))
                .transpose()?,
            names_server: settings.server.is_some(),
            answers: RefCell::default(),
            warnings: RefCell::default(),
            error: OnceCell::new(),
        })
    }

    /// The folder, whether or not it exists.
    pub fn path(&self) -> PathBuf {
        self.folder.path.clone()
    }

    /// The folder, if it does not exist and a run with the server would fill it.
    pub fn awaited_path(&self) -> Option<PathBuf> {
        (self.names_server && !self.folder.exists && !self.answers.borrow().is_empty()).then(|| self.path())
    }

    pub fn warnings(&self) -> Vec<String> {
        self.warnings.borrow().iter().cloned().collect()
    }

    /// Fails with the first error that a lookup met.
    pub fn finish(&self) -> Result<()> {
        Error::collect(self.error.get().cloned())
    }

    /// Writes what the server has answered to all modules of a run, which share the folder.
    pub fn save<'a>(modules: impl IntoIterator<Item = &'a Self>) -> Result<()> {
        let mut answers = Vec::new();
        let mut folder = None;
        for module in modules {
            answers.extend(module.answers.borrow().values().flatten().cloned());
            folder = Some(&module.folder);
        }
        folder.map_or(Ok(()), |folder| folder.write(&answers))
    }

    /// An answer for each, or none at all: without a server, and after an outage, which fails the run.
    #[cfg(feature = "validate")]
    #[cfg_attr(not(feature = "registry"), allow(unused_variables))]
    pub fn validate_codes(&self, lookup: &dyn crate::definition::Lookup, queries: &[CodeQuery]) -> Vec<Option<bool>> {
        #[cfg(feature = "registry")]
        if let Some(server) = self.server.as_ref().filter(|_| self.error.get().is_none()) {
            match server.validate_codes(lookup, queries) {
                Ok(answers) => return answers,
                Err(error) => drop(self.error.set(error)),
            }
        }
        Vec::new()
    }

    /// An error is what to add to the reason why the value set is not known offline.
    fn answer(&self, terminology: &Terminology<'_>, question: &Question) -> Known<Rc<Saved>> {
        let key = &question.digest;
        if let Some(answer) = self.answers.borrow().get(key) {
            return answer.clone();
        }
        let answer = self.find(terminology, question).unwrap_or_else(|error| {
            self.error.get_or_init(|| error);
            Err(String::new())
        });
        self.answers.borrow_mut().entry(key.clone()).or_insert(answer.map(Rc::new)).clone()
    }

    #[cfg_attr(not(feature = "registry"), allow(unused_variables))]
    fn find(&self, terminology: &Terminology<'_>, question: &Question) -> Result<Known<Saved>> {
        let saved = self.folder.read(question)?;
        #[cfg(feature = "registry")]
        if let Some(server) = &self.server
            // A refusal is asked about again: this may be another server, or it may have learnt more.
            && saved.as_ref().is_none_or(|saved| saved.refusal().is_some())
            && self.error.get().is_none()
        {
            let fresh = Saved::new(question, ask::ask(terminology, server, question)?);
            if fresh.refusal().is_some() {
                self.warn("the terminology server did not expand every value set: report.json has its reasons");
            }
            return Ok(Ok(saved.filter(|saved| saved.is_same_refusal(&fresh)).unwrap_or(fresh)));
        }
        if let Some(saved) = saved {
            return Ok(Ok(saved));
        }
        if let Some(file) = self.folder.file_about(question) {
            let advice = "generate with `--terminology URL` to expand it anew";
            self.warn(&format!("{}: not used, since the value set has changed: {advice}", file.display()));
            return Ok(Err(", and its saved expansion is stale".to_owned()));
        }
        if self.names_server {
            self.warn("some value sets have no saved expansion, and this run is offline: run `fhir-codegen generate`");
        }
        Ok(Err(String::new()))
    }

    fn warn(&self, warning: &str) {
        self.warnings.borrow_mut().insert(warning.to_owned());
    }
}

impl Terminology<'_> {
    /// As [`expand`](Self::expand), for a value set that a rule needs. Only for those is a server asked.
    pub fn expand_for_rule(&self, canonical: &str) -> Known<Rc<Expansion>> {
        let served = || super::cached(&self.expansions, &format!("served {canonical}"), || self.served(canonical));
        match self.expand(canonical) {
            Ok(exact) if exact.substitutions.is_empty() && question::is_meant(canonical, &exact.definition) => {
                Ok(exact)
            }
            // The server may have the versions that others stand in for.
            Ok(substitute) => Ok(served().unwrap_or(substitute)),
            Err(reason) => served().map_err(|more| format!("{reason}{more}")),
        }
    }

    /// An error is what to add to the reason why the value set is not known offline.
    fn served(&self, canonical: &str) -> Known<Expansion> {
        let expansions = self.lookup.expansions().filter(|all| all.names_server || all.folder.exists);
        let expansions = expansions.ok_or_else(String::new)?;
        let question = Question::new(self, canonical).ok_or_else(String::new)?;
        let saved = expansions.answer(self, &question)?;
        if let Some(refusal) = saved.refusal() {
            return Err(format!(", and the terminology server {refusal}"));
        }
        let expansion = saved.root.one("expansion").ok_or_else(|| "is missing".to_owned());
        let members = expansion.and_then(|expansion| self.ready(&saved.root, expansion)).map_err(|fault| {
            let error = expansions.folder.damaged(&saved.name, format_args!("the expansion {fault}"));
            expansions.error.get_or_init(|| error);
            String::new()
        })?;
        members.to_expansion(question.definition.unwrap_or_else(|| {
            let mut root = saved.root.clone();
            root.children.retain(|(name, _)| name != "expansion");
            Rc::new(Definition {
                kind: Kind::ValueSet,
                url: question.url,
                version: root.text("version").map(str::to_owned),
                root: root.into(),
                file: saved.name.clone(),
                origin: Origin::Dependency,
                package: None,
                notes: Vec::new(),
            })
        }))
    }
}
