//! Gives tables to the checker on any thread.
//!
//! Definitions share their parts through `Rc`, so they stay on one thread of their own, which answers each question once.

use std::collections::{BTreeMap, HashMap};
use std::sync::mpsc::{self, Sender};
use std::sync::{PoisonError, RwLock};
use std::thread::{self, JoinHandle};

use fhir_runtime::__private::{CodeSet, Shape};
use fhir_runtime::{Definitions, Structure};

use super::arena::Arena;
use super::guides::Guides;
use crate::definition::GlobalProfile;
use crate::error::{Error, Result};
use crate::{Config, FhirVersion};

type Question = Box<dyn FnOnce(&mut Guides) + Send>;

/// As much as a main thread has, on which the generator runs otherwise.
pub(super) const STACK: usize = 8 << 20;

/// Data can name any number of URLs. Past this many, those that led nowhere are forgotten.
const MOST_ANSWERS: usize = 1 << 16;

/// The tables that it gives last as long as it does, and no longer.
pub(super) struct Catalog {
    server: Server,
    pub version: FhirVersion,
    /// The core's, by name.
    pub resources: BTreeMap<String, &'static Shape>,
    global_profiles: Vec<GlobalProfile>,
    custom_resources: Answers<Shape>,
    structures: Answers<Shape>,
    code_systems: Answers<CodeSet>,
    /// Held here too, in case the thread ends early.
    _tables: Arena,
}

/// The thread, which ends when this is dropped.
struct Server {
    questions: Option<Sender<Question>>,
    thread: Option<JoinHandle<()>>,
}

impl Drop for Server {
    fn drop(&mut self) {
        // Closing the channel ends the thread's loop.
        self.questions = None;
        self.thread.take().map(JoinHandle::join);
    }
}

type Answers<T> = RwLock<HashMap<String, Option<&'static T>>>;

impl Catalog {
    pub fn open(config: &Config) -> Result<Self> {
        // SAFETY: tables are read only by the thread's `Guides` and through the catalog, and each holds the arena. A
        // `Validator` holds its catalog, and the issues that `dynamic::check` gives it borrow nothing. The runtime keeps
        // what it works out from a table in that table's `Shape`, and in no static.
        #[expect(unsafe_code, reason = "see `arena`")]
        let arena = unsafe { Arena::new() };
        let (config, tables, (opened, result)) = (config.clone(), arena.clone(), mpsc::channel());
        let (questions, asked) = mpsc::channel::<Question>();
        let serve = move || match Guides::load(&config, tables) {
            Err(error) => drop(opened.send(Err(error))),
            Ok(mut guides) => {
                opened.send(Ok((guides.fhir_version(), guides.resources(), guides.global_profiles()))).ok();
                asked.iter().for_each(|question| question(&mut guides));
            }
        };
        let thread = thread::Builder::new().stack_size(STACK).spawn(serve).map_err(Error::new)?;
        let server = Server { questions: Some(questions), thread: Some(thread) };
        let (version, resources, global_profiles) = result.recv().map_err(|_| stopped())??;
        Ok(Self {
            server,
            version,
            resources,
            global_profiles,
            custom_resources: Answers::default(),
            structures: Answers::default(),
            code_systems: Answers::default(),
            _tables: arena,
        })
    }

    pub fn ask<T: Send + 'static>(&self, question: impl FnOnce(&mut Guides) -> T + Send + 'static) -> Result<T> {
        let (reply, answer) = mpsc::channel();
        let questions = self.server.questions.as_ref().ok_or_else(stopped)?;
        questions.send(Box::new(move |guides| drop(reply.send(question(guides))))).map_err(|_| stopped())?;
        answer.recv().map_err(|_| stopped())
    }

    pub fn resource(&self, name: &str) -> Option<&'static Shape> {
        let custom = || self.remembered(&self.custom_resources, name, Guides::custom_resource);
        self.resources.get(name).copied().or_else(custom)
    }

    /// If the thread has stopped the answer is `None`, and `Validator::finish` fails.
    fn remembered<T: Sync>(
        &self,
        answers: &Answers<T>,
        name: &str,
        find: fn(&mut Guides, &str) -> Option<&'static T>,
    ) -> Option<&'static T> {
        if let Some(known) = answers.read().unwrap_or_else(PoisonError::into_inner).get(name) {
            return *known;
        }
        let mut answers = answers.write().unwrap_or_else(PoisonError::into_inner);
        if answers.len() >= MOST_ANSWERS {
            answers.retain(|_, answer| answer.is_some());
        }
        *answers.entry(name.to_owned()).or_insert_with_key(|name| {
            let name = name.clone();
            self.ask(move |guides| find(guides, &name)).ok().flatten()
        })
    }
}

impl Definitions for Catalog {
    fn structure(&self, url: &str) -> Option<Structure> {
        self.remembered(&self.structures, url, Guides::structure).map(Structure)
    }

    fn knows_references(&self) -> bool {
        false
    }

    fn global_profiles(&self, resource_type: &str) -> Vec<String> {
        let globals = self.global_profiles.iter().filter(|global| global.resource_type == resource_type);
        globals.map(|global| global.profile.clone()).collect()
    }

    fn code_system(&self, url: &str) -> Option<&'static CodeSet> {
        self.remembered(&self.code_systems, url, |guides, url| guides.code_system(url))
    }
}

fn stopped() -> Error {
    Error::new("the thread that reads definitions has stopped")
}
