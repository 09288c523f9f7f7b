//! A server's reading of requests.

use std::fmt;

use ::http::header::CONTENT_LOCATION;
use ::http::{Method, Request, Response, StatusCode, Uri};

use super::body::{Body, typed};
use super::signature::{RETURN, Signature, check_scopes, has_only};
use super::{Target, url_input};
use crate::issue::{Error, Issue, IssueKind, ParseOptions, Parsed};
use crate::operation::{Envelope, Operation};
use crate::table::{Described, Item};
use crate::wire::{Media, Negotiation, Query, Rejection, issue, media, response};

/// A call, as a server has received it.
pub struct Invocation<O: Operation> {
    /// What it is made on.
    pub target: Target,
    /// Its parameters, from the body and the URL.
    pub input: O::Input,
    negotiation: Negotiation,
}

impl<O: Operation> Invocation<O> {
    pub(crate) fn decode(
        base_path: &str,
        request: &Request<impl AsRef<[u8]>>,
        options: &ParseOptions,
    ) -> Result<Parsed<Self>, Rejection> {
        let (headers, bytes, mut negotiation) = (request.headers(), request.body().as_ref(), Negotiation::default());
        let mut read = || {
            let target = Target::from_path::<O>(base_path, request.uri().path())?;
            check_method::<O>(request.method(), bytes)?;
            let (signature, media) = (Signature::of::<O::Input>(), Media::of_body(headers));
            let is_form = O::IS_QUERY && media.is_some_and(|media| media.is_one_of(&[media::FORM]));
            let (form, body) = if is_form { (bytes, &[][..]) } else { (&[][..], bytes) };
            let mut query = Query::parse([request.uri().query().unwrap_or_default().as_bytes(), form])?;
            if O::IS_QUERY && query.take("_query") != [O::CODE] {
                return Err(issue(IssueKind::NotFound, format!("the search is not `_query={}`", O::CODE)).into());
            }
            negotiation = Negotiation::of(
                headers,
                &mut query,
                &|name| signature.named(name).is_some(),
                Signature::of::<O::Output>().has_binary(),
            )?;
            let Parsed { value: mut parameters, warnings } =
                read_body::<O::Parameters>(body, media, &signature, options)?;
            url_input::add_to(&query, &mut parameters, &signature)?;
            check_scopes::<O>(parameters.node(), target.level())?;
            let Parsed { value: input, warnings } = typed(Parsed { value: parameters, warnings }, options)?;
            Ok(Parsed { value: Self { target, input, negotiation }, warnings })
        };
        read().map_err(|error| {
            let outcome = O::Parameters::outcome(&error);
            Rejection::new(error, outcome.node(), negotiation, allowed::<O>())
        })
    }

    /// The response that carries an output.
    ///
    /// A lone resource named `return` goes bare, and a `Binary` as its content unless the client asked for FHIR. Where
    /// there is no such resource, or the operation has no outputs, an empty output is a 204.
    pub fn respond(&self, output: &O::Output) -> Response<Vec<u8>> {
        let (signature, output) = (Signature::of::<O::Output>(), output.node());
        if has_only(output, &[]) && (signature.0.is_empty() || signature.lone().is_some_and(|lone| lone.name == RETURN))
        {
            return response(StatusCode::NO_CONTENT, None, Vec::new());
        }
        let only = signature.only_resource(output);
        let bare = only.filter(|(name, _)| *name == RETURN || O::IS_QUERY).map(|(_, resource)| resource);
        let raw = only.and_then(|(_, resource)| self.negotiation.raw_content(resource));
        raw.unwrap_or_else(|| self.negotiation.fhir(StatusCode::OK, bare.unwrap_or(output)))
    }

    /// The response to a call that failed: an error status, and an `OperationOutcome`.
    pub fn fail(&self, status: StatusCode, outcome: impl Into<O::Outcome>) -> Response<Vec<u8>> {
        self.negotiation.fhir(status, outcome.into().node())
    }

    /// The 202 for a call that will finish later. The client asks how far it is at `location`.
    pub fn accept(&self, location: &Uri) -> Response<Vec<u8>> {
        let mut accepted = response(StatusCode::ACCEPTED, None, Vec::new());
        accepted.headers_mut().extend(location.to_string().parse().ok().map(|location| (CONTENT_LOCATION, location)));
        accepted
    }
}

/// The methods, as `Allow` lists them.
fn allowed<O: Operation>() -> &'static str {
    if O::AFFECTS_STATE { "POST" } else { "GET, HEAD, POST" }
}

fn check_method<O: Operation>(method: &Method, body: &[u8]) -> Result<(), Issue> {
    match *method {
        Method::POST => Ok(()),
        Method::GET | Method::HEAD if !O::AFFECTS_STATE && body.is_empty() => Ok(()),
        Method::GET | Method::HEAD if !O::AFFECTS_STATE => {
            Err(issue(IssueKind::Structure, "only a POST can have a body"))
        }
        _ => Err(issue(IssueKind::Method, format!("`${}` takes {}", O::CODE, allowed::<O>()))),
    }
}

fn read_body<P: Envelope>(
    bytes: &[u8],
    media: Option<Media<'_>>,
    signature: &Signature,
    options: &ParseOptions,
) -> Result<Parsed<P>, Error> {
    if bytes.is_empty() {
        return Ok(Parsed { value: <P as Described>::blank(), warnings: Vec::new() });
    }
    let unsupported =
        || issue(IssueKind::ContentType, format!("the body must be labelled as {}, in UTF-8", media::SUPPORTED));
    let format = media.filter(|media| media.is_utf8()).and_then(Media::format);
    let Parsed { value: body, warnings } = match Body::<P>::from_content(bytes, media, signature) {
        Some(binary) => binary,
        None => Body::parse(bytes, format.ok_or_else(unsupported)?, signature, options)?,
    };
    let ownerless =
        || issue(IssueKind::Type, "the body is not Parameters, nor a resource that just one input takes").into();
    let value = body.into_parameters(|name| signature.taker_of(name).map(|taker| taker.name).ok_or_else(ownerless))?;
    Ok(Parsed { value, warnings })
}

impl<O: Operation> fmt::Debug for Invocation<O> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Invocation").field("target", &self.target).field("input", &self.input).finish_non_exhaustive()
    }
}
