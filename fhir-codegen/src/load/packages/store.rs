//! Turns a package's name into a folder: by the lock file, the cache and the registry, in that order.

use std::path::{Path, PathBuf};

use super::cache::Cache;
use super::lock::Lock;
use super::{MANIFEST, Manifest, PackageId};
#[cfg(feature = "registry")]
use super::{
    install::install,
    registry::{self, Fetched, Registries},
};
use crate::error::{Error, Result};
use crate::load::Request;

/// The `package` folder, or why there is none. Whether that is an error depends on who asked.
pub(crate) type Obtained = std::result::Result<PathBuf, String>;

pub(crate) struct Store {
    request: Request,
    pub(super) lock: Lock,
    /// Set up for the first download.
    #[cfg(feature = "registry")]
    registries: Option<Registries>,
}

impl Store {
    pub fn open(request: &Request) -> Result<Self> {
        let lock = request.lock_file.as_ref().map(|path| Lock::read(request.base_dir.join(path))).transpose()?;
        Ok(Self {
            request: request.clone(),
            lock: lock.unwrap_or_default(),
            #[cfg(feature = "registry")]
            registries: None,
        })
    }

    pub fn is_offline(&self) -> bool {
        self.request.offline || cfg!(not(feature = "registry"))
    }

    pub fn obtain(&mut self, wanted: &PackageId) -> Result<Obtained> {
        let cache =
            Cache::new(self.request.cache_dir.as_ref().map(|path| self.request.base_dir.join(path)).as_deref())?;
        let pinned = self.lock.pinned(wanted);
        let id = pinned.as_ref().unwrap_or(wanted);
        // Online, the registry says what a range stands for, whatever the cache happens to hold.
        let cached = cache.best(id).filter(|best| self.is_offline() || best == id);
        if let Some(id) = cached {
            return self.take_cached(&cache, &id).map(Ok);
        }
        #[cfg(feature = "registry")]
        if !self.is_offline() && !id.is_build() {
            let fetched = self.fetch(&cache, id)?;
            return match fetched {
                Err(absence) if pinned.is_some() => Err(Error::new(format_args!("{absence}, though it is pinned"))),
                _ => Ok(fetched),
            };
        }
        if pinned.is_some() {
            let cause = format_args!(
                "{id} is pinned in the lock file, but is not in the package cache {}",
                cache.root.display()
            );
            return Err(Error::new(format_args!("{cause}, and this run is offline: run `fhir-codegen fetch`")));
        }
        let reason = if id.is_build() { "only published versions are downloaded" } else { "this run is offline" };
        Ok(Err(format!("{id} is not in the package cache {}, and {reason}", cache.root.display())))
    }

    /// Puts every pinned package into the cache, and holds each against its pin.
    pub fn obtain_pinned(&mut self) -> Result<Vec<PackageId>> {
        let pins = self.lock.pins();
        Error::collect(pins.iter().filter_map(|id| self.obtain(id).err()))?;
        Ok(pins)
    }

    pub fn warnings(&self) -> &[String] {
        &self.lock.warnings
    }

    fn take_cached(&mut self, cache: &Cache, id: &PackageId) -> Result<PathBuf> {
        let folder = cache.folder(id);
        let package = folder.join("package");
        if !package.join(MANIFEST).is_file() {
            return Err(Error::in_file(folder.display(), "has no package/package.json: delete it to fetch it anew"));
        }
        self.lock.verify(id, &package, &folder.display().to_string())?;
        self.warn_of_other_version(id, &package);
        Ok(package)
    }

    fn warn_of_other_version(&mut self, id: &PackageId, package: &Path) {
        if let Ok(Manifest { version, .. }) = Manifest::read(package)
            && version != id.version
            && !id.is_build()
        {
            self.lock.warnings.push(format!("{id}: its package.json says that it is version {version}"));
        }
    }

    #[cfg(feature = "registry")]
    fn fetch(&mut self, cache: &Cache, wanted: &PackageId) -> Result<Obtained> {
        let registries = match &mut self.registries {
            Some(registries) => registries,
            unset => unset.insert(Registries::new(&self.request.registries, &registry::PUBLIC, self.request.progress)?),
        };
        let (release, archive) =
            match registries.fetch(wanted, |id| cache.folder(id).exists(), &mut self.lock.warnings)? {
                Some(Fetched::Archive(release, archive)) => (release, archive),
                Some(Fetched::Cached(id)) => return self.take_cached(cache, &id).map(Ok),
                None => return Ok(Err(registries.absence(wanted))),
            };
        let verify = |package: &Path| self.lock.verify(&release.id, package, &release.url);
        let package = install(cache, &release, archive, verify)?;
        self.warn_of_other_version(&release.id, &package);
        Ok(Ok(package))
    }
}
