//! Finds the token endpoint, asks it for a token, and caches that.

use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use ::http::{HeaderValue, Method, Request, Response, Uri};
use serde_json::Value;

use super::BackendService;
use crate::client::address::{self, Origin};
use crate::client::answer::Success;
use crate::client::connection::{Connection, Credentials, Tokens};
use crate::client::transport::Pending;
use crate::client::{Error, ErrorKind, Result, retry};
use crate::wire::{Query, media, request_accepting};

/// The errors of RFC 6749. A message shows only these, since a server may echo the assertion in any other text.
const OAUTH_ERRORS: [&str; 6] = [
    "invalid_request",
    "invalid_client",
    "invalid_grant",
    "unauthorized_client",
    "unsupported_grant_type",
    "invalid_scope",
];
/// In seconds, for a server that states none. It is what SMART recommends.
const USUAL_LIFETIME: u64 = 300;
const JSON: &str = "application/json";
const RENEWAL_MARGIN: Duration = Duration::from_secs(60);

pub(in crate::client) struct Session {
    service: BackendService,
    discovered: OnceLock<String>,
    /// It is not locked during a request, so callers that find it empty together each get a token.
    cached: Mutex<Option<Token>>,
}

struct Token {
    header: HeaderValue,
    requested: Instant,
    usable_for: Duration,
}

impl Tokens for Session {
    fn get<'a>(
        &'a self,
        connection: &'a Connection,
        refused: Option<&'a HeaderValue>,
    ) -> Pending<'a, Result<HeaderValue>> {
        Box::pin(async move {
            let is_usable =
                |token: &&Token| token.requested.elapsed() < token.usable_for && Some(&token.header) != refused;
            let cached = self.cached().as_ref().filter(is_usable).map(|token| token.header.clone());
            if let Some(header) = cached {
                return Ok(header);
            }
            let endpoint = self.endpoint(connection).await.map_err(|error| error.about("SMART discovery"))?;
            let token =
                self.fetch(connection, endpoint).await.map_err(|error| error.about("the request for a token"))?;
            Ok(self.cached().insert(token).header.clone())
        })
    }
}

impl Session {
    pub fn new(service: BackendService) -> Self {
        Self { service, discovered: OnceLock::new(), cached: Mutex::new(None) }
    }

    fn cached(&self) -> MutexGuard<'_, Option<Token>> {
        self.cached.lock().unwrap_or_else(PoisonError::into_inner)
    }

    async fn endpoint(&self, connection: &Connection) -> Result<&str> {
        if let Some(known) = self.service.token_endpoint.as_ref().or(self.discovered.get()) {
            return Ok(known);
        }
        let url = format!("{}/.well-known/smart-configuration", connection.base);
        let request = request_accepting(Method::GET, url, JSON, None)?;
        let received = connection.send_with(request, Credentials::Headers).await?;
        let mut success = Success::of(received.response)?;
        let configuration: Value = serde_json::from_slice(&success.take_body()?.bytes).unwrap_or_default();
        let unexpected = |what: &str| success.error(ErrorKind::Unexpected, what);

        let algorithm = self.service.key.algorithm();
        let algorithms = configuration["token_endpoint_auth_signing_alg_values_supported"].as_array();
        if algorithms.is_some_and(|listed| !listed.is_empty() && !listed.contains(&algorithm.into())) {
            return Err(unexpected(&format!("a list of algorithms that lacks the key's, {algorithm}")));
        }
        let link = configuration["token_endpoint"].as_str().unwrap_or_default().trim();
        let url = address::resolve(link, &received.url).filter(|_| !link.is_empty());
        let url = url.ok_or_else(|| unexpected("no `token_endpoint`"))?;
        connection.is_trusted(&url, "the token endpoint")?;
        // The server compares `aud` with its own spelling.
        Ok(self.discovered.get_or_init(|| if link.contains("://") { link.to_owned() } else { url.to_string() }))
    }

    /// It follows no redirect, and each attempt has a new assertion, since a server takes one only once.
    async fn fetch(&self, connection: &Connection, endpoint: &str) -> Result<Token> {
        let origin = endpoint.parse::<Uri>().ok().and_then(|url| Origin::of(&url)).filter(Origin::is_private);
        let message = "the token endpoint must be an https URL with no user name, unless it is on loopback";
        let is_trusted = connection.trusted.contains(&origin.ok_or_else(|| Error::new(ErrorKind::Request, message))?);
        let mut retries = 0;
        loop {
            let (request, requested) = (connection.with_headers(self.request(endpoint)?, is_trusted), Instant::now());
            let result = connection.transport.send(request, connection.limits).await;
            match connection.retries.pause(retries, &result) {
                Some(pause) => connection.transport.sleep(pause).await,
                None => return Token::of(&connection.decompressed(result.map_err(Error::of_transport)?)?, requested),
            }
            retries += 1;
        }
    }

    fn request(&self, endpoint: &str) -> Result<Request<Vec<u8>>> {
        let mut form = Query::default();
        form.push("grant_type", "client_credentials");
        form.push("scope", &self.service.scope);
        form.push("client_assertion_type", "urn:ietf:params:oauth:client-assertion-type:jwt-bearer");
        form.push("client_assertion", &self.service.assertion(endpoint)?);
        Ok(request_accepting(Method::POST, endpoint.to_owned(), JSON, Some((media::FORM, form.encoded())))?)
    }
}

impl Token {
    /// An error does not keep the body, which may hold a token.
    fn of(response: &Response<Vec<u8>>, requested: Instant) -> Result<Self> {
        let (status, json) = (response.status(), serde_json::from_slice::<Value>(response.body()).unwrap_or_default());
        let error =
            |kind, what: &str| Error::new(kind, format!("the server answered {status}{what}")).with_status(status);
        if !status.is_success() || json["error"].is_string() {
            let code = OAUTH_ERRORS.iter().find(|code| json["error"] == **code).map(|code| format!(": {code}"));
            return Err(
                error(ErrorKind::Failed, &code.unwrap_or_default()).with_retry_after(retry::after(response.headers()))
            );
        }
        let is_bearer = json["token_type"].as_str().is_none_or(|kind| kind.eq_ignore_ascii_case("bearer"));
        let token = json["access_token"].as_str().filter(|token| is_bearer && !token.is_empty());
        let header = token.and_then(|token| HeaderValue::try_from(format!("Bearer {token}")).ok());
        let mut header = header.ok_or_else(|| error(ErrorKind::Unexpected, " with no bearer token"))?;
        header.set_sensitive(true);

        let stated = &json["expires_in"];
        let lifetime =
            Duration::from_secs(stated.as_u64().or_else(|| stated.as_str()?.parse().ok()).unwrap_or(USUAL_LIFETIME));
        Ok(Self { header, requested, usable_for: lifetime - RENEWAL_MARGIN.min(lifetime / 2) })
    }
}
