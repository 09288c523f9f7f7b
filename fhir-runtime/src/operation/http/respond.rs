//! Writing a response in the form that the client asked for.

use ::http::header::{CONTENT_TYPE, X_CONTENT_TYPE_OPTIONS};
use ::http::{HeaderMap, HeaderValue, Response, StatusCode};

use super::media::{Format, Media};
use super::query::Query;
use super::signature::Signature;
use super::{binary, issue, media};
use crate::format::json;
use crate::issue::{Issue, IssueKind};
use crate::table::Node;

/// How the client wants its answer.
#[derive(Clone, Copy, Default)]
pub(super) struct Wishes {
    format: Format,
    /// It asked for FHIR by name, so a `Binary` goes as a resource.
    names_fhir: bool,
    /// The type that it asked for in `Accept`, if that is not FHIR's own.
    generic_type: Option<&'static str>,
    pretty: bool,
}

impl Wishes {
    /// Takes the parameters that concern the response out of the query.
    pub fn of(headers: &HeaderMap, query: &mut Query, inputs: &Signature, gives_binary: bool) -> Result<Self, Issue> {
        let mut general = |name| inputs.named(name).is_none().then(|| query.take(name).pop()).flatten();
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

pub(super) fn response(status: StatusCode, media: Option<HeaderValue>, body: Vec<u8>) -> Response<Vec<u8>> {
    let mut response = Response::new(body);
    *response.status_mut() = status;
    response.headers_mut().extend(media.map(|media| (CONTENT_TYPE, media)));
    response
}
