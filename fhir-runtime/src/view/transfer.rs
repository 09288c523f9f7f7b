//! Moves a checked value of a base type into a profile's fields.

use std::slice::Iter;

use fhir_rules::FastPath;

use super::copy::{copy, copy_item, variant_for};
use super::equal::elements_equal;
use crate::table::layout::Variant;
use crate::table::plan::{FieldPlan, Source};
use crate::table::rest::{Order, Placement, Rest};
use crate::table::slices::Group;
use crate::table::{Irregular, Kind, Mask, Node, NodeMut, Obj, ObjMut, Object, Plan, Slot};

/// `placements` says where each sliced item goes, in the order in which the check met them.
pub(crate) fn into_profile(source: ObjMut<'_>, target: ObjMut<'_>, placements: &[Placement]) {
    move_checked(source, target, placements, Irregular::ALL);
}

/// The same, where only primitives in objects of the `irregular` types have an id, extensions or anything unread.
pub(crate) fn move_checked(source: ObjMut<'_>, target: ObjMut<'_>, placements: &[Placement], irregular: Irregular) {
    let moved = move_object(source, target, &mut Transfer { placements: placements.iter(), conforms: true, irregular });
    moved.expect("the check has found each item to be of its field's type");
}

/// The same for a value that breaks rules. `None` if an item is not of its field's type. It may lose or gain
/// content in other ways, so the caller compares the result.
pub(crate) fn try_into_profile(source: ObjMut<'_>, target: ObjMut<'_>, placements: &[Placement]) -> Option<()> {
    move_object(
        source,
        target,
        &mut Transfer { placements: placements.iter(), conforms: false, irregular: Irregular::ALL },
    )
}

struct Transfer<'p> {
    placements: Iter<'p, Placement>,
    /// The check found no error, so the fixed values are as the profile has them.
    conforms: bool,
    irregular: Irregular,
}

/// What the fields of one profile do not hold.
struct Leftovers {
    kept: Option<Box<dyn Object>>,
    orders: Vec<Order>,
}

#[inline(always)]
fn move_object(source: ObjMut<'_>, target: ObjMut<'_>, transfer: &mut Transfer<'_>) -> Option<()> {
    let (plan, present) = (target.shape.plan(), source.data.present());
    if let Some(bare) = plan.bare.filter(|bare| FastPath::BareItems.is_on() && present == bare.elements)
        && !transfer.irregular.has(source.shape.layout())
        && plan.fields[bare.field].types.variants.len() == 1
        && let Node::Leaf(leaf) = source.data.slot(bare.value).item(0)
        && let Some(value) = leaf.parts().value
        && let NodeMut::Leaf(leaf) = target.data.slot_mut(bare.field).add(0)
    {
        leaf.set(value);
        return Some(());
    }
    move_elements(source, present, target, transfer)
}

#[inline(never)]
fn move_elements(
    mut source: ObjMut<'_>,
    present: Mask,
    mut target: ObjMut<'_>,
    transfer: &mut Transfer<'_>,
) -> Option<()> {
    let (plan, is_regular) = (target.shape.plan(), !transfer.irregular.has(source.shape.layout()));
    let kept = if !transfer.conforms {
        keep_departures(&mut source, plan)
    } else if has_only_fixed_values(source.view(), present.and(plan.unmapped), plan, is_regular) {
        None
    } else {
        keep_unmapped(&mut source, plan)
    };
    let mut leftovers = kept.map(|kept| Leftovers { kept: Some(kept), orders: Vec::new() });
    for element in present.without(plan.fixed_primitives).iter(plan.sources.len()) {
        match &plan.sources[element] {
            Source::Field(field) => {
                let (from, to) = (source.data.slot_mut(element), target.data.slot_mut(*field));
                let field = &plan.fields[*field];
                if !(field.same_type && to.take_from(from)) {
                    let is_single = is_regular && field.field.max == 1 && element < Mask::LAST;
                    let count = if is_single { 1 } else { from.count() };
                    for index in 0..count {
                        move_item(from, index, to, field, is_regular, transfer)?;
                    }
                    if count > 1 {
                        to.trim();
                    }
                }
            }
            Source::Sliced(group) => move_slices(&mut source, element, group, &mut target, &mut leftovers, transfer)?,
            _ => {}
        }
    }
    if let Some(Leftovers { kept, orders }) = leftovers {
        target.data.set_rest(Rest::new(kept, orders));
    }
    Some(())
}

#[inline(never)]
fn move_slices(
    source: &mut ObjMut<'_>,
    element: usize,
    group: &Group,
    target: &mut ObjMut<'_>,
    leftovers: &mut Option<Leftovers>,
    transfer: &mut Transfer<'_>,
) -> Option<()> {
    let (plan, from) = (target.shape.plan(), source.data.slot_mut(element));
    let is_regular = !transfer.irregular.has(source.shape.layout());
    let none_yet = || Leftovers { kept: None, orders: Vec::new() };
    let (order, later) = transfer.placements.as_slice().split_at_checked(from.count())?;
    transfer.placements = later.iter();
    for (index, placement) in order.iter().enumerate() {
        if let Placement::Field(field) = *placement {
            let field = field as usize;
            move_item(from, index, target.data.slot_mut(field), &plan.fields[field], is_regular, transfer)?;
        } else {
            let kept = &mut leftovers.get_or_insert_with(none_yet).kept;
            let data = &mut **kept.get_or_insert_with(|| super::rest::template_copy(target.shape));
            copy_item(from.item(index), &mut ObjMut { data, shape: source.shape }, element);
        }
    }
    if !group.is_usual_order(order) {
        leftovers.get_or_insert_with(none_yet).orders.push(Order { element, placements: order.into() });
    }
    Some(())
}

/// Takes out the elements that no field holds, if they are not the fixed values or if something is unread. The writer
/// looks for the latter only in a profile that has kept something.
#[cold]
fn keep_departures(source: &mut ObjMut<'_>, plan: &Plan) -> Option<Box<dyn Object>> {
    let template = Obj { data: &*plan.template, shape: source.shape };
    let is_usual = elements_equal(source.view(), template, plan.unmapped) && source.view().unread().is_none();
    (!is_usual).then(|| take_unmapped(source, plan))
}

/// The check has compared the values of fixed primitives, so only an id or extensions can set them apart.
#[inline]
fn has_only_fixed_values(source: Obj<'_>, unmapped: Mask, plan: &Plan, is_regular: bool) -> bool {
    let is_bare = |slot: &dyn Slot| slot.item(0).object().is_none();
    plan.fixed_primitives.includes(unmapped)
        && (is_regular || unmapped.iter(plan.sources.len()).all(|element| is_bare(source.data.slot(element))))
}

/// Takes out the elements that no field holds, unless they are just the fixed values.
#[inline(never)]
fn keep_unmapped(source: &mut ObjMut<'_>, plan: &Plan) -> Option<Box<dyn Object>> {
    let unmapped = source.data.present().and(plan.unmapped);
    let template = Obj { data: &*plan.template, shape: source.shape };
    (!elements_equal(source.view(), template, unmapped)).then(|| take_unmapped(source, plan))
}

fn take_unmapped(source: &mut ObjMut<'_>, plan: &Plan) -> Box<dyn Object> {
    let beyond_mask_is_mapped = |element: usize| matches!(plan.sources[element], Source::Field(_) | Source::Sliced(_));
    let (unmapped, mut kept) = (source.data.present().and(plan.unmapped), (source.shape.table.new)());
    for element in unmapped.iter(plan.sources.len()).filter(|element| !beyond_mask_is_mapped(*element)) {
        kept.slot_mut(element).take_from(source.data.slot_mut(element));
    }
    kept
}

/// `is_regular` is about the object that has the item.
#[inline(always)]
fn move_item(
    from: &mut dyn Slot,
    index: usize,
    to: &mut dyn Slot,
    field: &FieldPlan,
    is_regular: bool,
    transfer: &mut Transfer<'_>,
) -> Option<()> {
    let target = match &field.types.variants[..] {
        // A required profile starts as a blank one. To replace that by another would cost as much as to fill it.
        [Variant { kind: Kind::Object(_), .. }]
            if transfer.conforms && (field.field.min, field.field.max) == (1, 1) && to.count() == 1 =>
        {
            to.item_mut(0)
        }
        [_] => to.add(0),
        _ => to.add(variant_for(from.item(index), &field.types)),
    };
    match (from.item_mut(index), target.carried_by(field.carrier)) {
        (NodeMut::Object(source), NodeMut::Object(target))
            if !transfer.conforms && !std::ptr::eq(source.shape.layout(), target.shape.layout()) =>
        {
            return None;
        }
        (NodeMut::Object(source), NodeMut::Object(target)) if target.shape.is_profile() => {
            move_object(source, target, transfer)?;
        }
        (NodeMut::Object(source), NodeMut::Object(target)) => move_fields(source, target),
        (NodeMut::Leaf(source), NodeMut::Leaf(target)) if is_regular => {
            if let Some(value) = source.parts().value {
                target.set(value);
            }
        }
        (NodeMut::Leaf(source), target @ NodeMut::Leaf(_)) => copy(Node::Leaf(source), target),
        (NodeMut::Raw(source), NodeMut::Raw(target)) => std::mem::swap(source, target),
        _ => return None,
    }
    Some(())
}

/// Both are of one base type.
fn move_fields(source: ObjMut<'_>, target: ObjMut<'_>) {
    for field in source.data.present().iter(source.shape.table.fields.len()) {
        target.data.slot_mut(field).take_from(source.data.slot_mut(field));
    }
}
