//! `fhir.lock`: the version and checksum of each package that was used.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{fs, io};

use serde::{Deserialize, Serialize};

use super::{PackageId, checksum};
use crate::error::{Error, Result};
use crate::load::toml_file;

const FORMAT: i64 = 1;
const BANNER: &str = "# Written by fhir-codegen. Remove a package's entry to let its version move.\n";

#[derive(Deserialize, Serialize)]
struct File {
    version: i64,
    #[serde(default)]
    package: Vec<LockedPackage>,
}

#[derive(Deserialize, Serialize)]
struct LockedPackage {
    name: String,
    version: String,
    checksum: String,
}

#[derive(Default)]
pub(super) struct Lock {
    path: Option<PathBuf>,
    checksums: BTreeMap<PackageId, String>,
    has_changed: bool,
    pub warnings: Vec<String>,
}

impl Lock {
    pub fn read(path: PathBuf) -> Result<Self> {
        let checksums = match fs::read(&path) {
            Ok(bytes) => parse(&path, &bytes)?,
            Err(error) if error.kind() == io::ErrorKind::NotFound => BTreeMap::new(),
            Err(error) => return Err(Error::in_file(path.display(), error)),
        };
        Ok(Self { path: Some(path), checksums, ..Self::default() })
    }

    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    pub fn pins(&self) -> Vec<PackageId> {
        self.checksums.keys().cloned().collect()
    }

    /// The pinned version that `id` stands for.
    pub fn pinned(&self, id: &PackageId) -> Option<PackageId> {
        id.best_of(self.checksums.keys().filter(|pin| pin.name == id.name).map(|pin| pin.version.as_str()))
    }

    /// Holds the files in `package` against their pin, or pins them. `place` says where they came from.
    pub fn verify(&mut self, id: &PackageId, package: &Path, place: &str) -> Result<()> {
        let Some(path) = self.path.as_ref().filter(|_| !id.is_build()) else { return Ok(()) };
        let checksum = checksum::of(package)?;
        match self.checksums.get(id) {
            Some(pinned) if *pinned == checksum => {}
            Some(pinned) => {
                let Some(uncovered) = checksum::uncovered_by(pinned, id, package)? else {
                    let advice = "if the change is expected, remove the entry; if the cache is damaged, delete the package from it";
                    let cause = format_args!("the checksum of {place} is {checksum}, but {pinned} is pinned; {advice}");
                    return Err(Error::at(path.display(), id, cause));
                };
                let warning = |name| {
                    format!(
                        "{id}: its checksum in the lock file does not cover {name}: remove the entry to pin it anew"
                    )
                };
                self.warnings.extend(uncovered.iter().map(warning));
            }
            None => {
                self.checksums.insert(id.clone(), checksum);
                self.has_changed = true;
            }
        }
        Ok(())
    }

    /// Other pins stay: another module or run may have written them meanwhile, or this run may be offline.
    pub fn write(&self) -> Result<()> {
        let Some(path) = self.path.as_ref().filter(|_| self.has_changed) else { return Ok(()) };
        let mut checksums = Self::read(path.clone())?.checksums;
        checksums.extend(self.checksums.clone());
        let entry = |(id, checksum): (&PackageId, &String)| LockedPackage {
            name: id.name.clone(),
            version: id.version.clone(),
            checksum: checksum.clone(),
        };
        toml::to_string(&File { version: FORMAT, package: checksums.iter().map(entry).collect() })
            .map_err(io::Error::other)
            .and_then(|text| replace(path, &format!("{BANNER}{text}")))
            .map_err(|error| Error::in_file(path.display(), error))
    }
}

fn parse(path: &Path, bytes: &[u8]) -> Result<BTreeMap<PackageId, String>> {
    let pin = |entry: LockedPackage| {
        let id = PackageId::new(&entry.name, &entry.version).map_err(|cause| Error::in_file(path.display(), cause))?;
        Ok((id, entry.checksum))
    };
    toml_file::parse::<File>(path, bytes, FORMAT)?.package.into_iter().map(pin).collect()
}

fn replace(path: &Path, text: &str) -> io::Result<()> {
    // A temporary folder, because a temporary file would keep its private permissions.
    let staging = tempfile::tempdir_in(path.parent().unwrap_or(path))?;
    let staged = staging.path().join("lock");
    fs::write(&staged, text)?;
    fs::rename(staged, path)
}
