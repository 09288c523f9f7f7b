//! Origins, and where a link leads.

use std::fmt;

use ::http::Uri;
use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};

use super::{Error, ErrorKind, Result};

/// What no request line can hold. All else stays as the server wrote it, `%` and `|` too.
const NEVER_IN_URL: &AsciiSet = &CONTROLS.add(b' ').add(b'"').add(b'<').add(b'>').add(b'`');

/// A scheme, a host and a port.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Origin {
    is_secure: bool,
    host: String,
    port: u16,
}

impl Origin {
    /// `None` unless it is a URL of HTTP with no user name.
    pub fn of(url: &Uri) -> Option<Self> {
        let is_secure = match url.scheme_str()?.to_ascii_lowercase().as_str() {
            "https" => true,
            "http" => false,
            _ => return None,
        };
        let host = url.host().filter(|host| !host.is_empty())?;
        let port = match url.authority()?.as_str().strip_prefix(host)? {
            "" if is_secure => 443,
            "" => 80,
            port => port.strip_prefix(':')?.parse().ok()?,
        };
        Some(Self { is_secure, host: host.to_ascii_lowercase(), port })
    }

    /// That of a URL in a setting. The error leaves the URL out, as it may hold a password.
    pub fn of_setting(url: &str, what: &str) -> Result<Self> {
        let origin = url.parse().ok().filter(|_| !url.contains(['?', '#'])).and_then(|url| Self::of(&url));
        let message = || format!("{what} must be an http or https URL with no user name, query or fragment");
        origin.ok_or_else(|| Error::new(ErrorKind::Request, message()))
    }

    /// Whether no one on the network can read what is sent there.
    #[cfg(feature = "smart")]
    pub fn is_private(&self) -> bool {
        self.is_secure || self.is_loopback()
    }

    #[cfg(any(feature = "ureq", feature = "reqwest", feature = "smart"))]
    pub fn is_loopback(&self) -> bool {
        let address = self.host.trim_matches(['[', ']']).parse::<std::net::IpAddr>();
        self.host == "localhost" || address.is_ok_and(|address| address.is_loopback())
    }
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}://{}:{}", if self.is_secure { "https" } else { "http" }, self.host, self.port)
    }
}

/// Where a link leads from the URL of the document that has it, by RFC 3986.
pub(super) fn resolve(link: &str, from: &Uri) -> Option<Uri> {
    let link = link.split('#').next().unwrap_or_default().trim();
    let link = utf8_percent_encode(link, NEVER_IN_URL).to_string();
    let (path, query) = link.split_at(link.find('?').unwrap_or(link.len()));
    let (scheme, authority) = (from.scheme_str()?, from.authority()?);
    let path = match path {
        _ if path.split('/').next().is_some_and(|first| first.contains(':')) => return link.parse().ok(),
        _ if path.starts_with("//") => return format!("{scheme}:{link}").parse().ok(),
        "" if query.is_empty() => return Some(from.clone()),
        "" => from.path().to_owned(),
        _ if path.starts_with('/') => without_dots(path),
        _ => without_dots(&format!("{}/{path}", from.path().rsplit_once('/').unwrap_or_default().0)),
    };
    format!("{scheme}://{authority}{path}{query}").parse().ok()
}

fn without_dots(path: &str) -> String {
    let mut kept = Vec::new();
    for segment in path.split('/').skip(1) {
        match segment {
            "." => {}
            ".." => drop(kept.pop()),
            _ => kept.push(segment),
        }
    }
    kept.extend((path.ends_with("/.") || path.ends_with("/..")).then_some(""));
    format!("/{}", kept.join("/"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn links_resolve_as_in_the_examples_of_the_standard() {
        let from = Uri::from_static("http://a/b/c/d;p?q");
        for (link, expected) in [
            ("g", "http://a/b/c/g"),
            ("./g", "http://a/b/c/g"),
            ("/g", "http://a/g"),
            ("//g/", "http://g/"),
            ("?y", "http://a/b/c/d;p?y"),
            ("g?y#s", "http://a/b/c/g?y"),
            ("", "http://a/b/c/d;p?q"),
            ("..", "http://a/b/"),
            ("../../../g", "http://a/g"),
            ("g?y/../x", "http://a/b/c/g?y/../x"),
            ("g?at=10:00", "http://a/b/c/g?at=10:00"),
        ] {
            assert_eq!(resolve(link, &from).unwrap().to_string(), expected, "{link}");
        }
    }

    #[test]
    fn an_origin_is_its_scheme_host_and_port() {
        let origin = |url: &str| url.parse().ok().and_then(|url| Origin::of(&url)).map(|origin| origin.to_string());
        assert_eq!(origin("HTTPS://EHR.example/fhir"), origin("https://ehr.example:443"));
        assert_eq!(origin("http://[::1]:8080/").as_deref(), Some("http://[::1]:8080"));
        for refused in ["http://a@b/", "http://a:1@a/", "http://a@a/", "http://a:99999/", "ftp://a/", "/fhir"] {
            assert_eq!(origin(refused), None, "{refused}");
        }
    }
}
