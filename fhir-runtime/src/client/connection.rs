//! Sends a request: with its credentials, through retries and redirects, to a decompressed body.

use std::io::Read;
use std::sync::Arc;
use std::time::Duration;

use ::http::header::{ACCEPT_ENCODING, CONTENT_ENCODING, CONTENT_LENGTH, LOCATION};
use ::http::{HeaderMap, HeaderName, HeaderValue, Method, Request, Response, Uri};

use super::address::{self, Origin};
use super::retry::Retries;
use super::transport::{AnyTransport, AsyncTransport, Limits};
use super::{Error, ErrorKind, Result};
use crate::issue::Options;
use crate::wire::{Format, path};

pub(super) const PREFER: HeaderName = HeaderName::from_static("prefer");
const MOST_REDIRECTS: usize = 5;
const GZIP_MARK: [u8; 2] = [0x1F, 0x8B];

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
    /// What is wrong with a setting. Setters do not fail, so every request does.
    pub fault: Option<String>,
    pub format: Format,
    pub options: Options,
    pub limits: Limits,
    pub retries: Retries,
    pub posts_searches: bool,
}

/// A response, and where it came from in the end.
pub(super) struct Received {
    pub response: Response<Vec<u8>>,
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

    pub async fn send(&self, mut request: Request<Vec<u8>>) -> Result<Received> {
        if let Some(fault) = &self.fault {
            return Err(Error::new(ErrorKind::Request, fault));
        }
        let mut target = "the link or request";
        for redirects in 0..=MOST_REDIRECTS {
            let response = self.send_with_retries(&request, self.is_trusted(request.uri(), target)?).await?;
            let Some(url) = redirect(&request, &response) else {
                let (response, url) = (self.decompressed(response)?, request.uri().clone());
                return Ok(Received { response, url, was_redirected: redirects > 0 });
            };
            (*request.uri_mut(), target) = (url, "a redirect, perhaps to a login page,");
        }
        Err(Error::new(ErrorKind::Loop, format!("the server redirected more than {MOST_REDIRECTS} times")))
    }

    /// It is an error if the URL may not be asked at all.
    fn is_trusted(&self, url: &Uri, target: &str) -> Result<bool> {
        let message = match Origin::of(url) {
            Some(origin) if self.trusted.contains(&origin) => return Ok(true),
            Some(origin) if self.allowed.contains(&origin) => return Ok(false),
            Some(origin) => format!("{target} leads to another origin, {origin}; `allow_origin` permits one"),
            None => format!("{target} leads to no http or https URL without a user name"),
        };
        Err(Error::new(ErrorKind::OtherOrigin, message))
    }

    async fn send_with_retries(&self, request: &Request<Vec<u8>>, is_trusted: bool) -> Result<Response<Vec<u8>>> {
        let mut retries = 0;
        loop {
            let result = self.transport.send(self.with_headers(request.clone(), is_trusted), self.limits).await;
            match self.retries.pause(retries, &result).filter(|_| is_idempotent(request)) {
                Some(pause) => self.transport.sleep(pause).await,
                None => return result.map_err(Error::of_transport),
            }
            retries += 1;
        }
    }

    /// The one place where credentials are added. It runs for each attempt, so it may give a newer one.
    fn with_headers(&self, mut request: Request<Vec<u8>>, is_trusted: bool) -> Request<Vec<u8>> {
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

    fn decompressed(&self, mut response: Response<Vec<u8>>) -> Result<Response<Vec<u8>>> {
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

/// A search by POST changes nothing.
fn is_idempotent(request: &Request<Vec<u8>>) -> bool {
    let is_search = request.method() == Method::POST && request.uri().path().rsplit('/').next() == Some(path::SEARCH);
    request.method().is_idempotent() || is_search
}

/// Only 307 and 308 promise that a write was not carried out, and that it is to be sent again as it is.
fn redirect(request: &Request<Vec<u8>>, response: &Response<Vec<u8>>) -> Option<Uri> {
    match response.status().as_u16() {
        301..=303 if request.method().is_safe() => {}
        307 | 308 => {}
        _ => return None,
    }
    address::resolve(std::str::from_utf8(response.headers().get(LOCATION)?.as_bytes()).ok()?, request.uri())
}
