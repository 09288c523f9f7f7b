//! SMART Backend Services: a client proves who it is with a signed assertion, and gets a short-lived token.
//!
//! Register the [`jwks`] of a [`Key`] with the server, and give a [`BackendService`] to
//! [`Client::smart`](super::Client::smart). No key, assertion or token appears in an error or in `Debug`.

mod key;
mod session;

use std::fmt;
use std::time::{Duration, SystemTime};

pub use key::{Key, jwks};
use key::{encode, random};
use serde_json::json;
pub(super) use session::Session;

use super::Result;

/// SMART allows five minutes. One is left for a server whose clock is behind.
const ASSERTION_LIFETIME: Duration = Duration::from_secs(240);

/// A client's registration with an authorization server.
///
/// The token is shared by the clones of a client. It is renewed shortly before it expires, and once if the server
/// answers 401.
#[derive(Clone)]
#[must_use]
pub struct BackendService {
    client_id: String,
    key: Key,
    scope: String,
    token_endpoint: Option<String>,
    jwks_url: Option<String>,
}

impl BackendService {
    /// Spaces separate the scopes, as in `system/Patient.rs system/Encounter.rs`.
    pub fn new(client_id: impl Into<String>, key: Key, scope: impl Into<String>) -> Self {
        Self { client_id: client_id.into(), key, scope: scope.into(), token_endpoint: None, jwks_url: None }
    }

    /// Asks for tokens at this URL, on any origin. It must use https, unless it is on loopback.
    ///
    /// Without it the client reads the URL from `.well-known/smart-configuration` below its base. That one must be on
    /// an origin that the client allows.
    pub fn token_endpoint(self, url: impl Into<String>) -> Self {
        Self { token_endpoint: Some(url.into()), ..self }
    }

    /// Names the registered URL of the JWKS in each assertion, as `jku`.
    pub fn jwks_url(self, url: impl Into<String>) -> Self {
        Self { jwks_url: Some(url.into()), ..self }
    }

    /// A signed JWT, which is good for one request to this endpoint.
    fn assertion(&self, endpoint: &str) -> Result<String> {
        let mut header = json!({ "alg": self.key.algorithm(), "kid": self.key.id(), "typ": "JWT" });
        if let Some(url) = &self.jwks_url {
            header["jku"] = url.as_str().into();
        }
        let expiry = (SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default() + ASSERTION_LIFETIME).as_secs();
        let (id, nonce) = (&self.client_id, encode(random()?));
        let claims = json!({ "iss": id, "sub": id, "aud": endpoint, "exp": expiry, "jti": nonce });
        let signed = format!("{}.{}", encode(header.to_string()), encode(claims.to_string()));
        Ok(format!("{signed}.{}", encode(self.key.sign(signed.as_bytes())?)))
    }
}

impl fmt::Debug for BackendService {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("BackendService").field("key", &self.key).field("scope", &self.scope).finish_non_exhaustive()
    }
}
