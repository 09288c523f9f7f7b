//! `Serialize` and `Deserialize` for every type, by way of its JSON.
//!
//! serde has no number that keeps its text. With `serde_json` the text passes through `RawValue`. Formats that are
//! not human-readable get the JSON as one string.

mod buffered;
mod discreet;
pub(crate) mod element;

use std::fmt;

use serde::de::{self, Deserializer, MapAccess, SeqAccess, Visitor};
use serde::ser::{self, Serialize, Serializer};
use serde_json::value::RawValue;

use super::Fhir;
use crate::format::json::{own_form, to_string};
use crate::issue::ParseOptions;
use crate::support::opaque;
use crate::table::codes::CodeEnum;
use crate::table::{Item, Kind, Node};
use crate::tree::Json;

/// The name under which `serde_json` hands over and takes unparsed text. Other formats see a plain newtype.
const RAW_VALUE: &str = "$serde_json::private::RawValue";

#[doc(hidden)]
#[inline(never)]
pub fn serialize<T: Item, S: Serializer>(value: &T, serializer: S) -> Result<S::Ok, S::Error> {
    opaque(move || serialize_node(value.node(), serializer))
}

pub(super) fn serialize_node<S: Serializer>(node: Node<'_>, serializer: S) -> Result<S::Ok, S::Error> {
    if serializer.is_human_readable() {
        own_form::tree_of(node).serialize(serializer)
    } else {
        serializer.serialize_str(&to_string(node))
    }
}

#[doc(hidden)]
#[inline(never)]
pub fn deserialize<'de, T: Fhir, D: Deserializer<'de>>(deserializer: D) -> Result<T, D::Error> {
    opaque(move || T::from_json(json_text(deserializer, T::kind())?).map_err(de::Error::custom))
}

#[doc(hidden)]
#[inline(never)]
pub fn deserialize_code<'de, C: CodeEnum, D: Deserializer<'de>>(deserializer: D) -> Result<C, D::Error> {
    opaque(move || crate::table::codes::parse_code(&discreet::text(deserializer)?).map_err(de::Error::custom))
}

/// The JSON of a value of this kind.
fn json_text<'de, D: Deserializer<'de>>(deserializer: D, kind: Kind) -> Result<String, D::Error> {
    if !deserializer.is_human_readable() {
        return discreet::text(deserializer);
    }
    let text = deserializer.deserialize_newtype_struct(RAW_VALUE, Transcoder { depth: 0 })?;
    Ok(if buffered::may_be_binary::<D>() { buffered::restore(text, kind) } else { text })
}

impl Serialize for Json {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Null => serializer.serialize_unit(),
            Self::Boolean(value) => serializer.serialize_bool(*value),
            Self::String(text) => serializer.serialize_str(text),
            Self::Array(items) => serializer.collect_seq(items),
            Self::Object(members) => serializer.collect_map(members.iter().map(|(key, value)| (key.as_str(), value))),
            Self::Number(text) => match (text.parse::<i64>(), text.parse::<f64>()) {
                (Ok(number), _) if number.to_string() == *text => serializer.serialize_i64(number),
                (_, Ok(number)) if float_text(number) == *text => serializer.serialize_f64(number),
                _ => RawValue::from_string(text.to_string()).map_err(ser::Error::custom)?.serialize(serializer),
            },
        }
    }
}

fn float_text(number: f64) -> String {
    serde_json::Value::from(number).to_string()
}

/// Turns whatever a format holds into JSON text.
#[derive(Clone, Copy)]
struct Transcoder {
    depth: usize,
}

impl Transcoder {
    fn deeper<E: de::Error>(self) -> Result<Self, E> {
        let limit = ParseOptions::new().max_depth * 2;
        if self.depth < limit { Ok(Self { depth: self.depth + 1 }) } else { Err(E::custom("nested too deep")) }
    }
}

impl<'de> de::DeserializeSeed<'de> for Transcoder {
    type Value = String;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<String, D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Transcoder {
    type Value = String;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a FHIR value")
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, deserializer: D) -> Result<String, D::Error> {
        deserializer.deserialize_any(self)
    }
    fn visit_unit<E>(self) -> Result<String, E> {
        Ok("null".into())
    }
    fn visit_none<E>(self) -> Result<String, E> {
        Ok("null".into())
    }
    fn visit_bool<E>(self, value: bool) -> Result<String, E> {
        Ok(value.to_string())
    }
    fn visit_i64<E>(self, number: i64) -> Result<String, E> {
        Ok(number.to_string())
    }
    fn visit_u64<E>(self, number: u64) -> Result<String, E> {
        Ok(number.to_string())
    }
    fn visit_i128<E>(self, number: i128) -> Result<String, E> {
        Ok(number.to_string())
    }
    fn visit_u128<E>(self, number: u128) -> Result<String, E> {
        Ok(number.to_string())
    }
    fn visit_f64<E>(self, number: f64) -> Result<String, E> {
        Ok(float_text(number))
    }
    fn visit_str<E>(self, text: &str) -> Result<String, E> {
        Ok(serde_json::Value::from(text).to_string())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<String, A::Error> {
        let mut items = Vec::new();
        while let Some(item) = list.next_element_seed(self.deeper()?)? {
            items.push(item);
        }
        Ok(format!("[{}]", items.join(",")))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<String, A::Error> {
        let mut members = Vec::new();
        while let Some(key) = map.next_key_seed(discreet::Text)? {
            if key == RAW_VALUE || key == "$serde_json::private::Number" {
                return map.next_value_seed(discreet::Text);
            }
            members.push(format!("{}:{}", serde_json::Value::from(key), map.next_value_seed(self.deeper()?)?));
        }
        Ok(format!("{{{}}}", members.join(",")))
    }
}
