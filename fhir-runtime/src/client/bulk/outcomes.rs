//! Answers that hold one `OperationOutcome`, or a JSON array of them.

use ::http::Response;
use serde_json::value::RawValue;

use crate::client::answer::{Outcome, Success};
use crate::client::outline::Body;
use crate::client::{Error, ErrorKind, retry};
use crate::issue::Options;
use crate::typed::Fhir;
use crate::wire::Format;

impl Error {
    /// As [`outcome`](Self::outcome), and also for the JSON array of them with which an `$import` fails. One that cannot
    /// be read even tolerantly is only in [`body`](Self::body).
    pub fn outcomes<Outcome: Fhir>(&self) -> Vec<Outcome> {
        self.outcome().map_or_else(|| parse(self.body().unwrap_or_default()), |outcome| vec![outcome])
    }
}

pub(super) fn json(bytes: Vec<u8>) -> Body {
    Body { bytes, format: Format::Json }
}

/// The items of an array, or else the body itself if it is not blank.
pub(super) fn split(body: &[u8]) -> Vec<Body> {
    match serde_json::from_slice::<Vec<&RawValue>>(body.strip_prefix("\u{feff}".as_bytes()).unwrap_or(body)) {
        Ok(items) => items.iter().map(|item| json(item.get().into())).collect(),
        Err(_) if body.trim_ascii().is_empty() => Vec::new(),
        Err(_) => vec![json(body.to_vec())],
    }
}

pub(super) fn parse<Outcome: Fhir>(body: &[u8]) -> Vec<Outcome> {
    let options = Options::new().tolerant(true).invariants(false);
    split(body).iter().filter_map(|item| item.parse(&options).ok()).map(|parsed| parsed.value).collect()
}

/// The error for a response that is not the one awaited. `lack` says what it is without, if it shows no failure.
pub(super) fn refusal(response: Response<Vec<u8>>, lack: &str) -> Error {
    let status = response.status();
    let outcomes: Vec<_> = split(response.body()).into_iter().filter_map(Outcome::of).collect();
    let opening = match outcomes.len() {
        1 => format!("the server answered {status}, with"),
        count => format!("the server answered {status}, with {count} outcomes, among them"),
    };
    if let Some(outcome) = outcomes.into_iter().find(|outcome| outcome.has_error || !status.is_success()) {
        let error = outcome.into_error(ErrorKind::Failed, &opening).with_retry_after(retry::after(response.headers()));
        return error.with_status(status).with_body(Some(json(response.into_body())));
    }
    match Success::of(response) {
        Ok(success) if success.body.is_none() && !success.is_empty => success.not_fhir(),
        Ok(success) => success.error(ErrorKind::Unexpected, lack),
        Err(error) => error,
    }
}
