//! A crate around the generated code: its `Cargo.toml` and `src/lib.rs`.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use toml::Value;

use crate::emit::{BANNER, Files, TOML_BANNER};
use crate::error::{Error, Result};
use crate::{Config, Summary};

const RUNTIME: &str = "fhir-profiles";

/// Moves the files into `src/generated` of a crate in `out`.
pub(crate) fn around(files: Files, name: &str, config: &Config, out: &Path, summary: &Summary) -> Result<Files> {
    let is_name = name.starts_with(|first: char| first.is_ascii_alphabetic())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '-' || c == '_');
    if !is_name || name.replace('_', "-") == RUNTIME || crate::names::is_keyword(name) {
        return Err(Error::new(format_args!("`{name}` cannot be the name of the crate")));
    }
    let runtime = config.runtime.as_deref().ok_or_else(|| {
        Error::new(
            "say where the crate finds fhir-profiles, by path or git URL: set `--runtime`, or `runtime` in fhir.toml",
        )
    })?;
    let (location, features) =
        (location(runtime, &config.request.base_dir, out)?, Value::from(summary.features().collect::<Vec<_>>()));
    let (edition, rust) = ("2024", env!("CARGO_PKG_RUST_VERSION"));
    let mut manifest = format!(
        "{TOML_BANNER}[package]\nname = \"{name}\"\nversion = \"0.1.0\"\nedition = \"{edition}\"\nrust-version = \"{rust}\"\n\n\
         [dependencies]\n{RUNTIME} = {{ {location}, default-features = false, features = {features} }}\n"
    );
    let gates: BTreeSet<&str> = config.modules.iter().filter_map(|module| module.feature.as_deref()).collect();
    if !gates.is_empty() {
        manifest += "\n[features]\n";
        manifest.extend(gates.into_iter().map(|gate| format!("{} = []\n", Value::from(gate))));
    }
    let root = format!(
        "{BANNER}//! FHIR profiles as Rust types. Their methods come with `fhir_profiles::prelude::*`.\n\n\
         mod generated;\n\npub use fhir_profiles;\npub use generated::*;\n"
    );
    let moved = files.into_iter().map(|(path, text)| (format!("src/generated/{path}"), text));
    Ok(moved.chain([("Cargo.toml".to_owned(), manifest), ("src/lib.rs".to_owned(), root)]).collect())
}

/// The keys of a dependency that say where it is.
fn location(runtime: &str, base: &Path, out: &Path) -> Result<String> {
    if runtime.contains("://") {
        return Ok(match runtime.split_once('#') {
            Some((url, revision)) => format!("git = {}, rev = {}", Value::from(url), Value::from(revision)),
            None => format!("git = {}", Value::from(runtime)),
        });
    }
    let given = base.join(runtime);
    let found = [given.join(RUNTIME), given.clone()].into_iter().find(|folder| holds_runtime(folder));
    let found =
        found.ok_or_else(|| Error::in_file(given.display(), "neither the crate fhir-profiles nor its checkout"))?;
    let path = if Path::new(runtime).is_absolute() { found } else { way(&resolved(out), &resolved(&found)) };
    Ok(format!("path = {}", Value::from(path.to_string_lossy().replace('\\', "/"))))
}

pub(crate) fn holds_runtime(folder: &Path) -> bool {
    let manifest = std::fs::read_to_string(folder.join("Cargo.toml")).unwrap_or_default();
    let manifest: toml::Table = toml::from_str(&manifest).unwrap_or_default();
    manifest.get("package").and_then(|package| package.get("name")?.as_str()) == Some(RUNTIME)
}

/// An absolute path without links, also to a folder that does not exist yet.
fn resolved(path: &Path) -> PathBuf {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let existing = |above: &Path| Some(above.canonicalize().ok()?.join(path.strip_prefix(above).ok()?));
    path.ancestors().find_map(existing).unwrap_or_else(|| path.clone())
}

fn way(from: &Path, to: &Path) -> PathBuf {
    let shared = from.components().zip(to.components()).take_while(|(a, b)| a == b).count();
    let up = from.components().skip(shared).map(|_| std::path::Component::ParentDir);
    up.chain(to.components().skip(shared)).collect()
}
