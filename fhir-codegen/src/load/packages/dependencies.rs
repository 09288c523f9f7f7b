//! The declared dependencies, each opened when a lookup first needs it.

use std::cmp::Reverse;
use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::{Manifest, PackageId, Store, likelihood};
use crate::FhirVersion;
use crate::definition::{Definition, Kind, Origin, unversioned};
use crate::error::{Error, Result};
use crate::load::batch::Batch;
use crate::load::release::Claim;
use crate::load::resource::{Found, kind_of};
use crate::load::shelf::{self, Shelf};
use crate::load::{folder, json, text};

type Key = (Kind, String);

/// An open package. Its definitions are parsed one URL at a time.
struct Package {
    folder: PathBuf,
    needs: Vec<PackageId>,
    files: HashMap<Key, Vec<PathBuf>>,
}

pub(crate) struct Dependencies {
    store: Store,
    version: FhirVersion,
    declared: Vec<PackageId>,
    /// The packages that were given outright, which stand in for any version of their name.
    given: Vec<String>,
    opened: HashMap<PackageId, Option<Rc<Package>>>,
    /// What each lookup found, which may be nothing.
    found: HashMap<Key, Shelf>,
    warnings: Vec<String>,
    errors: Vec<Error>,
}

impl Dependencies {
    pub fn new(store: Store, version: FhirVersion, mut declared: Vec<PackageId>, given: Vec<String>) -> Self {
        declared.sort_by_cached_key(|id| (id.name.clone(), Reverse(super::version_order(&id.version))));
        let (opened, found) = Default::default();
        Self { store, version, declared, given, opened, found, warnings: Vec::new(), errors: Vec::new() }
    }

    pub fn find(&mut self, kind: Kind, url: &str, version: Option<&str>) -> Option<Rc<Definition>> {
        let key = (kind, url.to_owned());
        if !self.found.contains_key(&key) {
            let files = self.search(&key);
            let shelf = self.parse(&files);
            self.found.insert(key.clone(), shelf);
        }
        shelf::choose(self.found[&key].at(kind, url), version)
    }

    pub fn paths(&self) -> Vec<PathBuf> {
        let lock = self.store.lock.path().filter(|path| path.exists()).map(Path::to_owned);
        self.opened.values().flatten().map(|package| package.folder.clone()).chain(lock).collect()
    }

    pub fn warnings(&self) -> Vec<String> {
        self.warnings.clone()
    }

    pub fn finish(&self, write_lock: bool) -> Result<()> {
        Error::collect(self.errors.iter().cloned())?;
        if write_lock { self.store.lock.write() } else { Ok(()) }
    }

    /// Walks the dependencies, the likeliest first. The walk depends on the URL alone, not on earlier lookups.
    fn search(&mut self, key: &Key) -> Vec<PathBuf> {
        let (kind, url) = (key.0, key.1.as_str());
        let (mut pending, mut visited, mut had_likely_home) = (self.declared.clone(), BTreeSet::new(), false);
        loop {
            pending.retain(|id| !id.is_core() && !self.given.contains(&id.name) && !visited.contains(id));
            let scored = pending.iter().map(|id| (likelihood::score(&id.name, url), id));
            let likely = scored.filter(|(score, _)| *score > 0).min_by_key(|(score, _)| Reverse(*score));
            had_likely_home |= likely.is_some();
            let other = || pending.iter().find(|id| likelihood::is_worth_a_look(&id.name, kind, url, had_likely_home));
            let Some(id) = likely.map(|(_, id)| id).or_else(other).cloned() else { return Vec::new() };
            if let Some(package) = self.open(&id) {
                if let Some(files) = package.files.get(key) {
                    return files.clone();
                }
                pending.extend(package.needs.iter().cloned());
            }
            visited.insert(id);
        }
    }

    fn open(&mut self, id: &PackageId) -> Option<Rc<Package>> {
        if !self.opened.contains_key(id) {
            // After one failure the run is lost, and more downloads would only make the user wait.
            let result = if self.errors.is_empty() { self.obtain(id) } else { Ok(None) };
            let package = result.map_err(|error| self.errors.push(error)).ok().flatten();
            self.opened.insert(id.clone(), package.map(Rc::new));
        }
        self.opened[id].clone()
    }

    fn obtain(&mut self, id: &PackageId) -> Result<Option<Package>> {
        let folder = match self.store.obtain(id)? {
            Ok(folder) => folder,
            Err(absence) => {
                self.warnings.push(format!("{absence}: rules that need it are not enforced"));
                return Ok(None);
            }
        };
        let manifest = Manifest::read(&folder)?;
        let mut files = index(&folder)?;
        if Claim::of_package(&id.name, manifest.fhir_versions()).is_some_and(|claim| !claim.allows(self.version)) {
            self.warnings.push(format!("{id} is not for FHIR {}: only its terminology is used", self.version));
            files.retain(|(kind, _), _| matches!(kind, Kind::ValueSet | Kind::CodeSystem));
        }
        let left_out = manifest.needs().filter_map(Result::err);
        self.warnings.extend(left_out.map(|error| format!("{id}: a dependency is left out: {error}")));
        Ok(Some(Package { folder, needs: manifest.needs().flatten().collect(), files }))
    }

    fn parse(&mut self, files: &[PathBuf]) -> Shelf {
        let mut batch = Batch::new(Origin::Dependency);
        for path in files {
            match folder::read(path) {
                Ok(bytes) => batch.add_file(&path.display().to_string(), &bytes, Found::InPackage),
                Err(error) => self.errors.push(error),
            }
        }
        self.errors.append(&mut batch.errors);
        let home = self.opened.iter().find(|(_, package)| {
            package.as_ref().is_some_and(|package| files.iter().any(|file| file.starts_with(&package.folder)))
        });
        batch.package = home
            .map(|(id, _)| Rc::new(crate::definition::Package { name: id.name.clone(), version: id.version.clone() }));
        batch.stamp();
        for definition in batch.contained {
            let shelf = self.found.entry((definition.kind, definition.url.clone())).or_default();
            if shelf.all().is_empty() {
                *shelf = Shelf::new(vec![definition]);
            }
        }
        Shelf::new(batch.definitions)
    }
}

/// Reads the files themselves: the package's own index is outside its checksum, and may be stale.
fn index(package: &Path) -> Result<HashMap<Key, Vec<PathBuf>>> {
    let mut files: HashMap<Key, Vec<PathBuf>> = HashMap::new();
    for (_, path) in folder::files(package)? {
        let header = json::header(&text::decode(&folder::read(&path)?).0, &["resourceType", "url"]).unwrap_or_default();
        if let (Some(kind), Some(url)) = (header.get("resourceType").and_then(|name| kind_of(name)), header.get("url"))
        {
            files.entry((kind, unversioned(url).to_owned())).or_default().push(path);
        }
    }
    Ok(files)
}
