//! The proxy that the environment names.
//!
//! `ureq` would read these variables itself, but it ignores the URL's scheme and any value that it cannot parse, and
//! does not let a domain in `NO_PROXY` cover the hosts below it.

use ureq::{Proxy, ProxyProtocol};

use crate::error::{Error, Result};

/// No proxy can reach this machine's loopback.
pub(super) const LOOPBACK: [&str; 3] = ["localhost", "127.0.0.1", "[::1]"];

/// `variable` reads the environment.
pub(super) fn find(is_https: bool, variable: impl Fn(&str) -> Option<String>) -> Result<Option<Proxy>> {
    let in_any_case = |name: &str| variable(name).or_else(|| variable(&name.to_ascii_lowercase()));
    let names =
        if is_https { ["HTTPS_PROXY", "ALL_PROXY", "HTTP_PROXY"] } else { ["HTTP_PROXY", "ALL_PROXY", "HTTPS_PROXY"] };
    let Some((name, url)) = names.into_iter().find_map(|name| Some((name, in_any_case(name)?))) else {
        return Ok(None);
    };
    // The value may hold a password, so no message repeats it.
    let invalid = |_| Error::new(format_args!("{name} is not the URL of a proxy, such as http://proxy.example:3128"));
    let named = Proxy::new(&url).map_err(invalid)?;
    if !matches!(named.protocol(), ProxyProtocol::Http | ProxyProtocol::Https) {
        // SOCKS is not built in, and a direct connection may well work.
        return Ok(None);
    }
    let mut proxy = Proxy::builder(named.protocol()).host(named.host()).port(named.port());
    if let Some(user) = named.username() {
        proxy = proxy.username(user).password(named.password().unwrap_or_default());
    }
    let exceptions = in_any_case("NO_PROXY").unwrap_or_default();
    for host in exceptions.split([',', ' ']).filter(|host| !host.is_empty()).chain(LOOPBACK) {
        let domain = host.trim_start_matches('.');
        proxy = proxy.no_proxy(domain).no_proxy(&format!(".{domain}"));
    }
    proxy.build().map(Some).map_err(invalid)
}

#[cfg(test)]
mod tests {
    /// The host of the proxy that a request would go through.
    fn proxy_for(url: &str, variables: &[(&str, &str)]) -> Option<String> {
        let variable = |name: &str| variables.iter().find(|(key, _)| *key == name).map(|(_, value)| value.to_string());
        let proxy = super::find(url.starts_with("https"), variable).unwrap()?;
        (!proxy.is_no_proxy(&url.parse().unwrap())).then(|| proxy.host().to_owned())
    }

    #[test]
    fn the_scheme_picks_the_variable() {
        let all = [("ALL_PROXY", "all.test"), ("https_proxy", "http://secure.test:1"), ("HTTP_PROXY", "plain.test:2")];
        assert_eq!(proxy_for("https://a.test", &all).unwrap(), "secure.test");
        assert_eq!(proxy_for("http://a.test", &all).unwrap(), "plain.test");
        assert_eq!(proxy_for("http://a.test", &all[..2]).unwrap(), "all.test");
        assert_eq!(proxy_for("https://a.test", &[]), None);
        assert_eq!(proxy_for("https://a.test", &[("ALL_PROXY", "socks5://socks.test")]), None);
    }

    #[test]
    fn an_exception_covers_the_hosts_below_it() {
        let variables = [("HTTPS_PROXY", "proxy.test"), ("no_proxy", "acme.test, .zeta.test,*.wild.test")];
        for host in ["acme.test", "npm.acme.test", "zeta.test", "a.b.zeta.test", "a.wild.test", "127.0.0.1:8"] {
            assert_eq!(proxy_for(&format!("https://{host}"), &variables), None, "{host}");
        }
        assert!(proxy_for("https://notacme.test", &variables).is_some());
    }
}
