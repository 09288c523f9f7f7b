//! Runs the Java programs of `hapi/`, and keeps the validator's verdicts so that no case is judged twice.

use std::collections::HashMap;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;
use serde::{Deserialize, Serialize};
use serde_json::json;
use sha2::{Digest, Sha256};

use crate::files::digest;
use crate::process::{self, Peer};

/// An error of either side. Our `id` is the rule, and the validator's is that of its message.
#[derive(Clone, Serialize, Deserialize)]
pub struct Finding {
    pub id: String,
    pub location: String,
    pub message: String,
}

impl std::fmt::Display for Finding {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}: {:.300} [{}]", self.location, self.message, self.id)
    }
}

/// A folder of Java programs, and the libraries that its `pom.xml` names.
pub struct Java {
    sources: PathBuf,
    class_path: String,
    /// Stands in for the home folder, where the validator makes a package cache.
    home: PathBuf,
}

impl Java {
    /// Has Maven fetch the libraries, unless it has done so for this `pom.xml`.
    pub fn new(sources: PathBuf, folder: &Path) -> Result<Self> {
        let pom = sources.join("pom.xml");
        let file = folder.join(format!("class-path-{}", digest(std::slice::from_ref(&pom))?));
        let is_complete = |path: &String| std::env::split_paths(path).all(|jar| jar.exists());
        if fs::read_to_string(&file).ok().filter(is_complete).is_none() {
            process::output(
                Command::new(if cfg!(windows) { "mvn.cmd" } else { "mvn" })
                    .args(["--quiet", "--batch-mode", "--file"])
                    .arg(pom)
                    .arg("org.apache.maven.plugins:maven-dependency-plugin:3.8.1:build-classpath")
                    .arg(format!("-Dmdep.outputFile={}", file.display())),
            )?;
        }
        Ok(Self { sources, class_path: fs::read_to_string(file)?, home: folder.to_owned() })
    }

    /// The command that compiles and runs one of the programs.
    pub fn command(&self, source: &str) -> Command {
        let mut command = Command::new("java");
        command.args(["-XX:+UseSerialGC", "-Xms1g", "-Xmx4g", "-Duser.language=en", "-Duser.timezone=UTC"]);
        command.arg(format!("-Duser.home={}", self.home.display()));
        // The optimizing compiler takes more time than it saves in a run of this length.
        command.arg("-XX:TieredStopAtLevel=1");
        command.arg("-cp").arg(&self.class_path).arg(self.sources.join(source));
        command
    }
}

/// Whose value sets, code systems and services judge codes.
#[derive(Clone, Copy, PartialEq)]
pub enum Terminology {
    /// The validator's, with what the core's package has.
    Own,
    /// Those that HAPI ships for R4, which also know languages, UCUM and countries offline.
    Hapi,
}

pub struct Validator {
    command: Command,
    /// Started for the first verdict that is not kept.
    peer: Option<Peer>,
    verdicts: HashMap<String, Vec<Finding>>,
    file: fs::File,
    digests: HashMap<Vec<PathBuf>, String>,
}

impl Validator {
    /// `core` is a package with the definitions of a release.
    pub fn new(java: &Java, core: &Path, terminology: Terminology, folder: &Path) -> Result<Self> {
        let mut command = java.command("Validator.java");
        command.arg(core).args((terminology == Terminology::Hapi).then_some("hapi"));
        let harness = digest(&["pom.xml", "Validator.java"].map(|name| java.sources.join(name)))?;
        let path = folder.join(format!("verdicts-{harness}"));
        let file = fs::File::options().append(true).create(true).open(&path)?;
        // A line that an interrupted run left unfinished is judged again.
        let verdicts = fs::read_to_string(path)?.lines().filter_map(|line| serde_json::from_str(line).ok()).collect();
        Ok(Self { command, peer: None, verdicts, file, digests: HashMap::new() })
    }

    pub fn errors(&mut self, definitions: &[PathBuf], profile: &str, text: &str) -> Result<Vec<Finding>> {
        if !self.digests.contains_key(definitions) {
            self.digests.insert(definitions.to_vec(), digest(definitions)?);
        }
        let key = format!("{:x}", Sha256::digest([&self.digests[definitions], profile, text].join("\n")));
        if let Some(errors) = self.verdicts.get(&key) {
            return Ok(errors.clone());
        }
        let peer = match &mut self.peer {
            Some(peer) => peer,
            idle => idle.insert(Peer::start(&mut self.command)?),
        };
        let errors: Vec<Finding> =
            peer.ask(&json!({ "definitions": definitions, "profile": profile, "text": text }))?;
        self.file.write_all(format!("{}\n", json!([key, errors])).as_bytes())?;
        self.verdicts.insert(key, errors.clone());
        Ok(errors)
    }
}
