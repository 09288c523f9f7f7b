//! Builds and runs `driver/main.rs`, which gives our verdicts and samples.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use serde::Deserialize;
use serde_json::json;

use crate::files::write_if_changed;
use crate::groups::{Group, Item};
use crate::hapi::Finding;
use crate::process::{self, Peer};
use crate::release::Release;

/// A value that we accept, as we write it.
#[derive(Deserialize)]
pub struct Written {
    pub json: String,
    pub xml: String,
}

pub type Verdict = Result<Written, Vec<Finding>>;

pub struct Driver {
    peer: Peer,
    /// The example server.
    pub server: PathBuf,
}

impl Driver {
    /// Makes a crate of this folder, whose `src` holds the modules that `library` names.
    pub fn build(release: Release, root: &Path, folder: &Path, library: &str, groups: &[Group]) -> Result<Self> {
        let row = |Item { kind, path, .. }: &Item| match &**kind {
            "extension" => format!("    ({path:?}, in_basic::<{path}, fhir_profiles::{}::Basic>),\n", release.module()),
            _ => format!("    ({path:?}, answer::<{path}>),\n"),
        };
        let table = String::from_iter(groups.iter().flat_map(types_in_use).map(row).collect::<BTreeSet<_>>());
        write_if_changed(&folder.join("types.rs"), &format!("[\n{table}]\n"))?;
        write_if_changed(&folder.join("src/lib.rs"), library)?;
        write_if_changed(&folder.join("Cargo.toml"), &manifest(release, root, groups)?)?;
        fs::copy(root.join("Cargo.lock"), folder.join("Cargo.lock"))?;

        let target = folder.join("target");
        let cargo = std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into());
        process::output(
            Command::new(cargo).args(["build", "--quiet", "--target-dir"]).arg(&target).current_dir(folder),
        )?;
        let program = |name| target.join(format!("debug/{name}{}", std::env::consts::EXE_SUFFIX));
        let peer = Peer::start(&mut Command::new(program("driver")))?;
        Ok(Self { peer, server: program("expand_server") })
    }

    pub fn parse(&mut self, item: &Item, text: &str) -> Result<Verdict> {
        let verdict = self.peer.ask(&json!({ "type": item.path, "text": text }));
        verdict.with_context(|| format!("no verdict of {} on {text}", item.path))
    }

    pub fn sample(&mut self, item: &Item, seed: u64) -> Result<Verdict> {
        let verdict = self.peer.ask(&json!({ "type": item.path, "seed": seed }));
        verdict.with_context(|| format!("no sample of {} for the seed {seed}", item.path))
    }
}

fn types_in_use(group: &Group) -> impl Iterator<Item = &Item> {
    let is_used = |item: &&Item| group.is_sampled || group.cases.iter().any(|case| case.profile == item.url);
    group.report.items.iter().filter(|item| item.kind != "datatype").filter(is_used)
}

fn manifest(release: Release, root: &Path, groups: &[Group]) -> Result<String> {
    let needed = groups.iter().flat_map(|group| &group.report.features).map(String::as_str);
    let features: BTreeSet<&str> = needed.chain(["xml", "http", "sample"]).collect();
    let mut manifest = json!({
        "workspace": {},
        "package": { "name": "guides", "edition": "2024" },
        "features": { "server": [], "default": Vec::from_iter((release == Release::R4).then_some("server")) },
        "profile": { "dev": { "debug": false } },
        "bin": [
            { "name": "driver", "path": root.join("tests/interop/driver/main.rs") },
            { "name": "expand_server", "path": root.join("tests/examples/expand_server.rs"), "required-features": ["server"] },
        ],
        "dependencies": {
            "fhir-profiles": { "path": root.join("fhir-profiles"), "default-features": false, "features": features },
            "serde_json": "1",
        },
    });
    let tests: serde_json::Value = toml::from_str(&fs::read_to_string(root.join("tests/Cargo.toml"))?)?;
    for name in ["axum", "reqwest", "tokio"] {
        manifest["dependencies"][name] = tests["dev-dependencies"][name].clone();
    }
    Ok(toml::to_string(&manifest)?)
}
