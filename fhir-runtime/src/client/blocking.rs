//! The blocking client.

use std::pin::pin;
use std::task::{Context, Poll, Waker};

use ::http::{Request, Response};

use super::transport::Blocking;
use super::{Answers, AsyncClient, Patch, Result, Results, Transport, Written};
use crate::issue::Parsed;
use crate::operation::http::Call;
use crate::operation::{Operation, level};
use crate::search::{Finds, Search};
use crate::typed::Fhir;
use crate::value::Instant;

/// A client for one FHIR server. Each call blocks until it has its answer.
///
/// `T` is a resource or a profile, and what the server sends is checked against it. A clone is cheap, and shares the
/// connections.
#[derive(Clone)]
#[must_use]
pub struct Client {
    pub(super) inner: AsyncClient,
}

/// Runs a function of an `AsyncClient` whose transport blocks.
pub(super) fn wait<T>(future: impl Future<Output = T>) -> T {
    match pin!(future).poll(&mut Context::from_waker(Waker::noop())) {
        Poll::Ready(output) => output,
        Poll::Pending => unreachable!("a blocking transport has finished when it returns"),
    }
}

impl Client {
    /// A client for the server at this base URL, over `ureq`. It contacts nothing yet.
    ///
    /// It trusts the system's and Mozilla's certificate authorities, and takes a proxy from the environment unless the
    /// server is on loopback. For other settings, give a `ureq::Agent` to [`with_transport`](Self::with_transport).
    #[cfg(feature = "ureq")]
    pub fn new(base: impl AsRef<str>) -> Result<Self> {
        let origin = super::address::Origin::of_setting(base.as_ref(), "the base")?;
        Self::with_transport(base, super::transport::ureq::agent(origin.is_loopback()))
    }

    /// A client over any transport, such as a closure in a test.
    pub fn with_transport(base: impl AsRef<str>, transport: impl Transport) -> Result<Self> {
        AsyncClient::with_transport(base, Blocking(transport)).map(|inner| Self { inner })
    }

    /// Reads a resource. It is an error if the server gives one of another id, other than by a redirect.
    pub fn read<T: Fhir>(&self, id: &str) -> Result<T> {
        wait(self.inner.read(id))
    }

    /// Reads a resource, with the warnings from parsing it.
    pub fn read_with_warnings<T: Fhir>(&self, id: &str) -> Result<Parsed<T>> {
        wait(self.inner.read_with_warnings(id))
    }

    /// Reads one version of a resource.
    pub fn read_version<T: Fhir>(&self, id: &str, version: &str) -> Result<T> {
        wait(self.inner.read_version(id, version))
    }

    /// Reads a resource again with `If-None-Match`. `None` if the server says that it still has the version of `known`.
    pub fn read_if_changed<T: Fhir>(&self, known: &T) -> Result<Option<T>> {
        wait(self.inner.read_if_changed(known))
    }

    /// Reads the server's `CapabilityStatement`, which `T` is.
    pub fn capabilities<T: Fhir>(&self) -> Result<T> {
        wait(self.inner.capabilities())
    }

    /// The matches of a search, each as a `T`.
    ///
    /// It sends `Prefer: handling=strict`, so that a server refuses a parameter that it would otherwise ignore.
    pub fn search<T: Fhir>(&self, search: impl Finds<T>) -> Results<T> {
        Results(self.inner.search(search))
    }

    /// The results from a page's [`next_link`](super::Page::next_link) on, or those of a URL such as `Patient?name=x`.
    pub fn resume<T: Fhir>(&self, link: &str) -> Results<T> {
        Results(self.inner.resume(link))
    }

    /// The versions of one resource, the latest first. [`Page::deletions`](super::Page::deletions) has the deletions.
    pub fn history<T: Fhir>(&self, id: &str) -> Results<T> {
        Results(self.inner.history(id))
    }

    /// The versions of all resources of a type from some time on, the latest first. `Resource` means all types.
    pub fn history_since<T: Fhir>(&self, since: &Instant) -> Results<T> {
        Results(self.inner.history_since(since))
    }

    /// Creates a resource, to which the server gives an id. It is never sent twice.
    pub fn create(&self, resource: &impl Fhir) -> Result<Written> {
        wait(self.inner.create(resource))
    }

    /// Creates a resource, unless the search finds one. The answer then has the status 200 and that one's id.
    pub fn create_unless<T: Fhir>(&self, resource: &T, search: impl Finds<T>) -> Result<Written> {
        wait(self.inner.create_unless(resource, search))
    }

    /// Stores a resource under its id.
    ///
    /// If it has a `meta.versionId`, that goes as `If-Match`, and the server refuses with 412 or 409 if it has a later
    /// version. A resource that is tagged `SUBSETTED` is not sent.
    pub fn update(&self, resource: &impl Fhir) -> Result<Written> {
        wait(self.inner.update(resource))
    }

    /// Stores a resource over the one that the search finds. The server creates it if there is none.
    pub fn update_where<T: Fhir>(&self, resource: &T, search: impl Finds<T>) -> Result<Written> {
        wait(self.inner.update_where(resource, search))
    }

    /// Changes a part of a resource. It is never sent twice.
    pub fn patch<T: Fhir>(&self, id: &str, patch: Patch) -> Result<Written> {
        wait(self.inner.patch::<T>(id, patch))
    }

    /// Changes a part of the one resource that the search finds.
    pub fn patch_where(&self, search: impl Search, patch: Patch) -> Result<Written> {
        wait(self.inner.patch_where(search, patch))
    }

    /// Deletes a resource.
    pub fn delete<T: Fhir>(&self, id: &str) -> Result<Written> {
        wait(self.inner.delete::<T>(id))
    }

    /// Deletes what the search finds. A search with no condition is not sent.
    pub fn delete_where(&self, search: impl Search) -> Result<Written> {
        wait(self.inner.delete_where(search))
    }

    /// Runs a `Bundle` that is a transaction or a batch. It is never sent twice.
    pub fn transaction(&self, bundle: &impl Fhir) -> Result<Answers> {
        wait(self.inner.transaction(bundle))
    }

    /// Calls an operation by POST, as in `client.call(&PatientEverything::on_instance(client.base(), "17"), &input)`.
    /// It is never sent twice.
    pub fn call<O: Operation>(&self, call: &Call<O>, input: &O::Input) -> Result<O::Output> {
        wait(self.inner.call(call, input))
    }

    /// Calls an operation by GET.
    pub fn call_by_get<O: Operation + level::Safe>(&self, call: &Call<O>, input: &O::Input) -> Result<O::Output> {
        wait(self.inner.call_by_get(call, input))
    }

    /// Sends any request as the client sends its own: to the allowed origins only, with the credentials, retries and
    /// limits. It gives the response whatever its status.
    pub fn send(&self, request: Request<Vec<u8>>) -> Result<Response<Vec<u8>>> {
        wait(self.inner.send(request))
    }
}
