//! The methods that every profile has.

use super::{Fhir, support};
use crate::issue::Error;
use crate::table::{Described, Obj};

/// A type that constrains another: a profile, an extension, or a part of one.
///
/// It converts into its base with `From`, and back with `TryFrom`.
pub trait Profile: Fhir + Described + Into<Self::Base> + TryFrom<Self::Base, Error = Error> {
    /// The type that it constrains.
    type Base: Fhir + Described;

    /// The canonical URL of its definition. A part of a profile has none.
    fn canonical_url() -> Option<&'static str> {
        Self::shape().table.url
    }

    /// All items of a sliced element in their order, those in the slices' fields too, as items of the base type.
    ///
    /// `element` picks from a copy of the value as its base type: `condition.all_items(|base| base.category)`. For
    /// several elements, convert once with `into()`.
    fn all_items<Items: IntoIterator>(&self, element: impl FnOnce(Self::Base) -> Items) -> Vec<Items::Item> {
        element(self.clone().into()).into_iter().collect()
    }

    /// The elements and slices that the profile marks as `mustSupport` and that this value leaves empty, such as
    /// `Patient.name[1].given` or `Condition.extension:assertedDate`. They are no errors: a sender gives what it has.
    ///
    /// It looks below each item that is present, also into those whose types are other profiles. The marks are kept on
    /// a generated profile or extension, so ask the whole value and not one of its parts.
    fn missing_must_support(&self) -> Vec<String> {
        crate::view::must_support::missing(self.node())
    }

    /// The paths of what this value has, and its profile neither requires nor marks as `mustSupport`.
    ///
    /// A resource's `id` and `meta.profile` count as supported. Where the profile marks nothing inside a data type, its
    /// elements do, and its extensions do not. As for [`missing_must_support`](Self::missing_must_support), ask the whole
    /// value and not one of its parts.
    fn unsupported_elements(&self) -> Vec<String> {
        support::unsupported_paths(self.node(), Self::shape())
    }

    /// A copy without its [`unsupported_elements`](Self::unsupported_elements).
    ///
    /// It fails if one of those is a modifier, or if what is left breaks a rule.
    fn only_supported(&self) -> Result<Self, Error> {
        let mut reduced = <Self as Described>::blank();
        support::copy_supported(Obj { data: self, shape: Self::shape() }, &mut reduced).map(|()| reduced)
    }

    /// Its rules as the JSON of a differential StructureDefinition, for other tools to validate with.
    ///
    /// Nested structs are written out. Profiles that have a `url`, and value sets, are named by it. It fails for a
    /// type without a `url`, and for a rule that a StructureDefinition cannot state.
    fn structure_definition() -> Result<String, Error> {
        crate::export::structure_definition(Self::shape(), <Self as Described>::ABOUT.release)
    }
}
