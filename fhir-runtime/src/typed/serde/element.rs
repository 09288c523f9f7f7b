//! serde for a primitive or a choice on its own.
//!
//! FHIR JSON has no form for these outside an object, so they stand as the element `value` of one:
//! `{"valueQuantity": {…}}`, or `{"value": "1980", "_value": {…}}`. A primitive with only a value is that value.

use serde::de::{self, Deserialize, Deserializer};
use serde::ser::{Serialize, Serializer};

use super::{buffered, discreet, json_text, serialize_node};
use crate::issue::ParseOptions;
use crate::support::opaque;
use crate::table::{Described, Item, Kind, Mask, Node, Obj, ObjMut, Object, PLAIN, Shape, Slot, Table, field};
use crate::typed::parse;
use crate::value::Value;
use crate::value::primitive::Primitive;

struct Holder<T>(T);

impl<T: Item> Object for Holder<T> {
    fn present(&self) -> Mask {
        Mask(u64::from(!self.0.is_blank()))
    }
    fn slot(&self, _: usize) -> &dyn Slot {
        &self.0
    }
    fn slot_mut(&mut self, _: usize) -> &mut dyn Slot {
        &mut self.0
    }
}

fn holder_shape<T: Item>() -> &'static Shape {
    static SHAPES: crate::support::Cache<std::any::TypeId, Shape> = crate::support::Cache::new();
    SHAPES.get(std::any::TypeId::of::<T>(), || {
        let element = if matches!(T::kind(), Kind::Choice(_)) { "value[x]" } else { "value" };
        let field = field::<T>("value", element, 1, 1, PLAIN);
        let table = Table::empty(holder_shape::<T>, || Box::new(Holder(T::blank(0))));
        Shape::new(Table { fields: Box::leak(Box::new([field])), ..table })
    })
}

#[doc(hidden)]
#[inline(never)]
pub fn serialize_element<T: Item + Clone, S: Serializer>(value: &T, serializer: S) -> Result<S::Ok, S::Error> {
    opaque(move || match (T::kind(), value.node()) {
        (Kind::Leaf { .. }, leaf)
            if leaf.object().is_none()
                && leaf.stand_in_for_number().is_none()
                && !buffered::looks_encoded(leaf, &serializer) =>
        {
            serialize_node(leaf, serializer)
        }
        _ => serialize_node(Node::Object(Obj { data: &Holder(value.clone()), shape: holder_shape::<T>() }), serializer),
    })
}

#[doc(hidden)]
#[inline(never)]
pub fn deserialize_element<'de, T: Item, D: Deserializer<'de>>(deserializer: D) -> Result<T, D::Error> {
    opaque(move || {
        let text = json_text(deserializer, Kind::Object(holder_shape::<T>()))?;
        let text = if text.starts_with('{') { text } else { format!("{{\"value\":{text}}}") };
        let mut holder = Holder(T::blank(0));
        let target = ObjMut { data: &mut holder, shape: holder_shape::<T>() };
        parse::Document::new(text.as_bytes(), crate::format::json::read, &ParseOptions::new())
            .parse_object(target)
            .map_err(de::Error::custom)?;
        Ok(holder.0)
    })
}

impl<V: Value, X: Described + Clone> Serialize for Primitive<V, X> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serialize_element(self, serializer)
    }
}

impl<'de, V: Value, X: Described> Deserialize<'de> for Primitive<V, X> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserialize_element(deserializer)
    }
}

/// The value alone.
impl<T: Serialize> Serialize for crate::value::slice::Slice<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        T::serialize(self, serializer)
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for crate::value::slice::Slice<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        T::deserialize(deserializer).map(Self::from)
    }
}

impl<T: Serialize, const MIN: usize, const MAX: usize> Serialize for crate::value::list::List<T, MIN, MAX> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self)
    }
}

impl<'de, T: Deserialize<'de>, const MIN: usize, const MAX: usize> Deserialize<'de>
    for crate::value::list::List<T, MIN, MAX>
{
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::try_from(discreet::list(deserializer)?).map_err(de::Error::custom)
    }
}
