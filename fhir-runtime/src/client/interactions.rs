//! FHIR's interactions, each as a request and the reading of its response.

use std::sync::Arc;

use ::http::header::{IF_MATCH, IF_NONE_MATCH};
use ::http::{HeaderName, HeaderValue, Method, Request, Response, StatusCode};

use super::answer::{OUTCOME, Success, failure};
use super::connection::{Connection, PREFER, Received};
use super::outline::Outline;
use super::page::{Scope, resource_type};
use super::pager::Pager;
use super::{Answers, AsyncResults, AsyncTransport, Error, ErrorKind, Patch, Result, Written, address};
use crate::issue::Parsed;
use crate::operation::http::{Answer, Call, ResponseError};
use crate::operation::{Operation, level};
use crate::search::{Criteria, Finds, ResourceType, Search};
use crate::table::Node;
use crate::typed::Fhir;
use crate::value::Instant;
use crate::wire::path::{HISTORY, SEARCH};
use crate::wire::{self, Query, entity_tag, media, version_of};

const IF_NONE_EXIST: HeaderName = HeaderName::from_static("if-none-exist");

/// The async client. Its methods are those of [`Client`](super::Client), which describes them.
///
/// A clone is cheap, and shares the connections.
#[derive(Clone)]
#[must_use]
pub struct AsyncClient {
    pub(super) connection: Arc<Connection>,
}

impl AsyncClient {
    /// A client for the server at this base URL, over `reqwest`. It contacts nothing yet.
    #[cfg(feature = "reqwest")]
    pub fn new(base: impl AsRef<str>) -> Result<Self> {
        let (origin, builder) = (address::Origin::of_setting(base.as_ref(), "the base")?, reqwest::Client::builder());
        Self::with_transport(
            base,
            super::Reqwest::new(if origin.is_loopback() { builder.no_proxy() } else { builder })?,
        )
    }

    /// A client over any transport.
    pub fn with_transport(base: impl AsRef<str>, transport: impl AsyncTransport) -> Result<Self> {
        Ok(Self { connection: Arc::new(Connection::new(base.as_ref(), transport)?) })
    }

    /// Reads a resource.
    pub async fn read<T: Fhir>(&self, id: &str) -> Result<T> {
        self.read_with_warnings(id).await.map(|parsed| parsed.value)
    }

    /// Reads a resource, with the warnings from parsing it.
    pub async fn read_with_warnings<T: Fhir>(&self, id: &str) -> Result<Parsed<T>> {
        self.resource(self.connection.send(self.get(&[type_of::<T>()?, id])?).await?, Some(id))
    }

    /// Reads one version of a resource.
    pub async fn read_version<T: Fhir>(&self, id: &str, version: &str) -> Result<T> {
        let request = self.get(&[type_of::<T>()?, id, HISTORY, version])?;
        self.resource(self.connection.send(request).await?, Some(id)).map(|parsed| parsed.value)
    }

    /// Reads a resource again, unless it still has the version of `known`.
    pub async fn read_if_changed<T: Fhir>(&self, known: &T) -> Result<Option<T>> {
        let (id, version) = (id_of(known.node())?, version_of(known.node()));
        let request = with_version(self.get(&[type_in(known.node())?, id])?, IF_NONE_MATCH, version)?;
        match self.connection.send(request).await? {
            received if received.response.status() == StatusCode::NOT_MODIFIED => Ok(None),
            received => self.resource(received, Some(id)).map(|parsed| Some(parsed.value)),
        }
    }

    /// Reads the server's `CapabilityStatement`.
    pub async fn capabilities<T: Fhir>(&self) -> Result<T> {
        self.resource(self.connection.send(self.get(&["metadata"])?).await?, None).map(|parsed| parsed.value)
    }

    /// The matches of a search, each as a `T`.
    pub fn search<T: Fhir>(&self, search: impl Finds<T>) -> AsyncResults<T> {
        AsyncResults::new(self.pager(searched(&search), search.__criteria()))
    }

    /// The results from a page's `next_link` on.
    pub fn resume<T: Fhir>(&self, link: &str) -> AsyncResults<T> {
        let base = format!("{}/", self.connection.base).parse().ok();
        let url = base.and_then(|base| address::resolve(link, &base));
        let url = url.ok_or_else(|| Error::new(ErrorKind::Request, "the link is no URL"));
        let first = url.and_then(|url| self.request(Method::GET, url.to_string(), None));
        // The link does not say what was asked, so this allows for all of it.
        let scope = Scope { resource_type: resource_type::<T>(), has_includes: true, includes_own_type: false };
        AsyncResults::new(Pager::new(Arc::clone(&self.connection), first, scope, false))
    }

    /// The versions of one resource, the latest first.
    pub fn history<T: Fhir>(&self, id: &str) -> AsyncResults<T> {
        self.versions(type_of::<T>().and_then(|name| self.get(&[name, id, HISTORY])))
    }

    /// The versions of all resources of a type from some time on, the latest first.
    pub fn history_since<T: Fhir>(&self, since: &Instant) -> AsyncResults<T> {
        let mut query = Query::default();
        query.push("_since", since.as_str());
        let url = self.connection.url(resource_type::<T>().into_iter().chain([HISTORY]));
        self.versions(url.and_then(|url| self.request(Method::GET, query.appended_to(url), None)))
    }

    /// Creates a resource.
    pub async fn create(&self, resource: &impl Fhir) -> Result<Written> {
        self.write(self.post(resource.node())?).await
    }

    /// Creates a resource, unless the search finds one.
    pub async fn create_unless<T: Fhir>(&self, resource: &T, search: impl Finds<T>) -> Result<Written> {
        let condition = HeaderValue::try_from(search.__criteria().condition()?);
        let mut request = self.post(resource.node())?;
        request.headers_mut().insert(IF_NONE_EXIST, condition.expect("a query is encoded in visible ASCII"));
        self.write(request).await
    }

    /// Stores a resource under its id, with `If-Match` if it has a version.
    pub async fn update(&self, resource: &impl Fhir) -> Result<Written> {
        let id = id_of(resource.node())?;
        let request = self.put(self.connection.url([type_in(resource.node())?, id])?, resource.node())?;
        self.write(request).await.map(|written| written.or_id(id))
    }

    /// Stores a resource over the one that the search finds, or creates it.
    pub async fn update_where<T: Fhir>(&self, resource: &T, search: impl Finds<T>) -> Result<Written> {
        self.write(self.put(self.conditional_url(&search)?, resource.node())?).await
    }

    /// Changes a part of a resource.
    pub async fn patch<T: Fhir>(&self, id: &str, patch: Patch) -> Result<Written> {
        let request = self.patching(self.connection.url([type_of::<T>()?, id])?, patch)?;
        self.write(request).await.map(|written| written.or_id(id))
    }

    /// Changes a part of the one resource that the search finds.
    pub async fn patch_where(&self, search: impl Search, patch: Patch) -> Result<Written> {
        self.write(self.patching(self.conditional_url(&search)?, patch)?).await
    }

    /// Deletes a resource.
    pub async fn delete<T: Fhir>(&self, id: &str) -> Result<Written> {
        self.write(self.request(Method::DELETE, self.connection.url([type_of::<T>()?, id])?, None)?).await
    }

    /// Deletes what the search finds.
    pub async fn delete_where(&self, search: impl Search) -> Result<Written> {
        self.write(self.request(Method::DELETE, self.conditional_url(&search)?, None)?).await
    }

    /// Runs a transaction or a batch.
    pub async fn transaction(&self, bundle: &impl Fhir) -> Result<Answers> {
        if bundle.node().type_name() != "Bundle"
            || !matches!(bundle.node().text_of("type"), Some("transaction" | "batch"))
        {
            return Err(Error::new(
                ErrorKind::Request,
                "only a Bundle of the type `transaction` or `batch` can be run",
            ));
        }
        let request = self.request(Method::POST, self.connection.base.clone(), Some(bundle.node()))?;
        let response = self.send(request).await?;
        Answers::of(bundle.node(), response, &self.connection.options)
    }

    /// Calls an operation by POST.
    pub async fn call<O: Operation>(&self, call: &Call<O>, input: &O::Input) -> Result<O::Output> {
        self.output(call, self.send(call.post(input)?).await?)
    }

    /// Calls an operation by GET.
    pub async fn call_by_get<O: Operation + level::Safe>(&self, call: &Call<O>, input: &O::Input) -> Result<O::Output> {
        self.output(call, self.send(call.get(input)?).await?)
    }

    /// Sends any request as the client sends its own, and gives the response whatever its status.
    pub async fn send(&self, request: Request<Vec<u8>>) -> Result<Response<Vec<u8>>> {
        self.connection.send(request).await.map(|received| received.response)
    }
}

/// Requests.
impl AsyncClient {
    fn request(&self, method: Method, url: String, body: Option<Node<'_>>) -> Result<Request<Vec<u8>>> {
        let format = self.connection.format;
        Ok(wire::request(method, url, format, body.map(|resource| (format.content_type(), format.write(resource))))?)
    }

    fn get(&self, segments: &[&str]) -> Result<Request<Vec<u8>>> {
        self.request(Method::GET, self.connection.url(segments.iter().copied())?, None)
    }

    fn post(&self, resource: Node<'_>) -> Result<Request<Vec<u8>>> {
        self.request(Method::POST, self.connection.url([type_in(resource)?])?, Some(resource))
    }

    fn put(&self, url: String, resource: Node<'_>) -> Result<Request<Vec<u8>>> {
        let mut tags = resource.child("meta").flat_map(|meta| meta.child("tag"));
        if tags.any(|tag| tag.text_of("code") == Some("SUBSETTED")) {
            let message = "the resource is tagged SUBSETTED, so an update would erase the elements that were left out";
            return Err(Error::new(ErrorKind::Request, message));
        }
        with_version(self.request(Method::PUT, url, Some(resource))?, IF_MATCH, version_of(resource))
    }

    fn patching(&self, url: String, Patch { media, body, version }: Patch) -> Result<Request<Vec<u8>>> {
        let request = wire::request(Method::PATCH, url, self.connection.format, Some((media, body)))?;
        with_version(request, IF_MATCH, version.as_deref())
    }

    fn conditional_url(&self, search: &impl Search) -> Result<String> {
        Ok(format!("{}?{}", self.connection.url([searched(search)])?, search.__criteria().condition()?))
    }

    fn first_page(&self, resource_type: &str, criteria: &Criteria) -> Result<Request<Vec<u8>>> {
        let (query, connection) = (criteria.checked()?, &self.connection);
        let mut request = if connection.posts_searches {
            let url = connection.url([resource_type, SEARCH])?;
            wire::request(Method::POST, url, connection.format, Some((media::FORM, query.encoded())))?
        } else {
            self.request(Method::GET, query.appended_to(connection.url([resource_type])?), None)?
        };
        // By default a server ignores a parameter that it does not know, and then finds too much.
        let preferences = connection.headers.get(PREFER).and_then(|value| value.to_str().ok());
        if !preferences.is_some_and(|preferences| preferences.contains("handling")) {
            request.headers_mut().insert(PREFER, HeaderValue::from_static("handling=strict"));
        }
        Ok(request)
    }

    fn pager(&self, resource_type: &'static str, criteria: &Criteria) -> Pager {
        let has = |name, value| criteria.value_of(name) == Some(value);
        let is_partial = has("_summary", "count")
            || has("_count", "0")
            || has("_total", "estimated")
            || criteria.value_of("_maxresults").is_some();
        let scope = Scope {
            resource_type: Some(resource_type),
            has_includes: criteria.has_includes(),
            includes_own_type: criteria.includes_own_type,
        };
        Pager::new(Arc::clone(&self.connection), self.first_page(resource_type, criteria), scope, !is_partial)
    }

    fn versions<T: Fhir>(&self, first: Result<Request<Vec<u8>>>) -> AsyncResults<T> {
        let scope = Scope { resource_type: resource_type::<T>(), ..Scope::default() };
        AsyncResults::new(Pager::new(Arc::clone(&self.connection), first, scope, true))
    }
}

/// Responses.
impl AsyncClient {
    async fn write(&self, request: Request<Vec<u8>>) -> Result<Written> {
        Written::of_response(self.send(request).await?, &self.connection.options)
    }

    fn resource<T: Fhir>(&self, received: Received, id: Option<&str>) -> Result<Parsed<T>> {
        let mut success = Success::of(received.response)?;
        let body = success.take_body()?;
        let parsed = body.parse::<T>(&self.connection.options).map_err(|issues| match Outline::of(body.clone()) {
            Ok(outline) if outline.root.value == OUTCOME => failure(success.head.status, Some(body.clone())),
            Ok(_) => Error::invalid(issues).with_status(success.head.status).with_body(Some(body.clone())),
            Err(_) => success.error(ErrorKind::NotFhir, "a body that is broken, cut short or no resource"),
        })?;
        // A redirect may lead to the record that this one was merged into. Otherwise it is someone else's data.
        let found = parsed.value.node().text_of("id").filter(|_| !received.was_redirected);
        if id.zip(found).is_some_and(|(id, found)| id != found) {
            return Err(success.error(ErrorKind::Unexpected, "a resource of another id").with_body(Some(body)));
        }
        Ok(parsed)
    }

    fn output<O: Operation>(&self, call: &Call<O>, response: Response<Vec<u8>>) -> Result<O::Output> {
        let error = match call.answer_with(&response, &self.connection.options).map(|parsed| parsed.value) {
            Ok(Answer::Done(output)) => return Ok(output),
            Ok(_) => {
                let message = "the output is elsewhere; `send` and `Call::answer` say where";
                return Err(Error::new(ErrorKind::Unexpected, message).with_status(response.status()));
            }
            Err(error) => error,
        };
        let success = Success::of(response)?;
        Err(match error {
            ResponseError::Invalid(issues) => Error::invalid(issues).with_body(success.body),
            ResponseError::Failed { status, .. } => failure(status, success.body),
            _ => success.not_fhir(),
        })
    }
}

fn searched<S: Search>(_: &S) -> &'static str {
    S::Type::NAME
}

fn type_of<T: Fhir>() -> Result<&'static str> {
    let message = "the type must be one resource, or a profile of one";
    resource_type::<T>().filter(|_| T::ABOUT.is_resource).ok_or_else(|| Error::new(ErrorKind::Request, message))
}

fn type_in(resource: Node<'_>) -> Result<&str> {
    let message = "the value is no resource";
    resource.is_resource().then(|| resource.type_name()).ok_or_else(|| Error::new(ErrorKind::Request, message))
}

fn id_of(resource: Node<'_>) -> Result<&str> {
    resource.text_of("id").ok_or_else(|| Error::new(ErrorKind::Request, "the resource has no id"))
}

fn with_version(mut request: Request<Vec<u8>>, header: HeaderName, version: Option<&str>) -> Result<Request<Vec<u8>>> {
    request.headers_mut().extend(version.map(entity_tag).transpose()?.map(|tag| (header, tag)));
    Ok(request)
}
