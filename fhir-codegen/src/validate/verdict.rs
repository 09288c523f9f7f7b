//! What was found in one resource.

use std::path::Path;
use std::sync::Arc;

use fhir_runtime::__private::issue_type;
use serde::Serialize;

use super::{Issue, IssueKind, Severity};

/// The errors and warnings of one resource. Only [`Issue::value`] has patient data.
#[derive(Clone, Debug)]
#[must_use]
pub struct Verdict {
    file: Option<Arc<Path>>,
    line: usize,
    findings: Vec<Finding>,
    /// Only while the inputs of a closed set are indexed.
    pub(super) resource_type: Option<String>,
}

/// An issue, and where it is.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// The same as a generated type gives.
    pub issue: Issue,
    /// From 1. What is missing is placed at the element that lacks it.
    pub line: usize,
    /// In characters, from 1.
    pub column: usize,
}

impl Verdict {
    pub(super) fn new(findings: Vec<Finding>) -> Self {
        Self { file: None, line: 1, findings, resource_type: None }
    }

    pub(super) fn of_type(resource_type: Option<String>) -> Self {
        Self { resource_type, ..Self::new(Vec::new()) }
    }

    /// For a resource that starts on this line of a file.
    pub(super) fn within(mut self, file: &Arc<Path>, line: usize) -> Self {
        self.findings.iter_mut().for_each(|finding| finding.line += line - 1);
        Self { file: Some(Arc::clone(file)), line, ..self }
    }

    /// For a resource that starts in this column. It goes before [`within`](Self::within).
    pub(super) fn shifted_to_column(mut self, column: usize) -> Self {
        let on_first_line = self.findings.iter_mut().filter(|finding| finding.line == 1);
        on_first_line.for_each(|finding| finding.column += column - 1);
        self
    }

    /// With what another check of the same resource has found besides.
    pub(super) fn and(mut self, mut other: Self) -> Self {
        other.findings.retain(|finding| !self.findings.contains(finding));
        self.findings.append(&mut other.findings);
        self
    }

    /// Whether there is no error. There may be warnings.
    pub fn is_valid(&self) -> bool {
        self.errors().next().is_none()
    }

    /// Whether a limit on size, depth or work stopped the check. The resource then counts as invalid, but may not be.
    pub fn hit_limit(&self) -> bool {
        self.errors().any(|issue| issue.kind() == IssueKind::Limit)
    }

    /// Errors and warnings.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    /// The file that the resource is in, if it came from one.
    pub fn file(&self) -> Option<&Path> {
        self.file.as_deref()
    }

    /// The resource's line in NDJSON, and otherwise 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// An OperationOutcome as one line of JSON. With `values` it shows the offending values, which may be patient data.
    pub fn to_operation_outcome(&self, values: bool) -> String {
        let mut issue: Vec<_> = self.findings.iter().map(|finding| OutcomeIssue::of(finding, values)).collect();
        if issue.is_empty() {
            // An OperationOutcome needs an issue.
            issue.push(OutcomeIssue {
                extension: vec![Extension::integer(LINE, self.line)],
                severity: "information",
                code: "informational",
                details: Details { text: "no issues" },
                diagnostics: None,
                expression: None,
            });
        }
        let extension = self.file().map(|file| [Extension::string(FILE, file.display().to_string())]);
        serde_json::to_string(&Outcome { resource_type: "OperationOutcome", extension, issue })
            .expect("text and numbers can always be written")
    }

    fn errors(&self) -> impl Iterator<Item = &Issue> {
        self.findings.iter().map(|finding| &finding.issue).filter(|issue| issue.severity() == Severity::Error)
    }
}

// HL7's validator writes these too, so what reads its output finds the same places in ours.
const FILE: &str = "http://hl7.org/fhir/StructureDefinition/operationoutcome-file";
const LINE: &str = "http://hl7.org/fhir/StructureDefinition/operationoutcome-issue-line";
const COLUMN: &str = "http://hl7.org/fhir/StructureDefinition/operationoutcome-issue-col";
const RULE: &str = "http://hl7.org/fhir/StructureDefinition/operationoutcome-message-id";

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Outcome<'a> {
    resource_type: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    extension: Option<[Extension; 1]>,
    issue: Vec<OutcomeIssue<'a>>,
}

#[derive(Serialize)]
struct OutcomeIssue<'a> {
    extension: Vec<Extension>,
    severity: &'static str,
    code: &'static str,
    details: Details<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    diagnostics: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    expression: Option<[&'a str; 1]>,
}

#[derive(Serialize)]
struct Details<'a> {
    text: &'a str,
}

#[derive(Serialize)]
struct Extension {
    url: &'static str,
    #[serde(flatten)]
    value: Value,
}

#[derive(Serialize)]
enum Value {
    #[serde(rename = "valueInteger")]
    Integer(usize),
    #[serde(rename = "valueString")]
    String(String),
}

impl Extension {
    fn integer(url: &'static str, value: usize) -> Self {
        Self { url, value: Value::Integer(value) }
    }

    fn string(url: &'static str, value: String) -> Self {
        Self { url, value: Value::String(value) }
    }
}

impl<'a> OutcomeIssue<'a> {
    fn of(finding: &'a Finding, values: bool) -> Self {
        let Finding { issue, line, column } = finding;
        Self {
            extension: vec![
                Extension::integer(LINE, *line),
                Extension::integer(COLUMN, *column),
                Extension::string(RULE, issue.rule().to_owned()),
            ],
            severity: if issue.severity() == Severity::Error { "error" } else { "warning" },
            code: issue_type(issue),
            details: Details { text: issue.message() },
            diagnostics: Some(finding.describe(values)),
            expression: Some([issue.path()]).filter(|[path]| !path.is_empty()),
        }
    }
}

/// An attachment can be megabytes.
const LONGEST_VALUE: usize = 200;
const MOST_CAUSES: usize = 10;

impl Finding {
    /// The path, the message, the rule and the causes. With `values` also the offending value, which may be patient data.
    pub fn describe(&self, values: bool) -> String {
        let mut causes = Vec::new();
        innermost_causes(&self.issue, &mut causes);
        let mut text = describe(&self.issue, values);
        for (index, cause) in causes.iter().enumerate() {
            text += if index == 0 { ", because " } else { ", and " };
            text += &describe(cause, values);
        }
        text
    }
}

fn innermost_causes<'a>(issue: &'a Issue, found: &mut Vec<&'a Issue>) {
    for cause in issue.causes() {
        if cause.causes().is_empty() && !found.contains(&cause) && found.len() < MOST_CAUSES {
            found.push(cause);
        }
        innermost_causes(cause, found);
    }
}

fn describe(issue: &Issue, values: bool) -> String {
    let mut text = match issue.path() {
        "" => issue.message().to_owned(),
        path => format!("{path}: {}", issue.message()),
    };
    if let Some(value) = issue.value().filter(|_| values) {
        let shown: String = value.chars().take(LONGEST_VALUE).collect();
        text += &format!(", found {shown:?}{}", if shown.len() < value.len() { "..." } else { "" });
    }
    match issue.expression() {
        Some(expression) => format!("{text} [{}: {expression}]", issue.rule()),
        None => format!("{text} [{}]", issue.rule()),
    }
}
