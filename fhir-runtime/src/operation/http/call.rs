//! A client's requests.

use std::fmt;
use std::marker::PhantomData;

use ::http::{Method, Request};

use super::signature::{Signature, check_scopes, has_only};
use super::{Target, url_input};
use crate::issue::{Error, IssueKind};
use crate::operation::{Operation, level};
use crate::table::{Item, Node};
use crate::wire::path::SEARCH;
use crate::wire::{self, Format, Query, issue, media};

/// Its definition says in words that the message is the body, and that `Parameters` is not used.
const PROCESS_MESSAGE: &str = "http://hl7.org/fhir/OperationDefinition/MessageHeader-process-message";

/// An operation at an address. It makes requests and reads responses; you send them.
#[must_use]
pub struct Call<O> {
    base: String,
    target: Target,
    format: Format,
    operation: PhantomData<fn() -> O>,
}

impl<O: Operation> Call<O> {
    pub(crate) fn new(base: String, target: Target) -> Self {
        Self { base, target, format: Format::default(), operation: PhantomData }
    }

    /// Sends XML, and asks for XML.
    #[cfg(feature = "xml")]
    pub fn xml(self) -> Self {
        Self { format: Format::Xml, ..self }
    }

    /// A GET with the input in its URL. It is an error if a parameter is no primitive, or has extensions.
    pub fn get(&self, input: &O::Input) -> Result<Request<Vec<u8>>, Error>
    where
        O: level::Safe,
    {
        let url = self.url(input)?;
        let url = Self::query(input, None)?.appended_to(url);
        self.request(Method::GET, url, None)
    }

    /// A POST in its usual form.
    ///
    /// If the operation's only input is one resource, that is the body. An input with nothing in it has no body, and
    /// a named query has a form. `$process-message` is sent as by [`post_resource`](Self::post_resource). Any other
    /// is sent as `Parameters`.
    pub fn post(&self, input: &O::Input) -> Result<Request<Vec<u8>>, Error> {
        let signature = Signature::of::<O::Input>();
        match signature.only_resource(input.node()).filter(|_| signature.lone().is_some()) {
            _ if O::URL == PROCESS_MESSAGE => self.post_resource(input),
            Some((_, resource)) if !O::IS_QUERY => self.post_body(self.url(input)?, resource),
            _ => self.post_parameters(input),
        }
    }

    /// [`post`](Self::post), for a server that wants `Parameters` even around a lone resource.
    pub fn post_parameters(&self, input: &O::Input) -> Result<Request<Vec<u8>>, Error> {
        let url = self.url(input)?;
        if O::IS_QUERY {
            let form = Self::query(input, None)?.encoded();
            self.request(Method::POST, format!("{url}/{SEARCH}"), Some((media::FORM, form)))
        } else if has_only(input.node(), &[]) {
            self.request(Method::POST, url, None)
        } else {
            self.post_body(url, input.node())
        }
    }

    /// A POST with the input's one resource as its body and the other parameters in its URL, as `$process-message`
    /// needs. It is an error if the input has not exactly one resource, or if the server could not tell whose it is.
    pub fn post_resource(&self, input: &O::Input) -> Result<Request<Vec<u8>>, Error> {
        let signature = Signature::of::<O::Input>();
        let found = input.node().child("parameter").enumerate().find_map(|(index, parameter)| {
            let resource = parameter.first("resource")?;
            signature.reads_as(resource, parameter.text_of("name")?).then_some((index, resource))
        });
        let (index, resource) =
            found.ok_or_else(|| issue(IssueKind::Method, "the input has no resource that can be the body"))?;
        let url = self.url(input)?;
        self.post_body(Self::query(input, Some(index))?.appended_to(url), resource)
    }

    fn post_body(&self, url: String, resource: Node<'_>) -> Result<Request<Vec<u8>>, Error> {
        self.request(Method::POST, url, Some((self.format.content_type(), self.format.write(resource))))
    }

    fn request(&self, method: Method, url: String, body: Option<(&str, String)>) -> Result<Request<Vec<u8>>, Error> {
        Ok(wire::request(method, url, self.format, body)?)
    }

    fn url(&self, input: &O::Input) -> Result<String, Error> {
        if self.base.contains(['?', '#']) {
            return Err(issue(IssueKind::Format, "a base URL has no query and no fragment").into());
        }
        check_scopes::<O>(input.node(), self.target.level())?;
        Ok(format!("{}{}", self.base.trim_end_matches('/'), self.target.path::<O>()?))
    }

    fn query(input: &O::Input, in_body: Option<usize>) -> Result<Query, Error> {
        let mut query = Query::default();
        if O::IS_QUERY {
            query.push("_query", O::CODE);
        }
        url_input::push_input(&mut query, input.node(), &Signature::of::<O::Input>(), in_body).map(|()| query)
    }
}

impl<O> Clone for Call<O> {
    fn clone(&self) -> Self {
        Self { base: self.base.clone(), target: self.target.clone(), format: self.format, operation: PhantomData }
    }
}

impl<O: Operation> fmt::Debug for Call<O> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Call").field("code", &O::CODE).field("base", &self.base).field("target", &self.target).finish()
    }
}
