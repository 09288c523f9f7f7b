//! What a server says to a write.

use std::fmt;

use ::http::header::{CONTENT_LOCATION, ETAG, LOCATION};
use ::http::{Response, StatusCode};

use super::answer::{OUTCOME, Outcome, Success, failure};
use super::outline::{Body, Outline};
use super::{Error, Result};
use crate::issue::Options;
use crate::typed::Fhir;
use crate::wire::path::{self, HISTORY};

/// The answer to a write that succeeded, or to one entry of a transaction or batch.
///
/// A resource in it is parsed only on request, so a fault of that resource cannot hide that the write was carried out.
#[derive(Clone)]
pub struct Written {
    status: StatusCode,
    id: Option<String>,
    version: Option<String>,
    resource: Option<Body>,
    outcome: Option<Body>,
    options: Options,
}

/// The parts of an answer, from HTTP's headers or from an entry of a Bundle.
pub(super) struct Answer<'a> {
    pub status: StatusCode,
    pub location: Option<&'a str>,
    pub entity_tag: Option<&'a str>,
    pub body: Option<Body>,
    pub outcome: Option<Body>,
}

impl Written {
    pub(super) fn of_response(response: Response<Vec<u8>>, options: &Options) -> Result<Self> {
        let mut success = Success::of(response)?;
        let body = success.body.take();
        let header = |name| success.head.headers.get(name).and_then(|value| value.to_str().ok());
        let (status, entity_tag) = (success.head.status, header(ETAG));
        let location = header(LOCATION).or(header(CONTENT_LOCATION));
        let written = Self::of(Answer { status, location, entity_tag, body, outcome: None }, options)?;
        // A gateway's login page has the status 200 too, and then nothing was written.
        let is_fhir = written.resource.is_some() || written.outcome.is_some() || written.id.is_some();
        if is_fhir || success.is_empty || status != StatusCode::OK { Ok(written) } else { Err(success.not_fhir()) }
    }

    pub(super) fn of(answer: Answer<'_>, options: &Options) -> Result<Self> {
        let Answer { status, location, entity_tag, body, outcome } = answer;
        let root = body.clone().and_then(|body| Outline::of(body).ok()).map(|outline| outline.root);
        let (resource, outcome, root) = match root {
            Some(root) if root.value == OUTCOME => (None, outcome.or(body), None),
            Some(root) => (body, outcome, Some(root)),
            None => (None, outcome, None),
        };
        let (id, version) = location.map(id_and_version).unwrap_or_default();
        let has_error = outcome.clone().and_then(Outcome::of).is_some_and(|outcome| outcome.has_error);
        // A server may store a resource and still report errors in it. It then says where the resource is.
        let is_refusal = has_error && id.is_none() && resource.is_none() && status != StatusCode::CREATED;
        if is_refusal || !(status.is_success() || status == StatusCode::NOT_MODIFIED) {
            return Err(failure(status, outcome));
        }
        let of_tag = entity_tag.map(|tag| tag.trim_start_matches("W/").trim_matches('"').to_owned());
        let of_body = root.as_ref().and_then(|root| root.one("meta")?.text("versionId")).map(str::to_owned);
        let id = id.or_else(|| root.as_ref()?.text("id").map(str::to_owned));
        Ok(Self { status, id, version: version.or(of_body).or(of_tag), resource, outcome, options: options.clone() })
    }

    /// The id of the request stands in for one that the server leaves out.
    pub(super) fn or_id(self, id: &str) -> Self {
        Self { id: self.id.or_else(|| Some(id.to_owned())), ..self }
    }

    /// 201 if a resource was created. A conditional create that found one gives 200.
    pub fn status(&self) -> StatusCode {
        self.status
    }

    /// The resource's id on the server.
    pub fn id(&self) -> Option<&str> {
        self.id.as_deref()
    }

    /// Its version now.
    pub fn version(&self) -> Option<&str> {
        self.version.as_deref()
    }

    /// The resource as the server has it, if the server sent it. For a search in a batch, that is a `Bundle`.
    pub fn resource<T: Fhir>(&self) -> Result<Option<T>> {
        self.parse(self.resource.as_ref())
    }

    /// The server's remarks, as the `OperationOutcome` of your release.
    pub fn outcome<Outcome: Fhir>(&self) -> Result<Option<Outcome>> {
        self.parse(self.outcome.as_ref())
    }

    fn parse<T: Fhir>(&self, body: Option<&Body>) -> Result<Option<T>> {
        let parsed = body.map(|body| body.parse(&self.options)).transpose();
        Ok(parsed.map_err(|issues| Error::invalid(issues).with_body(body.cloned()))?.map(|parsed| parsed.value))
    }
}

/// From `…/Patient/17/_history/2`, or from `…/Patient/17`.
fn id_and_version(location: &str) -> (Option<String>, Option<String>) {
    let segments = path::below("", location.split(['?', '#']).next().unwrap_or_default()).unwrap_or_default();
    let is_type = |name: &str| name.starts_with(|first: char| first.is_ascii_uppercase());
    match &segments[..] {
        [.., name, id, history, version] if is_type(name) && history == HISTORY => {
            (Some(id.clone()), Some(version.clone()))
        }
        [.., name, id] if is_type(name) => (Some(id.clone()), None),
        _ => (None, None),
    }
}

impl fmt::Debug for Written {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Written").field("status", &self.status).field("version", &self.version).finish_non_exhaustive()
    }
}
