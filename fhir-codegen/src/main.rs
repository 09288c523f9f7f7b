//! The command line: a thin front on `Config`.

mod cli;
mod terminal;

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::str::FromStr;

use clap::{Args, Parser, Subcommand};
use fhir_codegen::{Config, FhirVersion};

/// With the system's allocator, a quarter of a run goes to small allocations.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const SETTINGS: &str = "fhir.toml";

/// Turns FHIR profiles and operations into Rust types.
#[derive(Parser)]
#[command(version)]
enum Command {
    #[command(flatten)]
    OnDefinitions(OnDefinitions),
    /// Checks resources against a guide. It exits with 0 if all are valid, 1 if one is not, and 2 if it could not check.
    Validate(cli::Validate),
}

/// The commands that print their result at the end, and exit with 1 on any failure.
#[derive(Subcommand)]
enum OnDefinitions {
    /// Writes the types for a guide. With no source it reads fhir.toml, and the options add to that.
    Generate(Generate),
    /// Prints the definitions of a guide, with the names that --include takes.
    List {
        /// Any source that `generate` takes.
        #[arg(value_name = "SOURCE", required = true)]
        sources: Vec<PathBuf>,
        #[command(flatten)]
        selection: Selection,
        #[command(flatten)]
        loading: Loading,
    },
    /// Downloads the packages that fhir.lock pins, so that later runs can be offline. It reads fhir.toml if there is one.
    Fetch {
        /// Another lock file.
        #[arg(long, value_name = "FILE")]
        lock: Option<PathBuf>,
        #[command(flatten)]
        packages: Packages,
    },
    /// Prints a profile as a tree: its elements, their Rust fields, and how each rule is enforced.
    Explain {
        /// The guide: any source that `generate` takes.
        source: PathBuf,
        /// The URL, name, id or Rust name of a profile, extension or operation.
        profile: String,
        #[command(flatten)]
        naming: Naming,
        #[command(flatten)]
        loading: Loading,
    },
    /// Says what changes for code and for data between two versions of a guide.
    Diff {
        /// The earlier version: any source that `generate` takes.
        old: PathBuf,
        /// The later version.
        new: PathBuf,
        #[command(flatten)]
        selection: Selection,
        #[command(flatten)]
        naming: Naming,
        #[command(flatten)]
        loading: Loading,
    },
}

#[derive(Args)]
struct Generate {
    /// A package .tgz, a folder, a JSON or XML file, a Bundle of definitions, or name@version.
    #[arg(value_name = "SOURCE")]
    sources: Vec<PathBuf>,
    /// The folder that gets mod.rs, its files and report.json.
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Write a whole crate, into --out or else a folder of this name.
    #[arg(long = "crate", value_name = "NAME")]
    crate_name: Option<String>,
    /// Where that crate finds fhir-profiles: a checkout's path, or a git URL with an optional #revision.
    #[arg(long, value_name = "PATH|URL")]
    runtime: Option<String>,
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    naming: Naming,
    #[command(flatten)]
    loading: Loading,
    /// Add the module `search`, from the SearchParameters and CapabilityStatements of the sources.
    #[arg(long)]
    search: bool,
    /// Add a type for the completed responses to each Questionnaire of the sources.
    #[arg(long)]
    questionnaires: bool,
    /// Fail if any rule is unenforced.
    #[arg(long)]
    strict: bool,
    /// Write nothing, and fail if the output is stale.
    #[arg(long)]
    check: bool,
}

#[derive(Args)]
struct Selection {
    /// Take only this definition and what it reaches: a URL, name or id, where * stands for anything.
    #[arg(long, value_name = "DEFINITION")]
    include: Vec<String>,
    /// Leave out this definition, unless another reaches it.
    #[arg(long, value_name = "DEFINITION")]
    exclude: Vec<String>,
}

#[derive(Args)]
struct Naming {
    /// Keep acronyms whole, and name codes in other scripts by their words.
    #[arg(long)]
    readable_names: bool,
    /// Use the types that a module or crate already has for a package, as in hl7.fhir.us.core=::us_core.
    #[arg(long = "extern", value_name = "PACKAGE=PATH")]
    externs: Vec<Extern>,
}

#[derive(Clone)]
struct Extern {
    package: String,
    rust_path: String,
}

impl FromStr for Extern {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.split_once('=') {
            Some((package, rust_path)) if !package.is_empty() && !rust_path.is_empty() => {
                Ok(Self { package: package.to_owned(), rust_path: rust_path.to_owned() })
            }
            _ => Err("expected a package and a Rust path, as in hl7.fhir.us.core=::us_core"),
        }
    }
}

#[derive(Args)]
struct Loading {
    /// A source that yields only the types that the other sources reach.
    #[arg(long = "dependency", value_name = "SOURCE")]
    dependencies: Vec<PathBuf>,
    /// 4.0.1, 4.3.0 or 5.0.0. By default that of the sources.
    #[arg(long, value_name = "VERSION")]
    fhir_version: Option<FhirVersion>,
    /// Take packages from the cache only.
    #[arg(long)]
    offline: bool,
    #[command(flatten)]
    packages: Packages,
    /// A terminology server that expands the value sets which are not known offline. `validate` also sends it the
    /// codes that no expansion holds.
    #[arg(long, value_name = "URL")]
    terminology: Option<String>,
    /// The folder of saved expansions.
    #[arg(long, value_name = "DIR")]
    expansions: Option<PathBuf>,
    /// An extension that constrains nothing where a definition has it. In its URL * stands for anything.
    #[arg(long = "label", value_name = "URL")]
    labels: Vec<String>,
    /// Go on with the rest when a definition cannot be loaded or generated.
    #[arg(long)]
    keep_going: bool,
}

#[derive(Args)]
struct Packages {
    /// A package registry, in place of FHIR's. Several are tried in order.
    #[arg(long = "registry", value_name = "URL")]
    registries: Vec<String>,
    /// The package cache, in place of ~/.fhir/packages.
    #[arg(long, value_name = "DIR")]
    cache: Option<PathBuf>,
}

type Outcome = Result<String, Box<dyn std::error::Error>>;

fn main() -> ExitCode {
    let outcome = match Command::parse() {
        Command::Validate(validate) => return validate.run(),
        Command::OnDefinitions(command) => command.run(),
    };
    let printed = outcome.and_then(|said| match writeln!(io::stdout(), "{}", terminal::escape(said.trim_end())) {
        // A reader such as `head` has seen enough.
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(()),
    });
    printed.map_or_else(
        |error| {
            let _ = writeln!(io::stderr(), "error: {}", terminal::escape(&error.to_string()));
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

impl OnDefinitions {
    fn run(self) -> Outcome {
        match self {
            Self::Generate(generate) => generate.run(),
            Self::List { sources, selection, loading } => {
                Ok(selection.apply(loading.apply(of_sources(&sources))).list()?)
            }
            Self::Fetch { lock, packages } => {
                let config = if Path::new(SETTINGS).exists() { Config::from_file(SETTINGS)? } else { of_sources(&[]) };
                Ok(packages.apply(lock.iter().fold(config, Config::lock_file)).fetch()?)
            }
            Self::Explain { source, profile, naming, loading } => {
                Ok(naming.apply(loading.apply(of_sources(&[source]))).explain(&profile)?)
            }
            Self::Diff { old, new, selection, naming, loading } => {
                let [old, new] =
                    [old, new].map(|source| selection.apply(naming.apply(loading.apply(of_sources(&[source])))));
                Ok(old.diff(&new)?)
            }
        }
    }
}

fn of_sources(sources: &[PathBuf]) -> Config {
    sources.iter().fold(Config::new().lock_file("fhir.lock"), Config::source)
}

/// A flag that is not given leaves the setting as fhir.toml has it.
fn switch_on(config: Config, flag: bool, set: fn(Config, bool) -> Config) -> Config {
    if flag { set(config, true) } else { config }
}

impl Generate {
    fn run(self) -> Outcome {
        let mut config = match &self.sources[..] {
            [] if Path::new(SETTINGS).exists() => Config::from_file(SETTINGS)?,
            [] => {
                let example = "fhir-codegen generate hl7.fhir.us.core@6.1.0 --out src/fhir";
                return Err(format!("no source is given, and this folder has no {SETTINGS}. Try `{example}`").into());
            }
            sources => of_sources(sources),
        };
        config = self.selection.apply(self.naming.apply(self.loading.apply(config)));
        config = self.out.iter().fold(config, Config::out);
        config = self.crate_name.iter().fold(config, Config::crate_name);
        config = self.runtime.iter().fold(config, Config::runtime);
        config = switch_on(config, self.search, Config::search);
        config = switch_on(config, self.questionnaires, Config::questionnaires);
        config = switch_on(config, self.strict, Config::strict);
        Ok(if self.check { config.check() } else { config.generate() }?.to_string())
    }
}

impl Selection {
    fn apply(&self, config: Config) -> Config {
        self.exclude.iter().fold(self.include.iter().fold(config, Config::include), Config::exclude)
    }
}

impl Naming {
    fn apply(&self, mut config: Config) -> Config {
        for Extern { package, rust_path } in &self.externs {
            config = config.extern_package(package, rust_path);
        }
        switch_on(config, self.readable_names, Config::readable_names)
    }
}

impl Loading {
    fn apply(&self, mut config: Config) -> Config {
        config = self.dependencies.iter().fold(config, Config::dependency);
        config = self.fhir_version.into_iter().fold(config, Config::fhir_version);
        config = self.terminology.iter().fold(config, Config::terminology);
        config = self.expansions.iter().fold(config, Config::expansions);
        config = self.labels.iter().fold(config, Config::label);
        config = switch_on(config, self.keep_going, Config::keep_going);
        switch_on(self.packages.apply(config), self.offline, Config::offline)
    }
}

impl Packages {
    fn apply(&self, mut config: Config) -> Config {
        if !self.registries.is_empty() {
            config = config.registries(&self.registries);
        }
        self.cache.iter().fold(config, Config::cache).progress(true)
    }
}
