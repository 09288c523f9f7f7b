//! A run from end to end: load, lower, emit, write.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::rc::Rc;

use crate::config::{Config, ModuleConfig};
use crate::definition::{Definition, Kind};
use crate::emit::{self, Child, Files};
use crate::error::{Error, Result};
use crate::load::{Library, Request};
use crate::lower::{self, Shipped};
use crate::model::Module;
use crate::names::Renames;
use crate::report::Report;
use crate::selection::Selection;
use crate::structure::is_constraint;
use crate::{FhirVersion, Summary, output, whole_crate};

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
    /// Generates the code and writes it. On an error the output folder is left as it was.
    pub fn generate(&self) -> Result<Summary> {
        let (out, run) = self.output()?;
        run.libraries.iter().try_for_each(|library| library.finish(true))?;
        output::write(&out, &run.files)?;
        Ok(run.summary)
    }

    /// Writes nothing, and fails if [`generate`](Self::generate) would change the output folder.
    pub fn check(&self) -> Result<Summary> {
        let (out, run) = self.output()?;
        match &output::stale(&out, &run.files)[..] {
            [] => Ok(run.summary),
            stale => {
                let named = stale.iter().take(5).cloned().collect::<Vec<_>>().join(", ");
                Err(Error::in_file(
                    out.display(),
                    format_args!("stale: generating again would change {} of its files ({named})", stale.len()),
                ))
            }
        }
    }

    /// The output folder, and what belongs into it.
    fn output(&self) -> Result<(PathBuf, Run)> {
        let out = self.out.clone().or_else(|| self.crate_name.as_ref().map(PathBuf::from));
        let out = out.ok_or_else(|| Error::new("no output folder is given: set `--out`, or `out` in fhir.toml"))?;
        let out = self.request.base_dir.join(out);
        if self.modules.iter().any(|module| module.is_core) && !out.ancestors().any(whole_crate::holds_runtime) {
            return Err(Error::new(
                "`core = true` works only inside the crate fhir-profiles, which has the cores already",
            ));
        }
        if self.runtime.is_some() && self.crate_name.is_none() {
            return Err(Error::new("`runtime` is for a whole crate: set `--crate`, or `crate` in fhir.toml"));
        }
        let mut run = self.run()?;
        if let Some(name) = &self.crate_name {
            run.files = whole_crate::around(run.files, name, self, &out, &run.summary)?;
            run.summary.crate_name = Some(name.clone());
        }
        Ok((out, run))
    }

    pub(crate) fn run(&self) -> Result<Run> {
        let mut run = Run::default();
        if !self.request.sources.is_empty() || self.modules.is_empty() {
            run.add_sources(self, &self.request, &self.selection, &[])?;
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
            Error::collect(
                renames.unused().into_iter().map(|what| {
                    Error::new(format_args!("rename of `{what}`: nothing that is generated has this name"))
                }),
            )?;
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
