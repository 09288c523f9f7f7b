//! Joins what a differential has said below an element with the profile that the element's type gets later.
//!
//! An element that has rules below it keeps its children, and is held against the profile besides. Any other takes
//! the profile's children. Either way, later rows may build on a part of the side that has given way.

use super::row::Step;
use super::{Element, Slicing, Structure, Structures};

impl Structures<'_> {
    /// Unfolds an element for a row of a differential, which is about what `steps` lead to.
    pub(super) fn unfold_for(&self, element: &mut Element, steps: &[Step]) {
        let is_plain = element.unfolded_as.as_ref().is_some_and(|unfolded| unfolded.profile.is_none());
        let gives_way = is_plain && element.sole_profile().is_some() && !element.has_changed_children();
        let earlier = if gives_way { element.children.clone() } else { Vec::new() };
        self.unfold(element);
        self.keep_declarations(&earlier, element);
        self.adopt_slices(element, steps);
    }

    /// Discriminators and a binding that only offers codes are no rules, but a later row may make rules of them.
    fn keep_declarations(&self, earlier: &[Element], element: &mut Element) {
        fn declares(element: &Element) -> bool {
            element.slicing.is_some()
                || element.rules.merged_binding().is_some()
                || element.children.iter().any(declares)
        }
        for before in earlier.iter().filter(|before| declares(before)) {
            self.unfold(element);
            let Some(child) = element.child_mut(before.name()) else { continue };
            child.slicing = child.slicing.take().or(before.slicing.clone());
            child.rules.add_all(&before.rules);
            self.keep_declarations(&before.children, child);
        }
    }

    /// Copies the slices on the way that the element lacks and its type's profile has, as a row may only name one.
    fn adopt_slices(&self, element: &mut Element, steps: &[Step]) {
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
