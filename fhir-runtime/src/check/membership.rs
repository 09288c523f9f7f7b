//! Which slice a profile puts an item into, for FHIRPath's `slice()`.

use std::collections::HashMap;

use super::references::Scope;
use super::run::Run;
use super::{Checker, Mode};
use crate::issue::{Collector, Path, Policy};
use crate::table::{Node, Shape};

/// By the identity of each item of a sliced element.
#[derive(Default)]
pub(super) struct Memberships(HashMap<usize, Membership>);

#[derive(Default)]
struct Membership {
    /// Its slice, and the reslices of that which it is in.
    slices: Vec<&'static str>,
    is_undecided: bool,
}

impl Memberships {
    pub fn add(&mut self, item: Node<'_>, slice: Option<&'static str>, is_undecided: bool) {
        let membership = self.0.entry(item.identity()).or_default();
        membership.slices.extend(slice);
        membership.is_undecided |= is_undecided;
    }

    /// `None` if the profile does not slice the item's element, or cannot tell.
    fn has(&self, item: Node<'_>, slice: &str) -> Option<bool> {
        let membership = self.0.get(&item.identity())?;
        let is_in = membership.slices.contains(&slice);
        (is_in || !membership.is_undecided).then_some(is_in)
    }
}

/// `root` is the value of the profile's type that holds the item. `slice` is a slice's name, or its id.
pub(super) fn is_in_slice<'a>(
    run: &Run<'a>,
    root: Node<'a>,
    profile: &'static Shape,
    scope: &Scope<'a>,
    item: Node<'a>,
    slice: &str,
) -> Option<bool> {
    let key = (root.identity(), std::ptr::from_ref(profile).addr());
    if !run.memberships.borrow().contains_key(&key) {
        // The invariant that asks is one of the profile's, so this walk goes without them.
        let mut walk = Checker::new(run, Mode::parsed(false), Collector::new(Policy::STRICT));
        walk.memberships = Some(Memberships::default());
        walk.against(root, profile, scope, &Path::root(""));
        run.memberships.borrow_mut().insert(key, walk.memberships?);
    }
    run.memberships.borrow()[&key].has(item, slice.rsplit(':').next().unwrap_or(slice))
}
