//! Tells a server's refusal from its outage. Only a refusal is an answer, which may be saved.

use ureq::Body;
use ureq::http::Response;

use super::json;
use crate::document::Node;
use crate::net::Trouble;

const MAX_ANSWER: u64 = 128 << 20;
/// The issue type `transient` and those below it. They speak of the server's state, and not of the request.
const TRANSIENT: [&str; 7] = ["transient", "lock-error", "no-store", "exception", "timeout", "incomplete", "throttled"];
/// The issue types that are about the request, even with the status 500.
const DEFINITE: [&str; 3] = ["too-costly", "not-found", "not-supported"];
/// HAPI FHIR gives 500 and `processing` for these refusals, as it does for a lost database. Only its words differ.
const HAPI_REFUSALS: [&str; 2] = [HAPI_TOO_COSTLY, "Unable to expand ValueSet because CodeSystem"];
const HAPI_TOO_COSTLY: &str = "produced too many codes";

/// What a server said, unless it was an outage.
pub(super) enum Reply {
    Resource(Node),
    Refusal(Refusal),
    /// The status was one of success, and the body is not JSON.
    NotJson,
}

/// An OperationOutcome that the same request would get again.
pub(super) struct Refusal(Node);

impl Refusal {
    pub fn has_issue(&self, types: &[&str]) -> bool {
        self.issues().filter_map(|issue| issue.text("code")).any(|code| types.contains(&code))
    }

    pub fn is_too_costly(&self) -> bool {
        self.has_issue(&["too-costly"]) || self.reason().contains(HAPI_TOO_COSTLY)
    }

    pub fn reason(&self) -> String {
        let texts = self.issues().filter_map(|issue| {
            let details = issue.one("details").and_then(|details| details.text("text"));
            details.or(issue.text("diagnostics")).or(issue.text("code"))
        });
        Some(texts.collect::<Vec<_>>().join("; ")).filter(|text| !text.is_empty()).unwrap_or("it gave no reason".into())
    }

    /// The errors, or all issues if there is no error.
    fn issues(&self) -> impl Iterator<Item = &Node> {
        let is_error = |issue: &Node| matches!(issue.text("severity"), Some("fatal" | "error"));
        let has_errors = self.0.all("issue").any(is_error);
        self.0.all("issue").filter(move |issue| !has_errors || is_error(issue))
    }
}

/// An error's status counts as an answer if it comes with an OperationOutcome about the request.
pub(super) fn read(response: Response<Body>) -> Result<Reply, ureq::Error> {
    let status = response.status().as_u16();
    let failure = Err(ureq::Error::StatusCode(status));
    if matches!(status, 300..=399 | 401 | 407 | 408 | 425 | 429 | 502..) {
        return failure;
    }
    let bytes = response.into_body().with_config().limit(MAX_ANSWER).read_to_vec()?;
    let text = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes);
    let refusal = match serde_json::from_slice(text).ok().as_ref().map(json::tree) {
        Some(outcome) if outcome.text("resourceType") == Some("OperationOutcome") => Refusal(outcome),
        resource if status < 300 => return Ok(resource.map_or(Reply::NotJson, Reply::Resource)),
        _ => return failure,
    };
    // Some servers answer "too costly" with 403.
    if status == 403 && !refusal.has_issue(&["too-costly"]) {
        return failure;
    }
    let reason = refusal.reason();
    let is_definite =
        status != 500 || refusal.has_issue(&DEFINITE) || HAPI_REFUSALS.iter().any(|words| reason.contains(words));
    if is_definite && !refusal.has_issue(&TRANSIENT) {
        Ok(Reply::Refusal(refusal))
    } else {
        Err(Trouble::Outage { status, reason }.into())
    }
}
