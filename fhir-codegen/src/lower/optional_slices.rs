//! Discriminators whose deciding value is stated only in an optional slice further down.

use fhir_rules::discriminator::{self, Step};

use super::discriminate::{Siblings, Tests};
use super::{Lowering, Unit};
use crate::structure::Element;

impl Lowering<'_> {
    /// Where nothing else tells a slice's items, HL7's validator takes the first optional slice on the way.
    pub(super) fn tests_in_optional_slices(
        &mut self,
        unit: &mut Unit,
        slice: &Element,
        siblings: &Siblings<'_>,
        id: &str,
    ) -> Tests {
        let paths = siblings.discriminators.iter().filter_map(|it| discriminator::parse(&it.path).ok());
        let mut by_path = paths.map(|steps| with_one_slice_required(slice, Some(siblings.element), &steps));
        let variants = by_path.find(|variants| !variants.is_empty()).unwrap_or_default();
        let stated = variants.into_iter().map(|mut variant| self.stated_tests(unit, &mut variant, siblings));
        let mut stated = stated.filter(|tests| !tests.is_empty());
        let Some(first) = stated.next() else { return Tests::default() };
        if stated.next().is_some() && first.gaps.is_empty() {
            // An item with the value of a later one would be refused.
            if slice.min > 0 || siblings.element.has_closed_slicing() {
                return Tests { tests: Vec::new(), gaps: vec!["each of several optional slices has a value".into()] };
            }
            let reason = "of the optional slices with a deciding value, only the first tells its items";
            unit.partly_enforced(id, "slice", reason);
            unit.warn_at(slice.unsliced_id(id), "slice", reason);
        }
        first
    }
}

/// A copy of the element for each optional slice on a path, in which that slice is required.
///
/// The slices that `sliced` has too are left out, as they tell none of its slices from another.
fn with_one_slice_required(element: &Element, sliced: Option<&Element>, steps: &[Step<'_>]) -> Vec<Element> {
    let Some((Step::Child(name), later)) = steps.split_first() else { return Vec::new() };
    let Some(position) = element.children.iter().position(|child| child.name() == *name) else { return Vec::new() };
    let (child, shared) = (&element.children[position], sliced.and_then(|sliced| sliced.child(name)));
    let mut children = Vec::new();
    for slice in child.slices.iter().filter(|_| !child.is_sliced_by_type()) {
        let is_shared = shared.is_some_and(|shared| shared.slices.iter().any(|it| it.slice_name == slice.slice_name));
        if slice.min == 0 && slice.max != Some(0) && !is_shared {
            children.push(Element { slices: vec![Element { min: 1, ..slice.clone() }], ..child.without_slices() });
        }
    }
    children.extend(with_one_slice_required(child, shared, later));
    let with_child = |child| {
        let mut copy = element.clone();
        copy.children[position] = child;
        copy
    };
    children.into_iter().map(with_child).collect()
}
