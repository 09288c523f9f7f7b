//! Checks resources against a guide with nothing compiled, as `fhir-codegen validate` does.
//!
//! The readers and the checker are those of the generated types, at the level of `Options::thorough`.
//!
//! ```
//! let validator = fhir_codegen::Config::new().validator()?;
//! let verdict = validator.check(r#"{"resourceType": "Patient", "gender": "f"}"#);
//! assert!(!verdict.is_valid());
//! let finding = &verdict.findings()[0];
//! assert_eq!((finding.issue.path(), finding.issue.rule()), ("Patient.gender", "binding"));
//! assert_eq!((finding.line, finding.column), (1, 39));
//! validator.finish()?;
//! # Ok::<(), fhir_codegen::Error>(())
//! ```

mod arena;
mod catalog;
mod files;
mod guides;
mod keeper;
mod known;
mod locate;
mod review;
mod served;
mod systems;
mod tables;
mod verdict;

use std::collections::BTreeSet;
use std::fmt;
use std::sync::Arc;

use catalog::{Catalog, Lent};
use fhir_runtime::__private::Shape;
use fhir_runtime::Options;
use fhir_runtime::closed::{ClosedSet, Outcome};
use fhir_runtime::dynamic::{self, Syntax};
pub use fhir_runtime::{Issue, IssueKind, PathStep, Severity};
pub use files::{Event, is_package};
pub use verdict::{Finding, Verdict};

use crate::Config;
use crate::error::Result;

/// Holds resources to their base type, to the profiles in their `meta.profile`, and to one [`profile`](Self::profile).
///
/// A clone is cheap, and any number of threads can use it at once. Dropping the last clone frees the definitions and
/// ends their thread, so a service reloads a guide by making a new one.
#[derive(Clone)]
#[must_use]
pub struct Validator {
    catalog: Arc<Catalog>,
    options: Options,
    /// The rules that waivers name.
    waived: Vec<String>,
    /// One of the catalog's tables.
    profile: Option<&'static Shape>,
    is_closed: bool,
    asks_server: bool,
    /// While inputs are checked as one set.
    set: Option<Arc<ClosedSet>>,
    max_size: usize,
    progress: bool,
    locates: bool,
}

impl Config {
    /// Adds a guide that `fhir-profiles` ships, such as `uds-plus@2.0.0`, to the sources of a [`Validator`].
    pub fn shipped(mut self, guide: impl Into<String>) -> Self {
        self.request.shipped.push(guide.into());
        self
    }

    /// Loads the sources, or the core alone if there are none. A profile is worked out when it is first needed.
    pub fn validator(&self) -> Result<Validator> {
        let (catalog, options) = (Arc::new(Catalog::open(self)?), Options::new().thorough(true));
        Ok(Validator {
            catalog,
            options,
            waived: Vec::new(),
            profile: None,
            is_closed: false,
            asks_server: false,
            set: None,
            max_size: 0,
            progress: self.request.progress,
            locates: true,
        }
        .max_size(128 << 20))
    }
}

impl Validator {
    /// The profile that every resource must conform to, by its URL, name or id.
    pub fn profile(self, name: &str) -> Result<Self> {
        let name = name.to_owned();
        let profile = self.catalog.ask(move |guides| guides.profile(&name))??;
        Ok(Self { profile: Some(profile), ..self })
    }

    /// Turns one rule into a warning. `rule` is what [`Issue::rule`] gives, such as `vs-1` or `binding`.
    pub fn waive(self, rule: &str) -> Self {
        self.waive_at(rule, "")
    }

    /// Turns one rule into a warning at one element and below it, such as `Patient.contact.name`.
    pub fn waive_at(mut self, rule: &str, path: &str) -> Self {
        self.waived.push(rule.to_owned());
        Self { options: self.options.waive_at(rule, path), ..self }
    }

    /// Refuses each element that the profiles of a resource neither require nor mark as `mustSupport`.
    pub fn supported_only(self, only: bool) -> Self {
        Self { options: self.options.supported_only(only), ..self }
    }

    /// Refuses an extension or a profile that no source defines, as HL7's validator does by default.
    pub fn known_only(self, only: bool) -> Self {
        Self { options: self.options.known_only(only), ..self }
    }

    /// Asks the server of [`Config::terminology`] about each code that no expansion holds.
    ///
    /// That sends codes of the data, each once, with their system and value set and nothing else.
    pub fn validate_codes(self, asks_server: bool) -> Self {
        Self { asks_server, ..self }
    }

    /// Makes [`check_inputs`](Self::check_inputs) take its inputs as one set: ids are unique, each relative reference
    /// leads to a resource among them that meets the target's profile, and a manifest agrees with the files.
    ///
    /// The inputs are then read two or three times, so the standard input cannot be one of them.
    pub fn closed(self, is_closed: bool) -> Self {
        Self { is_closed, ..self }
    }

    /// How many bytes a document or a line of NDJSON may have once it is unpacked, 128 MiB by default.
    pub fn max_size(self, bytes: usize) -> Self {
        Self { max_size: bytes, options: self.options.max_size(bytes), ..self }
    }

    /// With `false` the findings lack their line and column, which saves a pass over each resource that has any.
    #[doc(hidden)]
    pub fn locate(self, locates: bool) -> Self {
        Self { locates, ..self }
    }

    /// Checks one resource in JSON or XML.
    pub fn check(&self, document: impl AsRef<[u8]>) -> Verdict {
        let document = document.as_ref();
        self.check_as(document, Syntax::of(document))
    }

    /// The warnings about the definitions, and about waivers that name no rule of theirs. Call it after the last check.
    ///
    /// It fails if a definition that the data named could not be loaded or used, since verdicts then lack its rules.
    pub fn finish(&self) -> Result<Vec<String>> {
        let waived: BTreeSet<String> = self.waived.iter().cloned().collect();
        self.catalog.ask(move |guides| {
            let unknown = waived.iter().filter(|rule| !IssueKind::is_waivable_name(rule) && !guides.has_rule(rule));
            let unknown = unknown.map(|rule| format!("the waiver of `{rule}` matches no rule that can be waived"));
            Ok(guides.finish()?.into_iter().chain(unknown).collect())
        })?
    }

    fn check_as(&self, document: &[u8], syntax: Syntax) -> Verdict {
        let Outcome { issues, resource_type } = match self.shape_for(document, syntax) {
            Ok(shape) => self.outcome(document, syntax, shape),
            Err(error) => Outcome { issues: error.issues().to_vec(), resource_type: None },
        };
        if self.set.as_ref().is_some_and(|set| !set.is_last_pass()) {
            return Verdict::of_type(resource_type);
        }
        Verdict::new(match self.locates {
            true => locate::all(dynamic::without_mark(document), syntax, issues),
            false => issues.into_iter().map(|issue| Finding { issue, line: 1, column: 1 }).collect(),
        })
    }

    fn outcome(&self, document: &[u8], syntax: Syntax, shape: &'static Shape) -> Outcome {
        let questions = self.asks_server.then(served::Questions::default);
        let lent = Lent { catalog: &self.catalog, questions: questions.as_ref() };
        let check = |set| dynamic::check(document, syntax, shape, &self.options, &lent, set);
        // An answer may put an item into a slice, whose rules then have questions of their own.
        while let Some(questions) = &questions {
            let alone = check(None);
            match self.catalog.settle(questions) {
                true => {}
                false if self.set.is_none() => return alone,
                false => break,
            }
        }
        check(self.set.as_deref())
    }

    fn shape_for(&self, document: &[u8], syntax: Syntax) -> std::result::Result<&'static Shape, fhir_runtime::Error> {
        if document.len() > self.max_size {
            return Err(dynamic::refusal(
                IssueKind::Limit,
                format!("the document is longer than {} bytes", self.max_size),
            )
            .into());
        }
        if let Some(profile) = self.profile {
            return Ok(profile);
        }
        let name = dynamic::resource_type(document, syntax, &self.options)?;
        self.catalog.resource(&name).ok_or_else(|| {
            let near = self.catalog.nearest_resource(&name);
            let advice = near.map(|near| format!("; did you mean `{near}`?")).unwrap_or_default();
            let message =
                format!("neither FHIR {} nor a source has this type of resource{advice}", self.catalog.version);
            dynamic::refusal(IssueKind::Type, message).into()
        })
    }
}

impl fmt::Debug for Validator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Validator").field("fhir_version", &self.catalog.version).finish_non_exhaustive()
    }
}
