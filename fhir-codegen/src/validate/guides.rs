//! The loaded definitions, each of which is lowered when it is first asked for.

use std::cell::OnceCell;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use fhir_runtime::__private::{CodeSet, Shape};
use fhir_runtime::dynamic::{self, Remark, SystemFacts};

use super::arena::Arena;
use super::keeper::Line;
use super::tables::Tables;
use super::{review, systems};
use crate::definition::{Definition, GlobalProfile, Kind, Lookup, Origin};
use crate::document::Node;
use crate::error::{Error, Result};
use crate::load::{self, Instance, Library, Request, SearchDefinition};
use crate::lower::GrowingCore;
use crate::model::Key;
use crate::selection::{is_named, names, suggestion};
use crate::structure::{Structures, is_constraint};
use crate::terminology::{CodeQuery, Terminology};
use crate::{Config, FhirVersion};

pub(super) struct Guides {
    /// One for each module of the settings, and never none. The first that has a URL answers for it.
    guides: Vec<Guide>,
    core: GrowingCore,
    core_tables: Tables,
    /// Placeholders, by name.
    resources: BTreeMap<String, &'static Shape>,
    keep_going: bool,
    searches: OnceCell<Vec<SearchDefinition>>,
    /// Definitions that the data named, and that could not be used.
    failures: Vec<Error>,
    warnings: BTreeSet<String>,
}

struct Guide {
    library: Library,
    tables: Tables,
}

impl Guides {
    /// `line` leads to the result.
    pub fn load(config: &Config, arena: Arena, line: &Line<Self>) -> Result<Self> {
        let mut warnings = BTreeSet::new();
        let libraries = libraries(config, &mut warnings)?;
        let (mut core, mut core_tables) = (GrowingCore::of(&libraries[0]), Tables::new(arena));
        let placeholder = |name: &str| {
            let (line, wanted) = (line.clone(), name.to_owned());
            let whole = move || {
                let wanted = wanted.clone();
                line.ask(move |guides| guides.core_resource(&wanted)).ok().flatten()
            };
            (name.to_owned(), core_tables.placeholder(name, whole))
        };
        let resources: BTreeMap<_, _> =
            core.resources().filter_map(|it| it.root.text("type")).map(placeholder).collect();
        core_tables.set_resources(resources.values().copied());
        core.take_new_modules().iter().for_each(|module| core_tables.add(module));
        let guides = libraries.into_iter().map(|library| Guide { library, tables: core_tables.clone() }).collect();
        Ok(Self {
            guides,
            core,
            core_tables,
            resources,
            keep_going: config.keep_going,
            searches: OnceCell::new(),
            failures: Vec::new(),
            warnings,
        })
    }

    pub fn fhir_version(&self) -> FhirVersion {
        self.guides[0].library.fhir_version()
    }

    /// The core's, by name.
    pub fn resources(&self) -> BTreeMap<String, &'static Shape> {
        self.resources.clone()
    }

    fn core_resource(&mut self, name: &str) -> Option<&'static Shape> {
        let definition = self.core.resources().find(|it| it.root.text("type") == Some(name))?.clone();
        self.core.add(&definition);
        self.add_tables_of_core();
        self.core_tables.shape(&Key::of(&definition, ""))
    }

    /// Gives all guides the tables of what the core has grown by.
    fn add_tables_of_core(&mut self) {
        for module in self.core.take_new_modules() {
            self.core_tables.add(&module);
            self.guides.iter_mut().for_each(|guide| guide.tables.share(&self.core_tables, &module));
        }
    }

    /// A type of resource that a source defines.
    pub fn custom_resource(&mut self, name: &str) -> Option<&'static Shape> {
        let is_it = |found: &&Rc<Definition>| {
            found.kind == Kind::Structure
                && !is_constraint(found)
                && found.root.text("kind") == Some("resource")
                && found.root.text("type").and_then(|name| name.rsplit('/').next()) == Some(name)
        };
        self.first(|library| library.sources().iter().find(is_it).cloned())
    }

    pub fn structure(&mut self, url: &str) -> Option<&'static Shape> {
        self.first(|library| Structures::new(library).find(url))
    }

    fn first(&mut self, find: impl Fn(&Library) -> Option<Rc<Definition>>) -> Option<&'static Shape> {
        let (index, definition) =
            self.guides.iter().enumerate().find_map(|(index, guide)| Some((index, find(&guide.library)?)))?;
        self.shape(index, &definition).unwrap_or_else(|error| {
            self.failures.push(error);
            None
        })
    }

    /// As `Definitions::code_system`.
    pub fn code_system(&self, canonical: &str) -> Option<&'static CodeSet> {
        let (url, version) = canonical.split_once('|').map_or((canonical, None), |(url, version)| (url, Some(version)));
        let known =
            |Guide { library, .. }: &Guide| Terminology::new(library).known_system(url, &library.given_definitions());
        let system = self.guides.iter().find_map(known)?;
        let codes = match version {
            None => &system.usual,
            Some("*") => system.versions.first()?,
            Some(_) => system.versions.iter().find(|known| known.definition.version.as_deref() == version)?,
        };
        Some(self.guides[0].tables.code_set(codes))
    }

    /// One version of a profile, as `url|version`.
    pub fn structure_of_version(&mut self, canonical: &str) -> Option<&'static Shape> {
        // The checker looks at the version of what is found.
        self.first(|library| library.find(Kind::Structure, canonical))
    }

    /// All codes of a value set.
    pub fn value_set(&mut self, canonical: &str) -> Option<&'static CodeSet> {
        let expand = |guide: &Guide| Terminology::new(&guide.library).expand_for_rule(canonical).ok();
        Some(self.guides[0].tables.code_set(&*self.guides.iter().find_map(expand)?))
    }

    pub fn system(&mut self, url: &str) -> Option<&'static SystemFacts> {
        Some(self.guides[0].tables.keep(self.guides.iter().find_map(|guide| systems::facts(&guide.library, url))?))
    }

    /// What is wrong with a conformance resource, which is given in JSON.
    pub fn review(&self, json: &str) -> Vec<Remark> {
        let Some(resource) = load::parse(json) else { return Vec::new() };
        let has_parent = |guide: &&Guide| {
            resource.text("baseDefinition").is_some_and(|url| guide.library.find(Kind::Structure, url).is_some())
        };
        let guide = self.guides.iter().find(has_parent).unwrap_or(&self.guides[0]);
        review::remarks(&guide.library, &self.searches, &resource)
    }

    /// As `Expansions::validate_codes`.
    pub fn validate_codes(&self, queries: &[CodeQuery]) -> Vec<Option<bool>> {
        let library = &self.guides[0].library;
        library.expansions().map(|expansions| expansions.validate_codes(library, queries)).unwrap_or_default()
    }

    pub fn instances(&self) -> Vec<Instance> {
        self.guides.iter().flat_map(|guide| guide.library.instances()).cloned().collect()
    }

    pub fn global_profiles(&self) -> Vec<GlobalProfile> {
        self.guides.iter().flat_map(|guide| guide.library.global_profiles()).cloned().collect()
    }

    /// The profile that a user names.
    pub fn profile(&mut self, name: &str) -> Result<&'static Shape> {
        let (index, definition) = self.named(name)?;
        self.shape(index, &definition)?.ok_or_else(|| {
            let cause = "constrains a primitive or an abstract type, so a document cannot be checked against it alone";
            Error::new(format_args!("the profile {} {cause}", definition.url))
        })
    }

    /// The profile that a guide names for one of its examples. `None` if it is no profile of a resource, such as an
    /// extension that the example shows.
    pub fn profile_of_example(&mut self, canonical: &str) -> Result<Option<&'static Shape>> {
        let (index, definition) = self.named(canonical)?;
        if definition.root.text("kind") == Some("resource") { self.shape(index, &definition) } else { Ok(None) }
    }

    fn named(&self, name: &str) -> Result<(usize, Rc<Definition>)> {
        let libraries = || self.guides.iter().map(|guide| &guide.library).enumerate();
        if let Some(found) = libraries().find_map(|(index, it)| Some((index, it.find(Kind::Structure, name)?))) {
            return Ok(found);
        }
        if let Some(found) = libraries().find_map(|(index, it)| Some((index, questionnaire(it, name)?))) {
            return Ok(found);
        }
        let shelves = libraries().map(|(index, library)| (index, library.sources()));
        let shelves: Vec<_> = shelves.chain([(0, self.guides[0].library.core())]).collect();
        let is_structure = |definition: &&Rc<Definition>| definition.kind == Kind::Structure;
        for (index, shelf) in &shelves {
            let found: Vec<_> = shelf.iter().filter(is_structure).filter(|it| is_named(it, name)).collect();
            let urls: BTreeSet<&str> = found.iter().map(|definition| &*definition.url).collect();
            match found.first() {
                Some(_) if urls.len() > 1 => {
                    let urls = Vec::from_iter(urls).join(", ");
                    return Err(Error::new(format_args!("`{name}` names several profiles, so give a URL: {urls}")));
                }
                Some(definition) => return Ok((*index, Rc::clone(definition))),
                None => {}
            }
        }
        let known = shelves.iter().flat_map(|(_, shelf)| shelf.iter().filter(is_structure));
        let advice = match self.guides[0].library.sources() {
            [] => "; name the guide that has it with `--source`".to_owned(),
            _ => suggestion(name, known.flat_map(|definition| names(definition))),
        };
        Err(Error::new(format_args!("no profile has the URL, name or id `{name}`{advice}")))
    }

    /// `None` if the definition has no struct.
    fn shape(&mut self, guide: usize, definition: &Rc<Definition>) -> Result<Option<&'static Shape>> {
        let key = Key::of(definition, "");
        if let Some(shape) = self.guides[guide].tables.shape(&key) {
            return Ok(Some(shape));
        }
        // Each is lowered on the bare core, so that the order of the questions changes nothing.
        let module = self.core.module(&self.guides[guide].library, definition);
        self.add_tables_of_core();
        let tables = &mut self.guides[guide].tables;
        tables.add(&module);
        match tables.shape(&key) {
            None => Error::collect(module.failed.into_iter().map(|(_, error)| error)).map(|()| None),
            shape => Ok(shape),
        }
    }

    /// Whether a definition that was used, a source or the core has an invariant or a slice of this name. A placeholder
    /// answers for the rules that are built into the checker.
    pub fn has_rule(&self, name: &str) -> bool {
        let is_in_element = |element: &Node| match name.strip_prefix("slice:") {
            Some(slice) => element.text("sliceName") == Some(slice),
            None => element.all("constraint").any(|constraint| constraint.text("key") == Some(name)),
        };
        let is_in_definition = |definition: &Rc<Definition>| {
            let lists = ["differential", "snapshot"].into_iter().filter_map(|list| definition.root.one(list));
            lists.flat_map(|list| list.all("element")).any(is_in_element)
        };
        self.guides.iter().any(|Guide { library, tables }| {
            library.sources().iter().chain(library.core()).any(is_in_definition)
                || tables.profiles().any(|profile| dynamic::has_rule(profile, name))
        }) || self.resources.get("Parameters").is_some_and(|any| dynamic::has_rule(any, name))
    }

    /// The warnings so far. It fails if a definition that was needed could not be loaded or used.
    pub fn finish(&self) -> Result<Vec<String>> {
        self.guides.iter().try_for_each(|guide| guide.library.finish(false))?;
        if !self.keep_going {
            Error::collect(self.failures.iter().cloned()).map_err(Error::suggest_keep_going)?;
        }
        let mut warnings = self.warnings.clone();
        warnings.extend(self.failures.iter().map(Error::to_string));
        for Guide { library, .. } in &self.guides {
            warnings.extend(library.warnings());
            warnings.extend(library.unloaded().iter().map(|unloaded| unloaded.error.to_string()));
        }
        Ok(warnings.into_iter().collect())
    }
}

/// The Questionnaire at a URL, which as a profile stands for its completed responses.
fn questionnaire(library: &Library, url: &str) -> Option<Rc<Definition>> {
    let is_it = |found: &&Instance| found.resource_type == "Questionnaire" && found.url.as_deref() == Some(url);
    let found = library.instances().iter().find(is_it)?;
    Some(Rc::new(Definition {
        kind: Kind::Questionnaire,
        url: url.to_owned(),
        version: found.version.clone(),
        root: load::parse(&found.text)?.into(),
        file: url.to_owned(),
        origin: Origin::Source,
        package: None,
        notes: Vec::new(),
    }))
}

/// The sources of the top level and of each module, as far as they are of one release.
fn libraries(config: &Config, warnings: &mut BTreeSet<String>) -> Result<Vec<Library>> {
    let top = &config.request;
    let mut requests = Vec::from_iter((!top.sources.is_empty() || !top.shipped.is_empty()).then(|| top.clone()));
    requests.extend(config.modules.iter().filter(|module| !module.is_core && !module.sources.is_empty()).map(
        |module| Request {
            sources: module.sources.clone(),
            dependencies: [&module.dependencies[..], &top.dependencies].concat(),
            shipped: Vec::new(),
            fhir_version: module.fhir_version.or(top.fhir_version),
            ..top.clone()
        },
    ));
    if requests.is_empty() && !top.dependencies.is_empty() {
        requests.push(Request { sources: top.dependencies.clone(), dependencies: Vec::new(), ..top.clone() });
    }
    let (mut libraries, mut release) = (Vec::new(), top.fhir_version);
    for request in requests {
        let library = Library::load(&Request { keeps_instances: true, questionnaires: false, ..request.clone() })?;
        let (wanted, found) = (*release.get_or_insert(library.fhir_version()), library.fhir_version());
        if wanted == found {
            libraries.push(library);
        } else {
            warnings
                .insert(format!("{} is left out: it is for FHIR {found}, and this run for {wanted}", request.name()));
        }
    }
    if libraries.is_empty() {
        libraries.push(Library::core_with_expansions(release.unwrap_or_default(), top)?);
    }
    Ok(libraries)
}
