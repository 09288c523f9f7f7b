//! Lets a differential narrow the slices of a type's profile, where the element has rules below it already.
//!
//! Such an element keeps its children and is held against the profile besides. So it lacks the profile's slices, and a
//! row that only names one would make a slice that nothing tells from others.

use super::row::Step;
use super::{Element, Slicing, Structure, Structures};

impl Structures<'_> {
    /// Copies the slices on the way of `steps` that the element lacks and its type's profile has.
    pub(super) fn adopt_slices(&self, element: &mut Element, steps: &[Step]) {
        if element.is_unfolded_from_its_profile() || steps.iter().all(|step| step.slice.is_none()) {
            return;
        }
        if let Some(Ok(Structure::Profile(profile))) = element.sole_profile().map(|url| self.at(url)) {
            self.adopt_from(&profile.root, element, steps);
        }
    }

    fn adopt_from(&self, model: &Element, element: &mut Element, steps: &[Step]) -> Option<()> {
        let (step, later) = steps.split_first()?;
        let theirs = model.child(&step.name)?;
        self.unfold(element);
        let ours = element.child_mut(&step.name)?;
        let Some(name) = step.slice.as_deref().and_then(|name| name.split('/').next()) else {
            return self.adopt_from(theirs, ours, later);
        };
        let is_it = |slice: &Element| slice.slice_name.as_deref() == Some(name);
        let wanted = theirs.slices.iter().find(|slice| is_it(slice))?;
        if let Some(known) = ours.slices.iter_mut().find(|slice| is_it(slice)) {
            return self.adopt_from(wanted, known, later);
        }
        // A slice must have all that holds for its element, which a copy from elsewhere would lack.
        if ours.rules.is_empty() && ours.types == ours.base.types && !ours.has_constrained_children() {
            let mut slice = Element { changed: true, ..wanted.clone() };
            slice.make_firm();
            ours.slices.push(slice);
            let discriminators = theirs.slicing.clone().unwrap_or_default().discriminators;
            ours.slicing.get_or_insert(Slicing { discriminators, ..Slicing::default() });
        }
        Some(())
    }
}
