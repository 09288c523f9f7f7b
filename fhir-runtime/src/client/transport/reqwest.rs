//! The async transport.

use std::error::Error as _;
use std::io;
use std::time::Duration;

use ::http::{Request, Response};

use super::{AsyncTransport, Harmless, Limits};
#[cfg(feature = "bulk")]
use super::{Pending, stream::AsyncBody};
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
        let mut response = head(&incoming).map(|()| Vec::new());
        while let Some(chunk) = incoming.chunk().await.map_err(converted)? {
            if response.body().len() + chunk.len() > limits.max_response_size {
                return Err(io::ErrorKind::FileTooLarge.into());
            }
            response.body_mut().extend_from_slice(&chunk);
        }
        Ok(response)
    }

    #[cfg(feature = "bulk")]
    async fn open(&self, request: Request<Vec<u8>>, limits: Limits) -> io::Result<Response<Box<dyn AsyncBody>>> {
        let request = ::reqwest::Request::try_from(request).map_err(converted)?;
        let incoming = tokio::time::timeout(limits.timeout, self.0.execute(request)).await?.map_err(converted)?;
        Ok(head(&incoming).map(|()| Box::new(Streamed { incoming, timeout: limits.timeout }) as _))
    }

    async fn sleep(&self, duration: Duration) {
        tokio::time::sleep(duration).await;
    }
}

#[cfg(feature = "bulk")]
struct Streamed {
    incoming: ::reqwest::Response,
    timeout: Duration,
}

#[cfg(feature = "bulk")]
impl AsyncBody for Streamed {
    fn chunk(&mut self) -> Pending<'_, io::Result<Option<Vec<u8>>>> {
        Box::pin(async move {
            let chunk = tokio::time::timeout(self.timeout, self.incoming.chunk()).await?;
            Ok(chunk.map_err(converted)?.map(Vec::from))
        })
    }
}

fn head(incoming: &::reqwest::Response) -> Response<()> {
    let mut head = Response::new(());
    *head.status_mut() = incoming.status();
    *head.headers_mut() = incoming.headers().clone();
    head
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
