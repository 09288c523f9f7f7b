//! Requests to one server, with timeouts and retries.

use std::fmt;
use std::time::{Duration, SystemTime};

use ureq::http::header::{ACCEPT, AUTHORIZATION, CONTENT_TYPE, DATE, LOCATION, RETRY_AFTER};
use ureq::http::{Response, Uri};
use ureq::{Agent, Body, RequestBuilder};

use super::credential::{Credential, token_variable};
use super::trust::Trust;
use super::{Address, proxy, redirect};
use crate::error::{Error, Result};

const ATTEMPTS: u32 = 3;
const MOST_REDIRECTS: usize = 10;
const LONGEST_REASON: usize = 500;
const FIRST_PAUSE: Duration = Duration::from_millis(250);
/// The most that a server's `Retry-After` is granted.
const LONGEST_PAUSE: Duration = Duration::from_secs(30);
const CONNECT_TIMEOUT: Duration = Duration::from_secs(15);
/// A large package takes as long as it takes, but may not fall silent for longer than this.
const STALL_TIMEOUT: Duration = Duration::from_secs(60);
const FHIR_JSON: &str = "application/fhir+json";

/// The result of one attempt. `StatusCode` is for an answer that the reader has no use for.
type Attempt<T> = std::result::Result<T, ureq::Error>;

/// What a status alone does not say about a failed attempt.
#[derive(Debug)]
pub(crate) enum Trouble {
    /// The body tells of a fault of the server, whatever the status.
    Outage { status: u16, reason: String },
    /// A redirect led to another server, which answered 401 or 403.
    DeniedElsewhere { status: u16, origin: String },
}

impl fmt::Display for Trouble {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Outage { status, reason } => write!(f, "http status: {status}: {reason}"),
            Self::DeniedElsewhere { status, origin } => {
                write!(f, "http status: {status} after a redirect to {origin}, where no credential is sent")
            }
        }
    }
}

impl std::error::Error for Trouble {}

impl From<Trouble> for ureq::Error {
    fn from(trouble: Trouble) -> Self {
        Self::Other(Box::new(trouble))
    }
}

/// A request that failed for good.
#[derive(Clone, Debug)]
pub(crate) struct Failure {
    pub error: Error,
    /// The HTTP status, if the server gave one.
    pub status: Option<u16>,
}

impl Failure {
    /// Whether the server wants a credential, or another one.
    pub fn is_denial(&self) -> bool {
        matches!(self.status, Some(401 | 403))
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self { error, status: None }
    }
}

/// It takes paths and no URLs, so its credential cannot go to another server.
pub(crate) struct Client {
    /// The scheme, host and port.
    origin: String,
    /// The path of the base URL, with no slash at its end.
    base_path: String,
    agent: Agent,
    credential: Option<Credential>,
    token_variable: String,
    certificate_advice: String,
}

impl Client {
    /// It contacts nothing yet. `role` names the server in a message.
    pub fn new(address: &Address, role: &str) -> Result<Self> {
        let invalid = |fault: &str| Error::new(format_args!("the {role} `{address}` {fault}"));
        if address.revealed().contains(['?', '#']) {
            return Err(invalid("has a `?` or `#`: give its base URL, and write them as %3F and %23 in a password"));
        }
        let (uri, user_info) = parse(address.revealed()).ok_or_else(|| invalid("is not an http or https URL"))?;
        let is_https = uri.scheme_str() == Some("https");
        let is_loopback = uri.host().is_some_and(|host| proxy::LOOPBACK.contains(&host));
        let trust = Trust::load();
        let config = Agent::config_builder()
            .user_agent(concat!("fhir-codegen/", env!("CARGO_PKG_VERSION")))
            .accept_encoding("identity")
            .http_status_as_error(false)
            .https_only(is_https)
            // `send` follows them, since ureq would keep a credential for another port of the host.
            .max_redirects(0)
            .tls_config(trust.config)
            .proxy(if is_loopback { None } else { proxy::find(is_https, super::variable)? })
            .timeout_resolve(Some(CONNECT_TIMEOUT))
            .timeout_connect(Some(CONNECT_TIMEOUT))
            .timeout_per_read(Some(STALL_TIMEOUT))
            .timeout_per_write(Some(STALL_TIMEOUT));
        Ok(Self {
            origin: origin(&uri),
            base_path: uri.path().trim_end_matches('/').to_owned(),
            agent: config.build().new_agent(),
            credential: Credential::find(&uri, user_info)?,
            token_variable: token_variable(&uri),
            certificate_advice: trust.advice,
        })
    }

    /// The path of something below the base URL. `below` is empty, or starts with a slash.
    pub fn path(&self, below: &str) -> String {
        format!("{}{below}", self.base_path)
    }

    /// The URL of a path, fit to be shown.
    pub fn url(&self, path: &str) -> String {
        format!("{}{path}", self.origin)
    }

    /// The path of a link, if that leads to this server.
    pub fn path_of(&self, link: &str) -> Option<String> {
        let (uri, _) = parse(link).filter(|(uri, _)| origin(uri) == self.origin)?;
        Some(uri.path_and_query()?.to_string())
    }

    /// What the server said, fit to be shown and saved.
    pub fn without_secrets(&self, text: &str) -> String {
        self.credential.as_ref().map_or_else(|| text.to_owned(), |credential| credential.erase_from(text))
    }

    /// As [`without_secrets`](Self::without_secrets), on one line of limited length.
    pub fn one_line(&self, text: &str) -> String {
        let text = self.without_secrets(text);
        let words = text.split(|c: char| c.is_whitespace() || c.is_control()).filter(|word| !word.is_empty());
        words.collect::<Vec<_>>().join(" ").chars().take(LONGEST_REASON).collect()
    }

    /// `None` if the server has nothing there.
    pub fn get<T>(&self, path: &str, read: impl Fn(Body) -> Attempt<T>) -> std::result::Result<Option<T>, Failure> {
        let read = |response: Response<Body>| match response.status().as_u16() {
            200..300 => read(response.into_body()).map(Some),
            404 | 410 => Ok(None),
            status => Err(ureq::Error::StatusCode(status)),
        };
        self.exchange(path, "download", || self.send(path, None), read)
    }

    /// A search, or with `json` a POST to an operation that changes nothing. `read` gets the answers of every status.
    pub fn ask<T>(
        &self,
        path: &str,
        json: Option<&str>,
        read: impl Fn(Response<Body>) -> Attempt<T>,
    ) -> std::result::Result<T, Failure> {
        self.exchange(path, "request", || self.send(path, json), read)
    }

    /// Follows redirects. The credential goes along until one of them leaves the origin, and a body never leaves it.
    fn send(&self, path: &str, json: Option<&str>) -> Attempt<Response<Body>> {
        let (mut server, mut path, mut has_left) = (self.origin.clone(), path.to_owned(), false);
        for _ in 0..=MOST_REDIRECTS {
            let (url, credential) = (format!("{server}{path}"), self.credential.as_ref().filter(|_| !has_left));
            let response = match json {
                None => authorized(self.agent.get(url), credential).call()?,
                Some(json) => {
                    let request = authorized(self.agent.post(url), credential);
                    request.header(CONTENT_TYPE, FHIR_JSON).header(ACCEPT, FHIR_JSON).send(json)?
                }
            };
            let status = response.status().as_u16();
            if has_left && matches!(status, 401 | 403) {
                return Err(Trouble::DeniedElsewhere { status, origin: server }.into());
            }
            // The first three turn a POST into a GET without its parameters.
            let is_followed = matches!((status, json), (301..=303, None) | (307 | 308, _));
            let Some(location) = response.headers().get(LOCATION).filter(|_| is_followed) else { return Ok(response) };
            let target = redirect::target(&server, &path, &String::from_utf8_lossy(location.as_bytes()));
            let (target, _) = parse(&target).ok_or_else(|| ureq::Error::BadUri(String::new()))?;
            (server, path) = (origin(&target), target.path_and_query().map_or("/".to_owned(), ToString::to_string));
            has_left |= server != self.origin;
            if has_left && json.is_some() {
                return Ok(response);
            }
        }
        Err(ureq::Error::TooManyRedirects)
    }

    /// Tries again after a failure that may pass.
    fn exchange<T>(
        &self,
        path: &str,
        noun: &str,
        send: impl Fn() -> Attempt<Response<Body>>,
        read: impl Fn(Response<Body>) -> Attempt<T>,
    ) -> std::result::Result<T, Failure> {
        let mut attempt = 1;
        loop {
            let response = send();
            let asked_pause = response.as_ref().ok().and_then(retry_after);
            match response.and_then(&read) {
                Ok(value) => return Ok(value),
                Err(error) if attempt < ATTEMPTS && may_pass(&error) => {
                    std::thread::sleep(asked_pause.unwrap_or(FIRST_PAUSE * attempt * attempt));
                    attempt += 1;
                }
                Err(error) => {
                    let count = if attempt > 1 { format!(" (attempt {attempt} of {ATTEMPTS})") } else { String::new() };
                    let cause = format!("the {noun} failed{count}: {}", self.explain(&error));
                    let status = match (&error, trouble(&error)) {
                        (ureq::Error::StatusCode(status), _)
                        | (_, Some(Trouble::Outage { status, .. } | Trouble::DeniedElsewhere { status, .. })) => {
                            Some(*status)
                        }
                        _ => None,
                    };
                    // A query in a registry's link may be a signature.
                    let url = self.url(path.split('?').next().unwrap_or(path));
                    return Err(Failure { error: Error::in_file(url, cause), status });
                }
            }
        }
    }

    fn explain(&self, error: &ureq::Error) -> String {
        if let Some(trouble) = trouble(error) {
            return self.one_line(&trouble.to_string());
        }
        match (error, &self.credential) {
            (ureq::Error::StatusCode(401 | 403), Some(credential)) => {
                format!("{error}; the server did not accept {}", credential.source)
            }
            (ureq::Error::StatusCode(401 | 403), None) => {
                format!("{error}; if the server needs a bearer token, put it into {}", self.token_variable)
            }
            (ureq::Error::StatusCode(300..=399), _) => format!("{error}; give the URL that the server redirects to"),
            // These repeat the target of a redirect, which may hold a signature.
            (ureq::Error::RequireHttpsOnly(_), _) => "the server redirects from https to http".to_owned(),
            (ureq::Error::BadUri(_) | ureq::Error::Protocol(_), _) => {
                "the server's answer is not valid HTTP".to_owned()
            }
            _ if is_unknown_authority(error) => {
                format!("the server's certificate is from an unknown issuer: {}", self.certificate_advice)
            }
            _ => self.without_secrets(&error.to_string()),
        }
    }
}

/// An http or https URL without its user and password, and those.
fn parse(url: &str) -> Option<(Uri, Option<&str>)> {
    let (scheme, rest) = url.split_once("://")?;
    let (authority, path) = rest.split_at(rest.find(['/', '?']).unwrap_or(rest.len()));
    let (user_info, host) = authority.rsplit_once('@').map_or((None, authority), |(user, host)| (Some(user), host));
    let uri: Uri = format!("{scheme}://{host}{path}").parse().ok()?;
    // What follows a colon and is no port is the start of a password with a slash in it.
    let is_sound = uri.host().is_some_and(|name| !name.is_empty() && (name == host || uri.port_u16().is_some()));
    (is_sound && matches!(uri.scheme_str(), Some("http" | "https"))).then_some((uri, user_info))
}

fn origin(uri: &Uri) -> String {
    let (scheme, host) = (uri.scheme_str().unwrap_or_default(), uri.host().unwrap_or_default().to_ascii_lowercase());
    match (scheme, uri.port_u16()) {
        (_, None) | ("http", Some(80)) | ("https", Some(443)) => format!("{scheme}://{host}"),
        (_, Some(port)) => format!("{scheme}://{host}:{port}"),
    }
}

fn authorized<B>(request: RequestBuilder<B>, credential: Option<&Credential>) -> RequestBuilder<B> {
    match credential {
        Some(credential) => request.header(AUTHORIZATION, &credential.header),
        None => request,
    }
}

/// It is a number of seconds or a date. A date counts from the server's own clock, which may differ from ours.
fn retry_after(response: &Response<Body>) -> Option<Duration> {
    let header = |name| response.headers().get(name)?.to_str().ok();
    let date = |name| httpdate::parse_http_date(header(name)?).ok();
    let pause = match header(RETRY_AFTER)?.parse() {
        Ok(seconds) => Duration::from_secs(seconds),
        Err(_) => date(RETRY_AFTER)?.duration_since(date(DATE).unwrap_or_else(SystemTime::now)).ok()?,
    };
    Some(pause.min(LONGEST_PAUSE))
}

fn may_pass(error: &ureq::Error) -> bool {
    match error {
        ureq::Error::StatusCode(status) => matches!(status, 408 | 425 | 429 | 500 | 502..),
        _ if matches!(trouble(error), Some(Trouble::DeniedElsewhere { .. })) => false,
        ureq::Error::BodyExceedsLimit(_) | ureq::Error::RequireHttpsOnly(_) | ureq::Error::TooManyRedirects => false,
        _ => !matches!(tls_error(error), Some(rustls::Error::InvalidCertificate(_))),
    }
}

fn trouble(error: &ureq::Error) -> Option<&Trouble> {
    if let ureq::Error::Other(other) = error { other.downcast_ref() } else { None }
}

fn is_unknown_authority(error: &ureq::Error) -> bool {
    matches!(tls_error(error), Some(rustls::Error::InvalidCertificate(rustls::CertificateError::UnknownIssuer)))
}

fn tls_error(error: &ureq::Error) -> Option<&rustls::Error> {
    match error {
        ureq::Error::Rustls(error) => Some(error),
        ureq::Error::Io(error) => error.get_ref()?.downcast_ref(),
        _ => None,
    }
}
