//! Loads, lowers and emits each module of a `Config`.

mod sharing;

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use crate::config::{Config, ModuleConfig};
use crate::definition::{Definition, Kind};
use crate::emit::{self, Child, Files};
use crate::error::{Error, Result};
use crate::load::{Library, Request};
use crate::lower::{self, Shipped};
use crate::model::{Feature, Module, Unenforced};
use crate::renames::Renames;
use crate::report::Report;
use crate::search::{self, Searches};
use crate::selection::Selection;
use crate::structure::is_constraint;
use crate::{FhirVersion, Summary};
use sharing::{Planned, Sharing};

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
        let (mut run, plan) = (Run::default(), self.plan()?);
        for core in self.modules.iter().filter(|module| module.is_core) {
            run.add_core(self, core)?;
        }
        let mut sharing = Sharing::new(&plan);
        for (index, Planned { path, .. }) in plan.iter().enumerate() {
            let lowered = sharing.module(&mut run, index)?;
            run.add(self, &lowered.module, path, false, self.children_of(path), lowered.searches.as_ref())?;
        }
        run.summary.warnings.extend(sharing.unused());
        for folder in self.modules.iter().flat_map(|module| (0..=module.path.len()).map(|depth| &module.path[..depth]))
        {
            let index = [folder, &["mod.rs".to_owned()]].concat().join("/");
            if let Entry::Vacant(index) = run.files.entry(index) {
                index.insert(emit::parent_module(&self.children_of(folder))?);
            }
        }
        if !self.modules.iter().any(|module| module.is_core) {
            emit::revision::require(&mut run.files);
        }
        run.libraries.iter().try_for_each(|library| library.finish(false))?;
        let warnings = run.libraries.iter().flat_map(Library::warnings);
        Error::collect(std::mem::take(&mut run.faults)).map_err(|error| error.with_warnings(warnings))?;
        Ok(run)
    }

    /// The modules that have sources, the output's root among them.
    fn plan(&self) -> Result<Vec<Planned<'_>>> {
        let mut plan = Vec::new();
        if !self.request.sources.is_empty() || self.modules.is_empty() {
            plan.push(Planned { path: &[], request: self.request.clone(), selection: &self.selection });
        } else if !self.selection.is_empty() {
            return Err(Error::new(
                "`include`, `exclude` and `rename` do not reach into modules: set them in a [[module]]",
            ));
        }
        for module in self.modules.iter().filter(|module| !module.is_core && !module.sources.is_empty()) {
            let dependencies = [&module.dependencies[..], &self.request.dependencies].concat();
            let fhir_version = module.fhir_version.or(self.request.fhir_version);
            let (sources, search, questionnaires) = (module.sources.clone(), module.search, module.questionnaires);
            let request =
                Request { sources, dependencies, fhir_version, search, questionnaires, ..self.request.clone() };
            plan.push(Planned { path: &module.path, request, selection: &module.selection });
        }
        Ok(plan)
    }

    fn children_of(&self, folder: &[String]) -> Vec<Child> {
        let names: BTreeSet<&String> =
            self.modules.iter().filter_map(|module| module.path.strip_prefix(folder)?.first()).collect();
        let child = |name: &String| {
            let module =
                self.modules.iter().find(|module| module.path.strip_prefix(folder) == Some(std::slice::from_ref(name)));
            let doc = module
                .and_then(|module| module.doc.clone())
                .unwrap_or_else(|| format!("The generated types of `{name}`."));
            Child { name: name.clone(), doc, feature: module.and_then(|module| module.feature.clone()) }
        };
        names.into_iter().map(child).collect()
    }
}

impl Run {
    /// Loads sources, and lowers those that are selected. No type is shared, so the module has all that they reach.
    pub fn lower(&mut self, request: &Request, selection: &Selection) -> Result<(Module, Library)> {
        let library = load(request)?;
        let (selected, renames) = (selection.apply(library.sources())?, Renames::new(selection)?);
        let (mut module, _) = lower::module(&library, &self.core_of(&library).1, &selected, &renames, &[]);
        add_unloaded(&mut module, &library);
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

    /// A release's base types, or else its extensions, profiles and operations.
    fn add_core(&mut self, config: &Config, core: &ModuleConfig) -> Result<()> {
        let library = Library::core_only(core.fhir_version.unwrap_or_default())?;
        let release = library.fhir_version().module();
        if core.is_base {
            let code_systems = emit::code_systems(&lower::code_systems(&library, library.core()));
            self.files.insert(format!("{}/{}", core.path.join("/"), emit::CODE_SYSTEMS), code_systems);
            let module = lower::core_for_output(&library);
            return self.add(config, &module, &core.path, true, Vec::new(), Some(&search::of_core(&module)?));
        }
        let mut shipped = self.core_of(&library).1.clone();
        let (selected, renames) = (core.selection.apply(library.core())?, Renames::new(&core.selection)?);
        let part_of = |definition: &Definition| match definition.kind {
            Kind::Structure if !is_constraint(definition) => "",
            Kind::Structure if definition.root.text("type") == Some("Extension") => "extensions",
            Kind::Structure => "profiles",
            Kind::Operation => "operations",
            Kind::ValueSet | Kind::CodeSystem | Kind::Questionnaire => "",
        };
        let mut children = Vec::new();
        for part in ["extensions", "profiles", "operations"] {
            let definitions: Vec<Rc<Definition>> =
                selected.iter().filter(|definition| part_of(definition) == part).cloned().collect();
            let (module, with_it) = lower::module(&library, &shipped, &definitions, &renames, &[release, part]);
            // An operation is there when the resources that it needs are.
            let feature = (part != "operations").then(|| format!("{release}-{part}"));
            self.add(
                config,
                &module,
                &[&core.path[..], &[part.to_owned()]].concat(),
                feature.is_none(),
                Vec::new(),
                None,
            )?;
            children.push(Child {
                name: part.to_owned(),
                doc: format!("The {part} that this release defines."),
                feature,
            });
            if part == "extensions" {
                shipped = with_it;
            }
        }
        self.files.insert(format!("{}/mod.rs", core.path.join("/")), emit::release_module(release, &children)?);
        Ok(())
    }

    fn add(
        &mut self,
        config: &Config,
        module: &Module,
        path: &[String],
        gated: bool,
        mut children: Vec<Child>,
        searches: Option<&Searches>,
    ) -> Result<()> {
        let mut report = Report::of(module);
        if let Some(searches) = searches {
            self.add_searches(config, searches, path, &mut children, &mut report)?;
        }
        if !config.keep_going {
            let failures = Error::collect(module.failed.iter().map(|(_, error)| error.clone()));
            self.faults.extend(failures.err().map(Error::suggest_keep_going));
        }
        for item in module.items.iter().filter(|_| config.strict) {
            let fault = |rule: &Unenforced| {
                Error::at(
                    &item.definition.file,
                    &rule.element,
                    format_args!("unenforced {}: {}", rule.rule, rule.reason),
                )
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

    /// In `fhir-profiles` itself the module is behind a feature. Other output needs that feature.
    fn add_searches(
        &mut self,
        config: &Config,
        searches: &Searches,
        path: &[String],
        children: &mut Vec<Child>,
        report: &mut Report,
    ) -> Result<()> {
        let name = search::MODULE.to_owned();
        if children.iter().any(|child| child.name == name) {
            return Err(Error::new("a module is named `search`, and so is that of the searches: rename yours"));
        }
        let is_shipped = config.modules.iter().any(|module| module.is_core);
        if !is_shipped {
            report.features.extend(searches.features.iter().map(|feature| feature.group.clone()).chain([name.clone()]));
            report.least_features.extend(Feature::least(&searches.features).into_iter().chain([name.clone()]));
        }
        self.files.insert([path, &[format!("{name}.rs")]].concat().join("/"), searches.source.clone());
        self.summary.warnings.extend(searches.warnings.iter().cloned());
        let doc = "A search for each type of resource.".to_owned();
        children.push(Child { feature: is_shipped.then(|| name.clone()), name, doc });
        Ok(())
    }
}

/// A file that did not load is a failure of the module.
fn add_unloaded(module: &mut Module, library: &Library) {
    module.failed.extend(library.unloaded().into_iter().map(|unloaded| (unloaded.url, unloaded.error)));
}

fn load(request: &Request) -> Result<Library> {
    if request.sources.is_empty() {
        return Err(Error::new("no source is given: name a package, folder or file, or set `sources` in fhir.toml"));
    }
    Library::load(request)
}
