//! The guard of the release: holds what the checkout offers against the lists in api/released.
//!
//! Each surface describes itself as a [`Listing`] of facts. A released fact that is no longer among them is a break,
//! unless api/corrections.toml gives a reason. CONTRIBUTING.md says how to work with it.

mod attributes;
mod command_line;
mod corrections;
mod fixture;
mod generated;
mod ledger;
mod listing;
#[cfg(test)]
mod testing;
mod workspace;
mod written;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::{Args, ValueEnum};

use self::ledger::{Action, Ledger};
use self::listing::Listing;
use self::workspace::Workspace;

#[derive(Args)]
pub struct Options {
    /// Only these lists. By default all.
    #[arg(value_name = "LIST")]
    lists: Vec<Surface>,
    /// Write nothing, and also fail if an addition is not recorded.
    #[arg(long, group = "action")]
    check: bool,
    /// Record what is lost or changed as a correction, with this reason.
    #[arg(long, value_name = "REASON", group = "action")]
    correct: Option<String>,
    /// Correct only the lines that contain this text.
    #[arg(long, value_name = "TEXT", requires = "correct")]
    matching: Vec<String>,
    /// Move the additions into the released lists.
    #[arg(long, group = "action")]
    release: bool,
    /// A binary of fhir-codegen that is built already.
    #[arg(long, value_name = "FILE")]
    generator: Option<PathBuf>,
}

/// Something that users rely on. Each has one list.
#[derive(Clone, Copy, ValueEnum)]
enum Surface {
    /// The features of both crates, and what each turns on.
    Features,
    /// The written API of fhir-profiles.
    FhirProfiles,
    /// The API of fhir-codegen.
    FhirCodegen,
    /// The generated types of fhir-profiles.
    Types,
    /// The commands and flags of fhir-codegen.
    CommandLine,
    /// The types, files and keys that the generator writes for the fixture's settings.
    Output,
    /// The files of the fixture, and the attributes that they use.
    Fixture,
}

pub fn run(options: &Options, root: &Path) -> Result<()> {
    let action = match &options.correct {
        Some(reason) => Action::Correct { reason, matching: &options.matching },
        None if options.check => Action::Check,
        None if options.release => Action::Release,
        None => Action::Record,
    };
    let (workspace, mut ledger) = (Workspace::read(root)?, Ledger::open(root.join("api"))?);
    for surface in if options.lists.is_empty() { Surface::value_variants() } else { &options.lists } {
        let name = surface.to_possible_value().context("a list has a name")?;
        let released = ledger.released(name.get_name())?;
        let current = surface.describe(&workspace, &released, options).with_context(|| name.get_name().to_owned())?;
        ledger.compare(name.get_name(), &released, &current, &action)?;
    }
    ledger.close()
}

impl Surface {
    /// Where one fact has several spellings, the result has that of `released`.
    fn describe(self, workspace: &Workspace, released: &Listing, options: &Options) -> Result<Listing> {
        let fixture = workspace.root.join("tests/released/frozen");
        match self {
            Self::Features => workspace.describe_features(&["fhir-profiles", "fhir-codegen"]),
            // R4 stands for the three releases.
            Self::FhirProfiles => {
                let features = ["r4", "cql", "value-set", "xml", "http", "gzip", "parallel", "sample", "forms"];
                let exchange = ["ureq", "reqwest-no-tls", "smart", "bulk", "submission"];
                written::describe(workspace, "fhir-profiles", &[&features[..], &exchange].concat(), released)
            }
            Self::FhirCodegen => written::describe(workspace, "fhir-codegen", &["validate"], released),
            Self::Types => generated::describe(workspace, "fhir-profiles", released),
            Self::CommandLine => command_line::describe(workspace, options.generator.as_deref()),
            Self::Output => fixture::describe_output(&fixture, released),
            Self::Fixture => fixture::describe_files(&fixture),
        }
    }
}
