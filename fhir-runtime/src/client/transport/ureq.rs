//! The blocking transport.

use std::io::{self, Read};
use std::sync::Arc;

use ::http::{Method, Request, Response};
use ::ureq::tls::{Certificate, RootCerts, TlsConfig};
use ::ureq::{Agent, AsSendBody, Body, Error};
use rustls::crypto::CryptoProvider;

use super::{Harmless, Limits, Transport};

/// It trusts the system's authorities, where hospitals keep their own, and Mozilla's, since a small container has none.
pub(in crate::client) fn agent(is_loopback: bool) -> Agent {
    let system = rustls_native_certs::load_native_certs();
    let roots = system.certs.iter().chain(webpki_root_certs::TLS_SERVER_ROOT_CERTS);
    let roots: Vec<_> = roots.map(|root| Certificate::from_der(root).to_owned()).collect();
    #[allow(deprecated, reason = "`ring` builds minutes faster, and a provider that the program has installed wins")]
    let provider =
        CryptoProvider::get_default().cloned().unwrap_or_else(|| Arc::new(rustls::crypto::ring::default_provider()));
    let tls = TlsConfig::builder().root_certs(RootCerts::new_with_certs(&roots));
    let config = Agent::config_builder().tls_config(tls.unversioned_rustls_crypto_provider(provider).build());
    if is_loopback { config.proxy(None) } else { config }.build().new_agent()
}

/// The agent's settings for redirects and statuses are overridden for each request. The timeout holds for each step:
/// connecting, sending, waiting for the response, and reading all of its body.
impl Transport for Agent {
    fn send(&self, request: Request<Vec<u8>>, limits: Limits) -> io::Result<Response<Vec<u8>>> {
        let has_body = !request.body().is_empty() || matches!(*request.method(), Method::POST | Method::PUT);
        let response = if has_body { run(self, request, limits) } else { run(self, request.map(drop), limits) };
        let (head, body) = response.map_err(converted)?.into_parts();
        let limit = limits.max_response_size as u64;
        let stated = body.content_length().unwrap_or_default();
        if stated > limit {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        // The stated length is the server's word alone, so it reserves no more than a large page needs.
        let mut bytes = Vec::with_capacity(stated.min(1 << 24) as usize);
        let mut reader = body.into_reader().take(limit.saturating_add(1));
        reader.read_to_end(&mut bytes).map_err(|error| converted(error.into()))?;
        Ok(Response::from_parts(head, bytes))
    }

    #[cfg(feature = "bulk")]
    fn open(&self, request: Request<Vec<u8>>, limits: Limits) -> io::Result<Response<Box<dyn Read + Send>>> {
        let wait = timeout(limits);
        let config = self.configure_request(request.map(drop)).http_status_as_error(false).max_redirects(0);
        let config = config.timeout_global(None).timeout_resolve(wait).timeout_connect(wait);
        let response =
            self.run(config.timeout_recv_response(wait).timeout_per_write(wait).timeout_per_read(wait).build());
        Ok(response.map_err(converted)?.map(|body| Box::new(Streamed(body.into_reader())) as _))
    }
}

/// A body whose errors are those that [`Transport`] describes.
#[cfg(feature = "bulk")]
struct Streamed(::ureq::BodyReader<'static>);

#[cfg(feature = "bulk")]
impl Read for Streamed {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.0.read(out).map_err(|error| converted(error.into()))
    }
}

fn run(agent: &Agent, request: Request<impl AsSendBody>, limits: Limits) -> Result<Response<Body>, Error> {
    let config = agent.configure_request(request).http_status_as_error(false).max_redirects(0);
    let timeout = timeout(limits);
    // One timeout for all would also cover the lookup of the host, for which ureq then starts a thread for each request.
    // The system's resolver has a timeout of its own.
    let config = config.timeout_connect(timeout).timeout_send_request(timeout).timeout_send_body(timeout);
    agent.run(config.timeout_recv_response(timeout).timeout_recv_body(timeout).build())
}

/// ureq adds the timeout to the clock, which must not overflow.
fn timeout(limits: Limits) -> Option<std::time::Duration> {
    Some(limits.timeout).filter(|timeout| timeout.as_secs() < u64::from(u32::MAX))
}

fn converted(error: Error) -> io::Error {
    let (kind, text) = match error {
        Error::Timeout(_) => return io::ErrorKind::TimedOut.into(),
        // These come from the system or from TLS, which never see the path.
        Error::Io(error) => (error.kind(), error.to_string()),
        Error::HostNotFound | Error::ConnectionFailed => (io::ErrorKind::NotConnected, error.to_string()),
        Error::Tls(_) | Error::Rustls(_) => (io::ErrorKind::InvalidData, error.to_string()),
        Error::Protocol(_) => return io::Error::new(io::ErrorKind::InvalidData, error),
        other => return io::Error::other(other),
    };
    io::Error::new(kind, Harmless(text))
}
