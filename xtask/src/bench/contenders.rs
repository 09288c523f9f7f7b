//! Builds and runs the program that measures one library.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

use super::{prescriptions, sources};

/// A library, by the name of its crate.
#[derive(Clone, Copy, PartialEq)]
pub struct Contender(&'static str);

impl Contender {
    pub const OURS: Self = Self("fhir-profiles");
    pub const VALUE: Self = Self("serde_json::Value");
    const FHIRBOLT: Self = Self("fhirbolt");
    pub const TYPED_PEERS: [Self; 6] = [
        Self::FHIRBOLT,
        Self("fhirkit"),
        Self("fhir"),
        Self("fhir-model"),
        Self("haste-fhir-model"),
        Self("helios-fhir"),
    ];
    pub const VALIDATORS: [Self; 3] =
        [Self("rh-validator"), Self("octofhir-fhirschema"), Self("helios-fhir-validator")];

    pub fn name(self) -> &'static str {
        self.0
    }

    pub fn is_typed_peer(self) -> bool {
        Self::TYPED_PEERS.contains(&self)
    }

    pub fn has_xml(self) -> bool {
        matches!(self, Self::OURS | Self::FHIRBOLT)
    }

    fn feature(self) -> &'static str {
        match self {
            Self::OURS => "ours",
            Self::VALUE => "value",
            peer => peer.name(),
        }
    }

    /// The folder of its manifest in tests/bench.
    fn project(self) -> &'static str {
        if self.name().starts_with("helios") { "helios" } else { "." }
    }
}

pub struct Program {
    pub contender: Contender,
    /// Its own target folder.
    folder: PathBuf,
}

/// A line that a contender does not take.
pub struct Refusal {
    pub index: usize,
    pub reasons: Vec<String>,
}

/// The lines that none of the refusals is about. A refusal may be quick or slow, so only these are timed.
pub fn taken<'a>(lines: &[String], refusals: impl IntoIterator<Item = &'a Refusal>) -> Vec<String> {
    let left_out: BTreeSet<_> = refusals.into_iter().map(|refusal| refusal.index).collect();
    (0..).zip(lines).filter(|(index, _)| !left_out.contains(index)).map(|(_, line)| line.clone()).collect()
}

pub fn cargo() -> Command {
    let mut cargo = Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    // `cargo run` sets these for xtask. Build scripts such as ring's run again when they differ.
    for name in std::env::vars_os().filter_map(|(name, _)| name.into_string().ok()) {
        if name.starts_with("CARGO_PKG_") || name.starts_with("CARGO_MANIFEST_") {
            cargo.env_remove(name);
        }
    }
    cargo
}

pub fn bench_root() -> PathBuf {
    crate::workspace_root().join("tests/bench")
}

pub fn executable(name: &str) -> String {
    format!("{name}{}", std::env::consts::EXE_SUFFIX)
}

fn output_of(command: &mut Command) -> Result<String> {
    let output = command.stderr(Stdio::inherit()).output().with_context(|| format!("cannot run {command:?}"))?;
    ensure!(output.status.success(), "{command:?} failed");
    Ok(String::from_utf8(output.stdout)?)
}

fn figures_in(output: &str) -> Result<Vec<f64>> {
    Ok(output.split_whitespace().map(str::parse).collect::<Result<_, _>>()?)
}

/// Runs a program that prints figures.
pub fn figures_of(command: &mut Command) -> Result<Vec<f64>> {
    figures_in(&output_of(command)?)
}

impl Program {
    pub fn build(contender: Contender, target: &Path) -> Result<Self> {
        let folder = target.join(contender.feature());
        let mut build = cargo();
        build.args(["build", "--release", "--features", contender.feature(), "--target-dir"]).arg(&folder);
        if contender == Contender::OURS {
            build.current_dir(bench_root());
            if let Some(types) = prescriptions::generate(target)? {
                build.args(["--features", "prescription"]).env("PRESCRIPTION_TYPES", types);
            }
        } else {
            build.current_dir(sources::copy(target)?.join(contender.project()));
        }
        let status = build.status().context("cannot run cargo")?;
        ensure!(status.success(), "cannot build the benchmark for {}", contender.name());
        Ok(Self { contender, folder })
    }

    /// The home folder that the program is given, so that it sees none of the user's packages.
    pub fn home(&self) -> PathBuf {
        self.folder.join("home")
    }

    /// One of the executables of tests/bench.
    pub fn command(&self, name: &str) -> Command {
        let mut command = Command::new(self.folder.join("release").join(executable(name)));
        command.env("HOME", self.home());
        command
    }

    /// What one task prints, as tests/bench defines it.
    fn output(&self, task: &str, types: &str, file: &Path) -> Result<String> {
        output_of(self.command(if task == "heap" { "counted" } else { "timed" }).args([task, types]).arg(file))
    }

    pub fn figures(&self, task: &str, types: &str, file: &Path) -> Result<Vec<f64>> {
        figures_in(&self.output(task, types, file)?)
    }

    pub fn seconds(&self, task: &str, types: &str, file: &Path) -> Result<f64> {
        Ok(self.figures(task, types, file)?[0])
    }

    pub fn refusals(&self, types: &str, file: &Path) -> Result<Vec<Refusal>> {
        let refusal = |line: &str| {
            let (index, reasons) = line.split_once(' ').context("a refusal has no reason")?;
            Ok(Refusal { index: index.parse()?, reasons: reasons.split('\t').map(str::to_owned).collect() })
        };
        self.output("refused", types, file)?.lines().map(refusal).collect()
    }

    /// Lines of JSON as XML, or lines of XML as JSON. Only our program does this.
    pub fn convert(&self, file: &Path) -> Result<Vec<String>> {
        Ok(self.output("convert", "base", file)?.lines().map(str::to_owned).collect())
    }
}
