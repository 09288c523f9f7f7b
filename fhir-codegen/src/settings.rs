//! `fhir.toml`.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use serde::Deserialize;

use crate::config::{Config, ModuleConfig};
use crate::error::{Error, Result};
use crate::load::{Request, toml_file};
use crate::selection::{Optional, Selection};

const FORMAT: i64 = 1;

#[derive(Deserialize, Default)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
struct File {
    /// A file without it has format 1, whatever formats follow.
    #[serde(rename = "version")]
    _version: Option<i64>,
    out: Option<PathBuf>,
    #[serde(rename = "crate")]
    crate_name: Option<String>,
    runtime: Option<String>,
    sources: Vec<PathBuf>,
    dependencies: Vec<PathBuf>,
    fhir_version: Option<String>,
    include: Vec<String>,
    exclude: Vec<String>,
    rename: BTreeMap<String, String>,
    readable_names: bool,
    #[serde(rename = "extern")]
    externs: BTreeMap<String, String>,
    offline: bool,
    registry: Option<Registries>,
    terminology: Option<String>,
    expansions: Option<PathBuf>,
    cache: Option<PathBuf>,
    keep_going: bool,
    strict: bool,
    labels: Vec<String>,
    search: bool,
    questionnaires: bool,
    module: Vec<ModuleTable>,
}

#[derive(Deserialize, Default)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
struct ModuleTable {
    path: String,
    doc: Option<String>,
    feature: Option<String>,
    /// For this repository alone, and no part of the documented format.
    core: bool,
    /// The same, beside `core`.
    base_types: bool,
    /// The same.
    optional: Option<Optional>,
    sources: Vec<PathBuf>,
    dependencies: Vec<PathBuf>,
    fhir_version: Option<String>,
    include: Vec<String>,
    exclude: Vec<String>,
    rename: BTreeMap<String, String>,
    readable_names: Option<bool>,
    search: Option<bool>,
    questionnaires: Option<bool>,
    #[serde(rename = "extern")]
    externs: BTreeMap<String, String>,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a URL or a list of URLs")]
enum Registries {
    One(String),
    Several(Vec<String>),
}

impl Config {
    /// Reads a `fhir.toml`. Paths in it, and those added later, are relative to its folder, and so is `fhir.lock`.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let bytes = std::fs::read(path).map_err(|error| Error::in_file(path.display(), error))?;
        let file: File = toml_file::parse(path, &bytes, FORMAT)?;
        file.into_config(path).map_err(|error| Error::in_file(path.display(), error))
    }
}

impl File {
    fn into_config(self, path: &Path) -> Result<Config> {
        let mut paths = BTreeSet::new();
        if let Some(twice) = self.module.iter().map(|table| &table.path).find(|path| !paths.insert(*path)) {
            return Err(Error::new(format_args!("two modules have `path = \"{twice}\"`")));
        }
        let registries = match self.registry {
            None => Vec::new(),
            Some(Registries::One(url)) => vec![url],
            Some(Registries::Several(urls)) if urls.is_empty() => {
                return Err(Error::new("`registry` is an empty list: name one, or set `offline = true`"));
            }
            Some(Registries::Several(urls)) => urls,
        };
        let selection = Selection {
            include: self.include,
            exclude: self.exclude,
            renames: self.rename,
            readable_names: self.readable_names,
            externs: self.externs,
            optional: None,
        };
        let modules = self
            .module
            .into_iter()
            .map(|table| table.into_config(&selection, self.search, self.questionnaires))
            .collect::<Result<_>>()?;
        let request = Request {
            keeps_instances: false,
            shipped: Vec::new(),
            sources: self.sources,
            dependencies: self.dependencies,
            base_dir: path.parent().unwrap_or(Path::new("")).to_owned(),
            fhir_version: self.fhir_version.as_deref().map(str::parse).transpose()?,
            offline: self.offline,
            labels: self.labels,
            keep_going: self.keep_going,
            search: self.search,
            questionnaires: self.questionnaires,
            registries: registries.into_iter().map(Into::into).collect(),
            terminology: self.terminology.map(Into::into),
            expansions: self.expansions,
            cache_dir: self.cache,
            lock_file: Some("fhir.lock".into()),
            progress: false,
        };
        Ok(Config {
            crate_name: self.crate_name,
            runtime: self.runtime,
            settings_file: Some(path.to_owned()),
            request,
            selection,
            out: self.out,
            modules,
            keep_going: self.keep_going,
            strict: self.strict,
        })
    }
}

impl ModuleTable {
    fn into_config(self, top: &Selection, search: bool, questionnaires: bool) -> Result<ModuleConfig> {
        let Self { path, doc, feature, core, sources, dependencies, fhir_version, .. } = self;
        let is_name = |name: &str| {
            name.starts_with(|c: char| c.is_ascii_lowercase())
                && name.chars().all(|c| c.is_ascii_lowercase() || c.is_ascii_digit() || c == '_')
                && !matches!(name, "self" | "super" | "crate" | "mod")
        };
        if !path.split("::").all(is_name) {
            return Err(Error::new(format_args!("`path = \"{path}\"` is not a module path such as `guide::v1`")));
        }
        let sets_names = self.readable_names.is_some() || !self.externs.is_empty();
        let inherited = if core { &Selection::default() } else { top };
        let selection = Selection {
            include: self.include,
            exclude: self.exclude,
            renames: self.rename,
            readable_names: self.readable_names.unwrap_or(inherited.readable_names),
            externs: inherited.externs.clone().into_iter().chain(self.externs).collect(),
            optional: self.optional,
        };
        let sets_more = sets_names
            || self.search.is_some()
            || self.questionnaires.is_some()
            || !selection.is_empty()
            || !dependencies.is_empty()
            || fhir_version.is_some();
        if sources.is_empty() && !core && sets_more {
            let cause = "has no `sources`, so it takes only `doc` and `feature`: the modules below it inherit nothing";
            return Err(Error::new(format_args!("the module `{path}` {cause}")));
        }
        let fhir_version = fhir_version.as_deref().map(str::parse).transpose()?;
        let path = path.split("::").map(str::to_owned).collect();
        Ok(ModuleConfig {
            path,
            doc,
            feature,
            is_core: core,
            is_base: self.base_types,
            sources,
            dependencies,
            fhir_version,
            selection,
            search: self.search.unwrap_or(search),
            questionnaires: self.questionnaires.unwrap_or(questionnaires),
        })
    }
}
