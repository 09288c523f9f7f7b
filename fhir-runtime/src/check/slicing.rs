//! Sliced elements. An item is assigned to its slice first and checked afterwards, so a broken one cannot hide.

use fhir_rules::FastPath;

use super::Checker;
use super::causes::nearest;
use super::matcher::Verdict;
use super::profile::Place;
use super::thorough::Level;
use crate::issue::{Issue, IssueKind, count_message};
use crate::table::rest::Placement;
use crate::table::slices::{Condition, Group, KeyIndex, Member, Takes};
use crate::table::{Node, Plan, UNBOUNDED};
use crate::value::primitive::scalar_text;
use crate::view::Items;

/// An item on its way to a field.
#[derive(Clone, Copy)]
struct Pending<'a> {
    item: Node<'a>,
    position: usize,
    member: Option<usize>,
    placement: Placement,
}

/// How many items a slice has for sure, and how many more it may have.
#[derive(Clone, Copy, Default)]
struct Tally {
    sure: usize,
    maybe: usize,
}

/// The member that an item belongs to, if any. `None` if the item has several keys.
fn member_by_key(index: &KeyIndex, item: Node<'_>) -> Option<Option<usize>> {
    let mut key = item;
    for name in &index.path {
        let Some(child) = key.only_child(name)? else { return Some(None) };
        key = child;
    }
    Some(key.scalar().and_then(|value| index.members.get(&*scalar_text(value))))
}

impl<'a> Checker<'a, '_> {
    #[inline(never)]
    pub(super) fn sliced(
        &mut self,
        plan: &'static Plan,
        group: &'static Group,
        items: Items<'a>,
        place: &Place<'a, '_>,
    ) {
        let found = items.len();
        let pending = |(position, item)| Pending { item, position, member: None, placement: Placement::Kept };
        let mut items: Vec<Pending<'a>> = items.enumerate().map(pending).collect();
        let errors = self.issues.tally().errors;
        self.assign(plan, group, &mut items, place);
        // A missing slice says more than a total that is too low.
        let min = if self.issues.tally().errors > errors { 0 } else { group.slicing.min };
        self.count(place, min, group.slicing.max.unwrap_or(UNBOUNDED), found);
        if self.placing {
            self.placements.extend(items.iter().map(|pending| pending.placement));
        }
        for Pending { item, position, placement, .. } in items {
            if let Placement::Field(field) = placement {
                self.field_item(&plan.fields[field as usize], item, position, place);
            }
        }
    }

    /// The field of each item, with no check of the items themselves.
    pub(super) fn fields_of(
        &mut self,
        plan: &'static Plan,
        group: &'static Group,
        items: Items<'a>,
        place: &Place<'a, '_>,
    ) -> Vec<Placement> {
        let pending = |(position, item)| Pending { item, position, member: None, placement: Placement::Kept };
        let mut items: Vec<Pending<'a>> = items.enumerate().map(pending).collect();
        self.assign(plan, group, &mut items, place);
        items.iter().map(|pending| pending.placement).collect()
    }

    fn assign(&mut self, plan: &'static Plan, group: &'static Group, items: &mut [Pending<'a>], place: &Place<'a, '_>) {
        let mut tallies = vec![Tally::default(); group.members.len()];
        let (mut latest, mut past_slices) = (0, false);
        for pending in items.iter_mut() {
            let verdict = self.find_member(plan, group, pending, &mut tallies, place);
            let broken = match pending.member {
                Some(member) if group.slicing.ordered && member < latest => Some(format!(
                    "slice `{}` must come before `{}`",
                    group.members[member].name, group.members[latest].name
                )),
                Some(_) if group.slicing.open_at_end && past_slices => {
                    Some("items of no slice must come last".to_owned())
                }
                None if verdict == Verdict::No && group.slicing.closed => {
                    let names: Vec<_> = group.members.iter().map(|member| member.name).collect();
                    Some(format!("the slicing is closed, and this item is none of {}", names.join(", ")))
                }
                _ => None,
            };
            if let Some(message) = broken {
                self.misfit(message, plan, group, pending, place);
            }
            if verdict == Verdict::Unknown && self.mode.thorough == Level::Error {
                let path = place.path_of(pending.position, pending.item);
                self.report(Issue::unchecked(path.location(), "which slice this item belongs to cannot be told"));
            }
            if let Some(memberships) = &mut self.memberships {
                let slice = pending.member.map(|member| group.members[member].name);
                memberships.add(pending.item, slice, verdict == Verdict::Unknown);
            }
            latest = latest.max(pending.member.unwrap_or(0));
            past_slices |= verdict == Verdict::No;
            self.place_in_field(plan, group, pending, place);
        }
        for (index, (member, tally)) in group.members.iter().zip(tallies).enumerate() {
            if tally.sure + tally.maybe < member.min || tally.sure > member.max {
                let message = format!("slice `{}`: {}", member.name, count_message(member.min, member.max, tally.sure));
                let candidates = items.iter().filter(|pending| pending.member.is_none() && tally.sure < member.min);
                let causes =
                    nearest(candidates.map(|it| self.causes_in_slice(plan, member, it.item, it.position, place)));
                self.report(
                    Issue::error(place.location(), IssueKind::Slice, message)
                        .named(format!("slice:{}", member.name))
                        .caused_by(causes),
                );
            } else if self.mode.warnings && tally.sure < member.min {
                let message = format!("slice `{}` is required, and its discriminator cannot be evaluated", member.name);
                self.report(Issue::unchecked(place.location(), message));
            }
            // Reslices cannot be counted while items that may be theirs are undecided.
            if let (Takes::Reslices(reslices), true) = (&member.takes, tally.sure > 0 || tally.maybe == 0) {
                let mut in_slice: Vec<_> =
                    items.iter().filter(|pending| pending.member == Some(index)).copied().collect();
                self.assign(plan, reslices, &mut in_slice, place);
                let places = items.iter_mut().filter(|pending| pending.member == Some(index));
                places.zip(in_slice).for_each(|(pending, placed)| pending.placement = placed.placement);
            }
        }
    }

    /// Reports an item that is out of order, or in no slice of a closed slicing.
    #[cold]
    fn misfit(
        &mut self,
        message: String,
        plan: &'static Plan,
        group: &Group,
        pending: &Pending<'a>,
        place: &Place<'a, '_>,
    ) {
        let Pending { item, position, .. } = *pending;
        let candidates = group.members.iter().filter(|_| pending.member.is_none());
        let causes = nearest(candidates.map(|member| self.causes_in_slice(plan, member, item, position, place)));
        let issue =
            Issue::error(place.path_of(position, item).location(), IssueKind::Slicing, message).caused_by(causes);
        self.report(if let Some(value) = item.scalar() { issue.about(scalar_text(value)) } else { issue });
    }

    /// Gives an item its field. The rules of the unsliced element hold for the items of slices too.
    fn place_in_field(&mut self, plan: &'static Plan, group: &Group, pending: &mut Pending<'a>, place: &Place<'a, '_>) {
        let field = match pending.member.map(|member| &group.members[member].takes) {
            Some(Takes::Field(field)) => Some(*field),
            Some(Takes::Reslices(_)) => None,
            None => group.others,
        };
        pending.placement = field.map_or(Placement::Kept, |field| Placement::Field(field as u32));
        let unsliced = group.others.map(|others| &plan.fields[others]);
        if let Some(unsliced) = unsliced.filter(|u| pending.member.is_some() && !(u.same_type && u.checks.is_empty())) {
            self.aside(|this| this.field_item(unsliced, pending.item, pending.position, place));
        }
    }

    fn find_member(
        &mut self,
        plan: &'static Plan,
        group: &Group,
        pending: &mut Pending<'a>,
        tallies: &mut [Tally],
        place: &Place<'a, '_>,
    ) -> Verdict {
        let mut best = Verdict::No;
        pending.member = None;
        let by_key = group.by_key.as_ref().filter(|_| FastPath::SliceIndex.is_on());
        match by_key.and_then(|index| member_by_key(index, pending.item)) {
            Some(member) => pending.member = member,
            None => best = self.try_each_member(plan, group, pending, tallies, place),
        }
        let Some(member) = pending.member else { return best };
        tallies[member].sure += 1;
        Verdict::Yes
    }

    #[inline(never)]
    fn try_each_member(
        &mut self,
        plan: &'static Plan,
        group: &Group,
        pending: &mut Pending<'a>,
        tallies: &mut [Tally],
        place: &Place<'a, '_>,
    ) -> Verdict {
        let (mut best, mut undecided) = (Verdict::No, Vec::new());
        for (index, member) in group.members.iter().enumerate().filter(|(index, _)| group.default != Some(*index)) {
            let field = if let Takes::Field(field) = member.takes { Some(&plan.fields[field]) } else { None };
            let is_past_its_position =
                tallies[index].sure >= member.max && member.conditions.iter().any(Condition::is_position);
            let mut verdict = Verdict::from(!is_past_its_position);
            for condition in &member.conditions {
                if verdict != Verdict::No {
                    verdict = verdict.min(self.meets(condition, field, pending.item, pending.position, place));
                }
            }
            best = best.max(verdict);
            match (verdict, pending.member) {
                (Verdict::No, _) => {}
                (Verdict::Unknown, _) => undecided.push(index),
                (Verdict::Yes, None) => pending.member = Some(index),
                (Verdict::Yes, Some(first)) => {
                    let earlier = &group.members[first];
                    self.overlap([earlier, member], pending, place);
                    if tallies[first].sure >= earlier.max
                        || (tallies[first].sure >= earlier.min && tallies[index].sure < member.min)
                    {
                        // The earlier slice is full, or has enough while this one lacks items.
                        pending.member = Some(index);
                    }
                }
            }
        }
        let is_untold = |only: usize| group.members[only].conditions.iter().any(Condition::is_unknown);
        if best == Verdict::No && self.mode.warnings {
            self.near_misses(plan, group, pending, place);
        }
        match (group.default, best) {
            (Some(default), Verdict::No) => pending.member = Some(default),
            (Some(default), Verdict::Unknown) => undecided.push(default),
            _ => {}
        }
        match undecided[..] {
            // A closed slicing leaves the item no other place.
            [only] if group.slicing.closed && pending.member.is_none() && is_untold(only) => {
                pending.member = Some(only)
            }
            _ => undecided.into_iter().for_each(|index| tallies[index].maybe += 1),
        }
        best
    }

    /// Warns of a resource that is in no slice, though it has the type of a slice's profile.
    #[cold]
    fn near_misses(&mut self, plan: &'static Plan, group: &Group, pending: &Pending<'a>, place: &Place<'a, '_>) {
        let is_near = |member: &&Member| {
            let (by_profile, others): (Vec<_>, Vec<_>) = member.conditions.iter().partition(|it| it.is_by_profile());
            by_profile.iter().any(|condition| self.has_type_of_profile(condition, pending.item, place))
                && others
                    .iter()
                    .all(|condition| self.meets(condition, None, pending.item, pending.position, place) == Verdict::Yes)
        };
        let names: Vec<&str> = group.members.iter().filter(is_near).map(|member| member.name).collect();
        if !names.is_empty() && !group.slicing.closed {
            let message = format!("this has the type of the slice `{}`, and fails its profile", names.join("` and `"));
            let path = place.path_of(pending.position, pending.item);
            let near = group.members.iter().filter(|member| names.contains(&member.name));
            let causes = nearest(near.map(|it| self.causes_in_slice(plan, it, pending.item, pending.position, place)));
            self.report(Issue::error(path.location(), IssueKind::Slicing, message).caused_by(causes).warning());
        }
    }

    /// Reports an item that two slices take.
    fn overlap(&mut self, [earlier, later]: [&Member; 2], pending: &Pending<'a>, place: &Place<'a, '_>) {
        let conditions = || earlier.conditions.iter().chain(&later.conditions);
        let (path, item) = (place.path_of(pending.position, pending.item), pending.item);
        let both = || format!("both `{}` and `{}`", earlier.name, later.name);
        if conditions().all(Condition::is_decisive) {
            self.error(&path, IssueKind::Slicing, format!("this item belongs to {}", both()), item);
        } else if self.mode.warnings && !conditions().any(Condition::is_position) {
            let message =
                format!("this item conforms to {} as far as can be checked; HL7's validator refuses that", both());
            self.report(Issue::error(path.location(), IssueKind::Slicing, message).warning());
        }
    }
}
