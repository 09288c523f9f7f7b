//! Loads, lowers and emits each module of a `Config`.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use crate::config::{Config, ModuleConfig};
use crate::definition::{Definition, Kind};
use crate::emit::{self, Child, Files};
use crate::error::{Error, Result};
use crate::load::{Library, Request};
use crate::lower::{self, Shipped};
use crate::model::Module;
use crate::renames::Renames;
use crate::report::Report;
use crate::selection::Selection;
use crate::structure::is_constraint;
use crate::{FhirVersion, Summary};

/// What a run has made so far.
#[derive(Default)]
pub(crate) struct Run {
    pub files: Files,
    pub summary: Summary,
    pub libraries: Vec<Library>,
    cores: BTreeMap<FhirVersion, (Rc<Module>, Shipped)>,
    faults: Vec<Error>,
}

impl Config {
    pub(crate) fn run(&self) -> Result<Run> {
        let mut run = Run::default();
        if !self.request.sources.is_empty() || self.modules.is_empty() {
            run.add_sources(self, &self.request, &self.selection, &[])?;
        } else if !self.selection.is_empty() {
            return Err(Error::new(
                "`include`, `exclude` and `rename` do not reach into modules: set them in a [[module]]",
            ));
        }
        for config in &self.modules {
            if config.is_core {
                run.add_core(self, config)?;
                continue;
            }
            if !config.sources.is_empty() {
                let dependencies = [&config.dependencies[..], &self.request.dependencies].concat();
                let fhir_version = config.fhir_version.or(self.request.fhir_version);
                let request =
                    Request { sources: config.sources.clone(), dependencies, fhir_version, ..self.request.clone() };
                run.add_sources(self, &request, &config.selection, &config.path)?;
            }
        }
        for folder in self.modules.iter().flat_map(|module| (0..=module.path.len()).map(|depth| &module.path[..depth]))
        {
            let index = [folder, &["mod.rs".to_owned()]].concat().join("/");
            if let Entry::Vacant(index) = run.files.entry(index) {
                index.insert(emit::parent_module(&self.children_of(folder))?);
            }
        }
        run.libraries.iter().try_for_each(|library| library.finish(false))?;
        Error::collect(std::mem::take(&mut run.faults))?;
        Ok(run)
    }

    fn children_of(&self, folder: &[String]) -> Vec<Child> {
        let names: BTreeSet<&String> =
            self.modules.iter().filter_map(|module| module.path.strip_prefix(folder)?.first()).collect();
        let child = |name: &String| {
            let own =
                self.modules.iter().find(|module| module.path.strip_prefix(folder) == Some(std::slice::from_ref(name)));
            let doc =
                own.and_then(|own| own.doc.clone()).unwrap_or_else(|| format!("The generated types of `{name}`."));
            Child { name: name.clone(), doc, feature: own.and_then(|own| own.feature.clone()) }
        };
        names.into_iter().map(child).collect()
    }
}

impl Run {
    /// Loads sources, and lowers those that are selected.
    pub fn lower(&mut self, request: &Request, selection: &Selection) -> Result<(Module, Library)> {
        if request.sources.is_empty() {
            return Err(Error::new(
                "no source is given: name a package, folder or file, or set `sources` in fhir.toml",
            ));
        }
        let library = Library::load(request)?;
        let (selected, renames) = (selection.apply(library.sources())?, Renames::new(&selection.renames)?);
        let (module, _) = lower::module(&library, &self.core_of(&library).1, &selected, &renames, &[]);
        if module.failed.is_empty() {
            renames.check_all_used()?;
        }
        Ok((module, library))
    }

    /// The base types of the library's release, which are lowered once.
    pub fn core_of(&mut self, library: &Library) -> &(Rc<Module>, Shipped) {
        self.cores.entry(library.fhir_version()).or_insert_with(|| {
            let (module, shipped) = lower::core(&library.without_sources());
            (Rc::new(module), shipped)
        })
    }

    fn add_sources(
        &mut self,
        config: &Config,
        request: &Request,
        selection: &Selection,
        path: &[String],
    ) -> Result<()> {
        let (module, library) = self.lower(request, selection)?;
        self.summary.warnings.extend(library.warnings());
        self.libraries.push(library);
        self.add(config, &module, path, false, config.children_of(path))
    }

    /// A release: its base types, and below them its extensions, profiles and operations.
    fn add_core(&mut self, config: &Config, own: &ModuleConfig) -> Result<()> {
        let library = Library::core_only(own.fhir_version.unwrap_or_default())?;
        let release = library.fhir_version().module();
        let (base, mut shipped) = self.core_of(&library).clone();
        let (selected, renames) = (own.selection.apply(library.core())?, Renames::new(&own.selection.renames)?);
        let part_of = |definition: &Definition| match definition.kind {
            Kind::Structure if !is_constraint(definition) => "",
            Kind::Structure if definition.root.text("type") == Some("Extension") => "extensions",
            Kind::Structure => "profiles",
            Kind::Operation => "operations",
            Kind::ValueSet | Kind::CodeSystem => "",
        };
        let mut children = Vec::new();
        for part in ["extensions", "profiles", "operations"] {
            let definitions: Vec<Rc<Definition>> =
                selected.iter().filter(|definition| part_of(definition) == part).cloned().collect();
            let (module, with_it) = lower::module(&library, &shipped, &definitions, &renames, &[release, part]);
            // An operation is there when the resources that it needs are.
            let feature = (part != "operations").then(|| format!("{release}-{part}"));
            self.add(config, &module, &[&own.path[..], &[part.to_owned()]].concat(), feature.is_none(), Vec::new())?;
            children.push(Child {
                name: part.to_owned(),
                doc: format!("The {part} that this release defines."),
                feature,
            });
            if part == "extensions" {
                shipped = with_it;
            }
        }
        self.add(config, &base, &own.path, true, children)
    }

    fn add(
        &mut self,
        config: &Config,
        module: &Module,
        path: &[String],
        gated: bool,
        children: Vec<Child>,
    ) -> Result<()> {
        let report = Report::of(module);
        self.faults.extend(module.failed.iter().filter(|_| !config.keep_going).map(|(_, error)| error.clone()));
        for item in module.items.iter().filter(|_| config.strict) {
            let fault = |own: &crate::model::Unenforced| {
                Error::at(&item.definition.file, &own.element, format_args!("unenforced {}: {}", own.rule, own.reason))
            };
            self.faults.extend(item.unenforced.iter().map(fault));
        }
        let mut files = emit::module(module, gated, &children)?;
        if let Some(child) = children.iter().find(|child| files.contains_key(&format!("{}.rs", child.name))) {
            return Err(Error::new(format_args!(
                "the module `{}` has the name of a type's module: rename one",
                child.name
            )));
        }
        files.insert("report.json".to_owned(), report.json());
        self.files.extend(files.into_iter().map(|(name, text)| ([path, &[name]].concat().join("/"), text)));
        self.summary.add(path, &report, module.codes.len());
        Ok(())
    }
}
