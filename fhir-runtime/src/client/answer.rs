//! What every response goes through: its status, its format, and an `OperationOutcome` in place of the answer.

use ::http::response::Parts;
use ::http::{Response, StatusCode};

use super::outline::{Body, Outline};
use super::{Error, ErrorKind, Result, retry};
use crate::wire::{Format, Media, media};

pub(super) const OUTCOME: &str = "OperationOutcome";

/// FHIR's `issue-type`. A message shows only these, since a server can write anything into `code`.
const ISSUE_TYPES: &str = "invalid structure required value invariant security login unknown expired forbidden \
    suppressed processing not-supported duplicate multiple-matches not-found deleted too-long code-invalid extension \
    too-costly business-rule conflict limited-filter transient lock-error no-store exception timeout incomplete \
    throttled informational success";

/// What may be shown of an `OperationOutcome`.
pub(super) struct Outcome {
    pub has_error: bool,
    codes: Vec<&'static str>,
    body: Body,
}

impl Outcome {
    /// `None` if the body is something else.
    pub fn of(body: Body) -> Option<Self> {
        let root = Outline::of(body.clone()).ok().map(|outline| outline.root).filter(|root| root.value == OUTCOME)?;
        let has_error = root.all("issue").any(|issue| matches!(issue.text("severity"), Some("error" | "fatal")));
        let is_used = |code: &&str| root.all("issue").any(|issue| issue.text("code") == Some(code));
        Some(Self { has_error, codes: ISSUE_TYPES.split(' ').filter(is_used).collect(), body })
    }

    /// Servers say this in a mere warning, too.
    pub fn says_results_are_missing(&self) -> bool {
        self.codes.iter().any(|code| matches!(*code, "incomplete" | "too-costly"))
    }

    /// `transient`, and the codes below it.
    #[cfg(feature = "bulk")]
    pub fn is_transient(&self) -> bool {
        const CODES: [&str; 7] =
            ["transient", "lock-error", "no-store", "exception", "timeout", "incomplete", "throttled"];
        self.codes.iter().any(|code| CODES.contains(code))
    }

    pub fn into_error(self, kind: ErrorKind, opening: &str) -> Error {
        let codes = if self.codes.is_empty() { String::new() } else { format!(": {}", self.codes.join(", ")) };
        Error::new(kind, format!("{opening} an {OUTCOME}{codes}")).with_body(Some(self.body))
    }
}

/// The server refused or failed.
pub(super) fn failure(status: StatusCode, body: Option<Body>) -> Error {
    let opening = format!("the server answered {status}");
    let error = match body.and_then(Outcome::of) {
        Some(outcome) => outcome.into_error(ErrorKind::Failed, &format!("{opening}, with")),
        None if status.is_redirection() => Error::new(
            ErrorKind::Failed,
            format!("{opening}, a redirect that is not followed, perhaps to a login page"),
        ),
        None => Error::new(ErrorKind::Failed, opening),
    };
    error.with_status(status)
}

/// A response with a status of success.
pub(super) struct Success {
    pub head: Parts,
    /// `None` if it is empty, or not in one of FHIR's formats.
    pub body: Option<Body>,
    pub is_empty: bool,
}

impl Success {
    pub fn of(response: Response<Vec<u8>>) -> Result<Self> {
        let (head, bytes) = response.into_parts();
        let is_empty = bytes.trim_ascii().is_empty();
        let format = Format::of_response(&head.headers, &bytes).filter(|_| !is_empty);
        let body = format.map(|format| Body { bytes, format });
        if !head.status.is_success() {
            return Err(failure(head.status, body).with_retry_after(retry::after(&head.headers)));
        }
        Ok(Self { head, body, is_empty })
    }

    pub fn take_body(&mut self) -> Result<Body> {
        self.body.take().ok_or_else(|| self.not_fhir())
    }

    pub fn take_bundle(&mut self) -> Result<Outline> {
        let body = self.take_body()?;
        // An outline of XML does not keep the text, which an outcome is shown from.
        let copy = (body.format != Format::Json).then(|| body.clone());
        match Outline::of(body) {
            Ok(outline) if outline.root.value == "Bundle" => Ok(outline),
            Ok(outline) if outline.root.value == OUTCOME => {
                Err(failure(self.head.status, Some(copy.unwrap_or_else(|| outline.into_json()))))
            }
            Ok(_) => Err(self.error(ErrorKind::Unexpected, "another resource in place of a Bundle")),
            Err(_) => Err(self.error(ErrorKind::NotFhir, "a body that is broken, cut short or no resource")),
        }
    }

    pub fn not_fhir(&self) -> Error {
        let media = Media::of_body(&self.head.headers);
        let what = match media {
            _ if self.is_empty => "an empty body".to_owned(),
            Some(media) if media.is_one_of(&["text/html", "application/xhtml+xml"]) => {
                "HTML, which may be a login page".to_owned()
            }
            _ => format!("a body that is not {}", media::SUPPORTED),
        };
        self.error(ErrorKind::NotFhir, &what)
    }

    pub fn error(&self, kind: ErrorKind, what: &str) -> Error {
        Error::new(kind, format!("the server answered {} with {what}", self.head.status)).with_status(self.head.status)
    }
}
