//! A change to a part of a resource.

use std::fmt;

use crate::typed::Fhir;
use crate::wire::Format;

/// A change to a part of a resource, for [`Client::patch`](super::Client::patch).
#[derive(Clone)]
#[must_use]
pub struct Patch {
    pub(super) media: &'static str,
    pub(super) body: String,
    pub(super) version: Option<String>,
}

impl Patch {
    /// A JSON Patch (RFC 6902), such as `[{"op": "replace", "path": "/active", "value": true}]`.
    pub fn json(operations: impl ToString) -> Self {
        Self { media: "application/json-patch+json", body: operations.to_string(), version: None }
    }

    /// A FHIRPath Patch, which is a `Parameters`.
    pub fn fhirpath(parameters: &impl Fhir) -> Self {
        Self { media: Format::Json.content_type(), body: parameters.to_json(), version: None }
    }

    /// Applies it only if the resource still has this version.
    pub fn if_version(self, version: impl Into<String>) -> Self {
        Self { version: Some(version.into()), ..self }
    }
}

impl fmt::Debug for Patch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Patch").field("media", &self.media).finish_non_exhaustive()
    }
}
