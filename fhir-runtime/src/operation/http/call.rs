//! A client's requests.

use std::fmt;
use std::marker::PhantomData;

use ::http::header::{ACCEPT, CONTENT_LENGTH, CONTENT_TYPE};
use ::http::{Method, Request};

use super::media::{Format, Media};
use super::query::Query;
use super::signature::{Signature, check_scopes, has_only};
use super::target::SEARCH;
use super::{Target, issue, media};
use crate::issue::{Error, IssueKind};
use crate::operation::{Operation, level};
use crate::table::{Item, Node};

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
        let url = with_query(self.url(input)?, &Self::query(input, None)?);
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
        self.post_body(with_query(self.url(input)?, &Self::query(input, Some(index))?), resource)
    }

    fn post_body(&self, url: String, resource: Node<'_>) -> Result<Request<Vec<u8>>, Error> {
        self.request(Method::POST, url, Some((self.format.content_type(), self.format.write(resource))))
    }

    fn request(&self, method: Method, url: String, body: Option<(&str, String)>) -> Result<Request<Vec<u8>>, Error> {
        let head =
            Request::builder().method(&method).uri(url).header(ACCEPT, Media(self.format.content_type()).essence());
        let request = match body {
            Some((media, body)) => head.header(CONTENT_TYPE, media).body(body.into_bytes()),
            None if method == Method::POST => head.header(CONTENT_LENGTH, 0).body(Vec::new()),
            None => head.body(Vec::new()),
        };
        request.map_err(|error| issue(IssueKind::Format, format!("the URL of the call is not valid: {error}")).into())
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
        query.push_input(input.node(), &Signature::of::<O::Input>(), in_body).map(|()| query)
    }
}

fn with_query(url: String, query: &Query) -> String {
    match query.encoded() {
        query if query.is_empty() => url,
        query => format!("{url}?{query}"),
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
