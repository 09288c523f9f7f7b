//! A base type's elements, indexed for parsing and checking.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use fhir_rules::form::Aspect;
use fhir_rules::lexical;

use super::checks::Checks;
use super::keys::push_capitalized;
use super::spelling::Spellings;
use super::{Field, Kind, Mask, Obj, Object, Shape, Slot, keys};
use crate::issue::Path;
use crate::support::NameIndex;

pub(crate) struct Layout {
    pub shape: &'static Shape,
    /// No other layout has it. An address would not do, since a `Validator` frees its layouts.
    pub number: usize,
    pub type_name: &'static str,
    pub is_resource: bool,
    /// It is a part of another type's definition, as `Patient.contact` is.
    pub is_backbone: bool,
    /// Whose lexical rules its primitives follow.
    pub release: lexical::Release,
    /// `ele-1` applies: it must not be empty.
    pub needs_content: bool,
    /// It is a logical model whose JSON departs from FHIR's, here or further down.
    pub has_own_json: bool,
    /// It is a logical model whose XML departs from FHIR's.
    #[cfg(feature = "xml")]
    pub has_own_xml: bool,
    pub elements: Vec<Element>,
    pub checks: Checks,
    /// Elements whose number of items has a bound that needs checking.
    pub counted: Mask,
    /// Elements that are `1..1` or `1..*`, where being present is enough.
    pub required: Mask,
    /// Elements with more to check than a parser has checked already.
    pub ruled: Mask,
    /// Those of them that a reader does not judge: resources, primitives that have rules, and all beyond the mask.
    pub left_to_checker: Mask,
    /// The elements that can hold a struct or a URI.
    pub structs_and_uris: Mask,
    /// The `id` element alone.
    pub id: Mask,
    /// The primitive that carries what a tolerant reader left unread, alone. It is one that programs have no cause to
    /// assign or copy: `implicitRules` in a resource, and else the element's `id`.
    pub carries_unread: Mask,
    /// On `Reference`: the index of `reference`, and that element together with `display`.
    pub literal_reference: Option<(usize, Mask)>,
    pub spellings: Spellings,
    blank: OnceLock<Box<dyn Object>>,
    names: NameIndex<usize>,
    keys: NameIndex<Key>,
}

pub(crate) struct Element {
    /// Without `[x]`.
    pub name: &'static str,
    pub field: &'static Field,
    /// The number of the layout that has it.
    pub holder: usize,
    /// Its index in that layout, alone.
    pub bit: Mask,
    pub is_list: bool,
    pub is_choice: bool,
    /// Its items name their own type.
    pub takes_resources: bool,
    /// A list of one type, which is no primitive.
    pub lists_objects: bool,
    /// The JSON that comes before its items. For a choice it ends with the name.
    pub opening: Box<str>,
    /// For a choice: all of that before a primitive, by its kind.
    pub primitive_openings: Box<[Box<str>]>,
    pub types: Types,
    pub checks: Checks,
}

/// What a JSON key or XML tag means.
#[derive(Clone, Copy)]
pub(crate) struct Key {
    pub element: usize,
    pub variant: usize,
    /// The key starts with `_`: a primitive's id and extensions.
    pub extras: bool,
    pub form: Form,
    /// Its position among the keys of its type.
    pub id: usize,
}

/// The JSON that a key takes, where a reader has a fast path for that.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Form {
    /// One string, which is stored as it is.
    Text(lexical::Kind),
    /// One string, which an enum checks.
    Code,
    Boolean,
    /// One object, which is no resource.
    Object,
    Other,
}

/// The types that a field takes, by variant.
pub(crate) struct Types {
    pub variants: Vec<Variant>,
}

#[derive(Clone, Copy)]
pub(crate) struct Variant {
    pub type_name: &'static str,
    pub kind: Kind,
}

impl Types {
    pub fn of(kind: Kind) -> Self {
        let variant = |kind| Variant {
            kind,
            type_name: match kind {
                Kind::Leaf { kind, .. } => kind.name(),
                Kind::Object(shape) => shape.type_name(),
                _ => "",
            },
        };
        match kind {
            Kind::Choice(kinds) => Self { variants: kinds.iter().map(|kind| variant(kind())).collect() },
            Kind::OneOf(kinds) => Self { variants: kinds.iter().map(|kind| variant(kind())).collect() },
            _ => Self { variants: vec![variant(kind)] },
        }
    }

    /// The variant for a type. A resource that has none goes to the variant for other resources.
    #[inline]
    pub fn find(&self, type_name: &str) -> Option<usize> {
        let found = self.variants.iter().position(|variant| variant.type_name == type_name);
        found.or_else(|| self.takes_any_resource().then(|| self.variants.len() - 1))
    }

    pub fn takes_any_resource(&self) -> bool {
        matches!(self.variants.last(), Some(Variant { kind: Kind::Other, .. }))
    }

    pub fn are_resources(&self) -> bool {
        match self.variants[0].kind {
            Kind::Object(shape) => shape.base().table.ancestors.contains(&"Resource"),
            kind => matches!(kind, Kind::Other),
        }
    }

    pub fn names(&self) -> String {
        self.variants.iter().map(|variant| variant.type_name).collect::<Vec<_>>().join(", ")
    }
}

/// Whether a primitive is a URI, or markup that holds some.
#[inline(always)]
pub(crate) fn is_uri(kind: lexical::Kind) -> bool {
    use lexical::Kind::{Canonical, Oid, Uri, Url, Xhtml};
    matches!(kind, Uri | Url | Canonical | Oid | Xhtml)
}

impl Variant {
    pub fn primitive(&self) -> Option<lexical::Kind> {
        match self.kind {
            Kind::Leaf { kind, .. } => Some(kind),
            _ => None,
        }
    }
}

impl Element {
    fn new(field: &'static Field, holder: usize, index: usize) -> Self {
        let stem = field.element.strip_suffix("[x]");
        let types = Types::of((field.kind)());
        let (name, is_list, is_choice) = (stem.unwrap_or(field.element), field.max > 1, stem.is_some());
        Self {
            takes_resources: types.are_resources(),
            lists_objects: is_list && !is_choice && types.variants[0].primitive().is_none(),
            opening: keys::opening(name, is_list, is_choice),
            primitive_openings: stem.map(keys::primitive_openings).unwrap_or_default(),
            name,
            field,
            holder,
            bit: Mask::only(index),
            is_list,
            is_choice,
            types,
            checks: Checks::new(field.detail.rules),
        }
    }

    /// The JSON key or XML tag of an item of this type.
    pub fn key(&self, type_name: &str) -> String {
        let mut key = self.name.to_owned();
        if self.is_choice {
            push_capitalized(type_name, &mut key);
        }
        key
    }

    fn form(&self, kind: Kind) -> Form {
        use lexical::Kind::{Boolean, Decimal, Integer, Integer64, PositiveInt, UnsignedInt};
        match kind {
            _ if self.is_list || self.takes_resources => Form::Other,
            Kind::Leaf { kind: Boolean, .. } => Form::Boolean,
            Kind::Leaf { kind: Decimal | Integer | Integer64 | PositiveInt | UnsignedInt, .. } => Form::Other,
            Kind::Leaf { kind, codes: None, .. } => Form::Text(kind),
            Kind::Leaf { .. } => Form::Code,
            Kind::Object(_) => Form::Object,
            _ => Form::Other,
        }
    }

    /// The number of items in its slot, where a mask of what is present has its `index`. That mostly spares a call.
    #[inline(always)]
    pub fn count_if_present(&self, index: usize, slot: &dyn Slot) -> usize {
        if self.is_list || index >= Mask::LAST { slot.count() } else { 1 }
    }

    fn add_keys(&self, element: usize, keys: &mut Vec<(String, Key)>) {
        let named = if self.is_choice { &self.types.variants[..] } else { &self.types.variants[..1] };
        for (variant, of_type) in named.iter().enumerate() {
            let key = self.key(of_type.type_name);
            if of_type.primitive().is_some() && !self.field.detail.attribute {
                keys.push((
                    format!("_{key}"),
                    Key { element, variant, extras: true, form: Form::Other, id: keys.len() },
                ));
            }
            keys.push((key, Key { element, variant, extras: false, form: self.form(of_type.kind), id: keys.len() }));
        }
    }
}

impl Layout {
    pub fn new(shape: &'static Shape) -> Self {
        static LAYOUTS: AtomicUsize = AtomicUsize::new(0);
        let (table, number) = (&shape.table, LAYOUTS.fetch_add(1, Ordering::Relaxed));
        let fields = table.fields.iter().enumerate();
        let elements: Vec<Element> = fields.map(|(index, field)| Element::new(field, number, index)).collect();
        let select = |wanted: &dyn Fn(usize, &Element) -> bool| {
            Mask::of(elements.iter().enumerate().filter(|(index, e)| wanted(*index, e)).map(|(index, _)| index))
        };
        let mut keys = Vec::new();
        elements.iter().enumerate().for_each(|(index, element)| element.add_keys(index, &mut keys));
        let mut layout = Self {
            shape,
            number,
            type_name: shape.type_name(),
            is_resource: table.ancestors.contains(&"Resource"),
            is_backbone: table.path.contains('.'),
            release: lexical::Release::of(release_of(shape)),
            needs_content: table.ancestors.contains(&"Element"),
            has_own_json: Aspect::Json.of(table.form).is_some(),
            #[cfg(feature = "xml")]
            has_own_xml: (table.fields.iter().flat_map(|field| field.detail.form).chain(table.form))
                .any(|departure| !departure.aspect.is_json()),
            blank: OnceLock::new(),
            checks: Checks::new(&[]),
            counted: select(&|index, e| {
                e.field.min > 1 || (e.is_list && e.field.max != super::UNBOUNDED) || index >= Mask::LAST
            }),
            required: select(&|index, e| e.field.min == 1 && index < Mask::LAST),
            ruled: select(&|_, e| !e.checks.is_empty() || e.types.variants.iter().any(|v| v.primitive().is_none())),
            left_to_checker: select(&|index, e| {
                let has_primitives = e.types.variants.iter().any(|v| v.primitive().is_some());
                e.takes_resources || index >= Mask::LAST || (has_primitives && !e.checks.is_empty())
            }),
            structs_and_uris: select(&|_, e| e.types.variants.iter().any(|v| v.primitive().is_none_or(is_uri))),
            id: select(&|_, e| e.name == "id"),
            carries_unread: select(&|_, e| {
                e.name == if table.ancestors.contains(&"Resource") { "implicitRules" } else { "id" }
            }),
            literal_reference: elements
                .iter()
                .position(|e| table.path == "Reference" && e.name == "reference")
                .map(|index| (index, select(&|_, e| matches!(e.name, "reference" | "display") && e.checks.is_empty()))),
            names: NameIndex::new(elements.iter().enumerate().map(|(index, e)| (e.name.to_owned(), index)).collect()),
            spellings: Spellings::new(&keys),
            keys: NameIndex::new(keys),
            elements,
        };
        layout.checks = Checks::on_object(table.inherited.iter().chain(table.rules), &layout);
        layout
    }

    /// A value with no elements.
    pub fn blank(&'static self) -> Obj<'static> {
        Obj { data: &**self.blank.get_or_init(&*self.shape.table.new), shape: self.shape }
    }

    #[inline(always)]
    pub fn index_of(&self, name: &str) -> Option<usize> {
        self.names.get(name)
    }

    #[inline(always)]
    pub fn key(&self, key: impl AsRef<[u8]>) -> Option<Key> {
        self.keys.get(key)
    }
}

/// A base type that is written by hand, or by an earlier generator, may state none. It has that of the types it holds.
fn release_of(shape: &'static Shape) -> &'static str {
    let (mut shapes, mut next) = (vec![shape], 0);
    while let Some(Shape { table, .. }) = shapes.get(next) {
        let of_fields = table.fields.iter().map(|field| field.about.release);
        if let Some(release) = [table.release].into_iter().chain(of_fields).find(|release| !release.is_empty()) {
            return release;
        }
        for variant in table.fields.iter().flat_map(|field| Types::of((field.kind)()).variants) {
            if let Kind::Object(inner) | Kind::Leaf { extras: inner, .. } = variant.kind
                && !shapes.iter().any(|known| std::ptr::eq(*known, inner))
            {
                shapes.push(inner);
            }
        }
        next += 1;
    }
    ""
}

impl<'p> Path<'p> {
    /// One item of an element. `type_name` is only asked for a choice.
    #[inline]
    pub(crate) fn item(&'p self, element: &Element, index: usize, type_name: impl FnOnce() -> &'p str) -> Self {
        let of_type = if element.is_choice { type_name() } else { "" };
        self.child(element.name).at(element.is_list.then_some(index)).of_type(of_type)
    }
}
