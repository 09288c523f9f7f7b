//! A client's reading of responses.

use std::fmt;

use ::http::header::{CONTENT_LOCATION, HeaderMap, LOCATION};
use ::http::{Response, StatusCode};

use super::Call;
use super::body::{Body, typed};
use super::signature::{RETURN, Signature};
use crate::issue::{Error, ParseOptions, Parsed};
use crate::operation::Operation;
use crate::table::{Described, Item, Node};
use crate::typed::Fhir;
use crate::typed::fhir::parse_as;
use crate::wire::{Format, Media, media};

const OUTCOME: &str = "OperationOutcome";

/// How a call succeeded.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Answer<Output> {
    /// The operation is finished.
    Done(Output),
    /// 202: the server has begun. Ask how far it is at this `Content-Location`, if it gave one.
    Accepted(Option<String>),
    /// 303: the result is at this `Location`, if the server gave one.
    SeeOther(Option<String>),
}

/// Why a response gave no output. Neither `Display` nor `Debug` shows the text of an outcome, or other data.
#[derive(Clone, PartialEq)]
#[non_exhaustive]
pub enum ResponseError<Outcome> {
    /// The server refused or failed: it sent an error status, or an `OperationOutcome` in place of the output.
    #[non_exhaustive]
    Failed {
        /// The response's status.
        status: StatusCode,
        /// The body, if it is an `OperationOutcome`.
        outcome: Option<Box<Outcome>>,
    },
    /// The output is not in this response. Only [`Call::output`] counts that as an error.
    #[non_exhaustive]
    Deferred {
        /// 202 or 303.
        status: StatusCode,
        /// Where to go on: the `Content-Location` of a 202, or the `Location` of a 303.
        location: Option<String>,
    },
    /// The operation has an output, and the body is empty.
    #[non_exhaustive]
    Empty {
        /// The response's status.
        status: StatusCode,
    },
    /// The body is not FHIR in a format that is compiled in: a proxy's HTML page, for example.
    #[non_exhaustive]
    NotFhir {
        /// The response's status.
        status: StatusCode,
        /// Its media type, without parameters.
        content_type: Option<String>,
    },
    /// The body breaks a rule of FHIR, or of the operation's definition.
    Invalid(Error),
}

impl<O: Operation> Call<O> {
    /// The output in a response. For a call that may finish later, use [`answer`](Self::answer).
    pub fn output(&self, response: &Response<impl AsRef<[u8]>>) -> Result<O::Output, ResponseError<O::Outcome>> {
        match self.answer(response)? {
            Answer::Done(output) => Ok(output),
            Answer::Accepted(location) | Answer::SeeOther(location) => {
                Err(ResponseError::Deferred { status: response.status(), location })
            }
        }
    }

    /// The output in a response, or where to look for it.
    pub fn answer(
        &self,
        response: &Response<impl AsRef<[u8]>>,
    ) -> Result<Answer<O::Output>, ResponseError<O::Outcome>> {
        self.answer_with(response, &ParseOptions::new()).map(|parsed| parsed.value)
    }

    /// [`answer`](Self::answer), with other options than the defaults.
    pub fn answer_with(
        &self,
        response: &Response<impl AsRef<[u8]>>,
        options: &ParseOptions,
    ) -> Result<Parsed<Answer<O::Output>>, ResponseError<O::Outcome>> {
        let (status, headers, body) = (response.status(), response.headers(), response.body().as_ref());
        let header = |name| headers.get(name).map(|value| String::from_utf8_lossy(value.as_bytes()).into_owned());
        let (value, warnings) = match status {
            StatusCode::ACCEPTED => (Answer::Accepted(header(CONTENT_LOCATION)), Vec::new()),
            StatusCode::SEE_OTHER => (Answer::SeeOther(header(LOCATION)), Vec::new()),
            _ if status.is_success() => {
                let Parsed { value, warnings } = read::<O>(status, headers, body, options)?;
                (Answer::Done(value), warnings)
            }
            _ => return Err(ResponseError::failed(status, headers, body)),
        };
        Ok(Parsed { value, warnings })
    }
}

fn read<O: Operation>(
    status: StatusCode,
    headers: &HeaderMap,
    bytes: &[u8],
    options: &ParseOptions,
) -> Result<Parsed<O::Output>, ResponseError<O::Outcome>> {
    let (signature, media) = (Signature::of::<O::Output>(), Media::of_body(headers));
    let Parsed { value: body, warnings } = match Body::<O::Parameters>::from_content(bytes, media, &signature) {
        Some(binary) if status != StatusCode::NO_CONTENT => binary,
        _ if bytes.trim_ascii().is_empty() => {
            let may_be_empty = signature.lone().is_some_and(|lone| lone.name == RETURN && !lone.is_required);
            let is_meant = status == StatusCode::NO_CONTENT || signature.0.is_empty() || may_be_empty;
            let nothing = Parsed { value: <O::Parameters as Described>::blank(), warnings: Vec::new() };
            let output = typed(nothing, &options.clone().tolerant(false));
            return output.ok().filter(|_| is_meant).ok_or(ResponseError::Empty { status });
        }
        _ => {
            let foreign =
                || ResponseError::NotFhir { status, content_type: media.map(|media| media.essence().to_owned()) };
            let format = Format::of_response(headers, bytes).ok_or_else(foreign)?;
            let refusal = |error| match ResponseError::<O::Outcome>::failed(status, headers, bytes) {
                ResponseError::Failed { outcome: Some(outcome), .. }
                    if signature.taker_of(OUTCOME).is_none() && reports_an_error(outcome.node()) =>
                {
                    ResponseError::Failed { status, outcome: Some(outcome) }
                }
                _ => ResponseError::Invalid(error),
            };
            Body::parse(bytes, format, &signature, options).map_err(refusal)?
        }
    };
    let stray_outcome = match &body {
        Body::Bare(resource) if signature.taker_of(OUTCOME).is_none() => Some(resource.node()),
        _ => None,
    };
    let stray_outcome = stray_outcome.filter(|resource| resource.type_name() == OUTCOME).map(reports_an_error);
    let parameters = body.into_parameters(|name| Ok(signature.taker_of(name).map_or(RETURN, |taker| taker.name)));
    // An outcome in place of the output is no fault to tolerate.
    let options = &options.clone().tolerant(options.tolerant && stray_outcome.is_none());
    match (parameters.and_then(|value| typed(Parsed { value, warnings }, options)), stray_outcome) {
        (_, Some(true)) | (Err(_), Some(false)) => Err(ResponseError::failed(status, headers, bytes)),
        (output, _) => output.map_err(ResponseError::Invalid),
    }
}

fn reports_an_error(outcome: Node<'_>) -> bool {
    outcome.child("issue").any(|issue| matches!(issue.text_of("severity"), Some("error" | "fatal")))
}

impl<Outcome: Fhir> ResponseError<Outcome> {
    /// An outcome with faults still says what went wrong.
    fn failed(status: StatusCode, headers: &HeaderMap, body: &[u8]) -> Self {
        let options = ParseOptions::new().tolerant(true).invariants(false);
        let outcome =
            Format::of_response(headers, body).and_then(|format| parse_as(body, format.reader(), &options).ok());
        Self::Failed { status, outcome: outcome.map(|parsed| Box::new(parsed.value)) }
    }
}

impl<Outcome: Fhir> fmt::Display for ResponseError<Outcome> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Failed { status, outcome: None } => {
                write!(f, "the server answered {status}, with no valid {OUTCOME}")
            }
            Self::Failed { status, outcome: Some(outcome) } => {
                // These codes come from a closed list, unlike an issue's texts.
                let codes: Vec<&str> =
                    outcome.node().child("issue").filter_map(|issue| issue.text_of("code")).collect();
                write!(f, "the server answered {status}, with an {OUTCOME}: {}", codes.join(", "))
            }
            Self::Deferred { status, .. } => write!(f, "the server answered {status}, so the output is elsewhere"),
            Self::Empty { status } => write!(f, "the server answered {status} with an empty body, and no output"),
            Self::NotFhir { status, content_type } => {
                let content = content_type.as_deref().unwrap_or("content of no stated type");
                write!(f, "the server answered {status} with {content} that is not {}", media::SUPPORTED)
            }
            Self::Invalid(error) => write!(f, "the output is not valid: {error}"),
        }
    }
}

impl<Outcome: Fhir> fmt::Debug for ResponseError<Outcome> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("ResponseError").field(&format_args!("{self}")).finish()
    }
}

impl<Outcome: Fhir> std::error::Error for ResponseError<Outcome> {}
