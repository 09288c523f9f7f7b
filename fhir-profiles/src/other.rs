//! A resource whose type is not compiled in.

use crate::json::{self, Json};
use crate::reflect::{About, Item, Kind, Node, NodeMut};
use crate::{Error, Fhir};

/// A resource of a type whose feature is off, or of a custom type. It is kept whole and not checked.
#[derive(Clone, PartialEq)]
// Boxed, or it would be the largest variant of `Resource`.
pub struct OtherResource(Box<Json>);

impl OtherResource {
    /// Wraps a custom resource, to put it into a Bundle or Parameters. `None` if the value is no resource.
    pub fn new(resource: &impl Fhir) -> Option<Self> {
        resource.node().is_resource().then(|| Self(Box::new(json::to_tree(resource.node()))))
    }

    /// Its `resourceType`.
    pub fn resource_type(&self) -> &str {
        self.0.type_name()
    }

    /// Compact FHIR JSON.
    pub fn to_json(&self) -> String {
        json::to_string(self.node())
    }

    /// Parses it as a type of your own, such as a custom resource.
    pub fn parse<T: Fhir>(&self) -> Result<T, Error> {
        T::from_json(self.to_json())
    }
}

impl std::fmt::Debug for OtherResource {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("OtherResource").field(&format_args!("{}", self.to_json())).finish()
    }
}

impl Item for OtherResource {
    const ABOUT: &'static About = &About { types: &["Resource"], is_resource: true, codes: &[], module: "" };

    fn kind() -> Kind {
        Kind::Other
    }
    fn blank(_: usize) -> Self {
        Self(Box::new(Json::Null))
    }
    fn is_blank(&self) -> bool {
        matches!(*self.0, Json::Null)
    }
    fn node(&self) -> Node<'_> {
        Node::Raw(&self.0)
    }
    fn node_mut(&mut self) -> NodeMut<'_> {
        NodeMut::Raw(&mut self.0)
    }
}
