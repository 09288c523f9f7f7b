//! What operations, searches and the client share of FHIR's use of HTTP: media types, URLs, requests and responses.

pub(crate) mod binary;
pub(crate) mod media;
pub(crate) mod path;
mod query;
mod rejection;
mod respond;

use ::http::header::{ACCEPT, CONTENT_LENGTH, CONTENT_TYPE};
use ::http::{HeaderValue, Method, Request};
pub(crate) use media::{Format, Media};
pub(crate) use query::Query;
pub use rejection::Rejection;
pub use respond::respond;
pub(crate) use respond::{Negotiation, response};

use crate::issue::{Issue, IssueKind, Location};
use crate::table::Node;

/// An issue with the HTTP message as a whole.
pub(crate) fn issue(kind: IssueKind, message: impl Into<String>) -> Issue {
    Issue::error(Location::NOWHERE, kind, message.into())
}

/// A request that accepts `format`. A body comes with its media type.
pub(crate) fn request(
    method: Method,
    url: String,
    format: Format,
    body: Option<(&str, String)>,
) -> Result<Request<Vec<u8>>, Issue> {
    request_accepting(method, url, Media(format.content_type()).essence(), body)
}

/// A request that accepts any one media type.
pub(crate) fn request_accepting(
    method: Method,
    url: String,
    accepted: &str,
    body: Option<(&str, String)>,
) -> Result<Request<Vec<u8>>, Issue> {
    let head = Request::builder().method(&method).uri(url).header(ACCEPT, accepted);
    let request = match body {
        Some((media, body)) => head.header(CONTENT_TYPE, media).body(body.into_bytes()),
        None if method == Method::POST => head.header(CONTENT_LENGTH, 0).body(Vec::new()),
        None => head.body(Vec::new()),
    };
    request.map_err(|error| issue(IssueKind::Format, format!("the URL of the request is not valid: {error}")))
}

pub(crate) fn version_of(resource: Node<'_>) -> Option<&str> {
    resource.first("meta")?.text_of("versionId")
}

/// A version as `ETag` and `If-Match` have it.
pub(crate) fn entity_tag(version: &str) -> Result<HeaderValue, Issue> {
    let tag = HeaderValue::try_from(format!("W/\"{version}\"")).ok().filter(|_| !version.contains('"'));
    tag.ok_or_else(|| issue(IssueKind::Format, "the version cannot go into a header"))
}
