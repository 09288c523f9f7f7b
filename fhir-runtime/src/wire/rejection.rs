//! A server's answer to a request that is no valid call or search.

use std::fmt;

use ::http::header::ALLOW;
use ::http::{HeaderValue, Response, StatusCode};

use super::respond::Negotiation;
use crate::issue::{Error, IssueKind};
use crate::table::Node;

/// A request that is no valid call or search. It shows no data from the request, and converts into its response.
#[derive(Clone)]
pub struct Rejection {
    error: Error,
    /// Already written, which keeps the release out of this type.
    response: Box<Response<Vec<u8>>>,
}

impl Rejection {
    /// `outcome` has the issues of the error, and `allowed` the methods as `Allow` lists them.
    pub(crate) fn new(error: Error, outcome: Node<'_>, negotiation: Negotiation, allowed: &'static str) -> Self {
        let status = match error.issues().first().map(crate::issue::Issue::kind) {
            Some(IssueKind::NotFound) => StatusCode::NOT_FOUND,
            Some(IssueKind::Method) => StatusCode::METHOD_NOT_ALLOWED,
            Some(IssueKind::Accept) => StatusCode::NOT_ACCEPTABLE,
            Some(IssueKind::ContentType) => StatusCode::UNSUPPORTED_MEDIA_TYPE,
            _ => StatusCode::BAD_REQUEST,
        };
        let mut response = Box::new(negotiation.fhir(status, outcome));
        if status == StatusCode::METHOD_NOT_ALLOWED {
            response.headers_mut().insert(ALLOW, HeaderValue::from_static(allowed));
        }
        Self { error, response }
    }

    /// 400, 404, 405, 406 or 415.
    pub fn status(&self) -> StatusCode {
        self.response.status()
    }

    /// What is wrong with the request.
    pub fn error(&self) -> &Error {
        &self.error
    }

    /// The status, with an `OperationOutcome`.
    pub fn into_response(self) -> Response<Vec<u8>> {
        *self.response
    }
}

impl fmt::Display for Rejection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.status(), self.error)
    }
}

impl fmt::Debug for Rejection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Rejection").field(&format_args!("{self}")).finish()
    }
}

impl std::error::Error for Rejection {}
