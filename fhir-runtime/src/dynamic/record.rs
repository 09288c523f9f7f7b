//! A value of any base type, which holds just what the struct of that type would.

use std::any::Any;

use compact_str::CompactString;
use fhir_rules::{Scalar, lexical};

use crate::table::layout::{Element, Variant};
use crate::table::{Kind, Layout, Leaf, Mask, Node, NodeMut, Obj, ObjMut, Object, Parts, Shape, Slot, no_such_index};
use crate::tree::Json;
use crate::view::is_blank;

/// How many elements a record has room for at first.
const USUAL_IN_RESOURCE: usize = 16;
const USUAL_ELSEWHERE: usize = 3;

/// Only the elements that were written to take room.
pub(super) struct Record {
    layout: &'static Layout,
    /// A bit for each of the entries.
    written: Mask,
    /// In the order of the elements.
    entries: Vec<Written>,
}

struct Written {
    element: &'static Element,
    index: u32,
    /// A struct has no `Option` around such a field, and a blank item stands for none.
    is_bare: bool,
    items: Items,
}

/// Most elements have one item, which then needs no allocation.
enum Items {
    None,
    One(Value),
    Many(Vec<Value>),
}

enum Value {
    Record(Record),
    Primitive(Primitive),
    Raw(Box<Json>),
}

struct Primitive {
    variant: &'static Variant,
    value: Held,
    extras: Option<Box<Record>>,
}

enum Held {
    Nothing,
    Text(CompactString),
    Integer(i64),
    Boolean(bool),
}

impl Record {
    pub fn new(shape: &'static Shape) -> Self {
        Self { layout: shape.layout(), written: Mask::NONE, entries: Vec::new() }
    }

    pub fn as_mut(&mut self) -> ObjMut<'_> {
        ObjMut { shape: self.layout.shape, data: self }
    }

    fn view(&self) -> Obj<'_> {
        Obj { shape: self.layout.shape, data: self }
    }

    /// Where an element's entry is, or else where it belongs.
    #[inline]
    fn position(&self, element: usize) -> Result<usize, usize> {
        if element >= Mask::LAST {
            return self.entries.binary_search_by_key(&element, |entry| entry.index as usize);
        }
        let before = (self.written.0 & (Mask::bit(element) - 1)).count_ones() as usize;
        if self.written.has(element) { Ok(before) } else { Err(before) }
    }
}

impl Object for Record {
    fn present(&self) -> Mask {
        Mask::of(self.entries.iter().filter(|entry| entry.count() > 0).map(|entry| entry.index as usize))
    }

    fn slot(&self, element: usize) -> &dyn Slot {
        match self.position(element) {
            Ok(position) => &self.entries[position],
            Err(_) => &Absent,
        }
    }

    fn slot_mut(&mut self, index: usize) -> &mut dyn Slot {
        let position = self.position(index).unwrap_or_else(|position| {
            let element = &self.layout.elements[index];
            if self.entries.is_empty() {
                self.entries.reserve_exact(if self.layout.is_resource { USUAL_IN_RESOURCE } else { USUAL_ELSEWHERE });
            }
            let is_bare = element.field.min == 1 && !element.is_list && !element.takes_resources;
            self.entries.insert(position, Written { element, index: index as u32, is_bare, items: Items::None });
            self.written = self.written.or(Mask::only(index));
            position
        });
        &mut self.entries[position]
    }
}

impl Written {
    #[inline(never)]
    fn add_further(&mut self, variant: &'static Variant) -> NodeMut<'_> {
        let mut values = match std::mem::replace(&mut self.items, Items::None) {
            Items::None => Vec::new(),
            Items::One(first) => Vec::from_iter([first]),
            Items::Many(values) => values,
        };
        let index = values.len();
        values.push(Value::blank(variant));
        self.items = Items::Many(values);
        self.item_mut(index)
    }
}

impl Slot for Written {
    #[inline]
    fn count(&self) -> usize {
        match &self.items {
            Items::None => 0,
            Items::One(value) => usize::from(!(self.is_bare && value.is_blank(self.element.is_choice))),
            Items::Many(values) => values.len(),
        }
    }

    fn item(&self, index: usize) -> Node<'_> {
        match &self.items {
            Items::None => no_such_index(),
            Items::One(value) => value.node(),
            Items::Many(values) => values[index].node(),
        }
    }

    fn item_mut(&mut self, index: usize) -> NodeMut<'_> {
        match &mut self.items {
            Items::None => no_such_index(),
            Items::One(value) => value.node_mut(),
            Items::Many(values) => values[index].node_mut(),
        }
    }

    fn add(&mut self, variant: usize) -> NodeMut<'_> {
        let variant = &self.element.types.variants[variant];
        if self.element.is_list && !matches!(self.items, Items::None) {
            return self.add_further(variant);
        }
        self.items = Items::One(Value::blank(variant));
        self.item_mut(0)
    }

    fn take_from(&mut self, _: &mut dyn Any) -> bool {
        false
    }
}

/// Any element that was not written to.
struct Absent;

impl Slot for Absent {
    fn count(&self) -> usize {
        0
    }
    fn item(&self, _: usize) -> Node<'_> {
        no_such_index()
    }
    fn item_mut(&mut self, _: usize) -> NodeMut<'_> {
        no_such_index()
    }
    fn add(&mut self, _: usize) -> NodeMut<'_> {
        no_such_index()
    }
    fn take_from(&mut self, _: &mut dyn Any) -> bool {
        false
    }
}

impl Value {
    #[inline]
    fn blank(variant: &'static Variant) -> Self {
        match variant.kind {
            Kind::Object(shape) => Self::Record(Record::new(shape)),
            Kind::Leaf { .. } => Self::Primitive(Primitive { variant, value: Held::Nothing, extras: None }),
            _ => Self::Raw(Box::new(Json::Null)),
        }
    }

    /// As `Item::is_blank` of the type that this stands for.
    #[inline]
    fn is_blank(&self, in_choice: bool) -> bool {
        match self {
            Self::Primitive(Primitive { value: Held::Nothing, extras: Some(_), .. }) if !in_choice => false,
            Self::Primitive(primitive) if !matches!(primitive.value, Held::Nothing) => false,
            _ => is_blank(self.node()),
        }
    }

    #[inline]
    fn node(&self) -> Node<'_> {
        match self {
            Self::Record(record) => Node::Object(record.view()),
            Self::Primitive(primitive) => Node::Leaf(primitive),
            Self::Raw(json) => Node::Raw(json),
        }
    }

    #[inline]
    fn node_mut(&mut self) -> NodeMut<'_> {
        match self {
            Self::Record(record) => NodeMut::Object(record.as_mut()),
            Self::Primitive(primitive) => NodeMut::Leaf(primitive),
            Self::Raw(json) => NodeMut::Raw(json),
        }
    }
}

impl Leaf for Primitive {
    fn parts(&self) -> Parts<'_> {
        let Kind::Leaf { kind, .. } = self.variant.kind else { no_such_index() };
        let value = match &self.value {
            Held::Nothing => None,
            Held::Text(text) => Some(Scalar::Text(text)),
            Held::Integer(number) => Some(Scalar::Integer(*number)),
            Held::Boolean(value) => Some(Scalar::Boolean(*value)),
        };
        Parts {
            kind,
            value,
            extras: self.extras.as_deref().filter(|extras| !extras.present().is_empty()).map(Record::view),
            has_plus_sign: false,
        }
    }

    fn set(&mut self, value: Scalar<'_>) -> bool {
        use lexical::Kind::{Boolean, Integer, Integer64, PositiveInt, UnsignedInt};
        let Kind::Leaf { kind, codes, .. } = self.variant.kind else { no_such_index() };
        self.value = match (kind, value) {
            (Boolean, Scalar::Boolean(value)) => Held::Boolean(value),
            (Integer, Scalar::Integer(number)) if i32::try_from(number).is_ok() => Held::Integer(number),
            (PositiveInt | UnsignedInt, Scalar::Integer(number)) if u32::try_from(number).is_ok() => {
                Held::Integer(number)
            }
            (Integer64, Scalar::Integer(number)) => Held::Integer(number),
            (Boolean | Integer | Integer64 | PositiveInt | UnsignedInt, _) => return false,
            (_, Scalar::Text(text)) if codes.is_none_or(|codes| codes.contains(None, text)) => Held::Text(text.into()),
            _ => return false,
        };
        true
    }

    fn set_unfit(&mut self, text: &str) {
        self.value = Held::Text(text.into());
    }

    fn extras_mut(&mut self) -> ObjMut<'_> {
        let Kind::Leaf { extras, .. } = self.variant.kind else { no_such_index() };
        Record::as_mut(self.extras.get_or_insert_with(|| Box::new(Record::new(extras))))
    }
}
