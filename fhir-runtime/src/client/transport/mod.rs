//! What carries a request to the server.

#[cfg(feature = "reqwest")]
pub(super) mod reqwest;
#[cfg(feature = "bulk")]
pub(super) mod stream;
#[cfg(feature = "ureq")]
pub(super) mod ureq;

use std::future::ready;
use std::pin::Pin;
use std::time::Duration;
use std::{fmt, io};

use ::http::{Request, Response};
#[cfg(feature = "bulk")]
use stream::{AsyncBody, Blocks};

/// What a transport must keep to for one request.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// For the request, or else for each of its steps up to the end of the body. After that, fail with
    /// [`io::ErrorKind::TimedOut`].
    pub timeout: Duration,
    /// In bytes. Stop reading a longer body, and fail with [`io::ErrorKind::FileTooLarge`].
    pub max_response_size: usize,
}

/// Sends one request for a [`Client`](super::Client). Closures implement it, and with the feature `ureq` so does
/// `ureq::Agent`.
///
/// It gives the response whatever its status. It must not follow a redirect or send a request twice, since the client
/// decides on both. The client also undoes gzip. It tries again after any error but those of the kinds `InvalidInput`,
/// `InvalidData`, `Unsupported` and `FileTooLarge`.
pub trait Transport: Send + Sync + 'static {
    /// Sends the request, and reads all of the response.
    fn send(&self, request: Request<Vec<u8>>, limits: Limits) -> io::Result<Response<Vec<u8>>>;

    /// Sends the request for a file, and gives the response with its body unread. The timeout holds for each wait, and
    /// the size has no limit. A body that ends early must fail. By default it is [`send`](Self::send), with its limits.
    #[cfg(feature = "bulk")]
    fn open(&self, request: Request<Vec<u8>>, limits: Limits) -> io::Result<Response<Box<dyn io::Read + Send>>> {
        self.send(request, limits).and_then(|response| stream::whole(response, limits))
    }

    /// Waits before a retry.
    fn sleep(&self, duration: Duration) {
        std::thread::sleep(duration);
    }
}

impl<F> Transport for F
where
    F: Fn(Request<Vec<u8>>) -> io::Result<Response<Vec<u8>>> + Send + Sync + 'static,
{
    fn send(&self, request: Request<Vec<u8>>, _: Limits) -> io::Result<Response<Vec<u8>>> {
        self(request)
    }
}

/// The same as [`Transport`], for an [`AsyncClient`](super::AsyncClient) on any runtime.
pub trait AsyncTransport: Send + Sync + 'static {
    /// Sends the request, and reads all of the response.
    fn send(
        &self,
        request: Request<Vec<u8>>,
        limits: Limits,
    ) -> impl Future<Output = io::Result<Response<Vec<u8>>>> + Send;

    /// The same as [`Transport::open`].
    #[cfg(feature = "bulk")]
    fn open(
        &self,
        request: Request<Vec<u8>>,
        limits: Limits,
    ) -> impl Future<Output = io::Result<Response<Box<dyn AsyncBody>>>> + Send {
        async move { Ok(stream::whole(self.send(request, limits).await?, limits)?.map(Blocks::boxed)) }
    }

    /// Waits before a retry.
    fn sleep(&self, duration: Duration) -> impl Future<Output = ()> + Send;
}

pub(super) type Pending<'a, T> = Pin<Box<dyn Future<Output = T> + Send + 'a>>;

/// [`AsyncTransport`] as a `dyn`, which keeps the transport out of the clients' types.
pub(super) trait AnyTransport: Send + Sync {
    fn send(&self, request: Request<Vec<u8>>, limits: Limits) -> Pending<'_, io::Result<Response<Vec<u8>>>>;
    #[cfg(feature = "bulk")]
    fn open(&self, request: Request<Vec<u8>>, limits: Limits) -> Pending<'_, io::Result<Response<Box<dyn AsyncBody>>>>;
    fn sleep(&self, duration: Duration) -> Pending<'_, ()>;
}

impl<T: AsyncTransport> AnyTransport for T {
    fn send(&self, request: Request<Vec<u8>>, limits: Limits) -> Pending<'_, io::Result<Response<Vec<u8>>>> {
        Box::pin(AsyncTransport::send(self, request, limits))
    }

    #[cfg(feature = "bulk")]
    fn open(&self, request: Request<Vec<u8>>, limits: Limits) -> Pending<'_, io::Result<Response<Box<dyn AsyncBody>>>> {
        Box::pin(AsyncTransport::open(self, request, limits))
    }

    fn sleep(&self, duration: Duration) -> Pending<'_, ()> {
        Box::pin(AsyncTransport::sleep(self, duration))
    }
}

/// A blocking transport, whose futures are ready as soon as they exist.
pub(super) struct Blocking<T>(pub T);

impl<T: Transport> AsyncTransport for Blocking<T> {
    fn send(
        &self,
        request: Request<Vec<u8>>,
        limits: Limits,
    ) -> impl Future<Output = io::Result<Response<Vec<u8>>>> + Send {
        ready(self.0.send(request, limits))
    }

    #[cfg(feature = "bulk")]
    async fn open(&self, request: Request<Vec<u8>>, limits: Limits) -> io::Result<Response<Box<dyn AsyncBody>>> {
        Ok(self.0.open(request, limits)?.map(Blocks::boxed))
    }

    fn sleep(&self, duration: Duration) -> impl Future<Output = ()> + Send {
        self.0.sleep(duration);
        ready(())
    }
}

/// The text of a transport's error that is known to hold no URL.
#[derive(Debug)]
pub(super) struct Harmless(pub String);

impl fmt::Display for Harmless {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Harmless {}
