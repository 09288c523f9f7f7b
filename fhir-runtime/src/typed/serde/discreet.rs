//! Text and lists, read so that no error quotes what was found in their place. serde's own errors do.

use std::fmt;
use std::marker::PhantomData;

use serde::de::{self, Deserialize, DeserializeSeed, Deserializer, SeqAccess, Unexpected, Visitor};

use super::buffered::{is_buffer, is_json};

/// `serde_json` and serde's buffer word the error on their own if they are asked for one type. Other formats may need
/// to be told it: the code `1` stands unquoted in CSV and in a URL.
pub(super) fn text<'de, D: Deserializer<'de>>(deserializer: D) -> Result<String, D::Error> {
    match is_json::<D::Error>() || is_buffer::<D>() {
        true => deserializer.deserialize_any(Text),
        false => deserializer.deserialize_string(Text),
    }
}

pub(super) fn list<'de, T: Deserialize<'de>, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<T>, D::Error> {
    match is_json::<D::Error>() || is_buffer::<D>() {
        true => deserializer.deserialize_any(List(PhantomData)),
        false => deserializer.deserialize_seq(List(PhantomData)),
    }
}

macro_rules! refuse {
    ($($method:ident($value:ty) as $what:literal;)*) => {$(
        fn $method<E: de::Error>(self, _: $value) -> Result<Self::Value, E> {
            Err(E::invalid_type(Unexpected::Other($what), &self))
        }
    )*};
}

macro_rules! refuse_numbers_and_booleans {
    () => {
        refuse! {
            visit_bool(bool) as "boolean";
            visit_i64(i64) as "number";
            visit_u64(u64) as "number";
            visit_i128(i128) as "number";
            visit_u128(u128) as "number";
            visit_f64(f64) as "number";
        }
    };
}

pub(super) struct Text;

impl<'de> DeserializeSeed<'de> for Text {
    type Value = String;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<String, D::Error> {
        text(deserializer)
    }
}

impl Visitor<'_> for Text {
    type Value = String;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a string")
    }

    fn visit_str<E>(self, text: &str) -> Result<String, E> {
        Ok(text.to_owned())
    }
    fn visit_string<E>(self, text: String) -> Result<String, E> {
        Ok(text)
    }
    fn visit_bytes<E: de::Error>(self, bytes: &[u8]) -> Result<String, E> {
        str::from_utf8(bytes).map(str::to_owned).map_err(|_| E::invalid_value(Unexpected::Other("bytes"), &self))
    }

    refuse_numbers_and_booleans!();
}

struct List<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de>> Visitor<'de> for List<T> {
    type Value = Vec<T>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Vec<T>, A::Error> {
        std::iter::from_fn(|| items.next_element().transpose()).collect()
    }

    refuse_numbers_and_booleans!();
    refuse! { visit_str(&str) as "string"; }
}
