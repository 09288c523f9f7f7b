//! A resource whose type is not compiled in.

use crate::__private::{About, Item, Kind, Node, NodeMut, Untyped, is_blank};
use crate::{Error, Fhir};

/// A resource of a type whose feature is off, of a custom type, or one that a tolerant reader could not put into its
/// struct. It is kept whole, and `validate()` does not look into it.
#[derive(Clone, PartialEq)]
// Declared in this crate, or `Resource` could not convert from it as well as from every profile.
pub struct OtherResource(Untyped);

impl OtherResource {
    /// Wraps a custom resource, to put it into a Bundle or Parameters. `None` if the value is no resource.
    pub fn new(resource: &impl Fhir) -> Option<Self> {
        Untyped::of(resource.node()).map(Self)
    }

    /// Its `resourceType`. Empty if a tolerant reader found none.
    pub fn resource_type(&self) -> &str {
        self.node().type_name()
    }

    /// Compact FHIR JSON.
    pub fn to_json(&self) -> String {
        self.0.to_json()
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
    const ABOUT: &'static About = &About { types: &["Resource"], is_resource: true, codes: &[], release: "" };

    fn kind() -> Kind {
        Kind::Other
    }
    fn blank(_: usize) -> Self {
        Self(Untyped::blank())
    }
    fn is_blank(&self) -> bool {
        is_blank(self.node())
    }
    fn node(&self) -> Node<'_> {
        self.0.node()
    }
    fn node_mut(&mut self) -> NodeMut<'_> {
        self.0.node_mut()
    }
}
