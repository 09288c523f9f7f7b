//! The lists of issues that programs get.

use std::fmt;

use super::Issue;

/// Why a value was refused: one issue or more.
///
/// Neither `Display` nor `Debug` shows data, so it is safe to log. [`Issue::value`] has the offending value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    issues: Vec<Issue>,
}

/// What [`validate`](crate::Fhir::validate) found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Validation {
    pub(crate) issues: Vec<Issue>,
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

    /// For a caller who tolerates them.
    pub(crate) fn into_warnings(self) -> Vec<Issue> {
        self.issues.into_iter().map(Issue::warning).collect()
    }

    /// The issues, in the order of the elements. A list that had to be cut ends with a warning of the kind
    /// [`Limit`](super::IssueKind::Limit).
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

    /// Errors and warnings. A list that had to be cut says so, and has an error if the value has any.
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
