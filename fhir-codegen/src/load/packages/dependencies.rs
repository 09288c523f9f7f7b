//! The graph of declared dependencies, each opened when a search first needs it.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::contents::Contents;
use super::id::without_release;
use super::{PackageId, Store, likelihood};
use crate::FhirVersion;
use crate::definition::{Definition, Kind, Package};
use crate::error::{Error, Result};
use crate::load::batch::Unloaded;
use crate::load::shelf;
use crate::load::versions::VersionOrder;

/// A package that the user gave as a source or a dependency.
pub(crate) struct Given {
    pub package: Rc<Package>,
    pub needs: Vec<PackageId>,
}

/// Which declared packages a search may open.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Reach {
    /// None: only given packages are looked at.
    Given,
    /// Those that may carry on a definition of the core.
    Successors,
    /// All that are worth a look.
    All,
}

#[derive(Clone, Copy)]
pub(crate) struct Query<'a> {
    pub kind: Kind,
    pub url: &'a str,
    pub version: Option<&'a str>,
    pub reach: Reach,
    /// What the user gave at this URL.
    pub given: &'a [Rc<Definition>],
}

impl Query<'_> {
    fn in_given(&self, package: &Package) -> Option<Rc<Definition>> {
        shelf::choose(
            self.given.iter().filter(|definition| definition.package.as_deref() == Some(package)),
            self.version,
        )
    }
}

pub(crate) struct Dependencies {
    store: Store,
    version: FhirVersion,
    /// What the sources declare, and then what the given dependencies do.
    declared: Vec<PackageId>,
    given: Vec<Given>,
    /// Each id that was asked for, and where it is in `opened`. A range and a version can be one package.
    asked: BTreeMap<PackageId, Option<usize>>,
    opened: Vec<Contents>,
    warnings: Vec<String>,
    errors: Vec<Error>,
}

impl Dependencies {
    pub fn new(store: Store, version: FhirVersion, needs: [Vec<PackageId>; 2], given: Vec<Given>) -> Self {
        let declared = needs.iter().flat_map(|needs| in_order(needs)).collect();
        let (asked, opened, warnings, errors) = Default::default();
        Self { store, version, declared, given, asked, opened, warnings, errors }
    }

    /// Searches all that is declared.
    pub fn find(&mut self, query: Query) -> Option<Rc<Definition>> {
        self.search(self.declared.clone(), query)
    }

    /// Searches one package, and then its dependencies.
    pub fn find_from(&mut self, package: &Package, query: Query) -> Option<Rc<Definition>> {
        let (found, needs) = match self.given.iter().find(|given| *given.package == *package) {
            Some(given) => (query.in_given(package), in_order(&given.needs)),
            None => {
                let contents = self.opened.iter_mut().find(|contents| *contents.package == *package)?;
                let found = shelf::choose(contents.at(query.kind, query.url).iter(), query.version);
                (found, in_order(&contents.needs))
            }
        };
        found.or_else(|| self.search(needs, query))
    }

    /// A definition inside one that a search has found.
    pub fn contained(&self, kind: Kind, url: &str) -> Option<Rc<Definition>> {
        self.opened.iter().find_map(|contents| contents.contained(kind, url))
    }

    pub fn paths(&self) -> Vec<PathBuf> {
        let lock = self.store.lock.path().filter(|path| path.exists()).map(Path::to_owned);
        self.opened.iter().map(|contents| contents.folder.clone()).chain(lock).collect()
    }

    pub fn warnings(&self) -> Vec<String> {
        let of_packages = self.opened.iter().flat_map(|contents| &contents.warnings);
        let needs = self.declared.iter().chain(self.opened.iter().flat_map(|contents| &contents.needs));
        let stand_ins = needs.filter_map(|id| {
            let Package { name, version } = &*self.stand_in(id)?.package;
            // Where the given version is declared too, the other is there for the references that name it.
            let is_declared = self.declared.iter().any(|other| other.name == id.name && other.admits(version));
            let is_other = !version.is_empty() && !id.admits(version) && !is_declared && !id.is_build();
            is_other.then(|| format!("{name}@{version} was given, and stands in for the declared {id}"))
        });
        self.warnings.iter().chain(self.store.warnings()).chain(of_packages).cloned().chain(stand_ins).collect()
    }

    pub fn unloaded(&self) -> Vec<Unloaded> {
        self.opened.iter().flat_map(|contents| &contents.unloaded).cloned().collect()
    }

    pub fn finish(&self, write_lock: bool) -> Result<()> {
        Error::collect(self.errors.iter().cloned())?;
        if write_lock { self.store.lock.write() } else { Ok(()) }
    }

    /// Walks the dependencies, the likeliest first. The walk depends on the query alone, not on earlier ones.
    fn search(&mut self, mut pending: Vec<PackageId>, query: Query) -> Option<Rc<Definition>> {
        let (mut visited, mut stood_in) = (BTreeSet::new(), BTreeSet::new());
        let (mut had_likely_home, mut had_other_version) = (false, !query.given.is_empty());
        loop {
            pending.retain(|id| !id.is_core() && !visited.contains(id));
            // Given packages cost nothing to look at, so they come first.
            let mut unseen = pending.iter().filter(|id| !stood_in.contains(*id));
            if let Some((id, given)) = unseen.find_map(|id| Some((id.clone(), self.stand_in(id)?))) {
                if let Some(found) = query.in_given(&given.package) {
                    return Some(found);
                }
                pending.extend(in_order(&given.needs));
                // Only a reference to a version that the stand-in lacks is a reason to open the declared version.
                if query.version.is_none() || id.admits(&given.package.version) {
                    visited.insert(id.clone());
                }
                stood_in.insert(id);
                continue;
            }
            let score = |id: &PackageId| match query.reach {
                Reach::Given => 0,
                Reach::Successors => likelihood::score_as_successor(&id.name, query.url),
                Reach::All => likelihood::score(&id.name, query.url),
            };
            let likely = pending.iter().filter(|id| score(id) > 0).min_by_key(|id| Reverse(score(id)));
            had_likely_home |= likely.is_some();
            // Any guide may depend on the version that is missing. The collections have too many versions for that.
            let was_searched = had_likely_home && (!had_other_version || likelihood::is_collected(query.url));
            let is_worth_a_look = |id: &&PackageId| {
                query.reach == Reach::All && likelihood::is_worth_a_look(&id.name, query.kind, query.url, was_searched)
            };
            let id = likely.or_else(|| pending.iter().find(is_worth_a_look))?.clone();
            if let Some(contents) = self.open(&id) {
                let versions = contents.at(query.kind, query.url);
                if let Some(found) = shelf::choose(versions.iter(), query.version) {
                    return Some(found);
                }
                had_other_version |= !versions.is_empty();
                pending.extend(in_order(&contents.needs));
            }
            visited.insert(id);
        }
    }

    /// A given package stands in for every version of its name. Of several, the declared version or else the latest.
    fn stand_in(&self, id: &PackageId) -> Option<&Given> {
        let is_namesake =
            |given: &&Given| id.is_named(&given.package.name) || without_release(&given.package.name) == id.name;
        let namesakes = self.given.iter().filter(is_namesake);
        namesakes.max_by_key(|given| (id.admits(&given.package.version), VersionOrder::of(&given.package.version)))
    }

    fn open(&mut self, id: &PackageId) -> Option<&mut Contents> {
        if !self.asked.contains_key(id) {
            // After one failure the run is lost, and more downloads would only make the user wait.
            let result = if self.errors.is_empty() { self.obtain(id) } else { Ok(None) };
            let index = result.map_err(|error| self.errors.push(error)).ok().flatten();
            self.asked.insert(id.clone(), index);
        }
        self.opened.get_mut(self.asked[id]?)
    }

    fn obtain(&mut self, id: &PackageId) -> Result<Option<usize>> {
        let folder = match self.store.obtain(id)? {
            Ok(folder) => folder,
            Err(absence) => {
                self.warnings
                    .push(format!("{absence}: rules that need it come from another version, or are not enforced"));
                return Ok(None);
            }
        };
        if !self.opened.iter().any(|contents| contents.folder == folder) {
            self.opened.push(Contents::open(id, folder.clone(), self.version)?);
        }
        Ok(self.opened.iter().position(|contents| contents.folder == folder))
    }
}

/// By name, and the latest version of a name first.
fn in_order(needs: &[PackageId]) -> Vec<PackageId> {
    let mut needs = needs.to_vec();
    needs.sort_by_cached_key(|id| {
        (without_release(&id.name).to_owned(), Reverse((id.version == "latest", VersionOrder::of(&id.version))))
    });
    needs
}
