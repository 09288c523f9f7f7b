//! Maintenance tasks of this repository.

mod api;
mod bench;
mod client;
mod compact;
mod hapi;
mod import;
mod packages;
mod published;
mod terminology;

use std::path::Path;
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::Parser;

/// Maintenance tasks of this repository.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Writes the generated code of fhir-profiles from definitions/, as the two fhir.toml say.
    Regenerate {
        /// Write nothing, and fail if the generated code is stale.
        #[arg(long)]
        check: bool,
    },
    /// Puts HL7's packages into target/packages, and other published material into target/published.
    Fetch,
    /// Reduces HL7's packages to the computable facts in definitions/core.
    ImportCore {
        /// Write nothing, and fail if definitions/core is stale.
        #[arg(long)]
        check: bool,
    },
    /// Reduces the guides that definitions/guides/imports.toml names to their computable facts.
    ImportGuides {
        /// Write nothing, and fail if the imported guides are stale.
        #[arg(long)]
        check: bool,
    },
    /// Fails if anything released is lost or changed, and records what is new in api/added.
    Api(api::Options),
    /// Measures speed, memory and build times, beside fhirbolt, fhirkit and serde_json.
    Bench(bench::Options),
    /// Compares our verdicts with those of HL7's validator in HAPI FHIR. It needs Java and Maven.
    Interop(fhir_interop::Options),
    /// Has HAPI's JPA server expand value sets for the generator, on loopback. It needs Java and Maven.
    Terminology,
    /// Runs searches and the client against HAPI's JPA server, on loopback. It needs Java and Maven.
    Client,
}

fn main() -> ExitCode {
    if let Err(error) = run(Task::parse()) {
        eprintln!("error: {error:#}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}

fn run(task: Task) -> Result<()> {
    match task {
        Task::Regenerate { check } => regenerate(check),
        Task::Fetch => {
            for package in packages::ALL {
                println!("{}", package.fetch()?.display());
            }
            published::fetch_all()
        }
        Task::ImportCore { check } => import::cores::run(check),
        Task::ImportGuides { check } => import::guides::run(check),
        Task::Api(options) => api::run(&options, workspace_root()),
        Task::Terminology => terminology::run(),
        Task::Client => client::run(),
        Task::Bench(options) => bench::run(options),
        Task::Interop(options) => {
            let packages = fhir_interop::Packages {
                r4_examples: packages::R4_EXAMPLES.fetch()?,
                r4b_core: packages::R4B_CORE.fetch()?,
                r5_core: packages::R5_CORE.fetch()?,
                r5_examples: packages::R5_EXAMPLES.fetch()?,
                guides: published::path("packages")?,
            };
            fhir_interop::run(&options, workspace_root(), &packages)
        }
    }
}

fn regenerate(check: bool) -> Result<()> {
    for settings in ["fhir-profiles/base/fhir.toml", "fhir.toml"] {
        let config = fhir_codegen::Config::from_file(workspace_root().join(settings))?;
        let summary =
            if check { config.check().context("run `cargo xtask regenerate`")? } else { config.generate()? };
        println!("{summary}");
    }
    Ok(())
}

fn workspace_root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask is a folder of the workspace")
}
