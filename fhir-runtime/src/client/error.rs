//! Why a request, a page or one result failed.

use std::time::Duration;
use std::{fmt, io};

use ::http::StatusCode;

use super::outline::Body;
use super::transport::Harmless;
use crate::issue::{Issue, Options};
use crate::typed::Fhir;

/// Why a request, a page or one result failed.
///
/// `Display` and `Debug` show no URL, search value, body or credential, so it is safe to log. For that reason it has no
/// `source()`. Its methods give the details on request.
pub struct Error(Box<Details>);

struct Details {
    kind: ErrorKind,
    message: String,
    status: Option<StatusCode>,
    body: Option<Body>,
    issues: Option<crate::issue::Error>,
    cause: Option<io::Error>,
    retry_after: Option<Duration>,
    page: Option<usize>,
    entry: Option<usize>,
}

/// What went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// Nothing was sent: a setting, an id or a search is not fit for a request.
    Request,
    /// The connection could not be made, or it broke. A write may have been carried out.
    Connection,
    /// The time ran out. A write may have been carried out.
    Timeout,
    /// The response is larger than the limit.
    TooLarge,
    /// The server refused or failed: it sent an error status, or an `OperationOutcome` with an error.
    Failed,
    /// The body is not FHIR in a format that is compiled in: a login page, for example.
    NotFhir,
    /// A resource breaks a rule of the type that was asked for. [`Error::issues`] says which.
    Invalid,
    /// A link or a redirect leads to an origin that is not allowed.
    OtherOrigin,
    /// The pages or the redirects go round in a circle.
    Loop,
    /// The results end before the total that the server stated, or the server says that some are missing.
    Incomplete,
    /// The answer is FHIR, but not what FHIR prescribes for the request.
    Unexpected,
    /// A download could not be written to its file or folder.
    Disk,
}

impl Error {
    pub(super) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new(Details {
            kind,
            message: message.into(),
            status: None,
            body: None,
            issues: None,
            cause: None,
            retry_after: None,
            page: None,
            entry: None,
        }))
    }

    pub(super) fn invalid(issues: crate::issue::Error) -> Self {
        let mut error = Self::new(ErrorKind::Invalid, issues.to_string());
        error.0.issues = Some(issues);
        error
    }

    /// The text of a transport's error may hold the URL, so only that of our own transports is shown.
    pub(super) fn of_transport(cause: io::Error) -> Self {
        let harmless = cause.get_ref().and_then(|inner| inner.downcast_ref::<Harmless>());
        let mut error = match (cause.kind(), harmless) {
            (io::ErrorKind::TimedOut, _) => Self::new(ErrorKind::Timeout, "the server did not answer in time"),
            (io::ErrorKind::FileTooLarge, _) => Self::too_large(),
            (_, Some(harmless)) => Self::new(ErrorKind::Connection, format!("the connection failed: {harmless}")),
            (kind, None) => Self::new(ErrorKind::Connection, format!("the connection failed: {kind}")),
        };
        error.0.cause = Some(cause);
        error
    }

    pub(super) fn too_large() -> Self {
        Self::new(ErrorKind::TooLarge, "the response is larger than the limit; `max_response_size` raises it")
    }

    pub(super) fn with_status(mut self, status: StatusCode) -> Self {
        self.0.status = Some(status);
        self
    }

    pub(super) fn with_body(mut self, body: Option<Body>) -> Self {
        self.0.body = body;
        self
    }

    pub(super) fn with_retry_after(mut self, wait: Option<Duration>) -> Self {
        self.0.retry_after = wait;
        self
    }

    /// Starts the message with what it is about.
    #[cfg(any(feature = "bulk", feature = "smart"))]
    pub(super) fn about(mut self, subject: impl fmt::Display) -> Self {
        self.0.message = format!("{subject}: {}", self.0.message);
        self
    }

    pub(super) fn on_page(mut self, number: usize) -> Self {
        self.0.page = Some(number);
        self
    }

    pub(super) fn in_entry(mut self, index: usize) -> Self {
        self.0.entry = Some(index);
        self
    }

    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The status of the response, or of the entry in the answer to a batch.
    pub fn status(&self) -> Option<StatusCode> {
        self.0.status
    }

    /// The server's `OperationOutcome`, read tolerantly as that of your release. Its texts may hold patient data.
    pub fn outcome<Outcome: Fhir>(&self) -> Option<Outcome> {
        let options = Options::new().tolerant(true).invariants(false);
        self.0.body.as_ref()?.parse(&options).ok().map(|parsed| parsed.value)
    }

    /// The outcome or the faulty resource, as the server sent it.
    pub fn body(&self) -> Option<&[u8]> {
        self.0.body.as_ref().map(|body| &body.bytes[..])
    }

    /// The rules that a resource or a request breaks.
    pub fn issues(&self) -> &[Issue] {
        self.0.issues.as_ref().map_or(&[], crate::issue::Error::issues)
    }

    /// The transport's own error. Its text may hold the URL.
    pub fn transport_error(&self) -> Option<&io::Error> {
        self.0.cause.as_ref()
    }

    /// How long the server asks the client to wait.
    pub fn retry_after(&self) -> Option<Duration> {
        self.0.retry_after
    }

    /// The index of the entry, if the error is about one entry of a Bundle. The other results are then not affected.
    pub fn entry(&self) -> Option<usize> {
        self.0.entry
    }
}

/// A request that cannot be made.
impl From<crate::issue::Error> for Error {
    fn from(issues: crate::issue::Error) -> Self {
        let mut error = Self::invalid(issues);
        error.0.kind = ErrorKind::Request;
        error
    }
}

impl From<Issue> for Error {
    fn from(issue: Issue) -> Self {
        crate::issue::Error::from(issue).into()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.0.page, self.0.entry) {
            (Some(page), Some(entry)) => write!(f, "page {page}, entry[{entry}]: "),
            (Some(page), None) => write!(f, "page {page}: "),
            (None, Some(entry)) => write!(f, "entry[{entry}]: "),
            (None, None) => Ok(()),
        }?;
        f.write_str(&self.0.message)
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Error").field(&self.0.kind).field(&format_args!("{self}")).finish()
    }
}

impl std::error::Error for Error {}
