//! Following references inside a Bundle or a container.

use std::fmt;

use super::Fhir;
use super::convert::{Check, fits, is_one_of, resource_checked_by, types_of};
use crate::check::{Links, check};
use crate::issue::{Error, Options};
use crate::table::{Item, Kind, Node};
use crate::view::copy::{copy, variant_for};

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
pub struct Resolver<'a> {
    links: Links<'a>,
    options: Options,
}

impl<'a> Resolver<'a> {
    /// Indexes the value, in one pass over it. Keep the resolver for all references of that value.
    pub fn new(value: &'a impl Fhir) -> Self {
        Self { links: Links::of(value.node()), options: Options::new() }
    }

    /// Checks profiles with other options than the defaults, such as the `tolerant(true)` that the value was read with.
    /// `validate()` on a copy gives its warnings.
    #[must_use]
    pub fn options(mut self, options: Options) -> Self {
        self.links.use_options(&options);
        Self { options, ..self }
    }

    /// The target of a `Reference`, a profile of one, a `CodeableReference` or a URL, as a resource, a profile or
    /// `Resource`. `None` if the target is not in the value, or is of another type.
    ///
    /// It is an error if the target breaks the profile's rules. The reference may be from a copy that this resolver
    /// gave, unless the same text has different targets in the value, as `#1` in two containers has: that is an error.
    pub fn resolve<T: Fhir>(&self, reference: &impl Item) -> Result<Option<T>, Error> {
        self.links.follow(content(reference))?.map_or(Ok(None), |target| self.copy(target))
    }

    /// As `Resource::get`, for a resource inside the value, and with the others available to its rules.
    pub fn get<T: Fhir>(&self, resource: &impl Item) -> Result<Option<T>, Error> {
        let resource = content(resource);
        match self.links.find(resource) {
            Some(found) => self.copy(found),
            None => self.copy_checked_by(resource, &|profile, mode| check(resource, profile, mode)),
        }
    }

    /// Every resource of the type of `T` in the value, contained ones too, in order.
    pub fn all<T: Fhir>(&self) -> impl Iterator<Item = Result<T, Error>> {
        self.links.resources().iter().filter_map(|resource| self.copy(*resource).transpose())
    }

    fn copy<T: Fhir>(&self, resource: Node<'a>) -> Result<Option<T>, Error> {
        self.copy_checked_by(resource, &|profile, mode| self.links.check(resource, profile, mode))
    }

    fn copy_checked_by<T: Fhir>(&self, resource: Node<'_>, check: &Check<'_>) -> Result<Option<T>, Error> {
        let (kind, mut own) = (T::kind(), None);
        let types = types_of(kind, &mut own);
        let has_profiles = is_one_of(kind) || matches!(kind, Kind::Object(shape) if shape.is_profile());
        let variant = variant_for(resource, types);
        // A base type holds whatever the value does, so there is nothing to check.
        if !has_profiles && fits(resource, types.variants[variant].kind) {
            let mut value = T::blank(variant);
            copy(resource, value.node_mut());
            return Ok(Some(value));
        }
        Ok(resource_checked_by(resource, &self.options, check)?.map(|parsed| parsed.value))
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
        f.debug_struct("Resolver").field("resources", &self.links.resources().len()).finish_non_exhaustive()
    }
}
