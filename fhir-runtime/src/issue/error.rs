//! Issues, and the error that lists them.

use std::borrow::Cow;
use std::fmt;

use fhir_rules::lexical;

/// The maximum of an element that has none.
#[doc(hidden)]
pub const UNBOUNDED: usize = usize::MAX;

/// Why a value was refused: one issue or more.
///
/// Neither `Display` nor `Debug` shows data, so it is safe to log. [`Issue::value`] has the offending value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    issues: Vec<Issue>,
}

/// One broken rule, or one warning.
#[derive(Clone, PartialEq, Eq)]
pub struct Issue(Box<Details>);

#[derive(Clone, PartialEq, Eq)]
struct Details {
    severity: Severity,
    path: String,
    rule: Cow<'static, str>,
    message: String,
    expression: Option<&'static str>,
    position: Option<(usize, usize)>,
    value: Option<String>,
    causes: Vec<Issue>,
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

/// What [`validate`](crate::Fhir::validate) found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Validation {
    pub(crate) issues: Vec<Issue>,
}

/// Checking stops collecting here, so that a hostile input cannot fill the memory with issues.
pub(crate) const MAX_ISSUES: usize = 1000;
/// How many causes an issue keeps, and how many it shows.
const MAX_CAUSES: usize = 10;
const SHOWN_CAUSES: usize = 3;

impl Issue {
    pub(crate) fn error(path: String, rule: impl Into<Cow<'static, str>>, message: impl Into<String>) -> Self {
        let (rule, message) = (rule.into(), message.into());
        Self(Box::new(Details {
            severity: Severity::Error,
            path,
            rule,
            message,
            expression: None,
            position: None,
            value: None,
            causes: Vec::new(),
        }))
    }

    pub(crate) fn count(path: String, min: usize, max: usize, found: usize) -> Self {
        Self::error(path, "cardinality", count_message(min, max, found))
    }

    pub(crate) fn lexical(path: String, kind: lexical::Kind, text: &str) -> Self {
        Self::error(path, "format", format!("expected {}", kind.expectation_for(text))).about(text)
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
    fn move_to_line(&mut self, line: usize) {
        self.0.position = self.0.position.map(|(_, column)| (line, column));
    }

    pub(crate) fn warning(mut self) -> Self {
        self.0.severity = Severity::Warning;
        self
    }

    pub(crate) fn with_expression(mut self, expression: &'static str) -> Self {
        self.0.expression = Some(expression);
        self
    }

    /// Adds it to the others, if there is room. Warnings must not use up the room for errors.
    pub(crate) fn add_to(self, issues: &mut Vec<Self>) {
        if issues.len() < if self.is_error() { MAX_ISSUES } else { MAX_ISSUES / 2 } {
            issues.push(self);
        }
    }

    /// Places the issue at a byte offset of the input.
    pub(crate) fn at(mut self, input: &[u8], offset: usize) -> Self {
        let before = &input[..offset.min(input.len())];
        let line_start = before.iter().rposition(|&byte| byte == b'\n').map_or(0, |newline| newline + 1);
        let column = before[line_start..].iter().filter(|&&byte| byte & 0xC0 != 0x80).count() + 1;
        self.0.position = Some((before.iter().filter(|&&byte| byte == b'\n').count() + 1, column));
        self
    }

    /// Error or warning.
    pub fn severity(&self) -> Severity {
        self.0.severity
    }

    /// Where it is, as FHIRPath: `Parameters.parameter[2].part[4]`.
    pub fn path(&self) -> &str {
        &self.0.path
    }

    /// The rule: an invariant's key (`per-1`), a slice (`slice:systolic`), or one of `syntax`, `structure`,
    /// `unknown-element`, `format`, `cardinality`, `type`, `fixed`, `pattern`, `binding`, `target`, `profile`,
    /// `slicing`, `length`, `range`, `regex`, `value`, `limit` and `unchecked`. A call of an operation adds `scope`,
    /// `not-found`, `method`, `accept` and `content-type`. Thorough checks add `code`, `context`, `extension`, `uri`,
    /// `reference`, `id`, `attachment`, `narrative`, `bundle`, `definition` and `vital-signs`. An expression of
    /// [`fhirpath`](crate::fhirpath) that fails gives `fhirpath`.
    pub fn rule(&self) -> &str {
        &self.0.rule
    }

    /// What was expected. For an invariant, its author's text where the definition has one.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The FHIRPath expression, if the rule is an invariant, or if a `fhirpath!` failed.
    pub fn expression(&self) -> Option<&str> {
        self.0.expression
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

    /// The code of FHIR's `issue-type` that fits the rule.
    pub(crate) fn issue_type(&self) -> &'static str {
        match self.rule() {
            "fhirpath" => "processing",
            "limit" => "too-costly",
            _ if self.0.expression.is_some() => "invariant",
            "binding" | "code" => "code-invalid",
            "context" | "extension" => "extension",
            "attachment" | "id" | "narrative" | "reference" | "uri" => "value",
            "bundle" | "definition" | "vital-signs" => "business-rule",
            "format" | "fixed" | "pattern" | "length" | "range" | "regex" | "value" => "value",
            "unchecked" | "method" | "accept" | "content-type" => "not-supported",
            "not-found" => "not-found",
            _ => "structure",
        }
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

impl Error {
    pub(crate) fn of(issues: Vec<Issue>) -> Self {
        Self { issues }
    }

    pub(crate) fn into_issues(self) -> Vec<Issue> {
        self.issues
    }

    /// Fails if any issue is an error. Otherwise gives the warnings back.
    pub(crate) fn unless_valid(issues: Vec<Issue>) -> Result<Vec<Issue>, Self> {
        if issues.iter().any(Issue::is_error) { Err(Self { issues }) } else { Ok(issues) }
    }

    /// For an input that was one line of a file.
    pub(crate) fn move_to_line(&mut self, line: usize) {
        self.issues.iter_mut().for_each(|issue| issue.move_to_line(line));
    }

    /// Every issue, in the order of the elements, up to a thousand.
    pub fn issues(&self) -> &[Issue] {
        &self.issues
    }
}

impl From<Issue> for Error {
    fn from(issue: Issue) -> Self {
        Self { issues: vec![issue] }
    }
}

/// One line for each issue.
impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_lines(&self.issues, f)
    }
}

impl std::error::Error for Error {}

fn write_lines(issues: &[Issue], f: &mut fmt::Formatter<'_>) -> fmt::Result {
    issues.iter().enumerate().try_for_each(|(index, issue)| write!(f, "{}{issue}", if index == 0 { "" } else { "\n" }))
}

impl Validation {
    /// Whether there is no error. There may be warnings.
    pub fn is_valid(&self) -> bool {
        self.errors().next().is_none()
    }

    /// Errors and warnings.
    pub fn issues(&self) -> &[Issue] {
        &self.issues
    }

    /// The broken rules.
    pub fn errors(&self) -> impl Iterator<Item = &Issue> {
        self.issues.iter().filter(|issue| issue.is_error())
    }

    /// The issues that do not make the value invalid.
    pub fn warnings(&self) -> impl Iterator<Item = &Issue> {
        self.issues.iter().filter(|issue| !issue.is_error())
    }

    /// The warnings if the value is valid, else all issues as an error.
    pub fn into_result(self) -> Result<Vec<Issue>, Error> {
        Error::unless_valid(self.issues)
    }
}

/// One line for each issue.
impl fmt::Display for Validation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_lines(&self.issues, f)
    }
}

/// The code of FHIR's `IssueType` for an issue.
#[doc(hidden)]
pub fn issue_type(issue: &Issue) -> &'static str {
    issue.issue_type()
}
