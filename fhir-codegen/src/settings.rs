//! `fhir.toml`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::Deserialize;

use crate::config::{Config, ModuleConfig};
use crate::error::{Error, Result};
use crate::load::Request;
use crate::selection::Selection;

#[derive(Deserialize, Default)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
struct File {
    out: Option<PathBuf>,
    #[serde(rename = "crate")]
    crate_name: Option<String>,
    runtime: Option<String>,
    sources: Vec<String>,
    dependencies: Vec<String>,
    fhir_version: Option<String>,
    include: Vec<String>,
    exclude: Vec<String>,
    rename: BTreeMap<String, String>,
    offline: bool,
    registry: Option<String>,
    cache: Option<PathBuf>,
    keep_going: bool,
    strict: bool,
    module: Vec<ModuleTable>,
}

#[derive(Deserialize, Default)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
struct ModuleTable {
    path: String,
    doc: Option<String>,
    feature: Option<String>,
    core: bool,
    sources: Vec<String>,
    dependencies: Vec<String>,
    fhir_version: Option<String>,
    include: Vec<String>,
    exclude: Vec<String>,
    rename: BTreeMap<String, String>,
}

impl Config {
    /// Reads a `fhir.toml`. Paths in it, and those added later, are relative to its folder, and so is `fhir.lock`.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let in_file = |cause: &dyn std::fmt::Display| Error::in_file(path.display(), cause);
        let bytes = std::fs::read(path).map_err(|error| in_file(&error))?;
        let file: File = toml::from_str(&crate::load::decode(&path.display().to_string(), &bytes)?)
            .map_err(|error| in_file(&error))?;
        let version =
            |text: Option<String>| text.map(|text| text.parse().map_err(|error: Error| in_file(&error))).transpose();
        let module = |table: ModuleTable| {
            let is_name = |name: &str| {
                name.starts_with(|c: char| c.is_ascii_lowercase())
                    && name.chars().all(|c| c.is_ascii_lowercase() || c.is_ascii_digit() || c == '_')
            };
            if !table.path.split("::").all(|name| is_name(name) && !matches!(name, "self" | "super" | "crate" | "mod"))
            {
                return Err(in_file(&format_args!(
                    "`path = \"{}\"` is not a module path such as `guide::v1`",
                    table.path
                )));
            }
            let ModuleTable { path, doc, feature, core, sources, dependencies, fhir_version, include, exclude, rename } =
                table;
            let (path, selection) =
                (path.split("::").map(str::to_owned).collect(), Selection { include, exclude, renames: rename });
            Ok(ModuleConfig {
                path,
                doc,
                feature,
                is_core: core,
                sources,
                dependencies,
                fhir_version: version(fhir_version)?,
                selection,
            })
        };
        let request = Request {
            sources: file.sources,
            dependencies: file.dependencies,
            base_dir: path.parent().unwrap_or(Path::new("")).to_owned(),
            fhir_version: version(file.fhir_version)?,
            offline: file.offline,
            registry: file.registry,
            cache_dir: file.cache,
            lock_file: Some("fhir.lock".into()),
            progress: false,
        };
        let paths: Vec<&String> = file.module.iter().map(|table| &table.path).collect();
        if let Some((_, twice)) = paths.iter().enumerate().find(|(index, path)| paths[..*index].contains(path)) {
            return Err(in_file(&format_args!("two modules have `path = \"{twice}\"`")));
        }
        Ok(Self {
            crate_name: file.crate_name,
            runtime: file.runtime,
            settings_file: Some(path.to_owned()),
            request,
            selection: Selection { include: file.include, exclude: file.exclude, renames: file.rename },
            out: file.out,
            modules: file.module.into_iter().map(module).collect::<Result<_>>()?,
            keep_going: file.keep_going,
            strict: file.strict,
        })
    }
}
