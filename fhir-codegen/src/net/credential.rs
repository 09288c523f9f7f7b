//! What a client shows to its server: a bearer token from the environment, or the user and password of the URL.

use base64::prelude::{BASE64_STANDARD, Engine};
use percent_encoding::percent_decode_str;
use ureq::http::{HeaderValue, Uri};

use crate::error::{Error, Result};

pub(super) struct Credential {
    /// The value of `Authorization`.
    pub header: HeaderValue,
    /// Where it came from, as a message says it.
    pub source: String,
    /// The forms in which a server could repeat it.
    secrets: Vec<String>,
}

impl Credential {
    /// `user_info` is what the URL had before its `@`. The token comes first.
    pub fn find(server: &Uri, user_info: Option<&str>) -> Result<Option<Self>> {
        let name = token_variable(server);
        let (header, source, secrets) = match (super::variable(&name), user_info) {
            (Some(token), _) => (format!("Bearer {token}"), format!("the token in {name}"), vec![token]),
            (None, Some(user_info)) => {
                let decode = |text| percent_decode_str(text).decode_utf8_lossy().into_owned();
                let (user, password) = user_info.split_once(':').unwrap_or((user_info, ""));
                let encoded = BASE64_STANDARD.encode(format!("{}:{}", decode(user), decode(password)));
                // Some registries take a token as the user, with no password.
                let secret = decode(if password.is_empty() { user } else { password });
                (format!("Basic {encoded}"), "the user and password in the URL".to_owned(), vec![encoded, secret])
            }
            (None, None) => return Ok(None),
        };
        let mut header = HeaderValue::from_str(&header)
            .map_err(|_| Error::new(format_args!("{source} has a character that HTTP does not allow")))?;
        header.set_sensitive(true);
        Ok(Some(Self { header, source, secrets }))
    }

    pub fn erase_from(&self, text: &str) -> String {
        let secrets = self.secrets.iter().filter(|secret| !secret.is_empty());
        secrets.fold(text.to_owned(), |text, secret| text.replace(secret, "***"))
    }
}

/// The name spells out the host and the port, so that no settings file can direct a token to another server.
pub(super) fn token_variable(server: &Uri) -> String {
    let mut name = "FHIR_TOKEN_".to_owned();
    for character in server.host().unwrap_or_default().chars() {
        match character {
            '.' => name.push('_'),
            _ if character.is_ascii_alphanumeric() => name.push(character.to_ascii_uppercase()),
            _ => name.push_str("__"),
        }
    }
    match (server.scheme_str(), server.port_u16()) {
        (Some("https"), None | Some(443)) => name,
        (_, port) => format!("{name}_{}", port.unwrap_or(80)),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn each_server_has_a_variable() {
        for (url, name) in [
            ("https://npm.acme.test/fhir", "FHIR_TOKEN_NPM_ACME_TEST"),
            ("https://npm.acme.test:443", "FHIR_TOKEN_NPM_ACME_TEST"),
            ("https://npm-acme.test", "FHIR_TOKEN_NPM__ACME_TEST"),
            ("https://npm.acme.test:8443", "FHIR_TOKEN_NPM_ACME_TEST_8443"),
            ("http://npm.acme.test", "FHIR_TOKEN_NPM_ACME_TEST_80"),
            ("http://npm.acme.test:443", "FHIR_TOKEN_NPM_ACME_TEST_443"),
        ] {
            assert_eq!(super::token_variable(&url.parse().unwrap()), name);
        }
    }
}
