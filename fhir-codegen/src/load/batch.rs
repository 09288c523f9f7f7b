//! The definitions that one source yields, and what it says about itself.

use std::path::PathBuf;
use std::rc::Rc;

use super::legacy::{self, Lifted};
use super::packages::{Manifest, PackageId};
use super::release::Claim;
use super::resource::{self, Found, kind_of};
use super::{contained, duplicates};
use crate::definition::{Definition, Kind, Origin, Package, unversioned};
use crate::document::Node;
use crate::error::{Error, Result};

pub(super) struct Batch {
    origin: Origin,
    pub definitions: Vec<Definition>,
    pub contained: Vec<Definition>,
    pub claims: Vec<Claim>,
    /// The name of the package or guide that this is.
    pub names: Vec<String>,
    pub package: Option<Rc<Package>>,
    pub needs: Vec<PackageId>,
    pub paths: Vec<PathBuf>,
    pub warnings: Vec<String>,
    pub errors: Vec<Error>,
}

impl Batch {
    pub fn new(origin: Origin) -> Self {
        Self {
            origin,
            definitions: Vec::new(),
            contained: Vec::new(),
            claims: Vec::new(),
            names: Vec::new(),
            package: None,
            needs: Vec::new(),
            paths: Vec::new(),
            warnings: Vec::new(),
            errors: Vec::new(),
        }
    }

    /// Keeps any error, so that one run reports every broken file.
    pub fn add_file(&mut self, file: &str, bytes: &[u8], found: Found) {
        let added = resource::read(file, bytes, found)
            .and_then(|root| root.map_or(Ok(()), |root| self.add_resource(file, root, found)));
        self.errors.extend(added.err());
    }

    pub fn add_manifest(&mut self, file: &str, manifest: &Manifest) {
        self.names.push(manifest.name.clone());
        self.package = Some(Rc::new(Package { name: manifest.name.clone(), version: manifest.version.clone() }));
        self.claims.extend(Claim::of_package(file, manifest.fhir_versions()));
        for need in manifest.needs() {
            self.add_need(file, need);
        }
    }

    /// Marks all that was read as part of the package that it turned out to be.
    pub fn stamp(&mut self) {
        for definition in self.definitions.iter_mut().chain(&mut self.contained) {
            definition.package.clone_from(&self.package);
        }
    }

    /// Ends the reading of a package, whose user cannot mend a URL that it uses twice.
    pub fn settle_package(&mut self) {
        let clashes = duplicates::remove(&mut self.definitions);
        self.warnings.extend(clashes.iter().map(|clash| format!("{clash}; the first is used")));
    }

    pub fn append(&mut self, mut other: Self) {
        self.definitions.append(&mut other.definitions);
        self.contained.append(&mut other.contained);
        self.claims.append(&mut other.claims);
        self.names.append(&mut other.names);
        self.needs.append(&mut other.needs);
        self.paths.append(&mut other.paths);
        self.warnings.append(&mut other.warnings);
        self.errors.append(&mut other.errors);
    }

    fn add_need(&mut self, file: &str, need: Result<PackageId>) {
        match need {
            Ok(id) => self.needs.push(id),
            Err(error) => self.warnings.push(format!("{file}: a dependency is left out: {error}")),
        }
    }

    fn add_resource(&mut self, file: &str, mut root: Node, found: Found) -> Result<()> {
        match root.text("resourceType").unwrap_or_default() {
            "Bundle" => {
                let resources = root.take("entry").into_iter().flat_map(|mut entry| entry.take("resource"));
                Error::collect(resources.filter_map(|resource| self.add_resource(file, resource, found).err()))
            }
            "ImplementationGuide" => {
                self.add_guide(file, &root);
                Ok(())
            }
            other if kind_of(other).is_none() => Ok(()),
            _ if self.origin == Origin::Core => self.add_definition(file, Lifted::unchanged(root), found),
            _ => legacy::lift(root)?.into_iter().try_for_each(|lifted| self.add_definition(file, lifted, found)),
        }
    }

    /// SUSHI's output has no manifest: its ImplementationGuide names the dependencies.
    fn add_guide(&mut self, file: &str, guide: &Node) {
        self.names.extend(guide.text("packageId").map(str::to_owned));
        for dependency in guide.all("dependsOn") {
            if let (Some(name), Some(version)) = (dependency.text("packageId"), dependency.text("version")) {
                self.add_need(file, PackageId::new(name, version));
            }
        }
    }

    fn add_definition(&mut self, file: &str, Lifted { root, notes }: Lifted, found: Found) -> Result<()> {
        let resource_type = root.text("resourceType").unwrap_or_default();
        let Some(kind) = kind_of(resource_type) else { return Ok(()) };
        let Some(url) = root.text("url").map(unversioned).filter(|url| !url.trim().is_empty()) else {
            let name = root.text("id").or(root.text("name")).map(|name| format!(" `{name}`")).unwrap_or_default();
            let error = Error::in_file(file, format_args!("the {resource_type}{name} has no `url`"));
            // Packages hold examples of terminology, which needs no URL.
            if found == Found::InPackage && matches!(kind, Kind::ValueSet | Kind::CodeSystem) {
                self.warnings.push(format!("{error} and is passed over"));
                return Ok(());
            }
            return Err(error);
        };
        // A package's manifest speaks for what is in it.
        if found != Found::InPackage {
            self.claims.extend(root.text("fhirVersion").and_then(|version| Claim::of_definition(file, version)));
        }
        let (url, version) = (url.to_owned(), root.text("version").map(str::to_owned));
        let mut definition =
            Definition { kind, url, version, root, file: file.to_owned(), origin: self.origin, package: None, notes };
        self.contained.extend(contained::hoist(&mut definition));
        self.definitions.push(definition);
        Ok(())
    }
}
