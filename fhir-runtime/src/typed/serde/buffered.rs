//! Binary formats under `#[serde(tag)]`, `untagged` and `flatten`.
//!
//! There serde reads the input into a buffer, which says that it is human-readable whatever the format was. So a value
//! that was written as one string of JSON arrives as a string, and a decimal that was written as the struct of
//! `serde_json` may arrive as a list of its one field. Only the names of the types tell that this may be so.

use std::any::type_name;

use fhir_rules::lexical;
use serde::{Deserializer, Serializer};

use crate::format::json::to_string;
use crate::table::layout::Types;
use crate::table::{Kind, Node};
use crate::tree::Json;
use crate::tree::lexer::Lexer;

/// As deep as the transcoder goes.
const MAX_DEPTH: usize = 200;

/// Whether a format with this error is `serde_json`.
pub(super) fn is_json<E>() -> bool {
    type_name::<E>() == type_name::<serde_json::Error>()
}

pub(super) fn is_buffer<D>() -> bool {
    let name = type_name::<D>().split('<').next().unwrap_or_default();
    name.starts_with("serde") && !name.starts_with("serde_json") && name.contains("private") && name.contains("::de::")
}

pub(super) fn may_be_binary<'de, D: Deserializer<'de>>() -> bool {
    is_buffer::<D>() && !is_json::<D::Error>()
}

/// Whether a primitive's bare text could be taken for JSON on its way back, so that it needs the form of an object.
pub(super) fn looks_encoded<S: Serializer>(primitive: Node<'_>, serializer: &S) -> bool {
    let is_json_text = |text: &str| text.starts_with(['"', '{']) && parse(text).is_some();
    serializer.is_human_readable() && !is_json::<S::Error>() && primitive.text().is_some_and(is_json_text)
}

/// The JSON that was written, from the JSON of what the buffer has.
pub(super) fn restore(text: String, kind: Kind) -> String {
    match parse(&text) {
        Some(Json::String(inner)) if is_encoding(&inner, kind) => inner.into(),
        Some(mut json @ Json::Object(_)) => {
            restore_numbers(&mut json, kind);
            to_string(Node::Raw(&json))
        }
        Some(mut json) if primitive_of(kind) == Some(lexical::Kind::Decimal) => {
            restore_number(&mut json);
            to_string(Node::Raw(&json))
        }
        _ => text,
    }
}

fn parse(text: &str) -> Option<Json> {
    let mut lexer = Lexer::new(text, MAX_DEPTH);
    Json::read(&mut lexer).ok().filter(|_| lexer.finish().is_ok())
}

/// For the holder of a primitive that stands alone: its type.
fn primitive_of(kind: Kind) -> Option<lexical::Kind> {
    let Kind::Object(shape) = kind else { return None };
    let [only] = &shape.layout().elements[..] else { return None };
    only.types.variants[0].primitive().filter(|_| !only.is_choice)
}

/// Whether a string is the JSON of a value of this kind, and not the value itself.
fn is_encoding(text: &str, kind: Kind) -> bool {
    use lexical::Kind::{Boolean, Decimal, Integer, PositiveInt, UnsignedInt};
    match (parse(text), primitive_of(kind)) {
        (_, None | Some(Boolean | Decimal | Integer | PositiveInt | UnsignedInt)) | (Some(Json::String(_)), _) => true,
        (Some(object), _) => object.members().iter().any(|(key, _)| key == "_value"),
        (None, _) => false,
    }
}

fn restore_numbers(json: &mut Json, kind: Kind) {
    let kind = match (kind, json.resource_type()) {
        (Kind::Choice(_), Some(name)) => {
            let types = Types::of(kind);
            types.find(name).map_or(kind, |variant| types.variants[variant].kind)
        }
        _ => kind,
    };
    let (Kind::Object(shape) | Kind::Leaf { extras: shape, .. }, Json::Object(members)) = (kind, json) else { return };
    for (name, value) in members {
        let Some(key) = shape.layout().key(&**name) else { continue };
        let element = &shape.layout().elements[key.element];
        let kind =
            if element.takes_resources { (element.field.kind)() } else { element.types.variants[key.variant].kind };
        let items = match value {
            Json::Array(items) if element.is_list => &mut items[..],
            only => std::slice::from_mut(only),
        };
        for item in items {
            match kind {
                Kind::Leaf { kind: lexical::Kind::Decimal, .. } if !key.extras => restore_number(item),
                _ => restore_numbers(item, kind),
            }
        }
    }
}

fn restore_number(json: &mut Json) {
    if let Json::Array(fields) = json
        && let [Json::String(text)] = &fields[..]
        && lexical::Kind::Decimal.accepts(text)
    {
        *json = Json::Number(text.clone());
    }
}
