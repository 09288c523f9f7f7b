//! A declared package that has been opened. Its definitions are parsed one URL at a time.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::{Manifest, PackageId};
use crate::FhirVersion;
use crate::definition::{Definition, Kind, Origin, Package, unversioned};
use crate::error::Result;
use crate::load::batch::{Batch, Unloaded};
use crate::load::release::Claim;
use crate::load::resource::{Found, kind_of};
use crate::load::shelf::Shelf;
use crate::load::{folder, json, label, text};

#[derive(Clone, PartialEq, Eq, Hash)]
struct Key {
    kind: Kind,
    url: String,
}

impl Key {
    fn of(definition: &Definition) -> Self {
        Self { kind: definition.kind, url: definition.url.clone() }
    }
}

pub(super) struct Contents {
    pub package: Rc<Package>,
    pub folder: PathBuf,
    pub needs: Vec<PackageId>,
    pub warnings: Vec<String>,
    pub unloaded: Vec<Unloaded>,
    label: String,
    /// The names of the files that are not parsed yet.
    files: HashMap<Key, Vec<String>>,
    parsed: HashMap<Key, Shelf>,
    /// What the parsed definitions contain.
    contained: HashMap<Key, Rc<Definition>>,
}

impl Contents {
    pub fn open(id: &PackageId, folder: PathBuf, version: FhirVersion) -> Result<Self> {
        let manifest = Manifest::read(&folder)?;
        let left_out = manifest.needs().filter_map(Result::err);
        let mut contents = Self {
            package: Rc::new(Package { name: id.name.clone(), version: manifest.version.clone() }),
            label: label::of_cached(&folder),
            folder,
            needs: manifest.needs().flatten().collect(),
            warnings: left_out.map(|error| format!("{id}: a dependency is left out: {error}")).collect(),
            unloaded: Vec::new(),
            files: HashMap::new(),
            parsed: HashMap::new(),
            contained: HashMap::new(),
        };
        // The package's index is outside its checksum and may be stale, so this reads the files themselves.
        for file in folder::package_files(&contents.folder, &contents.label, &mut contents.warnings)? {
            for key in contents.keys_in(&file.name, &file.path)? {
                contents.files.entry(key).or_default().push(file.name.clone());
            }
        }
        if Claim::of_package(&id.name, manifest.fhir_versions()).is_some_and(|claim| !claim.allows(version)) {
            contents.warnings.push(format!("{id} is not for FHIR {version}: only its terminology is used"));
            contents.files.retain(|key, _| matches!(key.kind, Kind::ValueSet | Kind::CodeSystem));
        }
        Ok(contents)
    }

    /// Every version at this URL, the latest first.
    pub fn at(&mut self, kind: Kind, url: &str) -> Vec<Rc<Definition>> {
        let key = Key { kind, url: url.to_owned() };
        if let Some(names) = self.files.remove(&key) {
            let shelf = self.parse(&names);
            self.parsed.insert(key.clone(), shelf);
        }
        self.parsed.get(&key).into_iter().flat_map(|shelf| shelf.at(kind, url)).cloned().collect()
    }

    pub fn contained(&self, kind: Kind, url: &str) -> Option<Rc<Definition>> {
        self.contained.get(&Key { kind, url: url.to_owned() }).cloned()
    }

    fn keys_in(&mut self, name: &str, path: &Path) -> Result<Vec<Key>> {
        let bytes = folder::read(path)?;
        if let Ok(header) = json::header(&text::decode(&bytes).0, &["resourceType", "url"]) {
            let Some(kind) = header.get("resourceType").and_then(|name| kind_of(name)) else { return Ok(Vec::new()) };
            if let Some(url) = header.get("url") {
                return Ok(vec![Key { kind, url: unversioned(url).to_owned() }]);
            }
        }
        // XML, an old format or a broken file: only reading all of it tells. No lookup can lead to a broken one.
        let mut batch = Batch::new(Origin::Dependency);
        batch.add_file(&format!("{}/{name}", self.label), &bytes, Found::InPackage);
        self.warnings
            .extend(batch.unloaded.iter().map(|unloaded| format!("{}; the file is passed over", unloaded.error)));
        Ok(batch.definitions.iter().map(Key::of).collect())
    }

    fn parse(&mut self, names: &[String]) -> Shelf {
        let mut batch = Batch::new(Origin::Dependency);
        for name in names {
            batch.add_path(&format!("{}/{name}", self.label), &self.folder.join(name), Found::InPackage);
        }
        batch.finish_package();
        batch.stamp(&self.package);
        self.warnings.append(&mut batch.warnings);
        self.unloaded.append(&mut batch.unloaded);
        for definition in batch.contained {
            self.contained.entry(Key::of(&definition)).or_insert_with(|| Rc::new(definition));
        }
        Shelf::new(batch.definitions)
    }
}
