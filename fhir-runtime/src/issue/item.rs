//! One issue.

use std::borrow::Cow;
use std::fmt;
use std::hash::{Hash, Hasher};

use fhir_rules::lexical;

use super::{IssueKind, Location, PathStep};

/// The maximum of an element that has none.
#[doc(hidden)]
pub const UNBOUNDED: usize = usize::MAX;

/// One broken rule, or one warning.
#[derive(Clone, PartialEq, Eq)]
pub struct Issue(Box<Details>);

#[derive(Clone, PartialEq, Eq)]
struct Details {
    kind: IssueKind,
    severity: Severity,
    location: Location,
    rule: Cow<'static, str>,
    definition: Option<Definition>,
    message: Cow<'static, str>,
    expression: Option<Cow<'static, str>>,
    position: Option<(usize, usize)>,
    value: Option<String>,
    causes: Vec<Issue>,
    /// It says that an element is missing or empty, which may be the reader's doing.
    is_absence: bool,
}

/// The definition that a rule came from.
#[derive(Clone, PartialEq, Eq)]
pub(crate) enum Definition {
    Url(Cow<'static, str>),
    /// A type of the core, by its name.
    Core(Cow<'static, str>),
}

/// How much an issue matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// The value conforms, but something deserves a look.
    Warning,
    /// The value does not conform.
    Error,
}

/// How many causes an issue keeps, and how many it shows.
const MAX_CAUSES: usize = 10;
const SHOWN_CAUSES: usize = 3;

impl Issue {
    pub(crate) fn error(location: Location, kind: IssueKind, message: impl Into<Cow<'static, str>>) -> Self {
        Self(Box::new(Details {
            kind,
            severity: Severity::Error,
            location,
            rule: kind.name().into(),
            definition: None,
            message: message.into(),
            expression: None,
            position: None,
            value: None,
            causes: Vec::new(),
            is_absence: false,
        }))
    }

    /// The warning that a rule could not be checked.
    pub(crate) fn unchecked(location: Location, message: impl Into<Cow<'static, str>>) -> Self {
        Self::error(location, IssueKind::Unchecked, message).warning()
    }

    pub(crate) fn invariant(location: Location, key: &'static str, message: impl Into<Cow<'static, str>>) -> Self {
        Self::error(location, IssueKind::Invariant, message).named(key)
    }

    /// The core's `ele-1`.
    pub(crate) fn empty(location: Location, message: &'static str) -> Self {
        Self::invariant(location, "ele-1", message).absent(true)
    }

    pub(crate) fn count(location: Location, min: usize, max: usize, found: usize) -> Self {
        Self::error(location, IssueKind::Cardinality, count_message(min, max, found)).absent(found == 0)
    }

    pub(crate) fn lexical(location: Location, kind: lexical::Kind, text: &str) -> Self {
        Self::error(location, IssueKind::Format, format!("expected {}", kind.expectation_for(text))).about(text)
    }

    /// For the kinds whose rules each have a name.
    pub(crate) fn named(mut self, rule: impl Into<Cow<'static, str>>) -> Self {
        self.0.rule = rule.into();
        self
    }

    fn absent(mut self, is_absence: bool) -> Self {
        self.0.is_absence = is_absence;
        self
    }

    pub(crate) fn defined_by(mut self, definition: Option<Definition>) -> Self {
        self.0.definition = definition;
        self
    }

    /// For an issue of a resource that was checked alone, and is at `root` in its document.
    pub(super) fn below(mut self, root: &Location) -> Self {
        self.0.location = self.0.location.below(root);
        self
    }

    pub(crate) fn about(mut self, value: impl Into<String>) -> Self {
        self.0.value = Some(value.into());
        self
    }

    pub(crate) fn caused_by(mut self, mut causes: Vec<Self>) -> Self {
        causes.truncate(MAX_CAUSES);
        self.0.causes = causes;
        self
    }

    /// For an input that was one line of a file.
    pub(super) fn move_to_line(&mut self, line: usize) {
        self.0.position = self.0.position.map(|(_, column)| (line, column));
    }

    pub(crate) fn warning(mut self) -> Self {
        self.0.severity = Severity::Warning;
        self
    }

    pub(crate) fn with_expression(mut self, expression: &'static str) -> Self {
        self.0.expression = Some(expression.into());
        self
    }

    /// Places the issue at a byte offset of the input.
    pub(crate) fn at(mut self, input: &[u8], offset: usize) -> Self {
        let before = &input[..offset.min(input.len())];
        let line_start = before.iter().rposition(|&byte| byte == b'\n').map_or(0, |newline| newline + 1);
        let column = before[line_start..].iter().filter(|&&byte| byte & 0xC0 != 0x80).count() + 1;
        self.0.position = Some((before.iter().filter(|&&byte| byte == b'\n').count() + 1, column));
        self
    }

    /// Copies what it borrows from tables, since those that are made at run time do not last.
    #[cfg(feature = "dynamic")]
    pub(crate) fn into_owned(self) -> Self {
        let owned = |text: Cow<'static, str>| Cow::Owned(text.into_owned());
        // No `..` here: a new field that borrows must not be overlooked.
        let Details {
            kind,
            severity,
            location,
            rule,
            definition,
            message,
            expression,
            position,
            value,
            causes,
            is_absence,
        } = *self.0;
        let definition = definition.map(|definition| match definition {
            Definition::Url(url) => Definition::Url(owned(url)),
            Definition::Core(name) => Definition::Core(owned(name)),
        });
        let (rule, message, expression) = (owned(rule), owned(message), expression.map(owned));
        let causes = causes.into_iter().map(Self::into_owned).collect();
        Self(Box::new(Details {
            kind,
            severity,
            location,
            rule,
            definition,
            message,
            expression,
            position,
            value,
            causes,
            is_absence,
        }))
    }

    /// What kind of rule it is about.
    pub fn kind(&self) -> IssueKind {
        self.0.kind
    }

    /// Error or warning.
    pub fn severity(&self) -> Severity {
        self.0.severity
    }

    /// Where it is, as FHIRPath: `Parameters.parameter[2].part[4]`.
    pub fn path(&self) -> &str {
        self.0.location.text()
    }

    /// Where it is, from the root on.
    pub fn steps(&self) -> impl Iterator<Item = PathStep<'_>> {
        self.0.location.steps()
    }

    /// The name of the rule, as a waiver takes it: an invariant's key (`per-1`), a slice (`slice:systolic`), or else the
    /// name of its [`IssueKind`], such as `binding`.
    pub fn rule(&self) -> &str {
        &self.0.rule
    }

    /// The canonical URL of the profile, extension or base type whose rule it is.
    ///
    /// A profile stands for its parents too. A fault in the form of the input has the type of the resource around it.
    /// There is none for broken syntax, a rule of the specification's prose, or a type without a URL.
    pub fn definition(&self) -> Option<String> {
        Some(match self.0.definition.as_ref()? {
            Definition::Url(url) => url.to_string(),
            Definition::Core(name) => format!("http://hl7.org/fhir/StructureDefinition/{name}"),
        })
    }

    /// What was expected. For an invariant, its author's text where the definition has one. It is for people, and
    /// may change in any release.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The FHIRPath expression, if the rule is an invariant, or if a `fhirpath!` failed.
    pub fn expression(&self) -> Option<&str> {
        self.0.expression.as_deref()
    }

    /// The line and column, both from 1, where reading had to stop.
    pub fn position(&self) -> Option<(usize, usize)> {
        self.0.position
    }

    /// The offending value, where it is a primitive. It may be patient data.
    pub fn value(&self) -> Option<&str> {
        self.0.value.as_deref()
    }

    /// Why a slice, a target or a choice of profiles failed: up to ten issues of the candidate that came nearest, each
    /// with its own path. They may have causes in turn, and `Display` shows the innermost.
    pub fn causes(&self) -> &[Issue] {
        &self.0.causes
    }

    fn innermost_causes<'a>(&'a self, found: &mut Vec<&'a Self>) {
        for cause in self.causes() {
            if cause.causes().is_empty() && !found.contains(&cause) {
                found.push(cause);
            }
            cause.innermost_causes(found);
        }
    }

    pub(crate) fn is_error(&self) -> bool {
        self.0.severity == Severity::Error
    }

    pub(crate) fn location(&self) -> &Location {
        &self.0.location
    }

    pub(super) fn is_from_core(&self) -> bool {
        matches!(self.0.definition, Some(Definition::Core(_)))
    }

    pub(super) fn is_absence(&self) -> bool {
        self.0.is_absence
    }

    /// Whether it stopped the reader or the checker, so that the rest of the document is unchecked.
    pub(crate) fn is_fatal(&self) -> bool {
        self.is_error() && (self.0.position.is_some() || !self.0.kind.can_be_waived())
    }

    /// Whether it says the same as `other`, perhaps for another definition and with another severity.
    #[inline]
    pub(crate) fn says_the_same(&self, other: &Self) -> bool {
        self.path().len() == other.path().len() && self.statement() == other.statement()
    }

    /// Equal for issues that say the same.
    pub(super) fn hash_statement(&self, state: &mut impl Hasher) {
        (self.path(), self.rule(), self.value()).hash(state);
    }

    fn statement(&self) -> (&str, &str, &str, Option<&str>, Option<&str>) {
        (self.path(), self.rule(), self.message(), self.expression(), self.value())
    }
}

pub(crate) fn count_message(min: usize, max: usize, found: usize) -> String {
    match (min, max) {
        (1, 1 | UNBOUNDED) if found == 0 => "required, but missing".to_owned(),
        (_, 0) => format!("not allowed, found {found}"),
        (min, UNBOUNDED) => format!("expected {min}..* items, found {found}"),
        (min, max) => format!("expected {min}..{max} items, found {found}"),
    }
}

impl fmt::Display for Issue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.is_error() {
            f.write_str("warning: ")?;
        }
        if !self.path().is_empty() {
            write!(f, "{}: ", self.path())?;
        }
        f.write_str(self.message())?;
        if let Some((line, column)) = self.position() {
            write!(f, " at line {line}, column {column}")?;
        }
        match self.expression() {
            Some(expression) => write!(f, " [{}: {expression}]", self.rule()),
            None => write!(f, " [{}]", self.rule()),
        }?;
        let mut causes = Vec::new();
        self.innermost_causes(&mut causes);
        for (index, cause) in causes.iter().take(SHOWN_CAUSES).enumerate() {
            write!(f, "{}{cause}", if index == 0 { ", because " } else { ", and " })?;
        }
        if causes.len() > SHOWN_CAUSES { write!(f, ", and {} more", causes.len() - SHOWN_CAUSES) } else { Ok(()) }
    }
}

impl fmt::Debug for Issue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Issue").field(&format_args!("{self}")).finish()
    }
}

/// The code of FHIR's `IssueType` for an issue.
#[doc(hidden)]
pub fn issue_type(issue: &Issue) -> &'static str {
    issue.kind().issue_type()
}
