//! Slices that one child's text tells apart, in any order: nearly all of extensions and parameters.

use super::layout::Element;
use super::plan::FieldPlan;
use super::slices::{Group, KeyIndex, Takes};
use super::{Kind, Layout, Mask, Shape, UNBOUNDED};

/// What it takes to assign and count the items of such slices without a list.
pub(crate) struct Keyed {
    /// That of the items.
    pub layout: &'static Layout,
    /// The index of the child in an item.
    pub key: usize,
    /// By member of the group.
    pub members: Box<[KeyedMember]>,
    /// The members that need an item, as bits.
    pub required: u128,
    /// By field of the profile: its type, if that fixes the same key and the field has no other rule.
    pub fixing: Box<[Option<&'static Shape>]>,
}

pub(crate) struct KeyedMember {
    pub key: &'static str,
    pub field: usize,
    /// Its own, as in `required`.
    pub bit: u128,
    pub repeats: bool,
}

impl Keyed {
    pub fn new(group: &Group, plans: &[FieldPlan], element: &Element) -> Option<Self> {
        let KeyIndex { path, members: by_key } = group.by_key.as_ref()?;
        let [child] = path[..] else { return None };
        let Kind::Object(item) = element.types.variants[0].kind else { return None };
        let layout = item.layout();
        let key = layout.index_of(child).filter(|&key| key < Mask::LAST && !layout.elements[key].is_list)?;
        let has_no_rules = |others: usize| plans[others].same_type && plans[others].checks.is_empty();
        if item.is_profile()
            || element.is_choice
            || element.takes_resources
            || group.slicing.ordered
            || group.slicing.open_at_end
            || group.members.len() > u128::BITS as usize
            || !group.others.is_none_or(has_no_rules)
        {
            return None;
        }
        let (mut members, mut required, mut fixing) = (Vec::new(), 0, vec![None; plans.len()]);
        for (index, member) in group.members.iter().enumerate() {
            let (&Takes::Field(field), 0 | 1, 1..) = (&member.takes, member.min, member.max) else { return None };
            let key = member.conditions[0].as_key().filter(|(_, text)| by_key.get(text) == Some(index))?;
            members.push(KeyedMember { key: key.1, field, bit: 1 << index, repeats: member.max == UNBOUNDED });
            required |= u128::from(member.min == 1) << index;
            fixing[field] = type_that_fixes(key, &plans[field], layout);
        }
        Some(Self { layout, key, members: members.into(), required, fixing: fixing.into() })
    }
}

fn type_that_fixes((child, text): (&str, &str), plan: &FieldPlan, item: &Layout) -> Option<&'static Shape> {
    let [only] = plan.types.variants[..] else { return None };
    let Kind::Object(shape) = only.kind else { return None };
    let fixed = shape.table.fixed.iter().rfind(|fixed| fixed.key == child)?;
    (fixed.value == text && plan.checks.is_empty() && std::ptr::eq(shape.layout(), item)).then_some(shape)
}
