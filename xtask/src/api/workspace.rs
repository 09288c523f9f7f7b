//! The workspace's libraries, and what each feature turns on across them.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

use super::listing::Listing;

/// `package/feature` for a feature that is on, and `package` for a package that is linked.
pub type Switches = BTreeSet<String>;

#[derive(Default, Deserialize)]
pub struct Workspace {
    #[serde(rename = "workspace_root")]
    pub root: PathBuf,
    pub target_directory: PathBuf,
    pub packages: Vec<Package>,
}

#[derive(Default, Deserialize)]
pub struct Package {
    pub name: String,
    pub features: BTreeMap<String, Vec<String>>,
    pub dependencies: Vec<Dependency>,
    pub targets: Vec<Target>,
}

#[derive(Deserialize)]
pub struct Dependency {
    pub name: String,
    rename: Option<String>,
    /// `None` unless it is for tests or a build script.
    kind: Option<String>,
    optional: bool,
    uses_default_features: bool,
    features: Vec<String>,
}

#[derive(Deserialize)]
pub struct Target {
    pub kind: Vec<String>,
    pub src_path: PathBuf,
}

/// Runs cargo in a folder, and gives what it prints.
pub fn cargo(folder: &Path, prepare: impl FnOnce(&mut Command) -> &mut Command) -> Result<Vec<u8>> {
    let mut command = Command::new(env!("CARGO"));
    let output = prepare(command.current_dir(folder).arg("--quiet")).output().context("cannot run cargo")?;
    ensure!(output.status.success(), "{command:?} failed:\n{}", String::from_utf8_lossy(&output.stderr));
    Ok(output.stdout)
}

impl Workspace {
    pub fn read(root: &Path) -> Result<Self> {
        let metadata = cargo(root, |cargo| cargo.args(["metadata", "--no-deps", "--format-version", "1"]))?;
        Ok(serde_json::from_slice(&metadata)?)
    }

    /// A package that is a library, and no macro.
    pub fn library(&self, name: &str) -> Option<&Package> {
        self.packages.iter().find(|package| package.name == name && package.root().is_some())
    }

    pub fn require(&self, name: &str) -> Result<&Package> {
        self.library(name).with_context(|| format!("the workspace has no library {name}"))
    }

    /// All that is on for a user who depends on `package` with just these features.
    pub fn switches(&self, package: &str, features: &[&str]) -> Switches {
        let mut switches = Switches::new();
        self.link(package, &mut switches);
        features.iter().for_each(|feature| self.turn_on(package, feature, &mut switches));
        switches
    }

    fn link(&self, name: &str, switches: &mut Switches) {
        if let Some(package) = self.library(name).filter(|_| switches.insert(name.to_owned())) {
            package.linked().filter(|dependency| !dependency.optional).for_each(|each| self.add(each, switches));
        }
    }

    fn add(&self, dependency: &Dependency, switches: &mut Switches) {
        self.link(&dependency.name, switches);
        let default = dependency.uses_default_features.then_some("default");
        for feature in dependency.features.iter().map(String::as_str).chain(default) {
            self.turn_on(&dependency.name, feature, switches);
        }
    }

    fn turn_on(&self, name: &str, feature: &str, switches: &mut Switches) {
        let Some(package) = self.library(name) else { return };
        let implied = package.features.get(feature).filter(|_| switches.insert(format!("{name}/{feature}")));
        for entry in implied.into_iter().flatten() {
            let called = |key: &str| package.linked().find(|dependency| dependency.key() == key);
            if let Some(key) = entry.strip_prefix("dep:") {
                called(key).into_iter().for_each(|dependency| self.add(dependency, switches));
            } else if let Some((key, inner)) = entry.split_once('/') {
                let Some(dependency) = called(key.trim_end_matches('?')) else { continue };
                if !key.ends_with('?') {
                    self.add(dependency, switches);
                    self.turn_on(name, key, switches);
                }
                self.turn_on(&dependency.name, inner, switches);
            } else {
                self.turn_on(name, entry, switches);
            }
        }
    }

    /// Each public feature, with the public features that it turns on, directly or not.
    pub fn describe_features(&self, packages: &[&str]) -> Result<Listing> {
        let mut listing = Listing::default();
        for name in packages {
            let package = self.require(name)?;
            for feature in package.public_features() {
                let switches = self.switches(name, &[feature]);
                let is_on = |other: &&str| *other != feature && switches.contains(&format!("{name}/{other}"));
                listing.add(&format!("{name}/{feature}"), package.public_features().filter(is_on));
            }
        }
        Ok(listing)
    }
}

impl Package {
    /// Its `lib.rs`.
    pub fn root(&self) -> Option<&Path> {
        self.targets.iter().find(|target| target.kind == ["lib"]).map(|target| target.src_path.as_path())
    }

    pub fn linked(&self) -> impl Iterator<Item = &Dependency> {
        self.dependencies.iter().filter(|dependency| dependency.kind.is_none())
    }

    pub fn public_features(&self) -> impl Iterator<Item = &str> {
        self.features.keys().map(String::as_str).filter(|feature| !feature.starts_with('_'))
    }
}

impl Dependency {
    /// What the manifest calls it.
    pub fn key(&self) -> &str {
        self.rename.as_ref().unwrap_or(&self.name)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::api::testing::{Folder, manifest};

    #[test]
    fn a_feature_may_not_go_or_turn_on_less() {
        let features = "[workspace]\n[features]\ndefault = ['a']\na = ['b']\nb = []\nc = []\n";
        let folder = Folder::with(&[("Cargo.toml", &manifest("top", features)), ("src/lib.rs", "")]);
        let describe = || Workspace::read(folder.path()).unwrap().describe_features(&["top"]).unwrap();
        let released = describe();
        let lost = |from, to| released.lost_in(&folder.changed("Cargo.toml", from, to, describe));
        assert_eq!(lost("c = []", ""), ["top/c"]);
        assert_eq!(lost("a = ['b']", "a = []"), ["top/a | b", "top/default | b"]);
        assert_eq!(lost("a = ['b']", "a = ['_between', 'c']\n_between = ['b']"), [""; 0]);
    }
}
