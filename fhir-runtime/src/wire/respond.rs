//! Writing a response in the form that the client asked for.

use ::http::header::{CONTENT_TYPE, ETAG, X_CONTENT_TYPE_OPTIONS};
use ::http::{HeaderMap, HeaderValue, Request, Response, StatusCode};

use super::media::{Format, Media};
use super::query::Query;
use super::{binary, issue, media};
use crate::format::json;
use crate::issue::{Issue, IssueKind};
use crate::table::Node;
use crate::typed::Fhir;

/// A response with any resource, in the format that the request asks for with `_format`, `_pretty` and `Accept`.
///
/// A resource with a version gets its `ETag`. A `Binary` goes as its content, unless the client asks for FHIR. If the
/// client accepts no format that is compiled in, a success becomes an empty 406, and an error goes as JSON.
pub fn respond(request: &Request<impl AsRef<[u8]>>, status: StatusCode, resource: &impl Fhir) -> Response<Vec<u8>> {
    let form = Media::of_body(request.headers()).filter(|media| media.is_one_of(&[media::FORM]));
    let form = form.map_or(&[][..], |_| request.body().as_ref());
    let query = Query::parse([request.uri().query().unwrap_or_default().as_bytes(), form]);
    negotiate(request.headers(), query.unwrap_or_default(), status, resource.node())
}

fn negotiate(headers: &HeaderMap, mut query: Query, status: StatusCode, resource: Node<'_>) -> Response<Vec<u8>> {
    let negotiation = match Negotiation::of(headers, &mut query, &|_| false, resource.type_name() == "Binary") {
        Ok(negotiation) => negotiation,
        Err(_) if status.is_success() => return response(StatusCode::NOT_ACCEPTABLE, None, Vec::new()),
        Err(_) => Negotiation::default(),
    };
    let mut answer = negotiation.raw_content(resource).unwrap_or_else(|| negotiation.fhir(status, resource));
    *answer.status_mut() = status;
    let tag = super::version_of(resource).and_then(|version| super::entity_tag(version).ok());
    answer.headers_mut().extend(tag.map(|tag| (ETAG, tag)));
    answer
}

/// How the client wants its answer.
#[derive(Clone, Copy, Default)]
pub(crate) struct Negotiation {
    format: Format,
    /// It asked for FHIR by name, so a `Binary` goes as a resource.
    names_fhir: bool,
    /// The type that it asked for in `Accept`, if that is not FHIR's own.
    generic_type: Option<&'static str>,
    pretty: bool,
}

impl Negotiation {
    /// Takes the parameters that concern the response out of the query, but for those that the request defines itself.
    pub fn of(
        headers: &HeaderMap,
        query: &mut Query,
        is_input: &dyn Fn(&str) -> bool,
        gives_binary: bool,
    ) -> Result<Self, Issue> {
        let mut general = |name| (!is_input(name)).then(|| query.take(name).pop()).flatten();
        let named = general("_format").map(|format| match &*format {
            "json" | "xml" => format!("application/fhir+{format}"),
            // Few clients encode the `+` of a media type.
            _ => format.replacen("fhir ", "fhir+", 1),
        });
        let accepted = named.as_deref().map_or_else(|| Media::accepted(headers), |named| vec![Media(named)]);
        let chosen =
            accepted.iter().find(|media| media.format().is_some() || media.is_one_of(&["*/*", "application/*"]));
        let format = chosen.map(|media| media.format().unwrap_or_default());
        if format.is_none() && (named.is_some() || !gives_binary) {
            return Err(issue(IssueKind::Accept, format!("the answer can only be {}", media::SUPPORTED)));
        }
        Ok(Self {
            format: format.unwrap_or_default(),
            names_fhir: named.is_some() || accepted.iter().any(|media| media.is_fhir()),
            generic_type: chosen.filter(|_| named.is_none()).and_then(|media| media.generic_content_type()),
            pretty: general("_pretty").is_some_and(|pretty| pretty == "true"),
        })
    }

    pub fn fhir(self, status: StatusCode, resource: Node<'_>) -> Response<Vec<u8>> {
        let text = self.format.write(resource);
        let text = if self.pretty && self.format == Format::Json { json::pretty(&text) } else { text };
        response(
            status,
            Some(HeaderValue::from_static(self.generic_type.unwrap_or(self.format.content_type()))),
            text.into_bytes(),
        )
    }

    /// The content of a `Binary`, unless the client wants FHIR or the resource is too broken to give it.
    pub fn raw_content(self, resource: Node<'_>) -> Option<Response<Vec<u8>>> {
        let media = resource.text_of("contentType").filter(|_| !self.names_fhir && resource.type_name() == "Binary")?;
        let mut raw = response(StatusCode::OK, Some(media.parse().ok()?), binary::content(resource).ok()?);
        raw.headers_mut().insert(X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
        Some(raw)
    }
}

pub(crate) fn response(status: StatusCode, media: Option<HeaderValue>, body: Vec<u8>) -> Response<Vec<u8>> {
    let mut response = Response::new(body);
    *response.status_mut() = status;
    response.headers_mut().extend(media.map(|media| (CONTENT_TYPE, media)));
    response
}
