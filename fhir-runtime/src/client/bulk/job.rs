//! What exports and imports share: the start of a job, polling, and cancelling.

use std::fmt;
use std::time::{Duration, Instant};

use ::http::header::CONTENT_LOCATION;
use ::http::{HeaderMap, HeaderValue, Method, Request, Response, StatusCode};

use super::outcomes::refusal;
use crate::client::answer::{Outcome, Success};
use crate::client::connection::{PREFER, RESPOND_ASYNC, Received};
use crate::client::outline::Body;
use crate::client::{AsyncClient, Error, ErrorKind, Result, address, retry};
use crate::wire::{Format, request_accepting};

const SHORTEST_PAUSE: Duration = Duration::from_secs(1);
/// For a server that asks for none.
const LONGEST_PAUSE: Duration = Duration::from_secs(60);

/// An export or an import that a server has accepted. `Debug` does not show its URL.
#[derive(Clone)]
#[must_use]
pub struct Job {
    pub(super) url: String,
    pub(super) max_wait: Duration,
}

impl Job {
    /// Takes up a job again, from its [`url`](Self::url).
    pub fn at(url: impl Into<String>) -> Self {
        Self { url: url.into(), max_wait: Duration::from_secs(24 * 60 * 60) }
    }

    /// The URL of its status.
    pub fn url(&self) -> &str {
        &self.url
    }

    /// How long one call waits for its end, a day by default. With zero, it asks once.
    ///
    /// If the next poll would come later, the call fails with [`ErrorKind::Timeout`]. The job goes on.
    pub fn max_wait(self, max_wait: Duration) -> Self {
        Self { max_wait, ..self }
    }

    fn request(&self, method: Method) -> Result<Request<Vec<u8>>> {
        Ok(request_accepting(method, self.url.trim().to_owned(), "application/json", None)?)
    }
}

impl fmt::Debug for Job {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Job").field("max_wait", &self.max_wait).finish_non_exhaustive()
    }
}

/// How far a job or a download has come. `Display` gives a line for a terminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Progress<'a> {
    /// The server is not done.
    #[non_exhaustive]
    Waiting {
        /// Its `X-Progress`, such as `50% complete`.
        text: Option<&'a str>,
        /// The time until the next poll.
        pause: Duration,
    },
    /// Files are being saved.
    #[non_exhaustive]
    Downloading {
        /// How many are complete.
        done: usize,
        /// How many there are.
        total: usize,
        /// How much has been written, of all files.
        bytes: u64,
    },
}

impl fmt::Display for Progress<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Waiting { text, pause } => {
                write!(f, "{}; asking again in {} s", text.unwrap_or("not done yet"), pause.as_secs())
            }
            Self::Downloading { done, total, bytes } => {
                write!(f, "{done} of {total} files, {:.1} MB", bytes as f64 / 1e6)
            }
        }
    }
}

impl AsyncClient {
    /// Cancels a job.
    pub async fn cancel(&self, job: &Job) -> Result<()> {
        let success = Success::of(self.send(job.request(Method::DELETE)?).await?)?;
        // A login page has a status of success too.
        if success.head.status == StatusCode::OK && success.body.is_none() && !success.is_empty {
            return Err(success.not_fhir());
        }
        Ok(())
    }

    pub(super) async fn start(&self, mut request: Request<Vec<u8>>) -> Result<Job> {
        request.headers_mut().insert(PREFER, HeaderValue::from_static(RESPOND_ASYNC));
        let Received { response, url, .. } = self.connection.send(request).await?;
        if !matches!(response.status(), StatusCode::CREATED | StatusCode::ACCEPTED) {
            return Err(refusal(response, "no job that it has accepted"));
        }
        let link = response.headers().get(CONTENT_LOCATION).and_then(|link| std::str::from_utf8(link.as_bytes()).ok());
        match link.filter(|link| !link.trim().is_empty()).and_then(|link| address::resolve(link, &url)) {
            Some(url) => Ok(Job::at(url.to_string())),
            None => Err(refusal(response, "no `Content-Location`, so the job cannot be followed")),
        }
    }

    /// Polls until `read` gives a value. It gets each answer that does not say by its status to ask again.
    pub(super) async fn poll<T>(
        &self,
        job: &Job,
        progress: &mut impl FnMut(Progress<'_>),
        read: fn(Received) -> Result<Option<T>>,
    ) -> Result<T> {
        let (start, mut paused, mut backoff, mut failures) = (Instant::now(), Duration::ZERO, SHORTEST_PAUSE, 0);
        loop {
            let received = self.connection.send(job.request(Method::GET)?).await?;
            let (status, headers) = (received.response.status(), received.response.headers().clone());
            failures = if is_transient(&received.response) { failures + 1 } else { 0 };
            let asks_again = matches!(status, StatusCode::ACCEPTED | StatusCode::TOO_MANY_REQUESTS)
                || (1..=self.connection.retries.count).contains(&failures);
            if !asks_again && let Some(value) = read(received)? {
                return Ok(value);
            }
            let pause = retry::after(&headers).unwrap_or(backoff).max(SHORTEST_PAUSE);
            if start.elapsed().max(paused).saturating_add(pause) > job.max_wait {
                let message = "the server has not said that the job is done; it can be taken up again from its URL";
                return Err(Error::new(ErrorKind::Timeout, message).with_status(status).with_retry_after(Some(pause)));
            }
            progress(Progress::Waiting { text: progress_text(&headers), pause });
            self.connection.transport.sleep(pause).await;
            (paused, backoff) = (paused.saturating_add(pause), (backoff * 2).min(LONGEST_PAUSE));
        }
    }
}

/// `X-Progress`, if it is ASCII. Such a header has no escape sequence for a terminal.
pub(super) fn progress_text(headers: &HeaderMap) -> Option<&str> {
    headers.get("x-progress")?.to_str().ok().map(|text| text.trim_matches([' ', '"'])).filter(|text| !text.is_empty())
}

/// Whether the poll failed, but perhaps not the job.
fn is_transient(response: &Response<Vec<u8>>) -> bool {
    let outcome = || Outcome::of(Body { bytes: response.body().clone(), format: Format::Json });
    response.status().is_server_error() && outcome().is_some_and(|outcome| outcome.is_transient())
}
