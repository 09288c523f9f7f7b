//! What a program lends to one reading or one check.

use std::fmt;

use super::Fhir;
use super::convert::resource_as;
use super::fhir::parse_document;
use super::parse::Document;
use super::validate::validate;
use crate::check::{
    CodeHook, CodeQuestion, Definitions, Held, KnownResource, Layered, Lent, Lookup, OwnRule, layered_definitions,
};
use crate::format::{self, Format};
use crate::issue::{Error, Options, Parsed, Validation};

/// [`Options`], with definitions, hooks and rules that borrow from the caller.
///
/// Make one for each request. Nothing in it has to be `'static`, `Send` or `Sync`, so it can use a transaction.
///
/// ```
/// use std::collections::HashMap;
///
/// use fhir_profiles::prelude::*;
/// use fhir_profiles::{Lookup, Options, ValidationContext, r4};
///
/// let store = HashMap::from([("Patient/1", r4::Patient::builder().active(true).build()?)]);
/// let context = ValidationContext::new(Options::new().thorough(true))
///     .reference_hook(|reference| store.get(reference).cloned().map_or(Lookup::Missing, Lookup::found))
///     .rule("has-name", |patient: &r4::Patient| match patient.name.is_empty() {
///         true => Err("expected a name".to_owned()),
///         false => Ok(()),
///     });
///
/// let json = r#"{"resourceType": "Patient", "link": [{"type": "seealso", "other": {"reference": "Patient/2"}}]}"#;
/// let error = context.read_json::<r4::Patient>(json).unwrap_err();
/// assert!(error.issues().iter().any(|issue| issue.rule() == "reference"));
/// assert!(error.issues().iter().any(|issue| issue.rule() == "has-name"));
/// # Ok::<(), fhir_profiles::Error>(())
/// ```
#[must_use]
pub struct ValidationContext<'a> {
    options: Options,
    sources: Sources<'a>,
    rules: Vec<OwnRule<'a>>,
}

struct Sources<'a>(Vec<Source<'a>>);

enum Source<'a> {
    Borrowed(&'a dyn Definitions),
    Hook(Box<dyn Definitions + 'a>),
}

impl Layered for Sources<'_> {
    fn sources(&self) -> impl DoubleEndedIterator<Item = &dyn Definitions> {
        self.0.iter().map(|source| match source {
            Source::Borrowed(source) => *source as &dyn Definitions,
            Source::Hook(hook) => &**hook,
        })
    }
}

layered_definitions!(Sources<'_>);

struct ReferenceHook<F>(F);

impl<F: Fn(&str) -> Lookup> Definitions for ReferenceHook<F> {
    fn resource(&self, reference: &str) -> Lookup {
        self.0(reference)
    }
}

impl Lookup {
    /// A resource, or a profile of one. Any other value counts as [`Unknown`](Self::Unknown).
    pub fn found(resource: impl Fhir) -> Self {
        Self::Found(KnownResource(Held::Owned(Box::new(Some(resource)))))
    }
}

impl<'a> ValidationContext<'a> {
    /// A context that adds nothing to these options yet.
    pub fn new(options: Options) -> Self {
        Self { options, sources: Sources(Vec::new()), rules: Vec::new() }
    }

    /// Adds a source. Where several sources and hooks know the answer, the last wins, and all win over the options.
    pub fn definitions(mut self, source: &'a dyn Definitions) -> Self {
        self.sources.0.push(Source::Borrowed(source));
        self
    }

    /// Adds a closure that answers as [`Definitions::has_code`] does.
    pub fn code_hook(mut self, hook: impl Fn(CodeQuestion<'_>) -> Option<bool> + 'a) -> Self {
        self.sources.0.push(Source::Hook(Box::new(CodeHook(Box::new(hook)))));
        self
    }

    /// Adds a closure that answers as [`Definitions::resource`] does. It is asked once for each reference of a check.
    ///
    /// A target that it supplies is held to the reference's types and profiles at every level of checking. Slices and
    /// `resolve()` in invariants see it too.
    pub fn reference_hook(mut self, hook: impl Fn(&str) -> Lookup + 'a) -> Self {
        self.sources.0.push(Source::Hook(Box::new(ReferenceHook(hook))));
        self
    }

    /// Adds a rule of your own on each resource of the type `T`, also those in a Bundle and contained ones.
    ///
    /// An `Err` is an error with that message and with `name` as its rule, which can be waived. Messages get logged,
    /// so keep patient data out of them. If `T` is a profile, resources that do not meet it are passed over.
    pub fn rule<T: Fhir>(mut self, name: &'static str, check: impl Fn(&T) -> Result<(), String> + 'a) -> Self {
        let check = move |resource: crate::table::Node<'_>| match resource_as::<T>(resource) {
            Ok(Some(resource)) => check(&resource),
            Ok(None) | Err(_) => Ok(()),
        };
        self.rules.push(OwnRule { name, check: Box::new(check) });
        self
    }

    /// As [`Fhir::from_json_with`].
    pub fn read_json<T: Fhir>(&self, json: impl AsRef<[u8]>) -> Result<Parsed<T>, Error> {
        parse_document(&self.document(json.as_ref(), format::json::read))
    }

    /// As [`Fhir::from_xml_with`].
    #[cfg(feature = "xml")]
    pub fn read_xml<T: Fhir>(&self, xml: impl AsRef<[u8]>) -> Result<Parsed<T>, Error> {
        parse_document(&self.document(xml.as_ref(), format::xml::read))
    }

    /// As [`Fhir::validate_with`].
    pub fn validate<T: Fhir>(&self, value: &T) -> Validation {
        validate(value.node(), T::kind(), &self.options, self.lent())
    }

    fn document<'d>(&'d self, input: &'d [u8], format: Format) -> Document<'d> {
        Document { input, format, options: &self.options, lent: self.lent() }
    }

    fn lent(&self) -> Lent<'_> {
        Lent { definitions: Some(&self.sources), rules: &self.rules, ..Lent::NOTHING }
    }
}

impl fmt::Debug for ValidationContext<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ValidationContext").field("options", &self.options).finish_non_exhaustive()
    }
}
