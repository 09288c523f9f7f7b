//! The lookups of `Coding`, `CodeableConcept` and `Reference`, for their profiles.

use super::Profile;
use crate::check;
use crate::table::codes::CodeEnum;
use crate::table::{Described, Item, Node};
use crate::view::copy::copy;

/// A release's `Coding` or `CodeableConcept`.
#[doc(hidden)]
pub trait HasCodings {
    type Coding: Described;
}

/// A release's `Reference`.
#[doc(hidden)]
pub trait IsReference {}

/// What a profile of `Coding` or `CodeableConcept` has, as those do. It looks at slices and fixed values too.
pub trait CodeLookups: Profile<Base: HasCodings> {
    /// Whether any of its codings is this code of this system. Case counts.
    fn has_code(&self, system: &str, code: &str) -> bool {
        codings(self.node()).any(|it| it.text_of("system") == Some(system) && it.text_of("code") == Some(code))
    }

    /// A copy of its first coding of this system.
    fn coding_in(&self, system: &str) -> Option<<Self::Base as HasCodings>::Coding> {
        let found = codings(self.node()).find(|coding| coding.text_of("system") == Some(system))?;
        let mut coding = <<Self::Base as HasCodings>::Coding as Described>::blank();
        copy(found, coding.node_mut());
        Some(coding)
    }

    /// The first coding that is in the value set of `C`.
    fn to_code<C: CodeEnum>(&self) -> Option<C> {
        codings(self.node()).find_map(|coding| C::from_coding(coding.text_of("system")?, coding.text_of("code")?))
    }
}

impl<P: Profile<Base: HasCodings>> CodeLookups for P {}

fn codings(node: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    node.child("coding").chain((node.type_name() == "Coding").then_some(node))
}

/// What a profile of `Reference` has, as that does.
pub trait ReferenceLookups: Profile<Base: IsReference> {
    /// The type of resource that it names in its URL, or else in `type`: `Patient` for `Patient/1`.
    fn target_type(&self) -> Option<&str> {
        check::target_type(self.node())
    }

    /// The id in a relative or absolute URL: `1` for `Patient/1`.
    fn target_id(&self) -> Option<&str> {
        check::target_id(self.node())
    }

    /// The version in its URL: `2` for `Patient/1/_history/2`.
    fn target_version(&self) -> Option<&str> {
        check::target_version(self.node())
    }
}

impl<P: Profile<Base: IsReference>> ReferenceLookups for P {}
