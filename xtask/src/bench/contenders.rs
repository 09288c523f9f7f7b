//! Builds and runs the program that measures one library.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

use crate::published;

#[derive(Clone, Copy, PartialEq)]
pub enum Contender {
    Ours,
    Fhirbolt,
    Fhirkit,
    Value,
}

impl Contender {
    pub const ALL: [Self; 4] = [Self::Ours, Self::Fhirbolt, Self::Fhirkit, Self::Value];

    pub fn name(self) -> &'static str {
        match self {
            Self::Ours => "fhir-profiles",
            Self::Fhirbolt => "fhirbolt",
            Self::Fhirkit => "fhirkit",
            Self::Value => "serde_json::Value",
        }
    }

    pub fn is_typed_peer(self) -> bool {
        matches!(self, Self::Fhirbolt | Self::Fhirkit)
    }

    fn feature(self) -> &'static str {
        match self {
            Self::Ours => "ours",
            Self::Value => "value",
            peer => peer.name(),
        }
    }
}

pub struct Program {
    pub contender: Contender,
    folder: PathBuf,
}

pub fn cargo() -> Command {
    Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()))
}

pub fn bench_root() -> PathBuf {
    crate::workspace_root().join("tests/bench")
}

pub fn executable(name: &str) -> String {
    format!("{name}{}", std::env::consts::EXE_SUFFIX)
}

impl Program {
    pub fn build(contender: Contender, target: &Path) -> Result<Self> {
        let us_core = target.join("us_core");
        if contender == Contender::Ours {
            generate_us_core(&us_core)?;
        }
        let status = cargo()
            .args(["build", "--release", "--features", contender.feature(), "--target-dir"])
            .arg(target)
            .env("US_CORE_TYPES", us_core)
            .current_dir(bench_root())
            .status()
            .context("cannot run cargo")?;
        ensure!(status.success(), "cannot build the benchmark for {}", contender.name());
        // The next contender's build takes the same names.
        let folder = target.join(contender.feature());
        fs::create_dir_all(&folder)?;
        for name in ["timed", "counted"].map(executable) {
            fs::copy(target.join("release").join(&name), folder.join(&name)).context("cannot copy a program")?;
        }
        Ok(Self { contender, folder })
    }

    /// The figures of one task, as tests/bench defines them.
    pub fn figures(&self, task: &str, types: &str, file: &Path) -> Result<Vec<f64>> {
        let program = self.folder.join(executable(if task == "heap" { "counted" } else { "timed" }));
        let output = Command::new(program).args([task, types]).arg(file).stderr(Stdio::inherit()).output()?;
        ensure!(output.status.success(), "{} failed at `{task}` on {}", self.contender.name(), file.display());
        Ok(String::from_utf8(output.stdout)?.split_whitespace().map(str::parse).collect::<Result<_, _>>()?)
    }

    pub fn seconds(&self, task: &str, types: &str, file: &Path) -> Result<f64> {
        Ok(self.figures(task, types, file)?[0])
    }
}

fn generate_us_core(out: &Path) -> Result<()> {
    let profiles = [
        "allergyintolerance",
        "condition-encounter-diagnosis",
        "encounter",
        "immunization",
        "medicationrequest",
        "organization",
        "patient",
        "procedure",
    ];
    let config =
        fhir_codegen::Config::new().source(published::path("packages/hl7.fhir.us.core-6.1.0.tgz")?).offline(true);
    let url = |profile| format!("http://hl7.org/fhir/us/core/StructureDefinition/us-core-{profile}");
    profiles.into_iter().map(url).fold(config, fhir_codegen::Config::include).out(out).generate()?;
    Ok(())
}
