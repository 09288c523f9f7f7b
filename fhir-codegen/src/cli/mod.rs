//! `fhir-codegen validate`: its options and its exit status.

mod report;

use std::io::{self, IsTerminal, Write};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Args, ValueEnum};
use fhir_codegen::Config;
use fhir_codegen::validate::{Validator, is_package};
use report::Report;

use crate::{Loading, SETTINGS, of_sources, terminal};

#[derive(Args)]
pub struct Validate {
    /// JSON, XML or NDJSON, gzipped or not, or a folder, zip or tar archive of such files. - is the standard input.
    /// Of a FHIR package, the examples are checked.
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// A guide: any source that `generate` takes. By default those of fhir.toml, or else the core alone.
    #[arg(long = "source", value_name = "SOURCE")]
    sources: Vec<PathBuf>,
    /// A guide that fhir-profiles ships, such as uds-plus@2.0.0 or us-core@6.1.0. It needs no download.
    #[arg(long, value_name = "GUIDE")]
    shipped: Vec<String>,
    /// Check all inputs as one set: unique ids, references that lead to a member, and a manifest that fits the files.
    #[arg(long)]
    closed: bool,
    /// Refuse each element that the profile neither requires nor marks as mustSupport.
    #[arg(long)]
    supported_only: bool,
    /// Refuse an extension or a profile that no source defines, as HL7's validator does.
    #[arg(long)]
    known_only: bool,
    /// The URL, name or id of a profile that every resource must conform to, beside those of its meta.profile.
    #[arg(long, value_name = "NAME")]
    profile: Option<String>,
    /// Make a rule a warning: everywhere, as in vs-1, or at one element, as in binding@Patient.language.
    #[arg(long, value_name = "RULE")]
    waive: Vec<String>,
    /// The most bytes of one document or line, 128 MiB by default.
    #[arg(long, value_name = "BYTES")]
    max_size: Option<usize>,
    #[command(flatten)]
    printing: Printing,
    #[command(flatten)]
    loading: Loading,
}

#[derive(Args, Clone, Copy)]
struct Printing {
    /// How to print what is found.
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
    /// Print the offending values too. They may be patient data.
    #[arg(long)]
    show_values: bool,
    /// Print every warning as text, and not only the first ten of each rule. Name every skipped file.
    #[arg(long)]
    all_warnings: bool,
    /// Print only the summary by rule.
    #[arg(long, conflicts_with_all = ["format", "show_values", "all_warnings"])]
    summary: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Format {
    /// A line for each issue, then a summary by rule.
    Text,
    /// One OperationOutcome on a line for each resource. The summary goes to the standard error.
    Json,
}

/// From the best to the worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Valid = 0,
    Invalid = 1,
    NotChecked = 2,
}

impl Validate {
    pub fn run(self) -> ExitCode {
        let status = self.check().unwrap_or_else(|error| {
            // A reader such as `head` has seen enough, and the rest stays unchecked.
            if error.downcast_ref::<io::Error>().is_none_or(|error| error.kind() != io::ErrorKind::BrokenPipe) {
                say("error", &error);
            }
            Status::NotChecked
        });
        ExitCode::from(status as u8)
    }

    fn check(&self) -> Result<Status, Box<dyn std::error::Error>> {
        let (validator, mut report, mut written) = (self.validator()?, Report::new(self.printing), Ok(()));
        validator.check_inputs(&self.files, |event| {
            written = report.add(event);
            if written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        written?;
        let status = report.finish()?;
        validator.finish()?.iter().for_each(|warning| say("warning", warning));
        Ok(status)
    }

    fn validator(&self) -> Result<Validator, fhir_codegen::Error> {
        // A package is the source for its own examples.
        let packages = self.files.iter().filter(|file| !self.sources.contains(file) && is_package(file));
        let sources: Vec<_> = self.sources.iter().chain(packages).cloned().collect();
        let config = match &sources[..] {
            [] if self.shipped.is_empty() && Path::new(SETTINGS).exists() => Config::from_file(SETTINGS)?,
            sources => of_sources(sources),
        };
        let config = self.shipped.iter().fold(config, Config::shipped);
        // Lines that scroll by show the progress, and a bar would get in between.
        let scrolls = self.printing.format == Format::Json && io::stdout().is_terminal();
        let mut validator = self.loading.apply(config).progress(!scrolls).validator()?;
        validator = validator.closed(self.closed).supported_only(self.supported_only).known_only(self.known_only);
        validator = validator.locate(!self.printing.summary);
        // The server of fhir.toml is there to expand value sets. Codes of the data go only to one that is named here.
        validator = validator.validate_codes(self.loading.terminology.is_some());
        validator = self.max_size.into_iter().fold(validator, Validator::max_size);
        for waiver in &self.waive {
            // A slice may be called `@default`, and a path starts with a type.
            validator = match waiver.rsplit_once('@').filter(|(_, path)| path.starts_with(char::is_uppercase)) {
                Some((rule, path)) => validator.waive_at(rule, path),
                None => validator.waive(waiver),
            };
        }
        self.profile.iter().try_fold(validator, |validator, name| validator.profile(name))
    }
}

fn say(kind: &str, message: &dyn std::fmt::Display) {
    writeln!(io::stderr(), "{kind}: {}", terminal::escape(&message.to_string())).ok();
}
