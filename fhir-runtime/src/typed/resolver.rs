//! Following references inside a Bundle or a container.

use std::fmt;

use super::Fhir;
use super::convert::{fits, resource_as};
use crate::check::Links;
use crate::issue::Error;
use crate::table::layout::Types;
use crate::table::{Item, Kind, Node, NodeMut, ObjMut};
use crate::view::copy::{copy, copy_object, variant_for};
use crate::view::transfer::into_profile;

/// Follows references inside a Bundle, a profile of one, or a resource with contained resources.
///
/// It finds what the checker finds: `#id`, a `fullUrl`, a reference relative to its entry's `fullUrl`, and a version.
/// It gives copies. A profile is checked where the resource is, so slices that depend on other resources are filled.
///
/// ```
/// use fhir_profiles::prelude::*;
/// use fhir_profiles::{Resolver, r4};
///
/// let bundle = r4::Bundle::from_json(
///     r#"{"resourceType": "Bundle", "type": "collection", "entry": [
///         {"fullUrl": "https://example.org/Binary/1", "resource": {"resourceType": "Binary", "contentType": "a/b"}}]}"#,
/// )?;
/// let found = Resolver::new(&bundle).resolve::<r4::Binary>(&r4::Reference::to("https://example.org/Binary/1"))?;
/// assert_eq!(found.unwrap().content_type, "a/b");
/// # Ok::<(), fhir_profiles::Error>(())
/// ```
pub struct Resolver<'a>(Links<'a>);

impl<'a> Resolver<'a> {
    /// Indexes the value, in one pass over it. Keep the resolver for all references of that value.
    pub fn new(value: &'a impl Fhir) -> Self {
        Self(Links::of(value.node()))
    }

    /// The target of a `Reference`, a profile of one, a `CodeableReference` or a URL, as a resource, a profile or
    /// `Resource`. `None` if the target is not in the value, or is of another type.
    ///
    /// It is an error if the target breaks the profile's rules. The reference may be from a copy that this resolver
    /// gave, unless the same text has different targets in the value, as `#1` in two containers has: that is an error.
    pub fn resolve<T: Fhir>(&self, reference: &impl Item) -> Result<Option<T>, Error> {
        self.0.follow(content(reference))?.map_or(Ok(None), |target| self.copy(target))
    }

    /// As `Resource::get`, for a resource inside the value, and with the others available to its rules.
    pub fn get<T: Fhir>(&self, resource: &impl Item) -> Result<Option<T>, Error> {
        let resource = content(resource);
        self.0.find(resource).map_or_else(|| resource_as(resource), |found| self.copy(found))
    }

    /// Every resource of the type of `T` in the value, contained ones too, in order.
    pub fn all<T: Fhir>(&self) -> impl Iterator<Item = Result<T, Error>> {
        self.0.resources().iter().filter_map(|resource| self.copy(*resource).transpose())
    }

    fn copy<T: Fhir>(&self, resource: Node<'a>) -> Result<Option<T>, Error> {
        match (T::kind(), resource) {
            (kind @ Kind::Object(shape), Node::Object(source)) if shape.is_profile() && fits(resource, kind) => {
                let checked = self.0.check(resource, shape);
                Error::unless_valid(checked.issues.finish())?;
                let (mut base, mut value) = ((shape.base().table.new)(), T::blank(0));
                let mut base = ObjMut { data: &mut *base, shape: shape.base() };
                copy_object(source, base.reborrow());
                if let NodeMut::Object(target) = value.node_mut() {
                    into_profile(base, target, &checked.placements);
                }
                Ok(Some(value))
            }
            (kind @ Kind::Choice(_), _) => {
                let types = Types::of(kind);
                let variant = variant_for(resource, &types);
                if !matches!(resource, Node::Raw(_)) && !fits(resource, types.variants[variant].kind) {
                    return resource_as(resource);
                }
                let mut value = T::blank(variant);
                copy(resource, value.node_mut());
                Ok(Some(value))
            }
            _ => resource_as(resource),
        }
    }
}

/// A `Slice<T>` stands for its value.
fn content<T: Item>(item: &T) -> Node<'_> {
    match (T::kind(), item.node()) {
        (Kind::Carried(_), Node::Object(slice)) => slice.data.slot(0).item(0),
        (_, node) => node,
    }
}

impl fmt::Debug for Resolver<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Resolver").field("resources", &self.0.resources().len()).finish_non_exhaustive()
    }
}
