//! Media types.

use ::http::header::{ACCEPT, CONTENT_TYPE, HeaderMap};

use crate::format::json;
use crate::table::Node;

const FHIR_JSON: &str = "application/fhir+json";
pub(crate) const FORM: &str = "application/x-www-form-urlencoded";

/// For messages: the formats that are compiled in.
pub(crate) const SUPPORTED: &str = if cfg!(feature = "xml") { "FHIR JSON or XML" } else { "FHIR JSON" };

/// A format that is compiled in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Format {
    #[default]
    Json,
    #[cfg(feature = "xml")]
    Xml,
}

impl Format {
    /// Servers label JSON in many ways, so the body decides. XML needs its label, since HTML starts alike.
    pub fn of_response(headers: &HeaderMap, body: &[u8]) -> Option<Self> {
        match body.strip_prefix("\u{feff}".as_bytes()).unwrap_or(body).trim_ascii_start().first() {
            Some(b'{') => Some(Self::Json),
            _ => Media::of_body(headers)?.format().filter(|format| *format != Self::Json),
        }
    }

    pub fn content_type(self) -> &'static str {
        match self {
            Self::Json => "application/fhir+json; charset=utf-8",
            #[cfg(feature = "xml")]
            Self::Xml => "application/fhir+xml; charset=utf-8",
        }
    }

    pub fn reader(self) -> crate::format::Format {
        match self {
            Self::Json => json::read,
            #[cfg(feature = "xml")]
            Self::Xml => crate::format::xml::read,
        }
    }

    pub fn write(self, resource: Node<'_>) -> String {
        match self {
            Self::Json => json::to_string(resource),
            #[cfg(feature = "xml")]
            Self::Xml => crate::format::xml::to_string(resource),
        }
    }
}

/// A media type with its parameters, as a header has it.
#[derive(Clone, Copy)]
pub(crate) struct Media<'a>(pub &'a str);

impl<'a> Media<'a> {
    pub fn of_body(headers: &'a HeaderMap) -> Option<Self> {
        headers.get(CONTENT_TYPE)?.to_str().ok().map(str::trim).filter(|text| !text.is_empty()).map(Self)
    }

    /// What `Accept` lists and does not refuse, the most wanted first. No header means anything.
    pub fn accepted(headers: &'a HeaderMap) -> Vec<Self> {
        let values = headers.get_all(ACCEPT).iter().filter_map(|value| value.to_str().ok());
        let mut listed: Vec<_> =
            values.flat_map(|value| value.split(',')).map(Self).filter(|media| !media.essence().is_empty()).collect();
        if listed.is_empty() {
            listed.push(Self("*/*"));
        }
        listed.retain(|media| media.weight() > 0.0);
        listed.sort_by(|a, b| b.weight().total_cmp(&a.weight()));
        listed
    }

    pub fn essence(self) -> &'a str {
        self.0.split(';').next().unwrap_or_default().trim()
    }

    fn parameter(self, name: &str) -> Option<&'a str> {
        let mut parameters = self.0.split(';').skip(1).filter_map(|parameter| parameter.split_once('='));
        parameters
            .find(|(key, _)| key.trim().eq_ignore_ascii_case(name))
            .map(|(_, value)| value.trim().trim_matches('"'))
    }

    fn weight(self) -> f32 {
        self.parameter("q").and_then(|weight| weight.parse().ok()).unwrap_or(1.0)
    }

    pub fn is_one_of(self, types: &[&str]) -> bool {
        types.iter().any(|known| self.essence().eq_ignore_ascii_case(known))
    }

    /// Those with `+fhir` are the names before STU3, which some software still sends.
    pub fn is_fhir(self) -> bool {
        self.is_one_of(&[FHIR_JSON, "application/json+fhir", "application/fhir+xml", "application/xml+fhir"])
    }

    pub fn format(self) -> Option<Format> {
        #[cfg(feature = "xml")]
        if self.is_one_of(&["application/fhir+xml", "application/xml+fhir", "application/xml", "text/xml"]) {
            return Some(Format::Xml);
        }
        self.is_one_of(&[FHIR_JSON, "application/json+fhir", "application/json", "text/json"]).then_some(Format::Json)
    }

    /// The `Content-Type` that answers a type that is not FHIR's own, such as `application/json`.
    pub fn generic_content_type(self) -> Option<&'static str> {
        const GENERIC: [&str; 4] = [
            "application/json; charset=utf-8",
            "application/xml; charset=utf-8",
            "text/json; charset=utf-8",
            "text/xml; charset=utf-8",
        ];
        GENERIC.into_iter().find(|generic| self.is_one_of(&[Media(generic).essence()]))
    }

    pub fn is_utf8(self) -> bool {
        self.parameter("charset")
            .is_none_or(|name| ["utf-8", "utf8"].iter().any(|utf8| name.eq_ignore_ascii_case(utf8)))
    }
}
