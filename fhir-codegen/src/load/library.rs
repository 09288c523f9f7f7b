//! Everything that a run can look up.

use std::cell::RefCell;
use std::path::PathBuf;
use std::rc::Rc;

use super::packages::{Dependencies, Store};
use super::shelf::{self, Shelf};
use super::{Request, cores, duplicates, release, source};
use crate::FhirVersion;
use crate::definition::{Definition, Kind, Lookup, Origin};
use crate::error::{Error, Result};

/// The sources, their dependencies and the core of their FHIR version.
pub(crate) struct Library {
    version: FhirVersion,
    sources: Shelf,
    dependencies: Shelf,
    core: Rc<Shelf>,
    /// Searched after the core, so that a private copy never stands in for a published definition.
    contained: Shelf,
    /// The packages that the sources declare, opened when nothing else has a definition.
    declared: Option<RefCell<Dependencies>>,
    paths: Vec<PathBuf>,
    warnings: Vec<String>,
}

impl Library {
    pub fn load(request: &Request) -> Result<Self> {
        let mut store = Store::open(request)?;
        let mut sources = source::read_all(&request.sources, Origin::Source, &request.base_dir, &mut store);
        let mut rest = source::read_all(&request.dependencies, Origin::Dependency, &request.base_dir, &mut store);
        Error::collect(sources.errors.drain(..).chain(rest.errors.drain(..)))?;
        if sources.definitions.is_empty() {
            let cause = "found no StructureDefinition, OperationDefinition, ValueSet or CodeSystem";
            return Err(Error::in_file(request.name(), cause));
        }
        let claims: Vec<_> = sources.claims.iter().chain(&rest.claims).collect();
        let version = release::settle(request.fhir_version, &claims)?;
        let mut own = std::mem::take(&mut sources.definitions);
        Error::collect(duplicates::remove(&mut own).into_iter().map(Error::new))?;
        rest.append(sources);
        Ok(Self {
            sources: Shelf::new(own),
            dependencies: Shelf::new(rest.definitions),
            contained: Shelf::new(rest.contained),
            declared: Some(RefCell::new(Dependencies::new(store, version, rest.needs, rest.names))),
            paths: rest.paths,
            warnings: rest.warnings,
            ..Self::core_only(version)?
        })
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
            paths: Vec::new(),
            warnings: Vec::new(),
        }
    }

    pub fn fhir_version(&self) -> FhirVersion {
        self.version
    }

    /// Sorted by kind and URL.
    pub fn sources(&self) -> &[Rc<Definition>] {
        self.sources.all()
    }

    /// Sorted by kind and URL.
    pub fn core(&self) -> &[Rc<Definition>] {
        self.core.all()
    }

    /// The files and folders that the result so far depends on.
    pub fn files_read(&self) -> Vec<PathBuf> {
        let later = self.declared.iter().flat_map(|declared| declared.borrow().paths());
        sorted(self.paths.iter().cloned().chain(later))
    }

    /// Includes what lookups have met so far.
    pub fn warnings(&self) -> Vec<String> {
        let later = self.declared.iter().flat_map(|declared| declared.borrow().warnings());
        sorted(self.warnings.iter().cloned().chain(later))
    }

    /// Fails with the errors that lookups met. Otherwise pins the packages that were used, if asked to.
    pub fn finish(&self, write_lock: bool) -> Result<()> {
        self.declared.as_ref().map_or(Ok(()), |declared| declared.borrow().finish(write_lock))
    }
}

impl Lookup for Library {
    fn find(&self, kind: Kind, canonical: &str) -> Option<Rc<Definition>> {
        let (url, version) = canonical.split_once('|').map_or((canonical, None), |(url, version)| (url, Some(version)));
        let shelves = [&self.sources, &self.dependencies, &*self.core, &self.contained];
        shelf::choose(shelves.into_iter().flat_map(|shelf| shelf.at(kind, url)), version)
            .or_else(|| self.declared.as_ref()?.borrow_mut().find(kind, url, version))
    }

    fn find_by_implicit_value_set(&self, url: &str) -> Option<Rc<Definition>> {
        [&self.sources, &self.dependencies, &*self.core].iter().find_map(|own| own.by_implicit_value_set(url)).cloned()
    }
}

fn sorted<T: Ord>(items: impl Iterator<Item = T>) -> Vec<T> {
    items.collect::<std::collections::BTreeSet<_>>().into_iter().collect()
}
