//! The definitions that one source yields, and what it says about itself.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::instance::Instance;
use super::legacy::{self, Lifted};
use super::packages::{Given, Manifest, PackageId};
use super::release::Claim;
use super::resource::{self, Extras, Found, kind_of};
use super::{contained, cores, duplicates};
use crate::definition::{Definition, GlobalProfile, Kind, Origin, Package, unversioned};
use crate::document::Node;
use crate::error::{Error, Result};
use crate::terminology::is_saved_expansion;

/// A file or definition that could not be loaded, and that the rest can do without.
#[derive(Clone)]
pub(crate) struct Unloaded {
    /// The name of the file, where no URL could be read.
    pub url: String,
    pub error: Error,
}

/// A SearchParameter or a CapabilityStatement.
pub(crate) struct SearchDefinition {
    pub file: String,
    pub root: Node,
}

pub(super) struct Batch {
    origin: Origin,
    pub extras: Extras,
    pub instances: Vec<Instance>,
    pub searches: Vec<SearchDefinition>,
    pub definitions: Vec<Definition>,
    pub contained: Vec<Definition>,
    /// It has a resource, if only one that is no definition.
    pub has_resources: bool,
    pub global_profiles: Vec<GlobalProfile>,
    /// Those of the ImplementationGuides in a package, by their `packageId`. One may be a mere example.
    packaged_globals: Vec<(String, GlobalProfile)>,
    pub claims: Vec<Claim>,
    /// The package or guide that this is. A folder may hold several guides.
    pub packages: Vec<Given>,
    pub needs: Vec<PackageId>,
    pub paths: Vec<PathBuf>,
    pub warnings: Vec<String>,
    pub unloaded: Vec<Unloaded>,
}

impl Batch {
    pub fn new(origin: Origin) -> Self {
        Self {
            origin,
            extras: Extras::default(),
            instances: Vec::new(),
            searches: Vec::new(),
            definitions: Vec::new(),
            contained: Vec::new(),
            has_resources: false,
            global_profiles: Vec::new(),
            packaged_globals: Vec::new(),
            claims: Vec::new(),
            packages: Vec::new(),
            needs: Vec::new(),
            paths: Vec::new(),
            warnings: Vec::new(),
            unloaded: Vec::new(),
        }
    }

    /// Another for a part of the same source.
    pub fn sibling(&self) -> Self {
        Self { extras: self.extras, ..Self::new(self.origin) }
    }

    /// `file` is how messages name it.
    pub fn add_path(&mut self, file: &str, path: &Path, found: Found) {
        match std::fs::read(path) {
            Ok(bytes) => self.add_file(file, &bytes, found),
            Err(error) => self.unloaded.push(Unloaded { url: file.to_owned(), error: Error::in_file(file, error) }),
        }
    }

    /// Keeps any error, so that one run reports every broken file.
    pub fn add_file(&mut self, file: &str, bytes: &[u8], found: Found) {
        if self.extras.instances {
            self.instances.extend(Instance::read(bytes, found));
        }
        match resource::read(file, bytes, found, self.extras, &mut self.warnings) {
            Ok(Some(root)) => self.add_resource(file, root, found),
            Ok(None) => {
                let is_loose = matches!(found, Found::ByName | Found::InFolder);
                self.has_resources = self.has_resources || (is_loose && resource::is_resource(bytes));
            }
            Err(error) => self.add_unloaded(file, resource::stated_url(bytes), error),
        }
    }

    pub fn add_manifest(&mut self, file: &str, manifest: &Manifest) {
        self.has_resources = true;
        self.add_package(&manifest.name, &manifest.version);
        self.claims.extend(Claim::of_package(file, manifest.fhir_versions()));
        for need in manifest.needs() {
            self.add_need(file, need);
        }
    }

    /// Marks all that was read as part of a package.
    pub fn stamp(&mut self, package: &Rc<Package>) {
        for definition in self.definitions.iter_mut().chain(&mut self.contained) {
            definition.package = Some(Rc::clone(package));
        }
    }

    /// Ends the reading of one source: its definitions and dependencies are those of the package that it named.
    pub fn finish_source(&mut self) {
        self.packages.iter_mut().for_each(|given| given.needs.clone_from(&self.needs));
        if let Some(first) = self.packages.first().map(|given| Rc::clone(&given.package))
            && self.packages.iter().all(|given| given.package.name == first.name)
        {
            self.stamp(&first);
        }
    }

    /// Ends the reading of a package, whose user cannot mend a URL that it uses twice.
    pub fn finish_package(&mut self) {
        let is_own = |(name, _): &(String, _)| self.packages.iter().any(|given| given.package.name == *name);
        self.global_profiles.extend(self.packaged_globals.drain(..).filter(is_own).map(|(_, global)| global));
        let clashes = duplicates::remove(&mut self.definitions, false);
        self.warnings.extend(clashes.iter().map(|clash| format!("{}; the first is used", clash.description)));
    }

    /// Ends the reading of the sources. Nothing says which of two conflicting definitions is meant, so neither is kept.
    pub fn drop_conflicts(&mut self, keeps_versions: bool) {
        for clash in duplicates::remove(&mut self.definitions, keeps_versions) {
            self.definitions.retain(|definition| definition.kind != clash.kind || definition.url != clash.url);
            self.unloaded.push(Unloaded { url: clash.url, error: Error::new(clash.description) });
        }
    }

    pub fn append(&mut self, mut other: Self) {
        self.definitions.append(&mut other.definitions);
        self.contained.append(&mut other.contained);
        self.searches.append(&mut other.searches);
        self.instances.append(&mut other.instances);
        self.has_resources |= other.has_resources;
        self.global_profiles.append(&mut other.global_profiles);
        self.packaged_globals.append(&mut other.packaged_globals);
        self.claims.append(&mut other.claims);
        self.packages.append(&mut other.packages);
        self.needs.append(&mut other.needs);
        self.paths.append(&mut other.paths);
        self.warnings.append(&mut other.warnings);
        self.unloaded.append(&mut other.unloaded);
    }

    fn add_unloaded(&mut self, file: &str, url: Option<String>, error: Error) {
        self.unloaded.push(Unloaded { url: url.as_deref().map_or(file, unversioned).to_owned(), error });
    }

    fn add_package(&mut self, name: &str, version: &str) {
        let package = Rc::new(Package { name: name.to_owned(), version: version.to_owned() });
        self.packages.push(Given { package, needs: Vec::new() });
    }

    fn add_need(&mut self, file: &str, need: Result<PackageId>) {
        match need {
            Ok(id) => self.needs.push(id),
            Err(error) => self.warnings.push(format!("{file}: a dependency is left out: {error}")),
        }
    }

    fn add_resource(&mut self, file: &str, mut root: Node, found: Found) {
        self.has_resources = true;
        match root.text("resourceType").unwrap_or_default() {
            "Bundle" => {
                let resources = root.take("entry").into_iter().flat_map(|mut entry| entry.take("resource"));
                resources.for_each(|resource| self.add_resource(file, resource, found));
            }
            "ImplementationGuide" => self.add_guide(file, &root, found),
            "Questionnaire" if self.extras.questionnaires => self.add_questionnaire(file, root, found),
            other if self.extras.searches && resource::SEARCHES.contains(&other) => {
                self.searches.push(SearchDefinition { file: file.to_owned(), root });
            }
            other if kind_of(other).is_none() => {}
            "ValueSet" if found == Found::InFolder && is_saved_expansion(&root) => {}
            _ => {
                let url = root.text("url").filter(|url| !url.trim().is_empty()).map(str::to_owned);
                let added = legacy::lift(root, || cores::of(crate::FhirVersion::R4))
                    .and_then(|all| all.into_iter().try_for_each(|lifted| self.add_definition(file, lifted, found)));
                if let Err(error) = added {
                    self.add_unloaded(file, url, error);
                }
            }
        }
    }

    fn add_questionnaire(&mut self, file: &str, root: Node, found: Found) {
        let url = root.text("url").map(str::to_owned);
        if let Err(error) = self.add_definition(file, Lifted::unchanged(root), found) {
            self.add_unloaded(file, url, error);
        }
    }

    /// SUSHI's output has no manifest: its ImplementationGuide names the dependencies.
    fn add_guide(&mut self, file: &str, guide: &Node, found: Found) {
        let globals = guide.all("global").filter_map(|global| {
            Some(GlobalProfile { resource_type: global.text("type")?.into(), profile: global.text("profile")?.into() })
        });
        if found == Found::InPackage {
            let name = guide.text("packageId").unwrap_or_default();
            return self.packaged_globals.extend(globals.map(|global| (name.to_owned(), global)));
        }
        self.global_profiles.extend(globals);
        if let Some(name) = guide.text("packageId") {
            self.add_package(name, guide.text("version").unwrap_or_default());
        }
        for dependency in guide.all("dependsOn") {
            if let (Some(name), Some(version)) = (dependency.text("packageId"), dependency.text("version")) {
                self.add_need(file, PackageId::new(name, version));
            }
        }
    }

    fn add_definition(&mut self, file: &str, Lifted { root, notes }: Lifted, found: Found) -> Result<()> {
        let resource_type = root.text("resourceType").unwrap_or_default();
        let form = (resource_type == "Questionnaire").then_some(Kind::Questionnaire);
        let Some(kind) = kind_of(resource_type).or(form) else { return Ok(()) };
        let Some(url) = root.text("url").map(unversioned).filter(|url| !url.trim().is_empty()) else {
            let name = root.text("id").or(root.text("name")).map(|name| format!(" `{name}`")).unwrap_or_default();
            let error = Error::in_file(file, format_args!("the {resource_type}{name} has no `url`"));
            // Packages hold examples of terminology and of forms, which need no URL.
            let is_packaged = matches!(found, Found::InPackage | Found::AsExample);
            if is_packaged && matches!(kind, Kind::ValueSet | Kind::CodeSystem | Kind::Questionnaire) {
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
        let root = root.into();
        let mut definition =
            Definition { kind, url, version, root, file: file.to_owned(), origin: self.origin, package: None, notes };
        self.contained.extend(contained::hoist(&mut definition));
        self.definitions.push(definition);
        Ok(())
    }
}
