//! The tables of base types, as the static check of FHIRPath sees them.

use std::collections::HashSet;

use fhir_rules::{Model, Types, lexical};

use crate::table::layout::Types as Variants;
use crate::table::{Kind, Shape};

#[derive(Clone, Copy)]
pub(super) struct Type {
    primitive: Option<lexical::Kind>,
    /// A base type. A primitive's is that of its id and extensions.
    shape: &'static Shape,
}

impl PartialEq for Type {
    fn eq(&self, other: &Self) -> bool {
        self.primitive == other.primitive && std::ptr::eq(self.shape, other.shape)
    }
}

/// The types that those of the context lead to. No table lists a release's types.
pub(super) struct Tables(Vec<Type>);

impl Tables {
    pub fn around(context: Kind) -> Self {
        let (mut found, mut seen, mut next) = (variants(context), HashSet::new(), 0);
        while let Some(&Type { shape, .. }) = found.get(next) {
            let elements = shape.layout().elements.iter().flat_map(|element| variants((element.field.kind)()));
            found.extend(
                elements.filter(|it| seen.insert((it.primitive.map(|it| it.name()), std::ptr::from_ref(it.shape)))),
            );
            next += 1;
        }
        Self(found)
    }
}

fn variants(kind: Kind) -> Vec<Type> {
    let of_kind = |kind| match kind {
        Kind::Leaf { kind, extras, .. } => Some(Type { primitive: Some(kind), shape: extras }),
        Kind::Object(shape) => Some(Type { primitive: None, shape: shape.base() }),
        _ => None,
    };
    match kind {
        Kind::Carried(value) => variants(value()),
        _ => Variants::of(kind).variants.iter().filter_map(|variant| of_kind(variant.kind)).collect(),
    }
}

/// What a field or a value of this kind can be.
pub(super) fn types_of(kind: Kind) -> Types<Type> {
    if Variants::of(kind).takes_any_resource() { Types::Open } else { Types::Of(variants(kind)) }
}

impl Model for Tables {
    type Type = Type;

    fn name(&self, of_type: &Type) -> String {
        of_type.primitive.map_or(of_type.shape.table.path, |kind| kind.name()).to_owned()
    }

    fn is_a(&self, of_type: &Type, name: &str) -> bool {
        let table = &of_type.shape.table;
        let mut primitives = std::iter::successors(of_type.primitive, |kind| kind.parent());
        primitives.any(|kind| kind.name() == name) || table.path == name || table.ancestors.contains(&name)
    }

    fn element(&self, of_type: &Type, name: &str) -> Option<Types<Type>> {
        let layout = of_type.shape.layout();
        Some(types_of((layout.elements[layout.index_of(name)?].field.kind)()))
    }

    fn named(&self, name: &str) -> Option<Type> {
        self.0.iter().find(|of_type| self.name(of_type) == name).copied()
    }
}
