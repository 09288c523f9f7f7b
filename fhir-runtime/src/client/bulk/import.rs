//! `$import`, as HRSA's receiver of UDS+ answers it.

use std::fmt;

use ::http::{Method, Response, StatusCode};
use serde_json::Value;

use super::job::progress_text;
use super::outcomes::{self, refusal};
use super::{Job, Progress};
use crate::client::answer::Outcome;
use crate::client::connection::Received;
use crate::client::{AsyncClient, Error, ErrorKind, Result};
use crate::typed::Fhir;
use crate::wire::{self, Format};

/// The `display` of the outcome that the guide shows for success. It has no code of its own.
const SUCCESS: &str = "$import is successfully processed";

/// An import that the server has completed.
pub struct Imported {
    body: Vec<u8>,
}

impl Imported {
    /// The server's `OperationOutcome`s, which have no error but may have warnings. Their texts may hold patient data.
    pub fn outcomes<Outcome: Fhir>(&self) -> Vec<Outcome> {
        outcomes::parse(&self.body)
    }

    /// The server's last answer, for an audit log.
    pub fn body(&self) -> &[u8] {
        &self.body
    }
}

impl fmt::Debug for Imported {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Imported").finish_non_exhaustive()
    }
}

impl AsyncClient {
    /// Posts a manifest to `$import` at the base.
    pub async fn start_import(&self, manifest: &impl Fhir) -> Result<Job> {
        if manifest.node().type_name() != "Parameters" {
            return Err(Error::new(ErrorKind::Request, "a manifest must be `Parameters`, or a profile of it"));
        }
        let body = (Format::Json.content_type(), Format::Json.write(manifest.node()));
        self.start(wire::request(Method::POST, format!("{}/$import", self.connection.base), Format::Json, Some(body))?)
            .await
    }

    /// Polls an import until the server says that it is done.
    pub async fn wait_for_import(&self, job: &Job, mut progress: impl FnMut(Progress<'_>)) -> Result<Imported> {
        self.poll(job, &mut progress, |Received { response, .. }| status(response)).await
    }
}

/// `None` unless the answer clearly says that the import is done, or that it has failed.
fn status(response: Response<Vec<u8>>) -> Result<Option<Imported>> {
    let text = progress_text(response.headers()).map(str::to_ascii_lowercase);
    let outcomes: Vec<_> = outcomes::split(response.body()).into_iter().map(Outcome::of).collect();
    if response.status() != StatusCode::OK || outcomes.iter().flatten().any(|outcome| outcome.has_error) {
        return Err(refusal(response, "no status of an import"));
    }
    let has_only_outcomes = outcomes.iter().all(Option::is_some);
    let is_done = match text.as_deref() {
        Some(text) if text.starts_with("fail") => {
            let error = Error::new(ErrorKind::Failed, "the server's `X-Progress` says that the import has failed");
            return Err(error.with_status(response.status()).with_body(Some(outcomes::json(response.into_body()))));
        }
        Some("100% complete" | "100% completed") if has_only_outcomes => true,
        Some("100% complete" | "100% completed") | None if !has_only_outcomes => {
            return Err(refusal(response, "no status of an import"));
        }
        Some(_) => false,
        None => !response.headers().contains_key("x-progress") && says_success(response.body()),
    };
    Ok(is_done.then(|| Imported { body: response.into_body() }))
}

fn says_success(body: &[u8]) -> bool {
    let outcome: Value = serde_json::from_slice(body).unwrap_or_default();
    outcome["issue"].as_array().into_iter().flatten().any(|issue| issue["details"]["coding"][0]["display"] == SUCCESS)
}
