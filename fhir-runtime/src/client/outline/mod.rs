//! A response as a tree of names and texts, in which the resources of a Bundle stay unread.
//!
//! So one faulty resource spoils only its own entry, each is parsed straight into the type that is asked for, and the
//! client needs no release's `Bundle`.

mod extent;
mod json;
#[cfg(feature = "xml")]
mod xml;

use std::borrow::Cow;
use std::ops::Range;

use compact_str::CompactString;

use crate::issue::{Error, Options, Parsed};
use crate::typed::Fhir;
use crate::typed::fhir::parse_as;
use crate::wire::Format;

const MAX_DEPTH: usize = 100;

/// The elements of a Bundle that hold a resource.
fn holds_resource(name: &str) -> bool {
    matches!(name, "resource" | "outcome")
}

/// An element. A list is a name that repeats.
#[derive(Default)]
pub(super) struct Part {
    name: CompactString,
    /// The text of a primitive, or the type of a resource.
    pub value: CompactString,
    children: Vec<Part>,
    /// Where an unread resource is in the bytes of its outline.
    span: Range<usize>,
}

impl Part {
    pub fn all(&self, name: &str) -> impl Iterator<Item = &Self> {
        self.children.iter().filter(move |child| child.name == name)
    }

    pub fn one(&self, name: &str) -> Option<&Self> {
        self.children.iter().find(|child| child.name == name)
    }

    pub fn text(&self, name: &str) -> Option<&str> {
        self.one(name).map(|child| child.value.as_str()).filter(|text| !text.is_empty())
    }

    pub fn resource(&self, name: &str) -> Option<&Self> {
        self.one(name).filter(|child| !child.span.is_empty())
    }

    pub fn take(&mut self, name: &str) -> Vec<Self> {
        self.children.extract_if(.., |child| child.name == name).collect()
    }
}

/// One resource, not yet parsed.
#[derive(Clone)]
pub(super) struct Body {
    pub bytes: Vec<u8>,
    pub format: Format,
}

impl Body {
    pub fn parse<T: Fhir>(&self, options: &Options) -> Result<Parsed<T>, Error> {
        parse_as(&self.bytes, self.format.reader(), options)
    }
}

pub(super) struct Outline {
    pub root: Part,
    /// What the spans point into.
    resources: Body,
}

impl Outline {
    /// The body comes back if it is no resource, or if its syntax is broken.
    pub fn of(body: Body) -> Result<Self, Body> {
        let text = as_text(&body.bytes);
        let is_resource = |root: &Part| root.value.starts_with(|first: char| first.is_ascii_uppercase());
        match body.format {
            Format::Json => match json::read(&text).filter(is_resource) {
                Some(root) => Ok(Self { root, resources: body }),
                None => Err(body),
            },
            #[cfg(feature = "xml")]
            Format::Xml => match xml::read(&text, &body.bytes).filter(|(root, _)| is_resource(root)) {
                Some((root, bytes)) => Ok(Self { root, resources: Body { bytes, ..body } }),
                None => Err(body),
            },
        }
    }

    /// The whole body, which only an outline of JSON keeps.
    pub fn into_json(self) -> Body {
        self.resources
    }

    pub fn bytes_of(&self, resource: &Part) -> &[u8] {
        &self.resources.bytes[resource.span.clone()]
    }

    pub fn body_of(&self, resource: &Part) -> Body {
        Body { bytes: self.bytes_of(resource).to_vec(), format: self.resources.format }
    }

    pub fn parse<T: Fhir>(&self, resource: &Part, options: &Options) -> Result<Parsed<T>, Error> {
        parse_as(self.bytes_of(resource), self.resources.format.reader(), options)
    }
}

/// The same text at the same offsets, without a byte order mark. Bytes that are not UTF-8 become `?` here only, so the
/// parser still refuses the one resource that has them.
fn as_text(bytes: &[u8]) -> Cow<'_, str> {
    let mut text = simdutf8::basic::from_utf8(bytes).map(Cow::from).unwrap_or_else(|_| {
        let parts = bytes.utf8_chunks().flat_map(|chunk| [chunk.valid(), &"????"[..chunk.invalid().len()]]);
        Cow::Owned(parts.collect())
    });
    if text.starts_with('\u{feff}') {
        text.to_mut().replace_range(.."\u{feff}".len(), "   ");
    }
    text
}
