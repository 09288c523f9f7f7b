//! Compares our verdicts with those of HL7's validator, as HAPI FHIR ships it. docs/interop.md describes the method.

mod classes;
mod driver;
mod extensions;
mod files;
mod groups;
mod hapi;
mod mutate;
mod parts;
mod place;
mod process;
mod profiles;
mod release;
mod session;
mod tally;
mod thorough;

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use clap::{Args, ValueEnum};

pub use crate::files::read_package;
pub use crate::hapi::Java;
pub use crate::process::Peer;
use crate::release::Release;
use crate::session::Session;

/// What to run.
#[derive(Args)]
pub struct Options {
    /// The parts to run. All of them by default.
    parts: Vec<Part>,
    /// The releases to compare.
    #[arg(long, value_delimiter = ',', default_value = "r4,r4b,r5")]
    release: Vec<Release>,
    /// A few cases of each part, on the core and two of the guides.
    #[arg(long)]
    short: bool,
    /// Decides the samples and the mutations.
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// How many chains of profiles to draw: 2000 by default, and 40 in a short run.
    #[arg(long, value_name = "COUNT")]
    profiles: Option<usize>,
    /// Where the builds, the validator's verdicts and the disagreements are kept. By default target/interop.
    #[arg(long, value_name = "DIR")]
    target_dir: Option<PathBuf>,
}

/// The archives of the packages that a run needs.
pub struct Packages {
    /// The examples of R4.
    pub r4_examples: PathBuf,
    /// The core of R4B.
    pub r4b_core: PathBuf,
    /// The core of R5.
    pub r5_core: PathBuf,
    /// The examples of R5.
    pub r5_examples: PathBuf,
    /// The folder of the published guides.
    pub guides: PathBuf,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Part {
    /// The validator accepts the samples of our types.
    Samples,
    /// Both give the same verdict on altered copies of the published examples.
    Mutations,
    /// The validator gives the verdicts of the suites in ../shared.
    Suites,
    /// HAPI's client reads the answers of the example server.
    Client,
    /// Both give the same verdict under random chains of R4 profiles.
    Profiles,
}

/// Runs the parts and prints their counts. It fails if a disagreement has no explanation.
///
/// `root` is that of the workspace.
pub fn run(options: &Options, root: &Path, packages: &Packages) -> Result<()> {
    let folder = std::path::absolute(options.target_dir.clone().unwrap_or_else(|| root.join("target/interop")))?;
    let has_suites = root.join(groups::SHARED).is_dir();
    if !has_suites {
        println!(
            "Left out, since only ../shared has them: the suites, and the published definitions of cql and tools."
        );
    }
    let (mut faults, mut releases, of_r4) = (0, &options.release[..], folder.join(Release::R4.module()));
    // This part alone needs no compiled types.
    if options.parts == [Part::Profiles] {
        std::fs::create_dir_all(&of_r4)?;
        let java = Java::new(root.join("tests/interop/hapi"), &folder)?;
        faults = profiles::run(options, &mut hapi::Validator::new(&java, None, &of_r4)?, root, &of_r4)?;
        releases = &[];
    }
    for &release in releases {
        let mut session = Session::start(options, release, root, &folder, packages)?;
        for part in
            Part::value_variants().iter().filter(|part| options.parts.is_empty() || options.parts.contains(part))
        {
            faults += match (part, release) {
                (Part::Samples, _) => parts::samples::run(&mut session)?,
                (Part::Mutations, Release::R4) => parts::mutations::run(&mut session, &packages.r4_examples)?,
                (Part::Mutations, Release::R5) => parts::mutations::run(&mut session, &packages.r5_examples)?,
                (Part::Suites, Release::R4 | Release::R5) if has_suites => parts::suites::run(&mut session)?,
                (Part::Client, Release::R4) => parts::client::run(&session).map(|()| 0)?,
                (Part::Profiles, Release::R4) => profiles::run(options, &mut session.judges.validator, root, &of_r4)?,
                _ => 0,
            };
        }
    }
    ensure!(faults == 0, "{faults} cases have no explanation; see the .ndjson files in {}", folder.display());
    Ok(())
}
