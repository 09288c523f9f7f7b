//! Everything that a run can look up.

use std::cell::RefCell;
use std::path::PathBuf;
use std::rc::Rc;

use super::batch::{SearchDefinition, Unloaded};
use super::instance::Instance;
use super::lookup::Answers;
use super::packages::{Dependencies, Store};
use super::shelf::Shelf;
use super::{Request, cores, release, source};
use crate::FhirVersion;
use crate::definition::{Definition, GlobalProfile, Origin};
use crate::error::{Error, Result};
use crate::terminology::{ExpansionSettings, Expansions};

/// The sources, their dependencies and the core of their FHIR version.
pub(crate) struct Library {
    version: FhirVersion,
    pub(super) sources: Shelf,
    pub(super) dependencies: Shelf,
    pub(super) core: Rc<Shelf>,
    /// Searched after the core, so that a private copy never stands in for a published definition.
    pub(super) contained: Shelf,
    /// The packages that the sources declare, each opened when a lookup needs it.
    pub(super) declared: Option<RefCell<Dependencies>>,
    pub(super) answers: RefCell<Answers>,
    pub(super) expansions: Option<Expansions>,
    searches: Vec<SearchDefinition>,
    searches_of_dependencies: Vec<SearchDefinition>,
    instances: Vec<Instance>,
    labels: Vec<String>,
    global_profiles: Vec<GlobalProfile>,
    paths: Vec<PathBuf>,
    warnings: Vec<String>,
    unloaded: Vec<Unloaded>,
    keep_going: bool,
}

impl Library {
    pub fn load(request: &Request) -> Result<Self> {
        let mut store = Store::open(request)?;
        let sources = source::read_all(request, Origin::Source, &mut store);
        let (mut sources, mut rest) = match (sources, source::read_all(request, Origin::Dependency, &mut store)) {
            (Err(first), Err(second)) => return Err(first.and(second)),
            (sources, rest) => (sources?, rest?),
        };
        sources.drop_conflicts(request.keeps_instances);
        let unloaded =
            || Error::collect(sources.unloaded.iter().chain(&rest.unloaded).map(|unloaded| unloaded.error.clone()));
        if sources.definitions.is_empty()
            && sources.searches.is_empty()
            && !(request.keeps_instances && sources.has_resources)
        {
            unloaded()?;
            let cause = "found no StructureDefinition, OperationDefinition, ValueSet or CodeSystem";
            let advice = if sources.has_resources && !request.questionnaires {
                "; a Questionnaire needs `--questionnaires`"
            } else {
                ""
            };
            return Err(Error::in_file(request.name(), format_args!("{cause}{advice}")));
        }
        if !request.keep_going {
            unloaded().map_err(Error::suggest_keep_going)?;
        }
        let claims: Vec<_> = sources.claims.iter().chain(&rest.claims).collect();
        let version = release::choose(request.fhir_version, &claims)?;
        let previews = release::warn_of_previews(version, &claims);
        sources.warnings.extend(previews);
        let global_profiles = sorted(sources.global_profiles.drain(..));
        let needs = [std::mem::take(&mut sources.needs), std::mem::take(&mut rest.needs)];
        let of_sources = Shelf::new(std::mem::take(&mut sources.definitions));
        let searches = std::mem::take(&mut sources.searches);
        sources.append(rest);
        let all = sources;
        Ok(Self {
            sources: of_sources,
            dependencies: Shelf::new(all.definitions),
            contained: Shelf::new(all.contained),
            declared: Some(RefCell::new(Dependencies::new(store, version, needs, all.packages))),
            searches,
            searches_of_dependencies: all.searches,
            instances: all.instances,
            labels: request.labels.clone(),
            global_profiles,
            paths: all.paths,
            warnings: all.warnings,
            unloaded: all.unloaded,
            keep_going: request.keep_going,
            ..Self::core_with_expansions(version, request)?
        })
    }

    /// The core, with the saved expansions and the terminology server of a request.
    pub fn core_with_expansions(version: FhirVersion, request: &Request) -> Result<Self> {
        let expansions = Expansions::open(&ExpansionSettings {
            base_dir: &request.base_dir,
            folder: request.expansions.as_deref(),
            server: request.terminology.as_ref(),
            offline: request.offline,
            progress: request.progress,
        })?;
        Ok(Self { expansions: Some(expansions), ..Self::core_only(version)? })
    }

    pub fn core_only(version: FhirVersion) -> Result<Self> {
        Ok(Self::on_core(version, cores::of(version)?))
    }

    /// The core alone, sharing its definitions with this library.
    pub fn without_sources(&self) -> Self {
        Self::on_core(self.version, Rc::clone(&self.core))
    }

    fn on_core(version: FhirVersion, core: Rc<Shelf>) -> Self {
        Self {
            version,
            sources: Shelf::default(),
            dependencies: Shelf::default(),
            core,
            contained: Shelf::default(),
            declared: None,
            expansions: None,
            searches: Vec::new(),
            searches_of_dependencies: Vec::new(),
            instances: Vec::new(),
            labels: Vec::new(),
            global_profiles: Vec::new(),
            paths: Vec::new(),
            warnings: Vec::new(),
            answers: RefCell::default(),
            unloaded: Vec::new(),
            keep_going: false,
        }
    }

    pub fn fhir_version(&self) -> FhirVersion {
        self.version
    }

    /// The extensions that the settings declare to constrain nothing.
    pub fn labels(&self) -> &[String] {
        &self.labels
    }

    /// Sorted by kind and URL. Of several versions of a code system or value set, the latest comes first.
    pub fn sources(&self) -> &[Rc<Definition>] {
        self.sources.all()
    }

    /// The sources, and then the dependencies that the user gave.
    pub fn given_definitions(&self) -> Vec<Rc<Definition>> {
        [self.sources.all(), self.dependencies.all()].concat()
    }

    /// What the ImplementationGuides of the sources demand of every resource of a type.
    pub fn global_profiles(&self) -> &[GlobalProfile] {
        &self.global_profiles
    }

    /// Sorted by kind and URL.
    pub fn core(&self) -> &[Rc<Definition>] {
        self.core.all()
    }

    /// Those of the sources, and those of the dependencies that were given. Both are empty unless they were asked for.
    pub fn searches(&self) -> (&[SearchDefinition], &[SearchDefinition]) {
        (&self.searches, &self.searches_of_dependencies)
    }

    /// The resources that are no definitions, if they were asked for. Those of the sources come first.
    #[cfg_attr(not(feature = "validate"), allow(dead_code))]
    pub fn instances(&self) -> &[Instance] {
        &self.instances
    }

    /// The files and folders that the result so far depends on.
    pub fn files_read(&self) -> Vec<PathBuf> {
        let later = self.declared.iter().flat_map(|declared| declared.borrow().paths());
        sorted(self.paths.iter().cloned().chain(later).chain(self.expansions.iter().map(Expansions::path)))
    }

    /// Includes what lookups have met so far.
    pub fn warnings(&self) -> Vec<String> {
        let later = self.declared.iter().flat_map(|declared| declared.borrow().warnings());
        let later = later.chain(self.expansions.iter().flat_map(Expansions::warnings));
        sorted(self.warnings.iter().cloned().chain(later).chain(self.answers.borrow().warnings.iter().cloned()))
    }

    /// What did not load and was passed over. Includes what lookups have met so far.
    pub fn unloaded(&self) -> Vec<Unloaded> {
        let later = self.declared.iter().flat_map(|declared| declared.borrow().unloaded());
        self.unloaded.iter().cloned().chain(later).collect()
    }

    /// Fails with the errors that lookups met. Otherwise pins the packages that were used, if asked to.
    pub fn finish(&self, write_lock: bool) -> Result<()> {
        self.expansions.iter().try_for_each(Expansions::finish)?;
        if !self.keep_going {
            Error::collect(self.unloaded().into_iter().map(|unloaded| unloaded.error))
                .map_err(Error::suggest_keep_going)?;
        }
        self.declared.as_ref().map_or(Ok(()), |declared| declared.borrow().finish(write_lock))
    }
}

fn sorted<T: Ord>(items: impl Iterator<Item = T>) -> Vec<T> {
    items.collect::<std::collections::BTreeSet<_>>().into_iter().collect()
}
