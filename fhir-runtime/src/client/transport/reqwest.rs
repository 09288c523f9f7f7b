//! The async transport.

use std::error::Error as _;
use std::io;
use std::time::Duration;

use ::http::{Request, Response};

use super::{AsyncTransport, Harmless, Limits};
use crate::client::{Error, Result};

/// An [`AsyncTransport`] over `reqwest`. It runs on Tokio, with the timer enabled.
#[derive(Clone, Debug)]
pub struct Reqwest(::reqwest::Client);

impl Reqwest {
    /// A transport with your own settings, such as certificates or a proxy. It turns the builder's redirects off.
    pub fn new(builder: ::reqwest::ClientBuilder) -> Result<Self> {
        let client = builder.redirect(::reqwest::redirect::Policy::none()).build();
        client.map(Self).map_err(|error| Error::of_transport(converted(error)))
    }
}

impl AsyncTransport for Reqwest {
    async fn send(&self, request: Request<Vec<u8>>, limits: Limits) -> io::Result<Response<Vec<u8>>> {
        let mut request = ::reqwest::Request::try_from(request).map_err(converted)?;
        *request.timeout_mut() = Some(limits.timeout);
        let mut incoming = self.0.execute(request).await.map_err(converted)?;
        let mut response = Response::new(Vec::new());
        *response.status_mut() = incoming.status();
        *response.headers_mut() = incoming.headers().clone();
        while let Some(chunk) = incoming.chunk().await.map_err(converted)? {
            if response.body().len() + chunk.len() > limits.max_response_size {
                return Err(io::ErrorKind::FileTooLarge.into());
            }
            response.body_mut().extend_from_slice(&chunk);
        }
        Ok(response)
    }

    async fn sleep(&self, duration: Duration) {
        tokio::time::sleep(duration).await;
    }
}

fn converted(error: ::reqwest::Error) -> io::Error {
    // What comes from the system or from TLS has never seen the path.
    let causes = std::iter::successors(error.source(), |&cause| cause.source());
    match causes.filter_map(|cause| cause.downcast_ref::<io::Error>()).last() {
        _ if error.is_timeout() => io::ErrorKind::TimedOut.into(),
        Some(cause) => io::Error::new(cause.kind(), Harmless(cause.to_string())),
        None if error.is_builder() => io::Error::new(io::ErrorKind::InvalidInput, error.without_url()),
        None => io::Error::other(error.without_url()),
    }
}
