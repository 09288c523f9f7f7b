//! The command line: a thin front on `Config`.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Args, Parser};
use fhir_codegen::{Config, Error, FhirVersion};

/// Turns FHIR profiles and operations into Rust types.
#[derive(Parser)]
#[command(version)]
enum Command {
    /// Writes the types for a guide. With no source it reads fhir.toml.
    Generate(Generate),
}

#[derive(Args)]
struct Generate {
    /// A package .tgz, a folder, a JSON or XML file, a Bundle of definitions, or name@version.
    #[arg(value_name = "SOURCE")]
    sources: Vec<String>,
    /// The folder that gets mod.rs, its files and report.json.
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    loading: Loading,
    /// Write the rest when a definition cannot be generated.
    #[arg(long)]
    keep_going: bool,
    /// Fail if any rule is unenforced.
    #[arg(long)]
    strict: bool,
    /// Write nothing, and fail if the output is stale.
    #[arg(long)]
    check: bool,
}

#[derive(Args)]
struct Loading {
    /// A source that yields only the types that the other sources reach.
    #[arg(long = "dependency", value_name = "SOURCE")]
    dependencies: Vec<String>,
    /// 4.0.1, 4.3.0 or 5.0.0. By default that of the sources.
    #[arg(long, value_name = "VERSION")]
    fhir_version: Option<FhirVersion>,
    /// Take packages from the cache only.
    #[arg(long)]
    offline: bool,
}

fn main() -> ExitCode {
    match run(Command::parse()) {
        Ok(said) => println!("{said}"),
        Err(error) => {
            eprintln!("error: {error}");
            return ExitCode::FAILURE;
        }
    }
    ExitCode::SUCCESS
}

fn run(Command::Generate(args): Command) -> Result<String, Error> {
    let mut config = if args.sources.is_empty() { Config::from_file("fhir.toml")? } else { Config::new() };
    config = args.sources.iter().fold(config, Config::source);
    config = args.loading.dependencies.iter().fold(config, Config::dependency);
    config = args.out.into_iter().fold(config, Config::out);
    config = args.loading.fhir_version.into_iter().fold(config, Config::fhir_version);
    config = config.offline(args.loading.offline).keep_going(args.keep_going).strict(args.strict);
    Ok(if args.check { config.check() } else { config.generate() }?.to_string())
}
