//! `extern`: lowers a module on top of the types that other output already has.
//!
//! Another module of the same run is lowered first, so its names are known exactly. Output from elsewhere cannot be
//! read, so its package is lowered again as if it were the only source, which gives the same names.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::rc::Rc;

use super::Run;
use crate::definition::{Definition, Origin, Package};
use crate::error::{Error, Result};
use crate::load::{Library, Request};
use crate::lower::{self, Shared, Shipped};
use crate::model::{Item, Key, Module};
use crate::names::rust_path::RustPath;
use crate::renames::Renames;
use crate::search::{self, Searches};
use crate::selection::Selection;

/// A module of the output that has sources.
pub(super) struct Planned<'c> {
    pub path: &'c [String],
    pub request: Request,
    pub selection: &'c Selection,
}

pub(super) struct Lowered {
    pub module: Module,
    pub searches: Option<Searches>,
    known: Shipped,
    /// The packages of its sources.
    packages: BTreeSet<Rc<Package>>,
}

/// One entry of `extern`.
struct Extern<'c> {
    /// `name` or `name@version`.
    package: &'c str,
    path: RustPath,
    /// The planned module that it names, if it names one.
    module: Option<usize>,
}

/// Output whose types a module uses.
struct Provider<'e> {
    setting: &'e Extern<'e>,
    package: Rc<Package>,
    lowered: Rc<Lowered>,
}

/// The module that is being lowered.
struct Consumer<'a> {
    planned: &'a Planned<'a>,
    externs: &'a [Extern<'a>],
    renames: &'a Renames,
}

pub(super) struct Sharing<'c> {
    plan: &'c [Planned<'c>],
    lowered: BTreeMap<usize, Rc<Lowered>>,
    /// The planned modules, and the packages from elsewhere, that wait for another's types.
    waiting_modules: Vec<usize>,
    waiting_packages: Vec<Rc<Package>>,
    used: BTreeSet<String>,
}

impl<'c> Sharing<'c> {
    pub fn new(plan: &'c [Planned<'c>]) -> Self {
        let (lowered, waiting_modules, waiting_packages, used) = Default::default();
        Self { plan, lowered, waiting_modules, waiting_packages, used }
    }

    /// Lowers a planned module, once.
    pub fn module(&mut self, run: &mut Run, index: usize) -> Result<Rc<Lowered>> {
        if let Some(lowered) = self.lowered.get(&index) {
            return Ok(lowered.clone());
        }
        let planned = &self.plan[index];
        let library = super::load(&planned.request)?;
        let (mut selected, renames) = (planned.selection.apply(library.sources())?, Renames::new(planned.selection)?);
        let mut externs = self.externs_of(planned)?;
        // The module that has a package inherits the setting that points the others to it.
        let is_all_of = |setting: &Extern| library.sources().iter().all(|source| setting.covers(source));
        externs.retain(|setting| setting.module != Some(index) && !is_all_of(setting));
        selected.retain(|definition| setting_for(&externs, definition).is_none());
        self.waiting_modules.push(index);
        let lowered =
            self.lower(run, &Consumer { planned, externs: &externs, renames: &renames }, &library, &selected)?;
        self.waiting_modules.pop();
        if lowered.module.failed.is_empty() {
            renames.check_all_used()?;
        }
        run.summary.warnings.extend(library.warnings());
        run.libraries.push(library);
        self.lowered.insert(index, lowered.clone());
        Ok(lowered)
    }

    /// A warning for each setting that had no effect on any module.
    pub fn unused(&self) -> impl Iterator<Item = String> {
        let all: BTreeSet<&String> = self.plan.iter().flat_map(|planned| planned.selection.externs.keys()).collect();
        all.into_iter().filter(|package| !self.used.contains(*package)).map(|package| {
            format!("extern `{package}` has no effect: no generated type uses a type or codes of such a package")
        })
    }

    fn externs_of(&self, planned: &Planned<'c>) -> Result<Vec<Extern<'c>>> {
        let parse = |(package, text): (&'c String, &'c String)| {
            let path = RustPath::parse(text).ok_or_else(|| {
                fault(package, format_args!("`{text}` is not the path of a Rust module, such as `crate::us_core`"))
            })?;
            let modules = || self.plan.iter().map(|planned| planned.path).enumerate();
            let named =
                modules().find(|(_, module)| *text == module.join("::") || path == RustPath::within_output(module));
            if let Some((index, module)) = named {
                return Ok(Extern { package, path: RustPath::within_output(module), module: Some(index) });
            }
            let mounted =
                modules().filter(|(_, module)| path.may_lead_to(module)).max_by_key(|(_, module)| module.len());
            Ok(Extern { package, path, module: mounted.map(|(index, _)| index) })
        };
        planned.selection.externs.iter().map(parse).collect()
    }

    fn lower(
        &mut self,
        run: &mut Run,
        consumer: &Consumer,
        library: &Library,
        selected: &[Rc<Definition>],
    ) -> Result<Rc<Lowered>> {
        let mut known = run.core_of(library).1.clone();
        if !consumer.externs.is_empty() {
            // Lowering without sharing tells which definitions are reached, and from which packages.
            let (alone, _) = lower::module(library, &known, selected, &Renames::default(), &[]);
            let providers = self.providers(run, consumer, &alone)?;
            let mut taken = vec![BTreeSet::new(); providers.len()];
            for definition in alone.items.iter().map(|item| &item.definition) {
                match provider_of(&providers, definition) {
                    Ok(Some(index)) => drop(taken[index].insert(Key::of(definition, ""))),
                    Ok(None) => {}
                    Err(warning) => run.summary.warnings.push(warning),
                }
            }
            for (provider, taken) in providers.iter().zip(&taken) {
                let root = provider.setting.path.seen_from(consumer.planned.path);
                // Output from elsewhere was lowered in our module's stead, so what it shares has our paths already.
                let origin =
                    if provider.setting.module.is_some() { root.clone() } else { RustPath::within_output(&[]) };
                let Lowered { module, known: theirs, .. } = &*provider.lowered;
                known.share(&Shared { module, known: theirs, root, origin }, taken);
            }
        }
        let (mut module, known) = lower::module(library, &known, selected, consumer.renames, &[]);
        if let Some(optional) = &consumer.planned.selection.optional {
            lower::put_behind_feature(&mut module, optional);
        }
        super::add_unloaded(&mut module, library);
        let packages = library.sources().iter().filter_map(|source| source.package.clone()).collect();
        let has_searches = consumer.planned.request.search && self.waiting_packages.is_empty();
        let searches = has_searches.then(|| search::of_guide(library, &run.core_of(library).0)).transpose()?;
        Ok(Rc::new(Lowered { module, searches, known, packages }))
    }

    fn providers<'e>(&mut self, run: &mut Run, consumer: &Consumer<'e>, alone: &Module) -> Result<Vec<Provider<'e>>> {
        let of_codes = alone.codes.iter().map(|codes| &codes.expansion.definition);
        let reached = alone.items.iter().map(|item| &item.definition).chain(of_codes);
        let by_package: BTreeMap<&Rc<Package>, &Rc<Definition>> =
            reached.filter_map(|definition| Some((definition.package.as_ref()?, definition))).collect();
        let mut providers: Vec<Provider> = Vec::new();
        for (package, definition) in by_package {
            let Some(setting) = setting_for(consumer.externs, definition) else { continue };
            if self.waiting_packages.contains(package) {
                continue;
            }
            let Package { name, version } = &**package;
            if let Some(other) = providers.iter().find(|other| other.setting.package == setting.package) {
                let cause = format_args!("the versions {} and {version} are both used", other.package.version);
                return Err(fault(
                    setting.package,
                    format_args!("{cause}: say which is meant, as in `{name}@{version}`"),
                ));
            }
            let lowered = match setting.module {
                Some(index) if self.waiting_modules.contains(&index) => {
                    return Err(fault(setting.package, "modules cannot share each other's types in a circle"));
                }
                Some(index) => self.module(run, index)?,
                None => self.elsewhere(run, consumer, package, definition, alone)?,
            };
            if !lowered.packages.contains(package) {
                let cause = format_args!("the module `{}` does not have {name}@{version} as a source", setting.path);
                return Err(fault(setting.package, cause));
            }
            if lowered.module.version != alone.version {
                return Err(fault(setting.package, format_args!("`{}` is for another release of FHIR", setting.path)));
            }
            self.used.insert(setting.package.to_owned());
            providers.push(Provider { setting, package: package.clone(), lowered });
        }
        Ok(providers)
    }

    /// What the package gives as the only source, under this module's settings for names.
    fn elsewhere(
        &mut self,
        run: &mut Run,
        consumer: &Consumer,
        package: &Rc<Package>,
        reached: &Definition,
        alone: &Module,
    ) -> Result<Rc<Lowered>> {
        let request = Request { fhir_version: Some(alone.version), ..consumer.planned.request.clone() };
        let library = load_as_source(&request, package, reached)?;
        self.waiting_packages.push(package.clone());
        let lowered = self.lower(run, consumer, &library, library.sources())?;
        self.waiting_packages.pop();
        run.libraries.push(library);
        Ok(lowered)
    }
}

impl Extern<'_> {
    fn covers(&self, definition: &Definition) -> bool {
        definition.package.as_ref().is_some_and(|package| match self.package.split_once(['@', '#']) {
            Some((name, version)) => name == package.name && version == package.version,
            None => self.package == package.name,
        })
    }
}

/// A setting with a version comes before one without.
fn setting_for<'e>(externs: &'e [Extern<'e>], definition: &Definition) -> Option<&'e Extern<'e>> {
    externs.iter().filter(|setting| setting.covers(definition)).max_by_key(|setting| setting.package.len())
}

/// Whose type a definition takes: that of its package's output, or else of any that needed it too. The error is a warning.
fn provider_of(providers: &[Provider], definition: &Definition) -> std::result::Result<Option<usize>, String> {
    let key = Key::of(definition, "");
    let has_it = |provider: &Provider| {
        let module = &provider.lowered.module;
        let is_other_version =
            |item: &Item| *item.roots[0].key() == key && item.definition.version != definition.version;
        module.places.contains_key(&key) && !module.items.iter().any(is_other_version)
    };
    match providers.iter().position(|provider| definition.package.as_ref() == Some(&provider.package)) {
        Some(index) if has_it(&providers[index]) => Ok(Some(index)),
        Some(index) => {
            let Extern { package, path, .. } = providers[index].setting;
            Err(format!("extern `{package}`: `{path}` has no type for {}, so it is generated again", definition.url))
        }
        None if definition.origin == Origin::Source => Ok(None),
        None => Ok(providers.iter().position(has_it)),
    }
}

/// Loads a package as the only source: the source or dependency that holds it, or else the package of that name.
fn load_as_source(request: &Request, package: &Rc<Package>, reached: &Definition) -> Result<Library> {
    let with_source = |source: &PathBuf| {
        let dependencies = request.dependencies.iter().filter(|other| *other != source).cloned().collect();
        Library::load(&Request { sources: vec![source.clone()], dependencies, ..request.clone() })
    };
    let has_package =
        |library: &Library| library.sources().iter().any(|source| source.package.as_ref() == Some(package));
    // Each try reads everything again, so the one that the definition's file names comes first.
    let mut given: Vec<&PathBuf> = request.dependencies.iter().chain(&request.sources).collect();
    given.sort_by_key(|source| !source.file_name().is_some_and(|name| reached.file.contains(&*name.to_string_lossy())));
    let mut first_error = None;
    for source in given {
        match with_source(source) {
            Ok(library) if has_package(&library) => return Ok(library),
            Ok(_) => {}
            Err(error) => drop(first_error.get_or_insert(error)),
        }
    }
    with_source(&format!("{}@{}", package.name, package.version).into())
        .map_err(|error| fault(&package.name, first_error.unwrap_or(error)))
}

fn fault(package: &str, cause: impl std::fmt::Display) -> Error {
    Error::new(format_args!("extern `{package}`: {cause}"))
}
