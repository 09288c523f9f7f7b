//! Works out a profile's plan, which takes a value of its base type to hold the fixed elements.

use super::defaults;
use crate::table::checks::Checks;
use crate::table::keyed::Keyed;
use crate::table::plan::{Bare, FieldPlan, Misplaced, Source, known};
use crate::table::slices::Group;
use crate::table::{Layout, Literal, Mask, Node, Obj, ObjMut, Plan, Shape};

impl Shape {
    #[inline]
    pub(crate) fn plan(&'static self) -> &'static Plan {
        self.plan.get_or_init(|| Plan::new(self))
    }
}

impl Plan {
    fn new(shape: &'static Shape) -> Self {
        let (table, layout) = (&shape.table, shape.layout());
        let fields: Vec<FieldPlan> = table.fields.iter().map(|field| FieldPlan::new(field, shape)).collect();
        let mut sources: Vec<Source> = layout.elements.iter().map(|_| Source::Unmentioned).collect();
        for (index, plan) in fields.iter().enumerate() {
            let name = layout.elements[plan.element].name;
            let sliced = !plan.field.detail.slice.is_empty() || table.slicings.iter().any(|s| s.element == name);
            match &sources[plan.element] {
                Source::Sliced(_) => {}
                _ if sliced => {
                    let mut group = Group::new(table, &fields, plan.element, name);
                    group.keyed = Keyed::new(&group, &fields, &layout.elements[plan.element]).map(Box::new);
                    sources[plan.element] = Source::Sliced(group);
                }
                _ => sources[plan.element] = Source::Field(index),
            }
        }
        for name in table.absent {
            sources[known(layout.index_of(name))] = Source::Absent;
        }
        let mut template = (layout.shape.table.new)();
        for fixed in table.fixed {
            let (key, value) = (known(layout.key(fixed.key)), Literal::new(fixed.value));
            defaults::merge(&value, template.slot_mut(key.element).add(key.variant));
            let type_name = layout.elements[key.element].types.variants[key.variant].type_name;
            sources[key.element] = Source::Fixed { value, type_name, exact: fixed.exact };
        }
        let is_constrained = |&element: &usize| match &sources[element] {
            Source::Field(field) => fields[*field].narrows(&layout.elements[element]),
            Source::Unmentioned => false,
            _ => true,
        };
        let is_unmapped = |&element: &usize| !matches!(sources[element], Source::Field(_) | Source::Sliced(_));
        let is_expected = |&element: &usize| match &sources[element] {
            Source::Field(field) => fields[*field].field.min > 0,
            Source::Sliced(group) => group.needs_items(),
            source => !matches!(source, Source::Absent),
        };
        let is_fixed = |&element: &usize| matches!(sources[element], Source::Fixed { .. });
        let fixed = Obj { data: &*template, shape: layout.shape };
        let is_primitive =
            |&element: &usize| element < Mask::LAST && matches!(fixed.items(element).next(), Some(Node::Leaf(_)));
        let elements = || 0..sources.len();
        let mut plan = Self {
            constrained: Mask::of(elements().filter(is_constrained)),
            expected: Mask::of(elements().filter(is_constrained).filter(is_expected)),
            fixed_primitives: Mask::of(elements().filter(is_fixed).filter(is_primitive)),
            unmapped: Mask::of(elements().filter(is_unmapped)),
            in_template: template.present(),
            checks: Checks::on_object(table.rules, layout),
            misplaced: misplaced(layout, &sources),
            fields,
            sources,
            template,
            bare: None,
        };
        plan.bare = plan.bare(layout);
        plan
    }

    fn bare(&self, layout: &Layout) -> Option<Bare> {
        let value = layout.index_of("value").filter(|&value| value < Mask::LAST && !layout.elements[value].is_list)?;
        let Source::Field(field) = self.sources[value] else { return None };
        let elements = self.fixed_primitives.or(Mask::only(value));
        let is_enough = self.fixed_primitives.0.is_power_of_two()
            && elements.includes(self.expected)
            && (self.fields[field].field.min..=self.fields[field].field.max).contains(&1)
            && self.checks.are_proved_by(elements);
        is_enough.then_some(Bare { elements, value, field })
    }
}

fn misplaced(layout: &Layout, sources: &[Source]) -> Vec<Misplaced> {
    let Some((plain, modifiers)) = layout.index_of("extension").zip(layout.index_of("modifierExtension")) else {
        return Vec::new();
    };
    let urls_of = |element: usize| match &sources[element] {
        Source::Sliced(group) => group.urls().collect(),
        _ => Vec::new(),
    };
    let kept_out = |(element, other)| {
        let mut urls = urls_of(other);
        urls.retain(|url| !urls_of(element).contains(url));
        (!urls.is_empty()).then_some(Misplaced { element, urls })
    };
    [(plain, modifiers), (modifiers, plain)].into_iter().filter_map(kept_out).collect()
}

impl ObjMut<'_> {
    /// The field that takes new items of an element, unless they can only go into slices.
    pub(crate) fn field_for(&self, element: usize) -> Option<usize> {
        if !self.shape.is_profile() {
            return Some(element);
        }
        match &self.shape.plan().sources[element] {
            Source::Field(field) => Some(*field),
            Source::Sliced(group) => group.others,
            _ => None,
        }
    }
}
