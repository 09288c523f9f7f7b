//! A base type's elements, indexed for parsing and checking.

use std::sync::OnceLock;

use fhir_path::lexical;

use super::{Field, Kind, Mask, Obj, Object, Shape};
use crate::check::Checks;

pub(crate) struct Layout {
    pub shape: &'static Shape,
    pub type_name: &'static str,
    pub is_resource: bool,
    /// `ele-1` applies: it must not be empty.
    pub needs_content: bool,
    pub elements: Vec<Element>,
    pub checks: Checks,
    /// Elements whose number of items has a bound that needs checking.
    pub counted: Mask,
    /// Elements that are `1..1` or `1..*`, where being present is enough.
    pub required: Mask,
    /// Elements with more to check than a parser has checked already.
    pub ruled: Mask,
    /// The `id` element alone.
    pub id: Mask,
    blank: OnceLock<Box<dyn Object>>,
    names: NameIndex<usize>,
    keys: NameIndex<Key>,
}

pub(crate) struct Element {
    /// Without `[x]`.
    pub name: &'static str,
    pub field: &'static Field,
    pub is_list: bool,
    pub is_choice: bool,
    /// Its items name their own type.
    pub takes_resources: bool,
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

impl Variant {
    pub fn primitive(&self) -> Option<lexical::Kind> {
        match self.kind {
            Kind::Leaf { kind, .. } => Some(kind),
            _ => None,
        }
    }
}

impl Element {
    fn new(field: &'static Field) -> Self {
        let stem = field.element.strip_suffix("[x]");
        let types = Types::of((field.kind)());
        Self {
            takes_resources: types.are_resources(),
            name: stem.unwrap_or(field.element),
            field,
            is_list: field.max > 1,
            is_choice: stem.is_some(),
            types,
            checks: Checks::new(field.detail.rules),
        }
    }

    /// Appends the JSON key or XML tag of an item of this type.
    #[inline]
    pub fn push_key(&self, type_name: &str, out: &mut String) {
        out.push_str(self.name);
        if self.is_choice {
            let mut letters = type_name.chars();
            out.extend(letters.next().map(|first| first.to_ascii_uppercase()));
            out.push_str(letters.as_str());
        }
    }

    pub fn key(&self, type_name: &str) -> String {
        let mut key = String::new();
        self.push_key(type_name, &mut key);
        key
    }

    fn keys(&self, element: usize) -> Vec<(String, Key)> {
        let named = if self.is_choice { &self.types.variants[..] } else { &self.types.variants[..1] };
        let mut keys = Vec::new();
        for (variant, of_type) in named.iter().enumerate() {
            let key = self.key(of_type.type_name);
            if of_type.primitive().is_some() && !self.field.detail.attribute {
                keys.push((format!("_{key}"), Key { element, variant, extras: true }));
            }
            keys.push((key, Key { element, variant, extras: false }));
        }
        keys
    }
}

impl Layout {
    pub fn new(shape: &'static Shape) -> Self {
        let table = &shape.table;
        let elements: Vec<Element> = table.fields.iter().map(Element::new).collect();
        let select = |wanted: &dyn Fn(usize, &Element) -> bool| {
            Mask::of(elements.iter().enumerate().filter(|(index, e)| wanted(*index, e)).map(|(index, _)| index))
        };
        let mut layout = Self {
            shape,
            type_name: shape.type_name(),
            is_resource: table.ancestors.contains(&"Resource"),
            needs_content: table.ancestors.contains(&"Element"),
            blank: OnceLock::new(),
            checks: Checks::new(&[]),
            counted: select(&|index, e| {
                e.field.min > 1 || (e.is_list && e.field.max != super::UNBOUNDED) || index >= Mask::LAST
            }),
            required: select(&|index, e| e.field.min == 1 && index < Mask::LAST),
            ruled: select(&|_, e| !e.checks.is_empty() || e.types.variants.iter().any(|v| v.primitive().is_none())),
            id: select(&|_, e| e.name == "id"),
            names: NameIndex::new(elements.iter().enumerate().map(|(index, e)| (e.name.to_owned(), index)).collect()),
            keys: NameIndex::new(elements.iter().enumerate().flat_map(|(index, e)| e.keys(index)).collect()),
            elements,
        };
        layout.checks = Checks::on_object(table.rules, &layout);
        layout
    }

    /// A value with no elements.
    pub fn blank(&'static self) -> Obj<'static> {
        Obj { data: &**self.blank.get_or_init(self.shape.table.new), shape: self.shape }
    }

    #[inline]
    pub fn index_of(&self, name: &str) -> Option<usize> {
        self.names.get(name)
    }

    #[inline]
    pub fn key(&self, key: &str) -> Option<Key> {
        self.keys.get(key)
    }
}

/// A small hash table for names that are known in advance, so input cannot make it collide.
pub(crate) struct NameIndex<T> {
    buckets: Vec<Option<(Box<str>, T)>>,
}

impl<T: Copy> NameIndex<T> {
    /// Of two equal names the first is found.
    pub fn new(entries: Vec<(String, T)>) -> Self {
        let size = (entries.len() * 3).next_power_of_two().max(2);
        let mut buckets = vec![None; size];
        for (name, value) in entries {
            let mut at = Self::hash(&name) & (size - 1);
            while buckets[at].is_some() {
                at = (at + 1) & (size - 1);
            }
            buckets[at] = Some((name.into(), value));
        }
        Self { buckets }
    }

    #[inline]
    fn hash(name: &str) -> usize {
        let bytes = name.as_bytes();
        let (head, tail) = match (bytes.first_chunk(), bytes.last_chunk()) {
            (Some(head), Some(tail)) => (u32::from_le_bytes(*head), u32::from_le_bytes(*tail)),
            _ => (bytes.iter().fold(0, |word, &byte| word << 8 | u32::from(byte)), 0),
        };
        let word = (u64::from(head) << 32 | u64::from(tail)).wrapping_add(bytes.len() as u64);
        ((word ^ word >> 29).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 40) as usize
    }

    #[inline]
    pub fn get(&self, name: &str) -> Option<T> {
        let last = self.buckets.len() - 1;
        let mut at = Self::hash(name) & last;
        loop {
            let (known, value) = self.buckets[at].as_ref()?;
            if **known == *name {
                return Some(*value);
            }
            at = (at + 1) & last;
        }
    }
}
