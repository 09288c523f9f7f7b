//! How a profile's fields map onto the elements of its base type.

use super::checks::Checks;
use super::layout::{Element, Types, Variant};
use super::slices::Group;
use super::{Carrier, Field, Kind, Link, Literal, Mask, Node, Object, Rule, Shape, Table};
use crate::support::Arena;

pub(crate) struct Plan {
    pub fields: Vec<FieldPlan>,
    /// By element of the base type.
    pub sources: Vec<Source>,
    /// The elements that the profile says something about.
    pub constrained: Mask,
    /// Those of them that can break a rule by being absent.
    pub expected: Mask,
    /// The fixed elements that are single primitives.
    pub fixed_primitives: Mask,
    /// The elements that no field holds.
    pub unmapped: Mask,
    /// A value of the base type with the fixed elements and nothing else.
    pub template: Box<dyn Object>,
    pub in_template: Mask,
    pub checks: Checks,
    pub misplaced: Vec<Misplaced>,
    pub bare: Option<Bare>,
}

/// The usual form of a profile such as a named parameter or a simple extension: one fixed key and one value.
#[derive(Clone, Copy)]
pub(crate) struct Bare {
    /// The elements of the key and the value. If it has just these, only the value's own rules are left to check.
    pub elements: Mask,
    pub value: usize,
    /// The field that takes the value.
    pub field: usize,
}

/// Extensions that have a slice in one of `extension` and `modifierExtension`, and so do not belong in the other.
pub(crate) struct Misplaced {
    /// The list that they must not be in.
    pub element: usize,
    pub urls: Vec<&'static str>,
}

/// Where the items of one element are.
pub(crate) enum Source {
    Field(usize),
    Sliced(Group),
    Fixed {
        value: Literal,
        type_name: &'static str,
        exact: bool,
    },
    Absent,
    /// A struct written by hand may leave an element out. Its items are kept in the `Rest`.
    Unmentioned,
}

pub(crate) struct FieldPlan {
    pub field: &'static Field,
    pub element: usize,
    pub types: Types,
    /// The shape of the item around a `Slice<T>`.
    pub carrier: Option<&'static Shape>,
    pub checks: Checks,
    /// Its items have the very type of the base's, so any of those fits.
    pub same_type: bool,
    /// The kinds of primitives that it takes with nothing to check, as bits.
    free_kinds: u32,
}

impl FieldPlan {
    pub fn new(field: &'static Field, profile: &'static Shape) -> Self {
        let layout = profile.layout();
        let element = known(layout.index_of(field.element));
        let base = &layout.elements[element];
        let carrier = match ((field.kind)(), &field.detail.carrier, base.types.variants[0].kind) {
            (Kind::Carried(kind), Some(carrier), Kind::Object(item)) => {
                Some(carrier_shape(profile, field, carrier, item, kind))
            }
            _ => None,
        };
        let types = Types::of(carrier.map_or_else(&*field.kind, Kind::Object));
        let same_type = types.variants.len() == base.types.variants.len()
            && types.variants.iter().zip(&base.types.variants).all(|(ours, theirs)| same_kind(ours.kind, theirs.kind));
        let checks = Checks::new(field.detail.rules);
        let free_kinds = types.variants.iter().fold(0, |bits, variant| match variant.kind {
            Kind::Leaf { kind, codes: None, .. } if checks.is_empty() => bits | 1 << kind as u32,
            _ => bits,
        });
        Self { field, element, types, carrier, checks, same_type, free_kinds }
    }

    /// Whether the item is a primitive of a type that the field takes, and the field has no rule for it.
    #[inline(always)]
    pub fn takes_freely(&self, item: Node<'_>) -> bool {
        matches!(item, Node::Leaf(leaf) if self.free_kinds != 0 && self.free_kinds >> leaf.parts().kind as u32 & 1 == 1)
    }

    pub fn narrows(&self, base: &Element) -> bool {
        !self.same_type || !self.checks.is_empty() || self.field.min > base.field.min || self.field.max < base.field.max
    }

    /// For a slice that states no tests: the values that its struct requires, each with its element's name, or else
    /// the field's own at `$this`. A `url` or `name` decides alone.
    pub fn deciding_values(&self) -> Vec<(&'static str, &'static str)> {
        let literals = |element, rules: &'static [Rule]| {
            rules.iter().filter_map(move |rule| {
                if let Rule::Fixed(text) | Rule::Pattern(text) = rule { Some((element, *text)) } else { None }
            })
        };
        let mut values = Vec::new();
        if let [Variant { kind: Kind::Object(shape), .. }] = self.types.variants[..] {
            let (table, layout) = (&shape.table, shape.layout());
            values.extend(
                table
                    .fixed
                    .iter()
                    .map(|fixed| (layout.elements[known(layout.key(fixed.key)).element].name, fixed.value)),
            );
            let required = table.fields.iter().filter(|field| field.min > 0 && field.detail.slice.is_empty());
            values.extend(required.flat_map(|field| literals(field.element, field.detail.rules)));
        }
        match values.iter().find(|(element, _)| matches!(*element, "url" | "name")) {
            Some(name) => vec![*name],
            None if values.is_empty() => literals("$this", self.field.detail.rules).collect(),
            None => values,
        }
    }
}

fn same_kind(a: Kind, b: Kind) -> bool {
    match (a, b) {
        (Kind::Object(a), Kind::Object(b)) => std::ptr::eq(a, b),
        (Kind::Leaf { kind: a, codes: x, .. }, Kind::Leaf { kind: b, codes: y, .. }) => {
            a == b && x.map(std::ptr::from_ref) == y.map(std::ptr::from_ref)
        }
        (Kind::Other, Kind::Other) => true,
        _ => false,
    }
}

/// Describes the item around a `Slice<T>` as a profile with one field. Made once for each field.
fn carrier_shape(
    profile: &'static Shape,
    slice: &'static Field,
    carrier: &'static Carrier,
    item: &'static Shape,
    kind: Link<Kind>,
) -> &'static Shape {
    let element = if Types::of(kind()).are_resources() { "resource" } else { "value" };
    let value = Field { name: "value", element, min: 1, max: 1, kind, about: slice.about, detail: carrier.value };
    struct CarrierShapes(Arena);
    let (fields, room) = profile.cached(|| CarrierShapes(Arena::new())).0.push([value]);
    let table = Table {
        rust_name: slice.name,
        base: Some(item.table.shape),
        fields,
        fixed: carrier.fixed,
        absent: carrier.absent,
        ..Table::linked(item.table.shape, item.table.new)
    };
    room.push(Shape::new(table)).0
}

pub(crate) fn known<T>(element: Option<T>) -> T {
    element.expect("the generator or the derive has checked that the base type has this element")
}
