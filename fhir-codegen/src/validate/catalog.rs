//! Gives tables to the checker on any thread. The keeper of the definitions answers each question once.

use std::collections::BTreeSet;
use std::sync::{PoisonError, RwLock};

use fhir_runtime::__private::{CodeSet, Node, Shape};
use fhir_runtime::dynamic::{self, Remark, SystemFacts};
use fhir_runtime::{CodeQuestion, Definitions, Lookup, Structure};
use foldhash::HashMap;

use super::arena::Arena;
use super::guides::Guides;
use super::keeper::Keeper;
use super::known::KnownResources;
use super::served::{Questions, ServedCodes};
use crate::definition::GlobalProfile;
use crate::error::Result;
use crate::selection::nearest;
use crate::{Config, FhirVersion};

/// Data can name any number of URLs. Past this many, those that led nowhere are forgotten.
const MOST_ANSWERS: usize = 1 << 16;

/// The tables that it gives last as long as it does, and no longer.
pub(super) struct Catalog {
    keeper: Keeper<Guides>,
    pub version: FhirVersion,
    /// The core's, by name.
    resources: HashMap<String, &'static Shape>,
    global_profiles: Vec<GlobalProfile>,
    custom_resources: Answers<Shape>,
    structures: Answers<Shape>,
    versions: Answers<Shape>,
    code_systems: Answers<CodeSet>,
    value_sets: Answers<CodeSet>,
    systems: Answers<SystemFacts>,
    known: KnownResources,
    served: ServedCodes,
    /// For names that are no type of resource. A file can have the same one on every line.
    nearest_resources: RwLock<HashMap<String, Option<String>>>,
    /// Held here too, in case the thread ends early.
    _tables: Arena,
}

type Answers<T> = RwLock<HashMap<String, Option<&'static T>>>;

impl Catalog {
    pub fn open(config: &Config) -> Result<Self> {
        // SAFETY: tables are read only by the thread's `Guides` and through the catalog, and each holds the arena. A
        // `Validator` holds its catalog, and the issues that `dynamic::check` gives it borrow nothing. The runtime keeps
        // what it works out from a table in that table's `Shape`, and in no static.
        #[expect(unsafe_code, reason = "see `arena`")]
        let arena = unsafe { Arena::new() };
        let (config, tables) = (config.clone(), arena.clone());
        let keeper = Keeper::start(move |line| Guides::load(&config, tables, &line))?;
        let (version, resources, global_profiles, instances) = (keeper.line)
            .ask(|guides| (guides.fhir_version(), guides.resources(), guides.global_profiles(), guides.instances()))?;
        Ok(Self {
            keeper,
            version,
            known: KnownResources::new(instances, &resources),
            resources: resources.into_iter().collect(),
            global_profiles,
            custom_resources: Answers::default(),
            structures: Answers::default(),
            versions: Answers::default(),
            code_systems: Answers::default(),
            value_sets: Answers::default(),
            systems: Answers::default(),
            served: ServedCodes::default(),
            nearest_resources: RwLock::default(),
            _tables: arena,
        })
    }

    /// The type of resource that an unknown name is likely to mean.
    pub fn nearest_resource(&self, name: &str) -> Option<String> {
        /// Data can have any number of such names.
        const MOST_REMEMBERED: usize = 1000;
        if let Some(known) = self.nearest_resources.read().unwrap_or_else(PoisonError::into_inner).get(name) {
            return known.clone();
        }
        let found = nearest(name, BTreeSet::from_iter(self.resources.keys().map(String::as_str))).map(str::to_owned);
        let mut remembered = self.nearest_resources.write().unwrap_or_else(PoisonError::into_inner);
        if remembered.len() < MOST_REMEMBERED {
            remembered.insert(name.to_owned(), found.clone());
        }
        found
    }

    pub fn ask<T: Send + 'static>(&self, question: impl FnOnce(&mut Guides) -> T + Send + 'static) -> Result<T> {
        self.keeper.line.ask(question)
    }

    pub fn resource(&self, name: &str) -> Option<&'static Shape> {
        let custom = || self.remembered(&self.custom_resources, name, Guides::custom_resource);
        self.resources.get(name).copied().or_else(custom)
    }

    /// Asks the terminology server what a check has left open. False if there was nothing.
    pub fn settle(&self, questions: &Questions) -> bool {
        self.served.settle(questions, |open| self.ask(move |guides| guides.validate_codes(&open)).unwrap_or_default())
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

/// The catalog, as one check sees it.
pub(super) struct Lent<'a> {
    pub catalog: &'a Catalog,
    /// `None` unless a terminology server is to be asked about codes.
    pub questions: Option<&'a Questions>,
}

impl dynamic::Guides for Catalog {
    fn structure_of_version(&self, canonical: &str) -> Option<Structure> {
        self.remembered(&self.versions, canonical, Guides::structure_of_version).map(Structure)
    }

    fn system(&self, url: &str) -> Option<&SystemFacts> {
        self.remembered(&self.systems, url, Guides::system)
    }

    fn review(&self, resource: Node<'_>) -> Vec<Remark> {
        let json = dynamic::to_json(resource);
        self.ask(move |guides| guides.review(&json)).unwrap_or_default()
    }
}

impl Definitions for Lent<'_> {
    fn structure(&self, url: &str) -> Option<Structure> {
        self.catalog.remembered(&self.catalog.structures, url, Guides::structure).map(Structure)
    }

    fn has_code(&self, question: CodeQuestion<'_>) -> Option<bool> {
        let catalog = self.catalog;
        match question.value_set.and_then(|url| catalog.remembered(&catalog.value_sets, url, Guides::value_set)) {
            Some(codes) => Some(dynamic::has_code(codes, question)),
            None => catalog.served.answer(question, self.questions?),
        }
    }

    fn resource(&self, reference: &str) -> Lookup {
        self.catalog.known.find(reference)
    }

    fn knows_references(&self) -> bool {
        !self.catalog.known.is_empty()
    }

    fn may_know(&self, reference: &str) -> bool {
        self.catalog.known.position(reference).is_some()
    }

    fn guides(&self) -> Option<&dyn dynamic::Guides> {
        Some(self.catalog)
    }

    fn global_profiles(&self, resource_type: &str) -> Vec<String> {
        let globals = self.catalog.global_profiles.iter().filter(|global| global.resource_type == resource_type);
        globals.map(|global| global.profile.clone()).collect()
    }

    fn code_system(&self, url: &str) -> Option<&'static CodeSet> {
        self.catalog.remembered(&self.catalog.code_systems, url, |guides, url| guides.code_system(url))
    }
}
