//! A fast path through slices that one key tells apart. It takes only lists whose slicing has no issue.

use fhir_rules::FastPath;

use super::Checker;
use super::profile::Place;
use crate::table::keyed::{Keyed, KeyedMember};
use crate::table::rest::Placement;
use crate::table::slices::Group;
use crate::table::{Mask, Node, Object, Plan, Slot, UNBOUNDED};

impl<'a> Checker<'a, '_> {
    /// Assigns the items of a holder of a base type, and checks each against its slice. False if it has done nothing.
    #[inline(never)]
    pub(super) fn sliced_by_key(
        &mut self,
        plan: &'static Plan,
        group: &'static Group,
        items: &'a dyn Slot,
        place: &Place<'a, '_>,
    ) -> bool {
        let (Some(keyed), None, true) = (&group.keyed, &self.memberships, FastPath::KeyedSlices.is_on()) else {
            return false;
        };
        if self.mode.irregular.has(keyed.layout) {
            return false;
        }
        let (start, count) = (self.placements.len(), items.count());
        let Some(met) = assign(group, keyed, items, count, &mut self.placements) else {
            self.placements.truncate(start);
            return false;
        };
        for position in (0..count).filter(|&position| position >= Mask::LAST || !met.has(position)) {
            let Placement::Field(field) = self.placements[start + position] else { continue };
            match (keyed.fixing[field as usize], items.item(position)) {
                (Some(shape), item @ Node::Object(object)) => {
                    let path = place.path_of(position, item);
                    self.profile_except(Mask::only(keyed.key), object, shape, place.scope, &path);
                }
                (_, item) => self.field_item(&plan.fields[field as usize], item, position, place),
            }
        }
        if !self.placing {
            self.placements.truncate(start);
        }
        true
    }
}

/// Gives the positions of items that need no further check, or `None` for anything that may be an issue.
#[inline(always)]
fn assign(
    group: &Group,
    keyed: &Keyed,
    items: &dyn Slot,
    count: usize,
    placements: &mut Vec<Placement>,
) -> Option<Mask> {
    let (by_key, mut filled, mut met, mut next) = (&group.by_key.as_ref()?.members, 0u128, Mask::NONE, 0);
    placements.reserve(count);
    for position in 0..count {
        let Node::Object(item) = items.item(position) else { return None };
        let present = Some(item.data.present()).filter(|present| present.has(keyed.key))?;
        let key = item.data.slot(keyed.key).item(0).text()?;
        // Items mostly come in the order of their slices.
        let is_next = keyed.members.get(next).is_some_and(|member| member.key == key);
        let field = match if is_next { Some(next) } else { by_key.get(key) } {
            Some(index) => {
                let KeyedMember { field, bit, repeats, .. } = keyed.members[index];
                if filled & bit != 0 && !repeats {
                    return None;
                }
                (filled, next) = (filled | bit, index + 1);
                if keyed.fixing[field].is_some_and(|shape| is_bare(item.data, present, shape.plan())) {
                    met = met.or(Mask::only(position));
                }
                Some(field)
            }
            None if group.slicing.closed => return None,
            None => group.others,
        };
        placements.push(field.map_or(Placement::Kept, |field| Placement::Field(field as u32)));
    }
    let bounds = group.slicing.min..=group.slicing.max.unwrap_or(UNBOUNDED);
    (keyed.required & !filled == 0 && bounds.contains(&count)).then_some(met)
}

/// Whether an item whose key is the one that `plan` fixes has only a primitive beside it, and one that needs no check.
#[inline(always)]
fn is_bare(item: &dyn Object, present: Mask, plan: &Plan) -> bool {
    plan.bare.is_some_and(|bare| {
        FastPath::BareItems.is_on()
            && present == bare.elements
            && plan.fields[bare.field].takes_freely(item.slot(bare.value).item(0))
    })
}
