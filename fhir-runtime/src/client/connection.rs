//! Sends a request: with its credentials, through retries and redirects, to a decompressed body.

use std::io::{self, Read};
use std::sync::Arc;
use std::time::Duration;

use ::http::header::{ACCEPT_ENCODING, AUTHORIZATION, CONTENT_ENCODING, CONTENT_LENGTH, LOCATION};
use ::http::{HeaderMap, HeaderName, HeaderValue, Method, Request, Response, StatusCode, Uri};

use super::address::{self, Origin};
use super::retry::Retries;
use super::transport::{AnyTransport, AsyncTransport, Limits, Pending};
use super::{Error, ErrorKind, Result};
use crate::issue::Options;
use crate::wire::{Format, path};

pub(super) const PREFER: HeaderName = HeaderName::from_static("prefer");
const MOST_REDIRECTS: usize = 5;
pub(super) const GZIP_MARK: [u8; 2] = [0x1F, 0x8B];
pub(super) const RESPOND_ASYNC: &str = "respond-async";

/// Gives the value of `Authorization`, and renews it.
pub(super) trait Tokens: Send + Sync {
    /// It does not give `refused` from its cache again.
    fn get<'a>(
        &'a self,
        connection: &'a Connection,
        refused: Option<&'a HeaderValue>,
    ) -> Pending<'a, Result<HeaderValue>>;
}

/// What a request carries to a trusted origin.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Credentials {
    All,
    /// The user's headers, but nothing from [`Tokens`].
    #[cfg(feature = "smart")]
    Headers,
    None,
}

/// One exchange with the server, which gives a body of the type `B`.
pub(super) type Attempt<B> = fn(&Connection, Request<Vec<u8>>) -> Pending<'_, io::Result<Response<B>>>;

/// A server, and the settings for it.
#[derive(Clone)]
pub(super) struct Connection {
    pub transport: Arc<dyn AnyTransport>,
    /// With no slash at its end.
    pub base: String,
    /// These get the headers. The first is that of the base.
    pub trusted: Vec<Origin>,
    /// These get requests, but none of the headers.
    pub allowed: Vec<Origin>,
    /// The user's, of which any may be a credential.
    pub headers: HeaderMap,
    pub tokens: Option<Arc<dyn Tokens>>,
    /// What is wrong with a setting. Setters do not fail, so every request does.
    pub fault: Option<String>,
    pub format: Format,
    pub options: Options,
    pub limits: Limits,
    pub retries: Retries,
    pub posts_searches: bool,
}

/// A response, and where it came from in the end.
pub(super) struct Received<B = Vec<u8>> {
    pub response: Response<B>,
    pub url: Uri,
    pub was_redirected: bool,
}

impl Connection {
    pub fn new(base: &str, transport: impl AsyncTransport) -> Result<Self> {
        Ok(Self {
            transport: Arc::new(transport),
            base: base.trim_end_matches('/').to_owned(),
            trusted: vec![Origin::of_setting(base, "the base")?],
            allowed: Vec::new(),
            headers: HeaderMap::new(),
            tokens: None,
            fault: None,
            format: Format::default(),
            options: Options::new(),
            limits: Limits { timeout: Duration::from_secs(60), max_response_size: 128 << 20 },
            retries: Retries { count: 3, longest_pause: Duration::from_secs(60) },
            posts_searches: false,
        })
    }

    pub fn url<'s>(&self, segments: impl IntoIterator<Item = &'s str>) -> Result<String> {
        Ok(format!("{}{}", self.base, path::join(segments)?))
    }

    pub async fn send(&self, request: Request<Vec<u8>>) -> Result<Received> {
        self.send_with(request, Credentials::All).await
    }

    pub async fn send_with(&self, request: Request<Vec<u8>>, credentials: Credentials) -> Result<Received> {
        let attempt: Attempt<_> = |connection, request| connection.transport.send(request, connection.limits);
        let received = self.follow_redirects(request, credentials, attempt).await?;
        Ok(Received { response: self.decompressed(received.response)?, ..received })
    }

    pub async fn follow_redirects<B>(
        &self,
        mut request: Request<Vec<u8>>,
        credentials: Credentials,
        attempt: Attempt<B>,
    ) -> Result<Received<B>> {
        if let Some(fault) = &self.fault {
            return Err(Error::new(ErrorKind::Request, fault));
        }
        let mut target = "the link or request";
        for redirects in 0..=MOST_REDIRECTS {
            let credentials = if self.is_trusted(request.uri(), target)? { credentials } else { Credentials::None };
            let response = self.send_with_retries(&request, credentials, attempt).await?;
            let Some(url) = redirect(&request, &response) else {
                return Ok(Received { response, url: request.uri().clone(), was_redirected: redirects > 0 });
            };
            (*request.uri_mut(), target) = (url, "a redirect, perhaps to a login page,");
        }
        Err(Error::new(ErrorKind::Loop, format!("the server redirected more than {MOST_REDIRECTS} times")))
    }

    /// It is an error if the URL may not be asked at all.
    pub fn is_trusted(&self, url: &Uri, target: &str) -> Result<bool> {
        let message = match Origin::of(url) {
            Some(origin) if self.trusted.contains(&origin) => return Ok(true),
            Some(origin) if self.allowed.contains(&origin) => return Ok(false),
            Some(origin) => format!("{target} leads to another origin, {origin}; `allow_origin` permits one"),
            None => format!("{target} leads to no http or https URL without a user name"),
        };
        Err(Error::new(ErrorKind::OtherOrigin, message))
    }

    async fn send_with_retries<B>(
        &self,
        request: &Request<Vec<u8>>,
        credentials: Credentials,
        attempt: Attempt<B>,
    ) -> Result<Response<B>> {
        let (mut retries, mut refused) = (0, None);
        loop {
            let mut outgoing = self.with_headers(request.clone(), credentials != Credentials::None);
            let needs_token = credentials == Credentials::All && !outgoing.headers().contains_key(AUTHORIZATION);
            let token = match &self.tokens {
                Some(tokens) if needs_token => Some(tokens.get(self, refused.as_ref()).await?),
                _ => None,
            };
            outgoing.headers_mut().extend(token.clone().map(|token| (AUTHORIZATION, token)));
            let result = attempt(self, outgoing).await;
            // With this status the server has not carried the request out, so even a write can go again.
            let is_refused = result.as_ref().is_ok_and(|response| response.status() == StatusCode::UNAUTHORIZED);
            if is_refused && token.is_some() && refused.is_none() {
                refused = token;
                continue;
            }
            match self.retries.pause(retries, &result).filter(|_| is_idempotent(request)) {
                Some(pause) => self.transport.sleep(pause).await,
                None => return result.map_err(Error::of_transport),
            }
            retries += 1;
        }
    }

    /// Adds the user's headers, if the origin is trusted.
    pub fn with_headers(&self, mut request: Request<Vec<u8>>, is_trusted: bool) -> Request<Vec<u8>> {
        let headers = request.headers_mut();
        // A request's own header wins, except that preferences add up.
        let is_free = |name: &HeaderName| name == PREFER || !headers.contains_key(name);
        let added: Vec<_> = self.headers.iter().filter(|(name, _)| is_trusted && is_free(name)).collect();
        for (name, value) in added {
            headers.append(name, value.clone());
        }
        headers.entry(ACCEPT_ENCODING).or_insert(HeaderValue::from_static("gzip"));
        request
    }

    pub fn decompressed(&self, mut response: Response<Vec<u8>>) -> Result<Response<Vec<u8>>> {
        let limit = self.limits.max_response_size;
        let encoding = response.headers().get(CONTENT_ENCODING).and_then(|value| value.to_str().ok());
        let says_gzip = encoding.is_some_and(|encoding| encoding.to_ascii_lowercase().contains("gzip"));
        // A transport may have undone it, and left the header.
        if says_gzip && response.body().starts_with(&GZIP_MARK) {
            let mut bytes = Vec::new();
            let decoder = flate2::bufread::MultiGzDecoder::new(&response.body()[..]);
            if decoder.take((limit as u64).saturating_add(1)).read_to_end(&mut bytes).is_err() {
                let error = Error::new(ErrorKind::NotFhir, "the response's gzip is broken or cut short");
                return Err(error.with_status(response.status()));
            }
            *response.body_mut() = bytes;
            response.headers_mut().remove(CONTENT_ENCODING);
            response.headers_mut().remove(CONTENT_LENGTH);
        }
        if response.body().len() > limit { Err(Error::too_large()) } else { Ok(response) }
    }
}

/// A search by POST changes nothing, and a GET that starts a job would start a second one.
fn is_idempotent(request: &Request<Vec<u8>>) -> bool {
    let is_search = request.method() == Method::POST && request.uri().path().rsplit('/').next() == Some(path::SEARCH);
    let starts_job = request.headers().get(PREFER).is_some_and(|preference| preference == RESPOND_ASYNC);
    (request.method().is_idempotent() || is_search) && !starts_job
}

/// Only 307 and 308 promise that a write was not carried out, and that it is to be sent again as it is.
fn redirect<B>(request: &Request<Vec<u8>>, response: &Response<B>) -> Option<Uri> {
    match response.status().as_u16() {
        301..=303 if request.method().is_safe() => {}
        307 | 308 => {}
        _ => return None,
    }
    address::resolve(std::str::from_utf8(response.headers().get(LOCATION)?.as_bytes()).ok()?, request.uri())
}
