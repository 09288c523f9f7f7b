//! Which variant of an enum of profiles a resource goes to: the one that it claims, or else one that it fits.

use crate::issue::{Error, Issue, IssueKind, Options, Path};
use crate::support::text::same;
use crate::table::layout::Types;
use crate::table::{About, Kind, Node, NodeMut, ObjMut, Shape, Slot};

/// Puts the resource into a blank struct, and gives the warnings.
pub(super) type Fill<'f> = dyn Fn(ObjMut<'_>, &Options) -> Result<Vec<Issue>, Error> + 'f;

/// Whether a variant may hold this type.
#[doc(hidden)]
pub const fn is_one_resource(about: &About) -> bool {
    about.is_resource && matches!(about.types, [name] if !same(name, "Resource"))
}

/// Whether a resource is of the profile's type, and names it in `meta.profile` with no version or with the profile's.
#[doc(hidden)]
pub fn claims(resource: Node<'_>, profile: &'static Shape) -> bool {
    let claimed = resource.child("meta").flat_map(|meta| meta.child("profile"));
    resource.type_name() == profile.type_name()
        && claimed.filter_map(Node::text).any(|claim| profile.is_named_by(claim))
}

/// The struct of each variant, with its index.
pub(super) fn shapes(types: &Types) -> impl Iterator<Item = (usize, &'static Shape)> {
    types.variants.iter().enumerate().filter_map(|(index, variant)| match variant.kind {
        Kind::Object(shape) => Some((index, shape)),
        _ => None,
    })
}

/// Sets `value` to the variant for a resource, and gives the warnings. Some variant must be of the resource's type.
pub(super) fn choose(
    resource: Node<'_>,
    value: &mut dyn Slot,
    types: &Types,
    options: &Options,
    fill: &Fill<'_>,
) -> Result<Vec<Issue>, Error> {
    let candidates: Vec<_> = shapes(types).filter(|(_, shape)| shape.type_name() == resource.type_name()).collect();
    let mut attempt = |variant, options: &Options| match value.add(variant) {
        NodeMut::Object(target) => fill(target, options),
        _ => unreachable!("the candidates are structs"),
    };
    match (candidates.iter().find(|(_, shape)| claims(resource, shape)), &candidates[..]) {
        (Some((variant, _)), _) | (None, [(variant, _)]) => return attempt(*variant, options),
        _ => {}
    }
    // Tolerance would make the first variant fit anything.
    let (strict, mut failures) = (options.clone().tolerant(false), Vec::new());
    for &(variant, shape) in &candidates {
        match attempt(variant, &strict) {
            Ok(warnings) => return Ok(warnings),
            Err(error) => failures.push(Failure { variant, shape, error }),
        }
    }
    failures.sort_by_key(|failure| failure.error.issues().iter().filter(|issue| issue.is_error()).count());
    if options.tolerant
        && let Some(warnings) = failures.iter().find_map(|failure| attempt(failure.variant, options).ok())
    {
        return Ok(warnings);
    }
    let names = Vec::from_iter(candidates.iter().map(|(_, shape)| shape.table.rust_name)).join(" or ");
    let Failure { shape, error, .. } = failures.swap_remove(0);
    let message = format!("expected it to conform to {names}; the nearest is {}", shape.table.rust_name);
    let location = Path::root(resource.type_name()).location();
    Err(Issue::error(location, IssueKind::Profile, message).caused_by(error.into_issues()).into())
}

/// A variant that a resource does not fit.
struct Failure {
    variant: usize,
    shape: &'static Shape,
    error: Error,
}

/// With the feature `search`, that module defines it.
#[cfg(not(feature = "search"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __found_by_search {
    ($($tokens:tt)*) => {};
}
