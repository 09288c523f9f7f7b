//! The settings that every front end fills in.

use std::path::PathBuf;

use crate::FhirVersion;
use crate::load::Request;
use crate::selection::Selection;

/// What to generate, and where to. The command line, `fhir.toml` and build scripts all fill in one of these.
///
/// ```no_run
/// let summary = fhir_codegen::Config::new().source("guide.tgz").out("src/fhir").generate()?;
/// println!("{summary}");
/// # Ok::<(), fhir_codegen::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Config {
    pub(crate) request: Request,
    pub(crate) selection: Selection,
    pub(crate) out: Option<PathBuf>,
    /// Modules below the output's root, each with sources of its own.
    pub(crate) modules: Vec<ModuleConfig>,
    pub(crate) keep_going: bool,
    pub(crate) strict: bool,
    pub(crate) crate_name: Option<String>,
    pub(crate) runtime: Option<String>,
    /// The `fhir.toml` that it was read from.
    pub(crate) settings_file: Option<PathBuf>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct ModuleConfig {
    pub path: Vec<String>,
    pub doc: Option<String>,
    pub feature: Option<String>,
    /// It is the core of its release. Only `fhir-profiles` itself can hold one.
    pub is_core: bool,
    /// Of the core it is the base types, and not what builds on them.
    pub is_base: bool,
    pub sources: Vec<PathBuf>,
    pub dependencies: Vec<PathBuf>,
    pub fhir_version: Option<FhirVersion>,
    pub selection: Selection,
    pub search: bool,
    pub questionnaires: bool,
}

impl Config {
    /// No sources yet, and the defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a package `.tgz`, a folder, a JSON or XML file, a Bundle of definitions, or `name@version`.
    pub fn source(mut self, source: impl Into<PathBuf>) -> Self {
        self.request.sources.push(source.into());
        self
    }

    /// Adds a source that yields only the types that the other sources reach.
    pub fn dependency(mut self, source: impl Into<PathBuf>) -> Self {
        self.request.dependencies.push(source.into());
        self
    }

    /// The folder that gets `mod.rs`, its files and `report.json`.
    pub fn out(mut self, folder: impl Into<PathBuf>) -> Self {
        self.out = Some(folder.into());
        self
    }

    /// Writes a whole crate of this name, into [`out`](Self::out) or else a folder of the same name.
    pub fn crate_name(mut self, name: impl Into<String>) -> Self {
        self.crate_name = Some(name.into());
        self
    }

    /// Where that crate finds `fhir-profiles`: the path of a checkout, or a git URL with an optional `#revision`.
    pub fn runtime(mut self, location: impl Into<String>) -> Self {
        self.runtime = Some(location.into());
        self
    }

    /// The release to generate against. By default it is that of the sources, or else R4.
    pub fn fhir_version(mut self, version: FhirVersion) -> Self {
        self.request.fhir_version = Some(version);
        self
    }

    /// Generates only this definition, others that are included, and what they reach. It is named by its URL, name or
    /// id, in which `*` stands for anything.
    pub fn include(mut self, definition: impl Into<String>) -> Self {
        self.selection.include.push(definition.into());
        self
    }

    /// Leaves out a definition, named as for [`include`](Self::include), unless another reaches it.
    pub fn exclude(mut self, definition: impl Into<String>) -> Self {
        self.selection.exclude.push(definition.into());
        self
    }

    /// Names a type by its definition's URL or name. After that, `#` and an element's id names a field, and `#` and a
    /// code names a variant.
    pub fn rename(mut self, what: impl Into<String>, name: impl Into<String>) -> Self {
        self.selection.renames.insert(what.into(), name.into());
        self
    }

    /// Keeps acronyms whole in Rust names, and names codes in other scripts by their words. It holds for all modules.
    pub fn readable_names(mut self, readable: bool) -> Self {
        self.selections().for_each(|selection| selection.readable_names = readable);
        self
    }

    /// Uses the types that the module or crate at `rust_path` already has for a package, in all modules.
    pub fn extern_package(mut self, package: impl Into<String>, rust_path: impl Into<String>) -> Self {
        let (package, rust_path) = (package.into(), rust_path.into());
        for selection in self.selections() {
            selection.externs.insert(package.clone(), rust_path.clone());
        }
        self
    }

    /// Adds the module `search`, from the sources' SearchParameters and CapabilityStatements, to all modules.
    pub fn search(mut self, search: bool) -> Self {
        self.request.search = search;
        self.modules.iter_mut().for_each(|module| module.search = search);
        self
    }

    /// Adds a type for the completed responses to each Questionnaire of the sources, in all modules.
    pub fn questionnaires(mut self, questionnaires: bool) -> Self {
        self.request.questionnaires = questionnaires;
        self.modules.iter_mut().for_each(|module| module.questionnaires = questionnaires);
        self
    }

    /// Takes packages from the cache only.
    pub fn offline(mut self, offline: bool) -> Self {
        self.request.offline = offline;
        self
    }

    /// The package registry to fetch from, in place of FHIR's own. Fetching needs the feature `registry`.
    pub fn registry(self, url: impl Into<String>) -> Self {
        self.registries([url])
    }

    /// The package registries to try in order, in place of FHIR's and of any that were set before.
    pub fn registries(mut self, urls: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.request.registries = urls.into_iter().map(|url| url.into().into()).collect();
        self
    }

    /// The terminology server that expands value sets which are not known offline. It needs the feature `registry`.
    pub fn terminology(mut self, url: impl Into<String>) -> Self {
        self.request.terminology = Some(url.into().into());
        self
    }

    /// The folder in which a terminology server's expansions are saved, and from which later runs read them.
    pub fn expansions(mut self, folder: impl Into<PathBuf>) -> Self {
        self.request.expansions = Some(folder.into());
        self
    }

    /// The package cache, in place of `~/.fhir/packages`.
    pub fn cache(mut self, folder: impl Into<PathBuf>) -> Self {
        self.request.cache_dir = Some(folder.into());
        self
    }

    /// The file that pins the versions and checksums of packages. Without one, nothing is pinned.
    pub fn lock_file(mut self, file: impl Into<PathBuf>) -> Self {
        self.request.lock_file = Some(file.into());
        self
    }

    /// Shows a progress bar for downloads, if the standard error is a terminal.
    pub fn progress(mut self, show: bool) -> Self {
        self.request.progress = show;
        self
    }

    /// Writes the rest when a definition cannot be loaded or generated, and lists that one in the report.
    pub fn keep_going(mut self, keep_going: bool) -> Self {
        self.keep_going = keep_going;
        self.request.keep_going = keep_going;
        self
    }

    /// Declares that an extension constrains nothing where a definition has it, so that it is not an unenforced rule.
    /// In its URL `*` stands for anything. It holds for all modules, and never for a modifier extension.
    pub fn label(mut self, url: impl Into<String>) -> Self {
        self.request.labels.push(url.into());
        self
    }

    /// Fails if any rule is unenforced.
    pub fn strict(mut self, strict: bool) -> Self {
        self.strict = strict;
        self
    }

    /// That of the top level and those of the modules. A core's names are released, so no setting reaches them.
    fn selections(&mut self) -> impl Iterator<Item = &mut Selection> {
        let modules = self.modules.iter_mut().filter(|module| !module.is_core);
        std::iter::once(&mut self.selection).chain(modules.map(|module| &mut module.selection))
    }
}
