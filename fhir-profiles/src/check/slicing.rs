//! Sliced elements. An item is assigned to its slice first and checked afterwards, so a broken one cannot hide.

use super::Checker;
use super::matcher::{Condition, Verdict};
use super::profile::Place;
use crate::Issue;
use crate::error::count_message;
use crate::primitive::scalar_text;
use crate::reflect::names::NameIndex;
use crate::reflect::plan::FieldPlan;
use crate::reflect::{Items, Node, Plan, Slicing, Table, UNBOUNDED};
use crate::rest::Placement;

/// The slices of an element, or the reslices of a slice.
pub(crate) struct Group {
    slicing: &'static Slicing,
    members: Vec<Member>,
    /// The field for items of no slice.
    pub others: Option<usize>,
    /// All fields of the group, in the order in which a built value writes them.
    pub fields: Vec<usize>,
    /// Where one child's text tells the slices apart, as `url` and `name` do: that child, and the member by text.
    by_key: Option<(&'static str, NameIndex<usize>)>,
}

struct Member {
    name: &'static str,
    min: usize,
    max: usize,
    conditions: Vec<Condition>,
    takes: Takes,
}

enum Takes {
    Field(usize),
    Reslices(Group),
}

const OPEN: Slicing = Slicing {
    element: "",
    slice: "",
    tests: &[],
    min: 0,
    max: UNBOUNDED,
    closed: false,
    ordered: false,
    open_at_end: false,
};

impl Group {
    pub fn new(table: &'static Table, fields: &[FieldPlan], element: usize, name: &str) -> Self {
        Self::below("", table, fields, element, name)
    }

    fn below(slice: &str, table: &'static Table, fields: &[FieldPlan], element: usize, name: &str) -> Self {
        let slicing_of = |slice: &str| table.slicings.iter().find(|s| s.element == name && s.slice == slice);
        let (mut members, mut others) = (Vec::<Member>::new(), None);
        for (index, plan) in fields.iter().enumerate().filter(|(_, plan)| plan.element == element) {
            let (field, own) = (plan.field, plan.field.detail.slice);
            if own == slice {
                others = Some(index);
                continue;
            }
            let Some(member) = member_name(slice, own) else { continue };
            if members.iter().any(|known| known.name == member) {
                continue;
            }
            members.push(match slicing_of(member) {
                Some(slicing) => Member {
                    name: member,
                    min: slicing.min,
                    max: slicing.max,
                    conditions: Condition::all(slicing.tests, None),
                    takes: Takes::Reslices(Self::below(member, table, fields, element, name)),
                },
                None => Member {
                    name: own,
                    min: field.min,
                    max: field.max,
                    conditions: Condition::all(field.detail.tests, Some(plan)),
                    takes: Takes::Field(index),
                },
            });
        }
        // A slice that must be empty has no field.
        for slicing in table.slicings.iter().filter(|s| s.element == name && s.max == 0) {
            if member_name(slice, slicing.slice) == Some(slicing.slice) {
                let takes = Takes::Reslices(Self::below(slicing.slice, table, fields, element, name));
                members.push(Member {
                    name: slicing.slice,
                    min: 0,
                    max: 0,
                    conditions: Condition::all(slicing.tests, None),
                    takes,
                });
            }
        }
        let of_members = members.iter().flat_map(|member| match &member.takes {
            Takes::Field(field) => std::slice::from_ref(field),
            Takes::Reslices(group) => &group.fields,
        });
        let fields = of_members.copied().chain(others).collect();
        Self { slicing: slicing_of(slice).unwrap_or(&OPEN), by_key: key_index(&members), members, others, fields }
    }

    /// Whether writing field after field gives this order, so that it need not be kept.
    pub fn is_usual_order(&self, order: &[Placement]) -> bool {
        let mut later = &self.fields[..];
        order.iter().all(|placement| {
            let found = later.iter().position(|&field| *placement == Placement::Field(field as u32));
            found.map(|position| later = &later[position..]).is_some()
        })
    }
}

/// The slice directly below `parent` that `slice` is, or is a reslice of.
pub(crate) fn member_name(parent: &str, slice: &'static str) -> Option<&'static str> {
    let below = if parent.is_empty() { slice } else { slice.strip_prefix(parent)?.strip_prefix('/')? };
    let end = slice.len() - below.len() + below.find('/').unwrap_or(below.len());
    (!below.is_empty()).then(|| &slice[..end])
}

fn key_index(members: &[Member]) -> Option<(&'static str, NameIndex<usize>)> {
    let key_of = |member: &Member| if let [only] = &member.conditions[..] { only.as_key() } else { None };
    let keys = members.iter().map(key_of).collect::<Option<Vec<_>>>()?;
    let (child, _) = *keys.first()?;
    let is_distinct = |(index, key): (usize, &(&str, &str))| key.0 == child && !keys[..index].contains(key);
    let by_text = keys.iter().enumerate().map(|(index, (_, text))| ((*text).to_owned(), index));
    keys.iter().enumerate().all(is_distinct).then(|| (child, NameIndex::new(by_text.collect())))
}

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
        let issues = self.issues.len();
        self.assign(plan, group, &mut items, place);
        // A missing slice says more than a total that is too low.
        let min = if self.issues.len() > issues { 0 } else { group.slicing.min };
        self.count(place, min, group.slicing.max, found);
        if self.placing {
            self.placements.extend(items.iter().map(|pending| pending.placement));
        }
        for Pending { item, position, placement, .. } in items {
            if let Placement::Field(field) = placement {
                self.field_item(&plan.fields[field as usize], item, position, place);
            }
        }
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
                self.error(&place.path_of(pending.position, pending.item), "slicing", message, pending.item);
            }
            latest = latest.max(pending.member.unwrap_or(0));
            past_slices |= verdict == Verdict::No;
            self.settle(plan, group, pending, place);
        }
        for (index, (member, tally)) in group.members.iter().zip(tallies).enumerate() {
            if tally.sure + tally.maybe < member.min || tally.sure > member.max {
                let message = format!("slice `{}`: {}", member.name, count_message(member.min, member.max, tally.sure));
                self.report(Issue::error(place.spelled(), format!("slice:{}", member.name), message));
            } else if self.mode.warnings && tally.sure < member.min {
                let message =
                    format!("slice `{}` is required, and what would tell its items is not at hand", member.name);
                self.report(Issue::error(place.spelled(), "unchecked", message).warning());
            }
            // Reslices cannot be counted while items that may be theirs are undecided.
            if let (Takes::Reslices(reslices), true) = (&member.takes, tally.sure > 0 || tally.maybe == 0) {
                let mut own: Vec<_> = items.iter().filter(|pending| pending.member == Some(index)).copied().collect();
                self.assign(plan, reslices, &mut own, place);
                let places = items.iter_mut().filter(|pending| pending.member == Some(index));
                places.zip(own).for_each(|(pending, placed)| pending.placement = placed.placement);
            }
        }
    }

    /// Gives an item its field. The rules of the unsliced element hold for the items of slices too.
    fn settle(&mut self, plan: &'static Plan, group: &Group, pending: &mut Pending<'a>, place: &Place<'a, '_>) {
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
        let member_for = |key: Node<'a>, index: &NameIndex<usize>| index.get(&*scalar_text(key.scalar()?));
        match group.by_key.as_ref().and_then(|(child, index)| Some((pending.item.only_child(child)?, index))) {
            Some((key, index)) => pending.member = key.and_then(|key| member_for(key, index)),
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
        for (index, member) in group.members.iter().enumerate() {
            let field = if let Takes::Field(field) = member.takes { Some(&plan.fields[field]) } else { None };
            let is_past_its_position =
                tallies[index].sure >= member.max && member.conditions.iter().any(Condition::is_position);
            let mut verdict = Verdict::from(!is_past_its_position);
            for condition in &member.conditions {
                if verdict != Verdict::No {
                    verdict = verdict.min(self.meets(condition, field, pending.item, place));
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
        match undecided[..] {
            // A closed slicing leaves the item no other place.
            [only] if group.slicing.closed && pending.member.is_none() && is_untold(only) => {
                pending.member = Some(only)
            }
            _ => undecided.into_iter().for_each(|index| tallies[index].maybe += 1),
        }
        best
    }

    /// Reports an item that two slices take.
    fn overlap(&mut self, [earlier, later]: [&Member; 2], pending: &Pending<'a>, place: &Place<'a, '_>) {
        let conditions = || earlier.conditions.iter().chain(&later.conditions);
        let (path, item) = (place.path_of(pending.position, pending.item), pending.item);
        let both = || format!("both `{}` and `{}`", earlier.name, later.name);
        if conditions().all(Condition::is_decisive) {
            self.error(&path, "slicing", format!("this item belongs to {}", both()), item);
        } else if self.mode.warnings && !conditions().any(Condition::is_position) {
            let message =
                format!("this item conforms to {} as far as can be checked; HL7's validator refuses that", both());
            self.report(Issue::error(path.spelled(), "slicing", message).warning());
        }
    }
}
