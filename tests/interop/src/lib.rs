//! Compares our verdicts with those of HL7's validator, as HAPI FHIR ships it. docs/measurements/validator.md describes the method.

mod allowances;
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
mod same_place;
mod session;
mod tally;
mod thorough;

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use clap::{Args, ValueEnum};

use crate::allowances::{Allowances, Expected};
pub use crate::files::read_package;
pub use crate::hapi::Java;
pub use crate::process::Peer;
use crate::release::Release;
use crate::session::Session;

/// What to run.
#[derive(Args, Clone)]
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
    /// Run all the seeds that the tables of classes were written for, and fail on any row that fits nothing.
    #[arg(long, conflicts_with_all = ["parts", "release", "short", "seed", "profiles"])]
    audit: bool,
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

/// Runs the parts and prints their counts. It fails if a disagreement has no explanation, if too few refusals agree, or
/// if an explanation is of no use.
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
    let mut runs = vec![options.clone()];
    if options.audit {
        let mutations =
            |seed| Options { seed, parts: vec![Part::Mutations], release: vec![Release::R4], ..options.clone() };
        runs.extend([
            Options { seed: 1, ..options.clone() },
            Options { short: true, release: vec![Release::R4], ..options.clone() },
        ]);
        runs.extend([5, 97, 211].map(mutations));
    }
    let (mut faults, mut allowances) = (0, Allowances::default());
    for options in &runs {
        faults += run_parts(options, root, &folder, packages, &mut allowances)?;
    }
    let is_usual = options.short
        && options.seed == 0
        && options.parts.is_empty()
        && options.profiles.is_none()
        && options.release.contains(&Release::R4);
    // Other runs have other cases, and so does one without the suites.
    if has_suites && (is_usual || options.audit) {
        for row in allowances.unused(if options.audit { Expected::All } else { Expected::Usual }) {
            println!("FAILED {row} fits nothing");
            faults += 1;
        }
    }
    ensure!(faults == 0, "{faults} faults; the .ndjson files in {} have the cases", folder.display());
    Ok(())
}

/// Gives the number of faults.
fn run_parts(
    options: &Options,
    root: &Path,
    folder: &Path,
    packages: &Packages,
    allowances: &mut Allowances,
) -> Result<usize> {
    let has_suites = root.join(groups::SHARED).is_dir();
    let (mut faults, mut releases, of_r4) = (0, &options.release[..], folder.join(Release::R4.module()));
    // This part alone needs no compiled types.
    if options.parts == [Part::Profiles] {
        std::fs::create_dir_all(&of_r4)?;
        let java = Java::new(root.join("tests/interop/hapi"), folder)?;
        let mut validator = hapi::Validator::new(&java, &packages.r4_examples, hapi::Terminology::Hapi, &of_r4)?;
        faults = profiles::run(options, &mut validator, root, &of_r4, allowances)?;
        releases = &[];
    }
    for &release in releases {
        let mut session = Session::start(options, release, root, folder, packages)?;
        for part in
            Part::value_variants().iter().filter(|part| options.parts.is_empty() || options.parts.contains(part))
        {
            faults += match (part, release) {
                (Part::Samples, _) => parts::samples::run(&mut session)?,
                (Part::Mutations, Release::R4) => parts::mutations::run(&mut session, &packages.r4_examples)?,
                (Part::Mutations, Release::R5) => parts::mutations::run(&mut session, &packages.r5_examples)?,
                (Part::Suites, Release::R4 | Release::R5) if has_suites => parts::suites::run(&mut session)?,
                (Part::Client, Release::R4) => parts::client::run(&session).map(|()| 0)?,
                (Part::Profiles, Release::R4) => {
                    profiles::run(options, &mut session.judges.validator, root, &of_r4, allowances)?
                }
                _ => 0,
            };
        }
        session.judges.classes.record(allowances);
    }
    Ok(faults)
}
