//! Reads the JSON of a fixed value or pattern, so that each part of it can be held against the base type.

use std::borrow::Cow;

use hifijson::token::Lex;
use hifijson::value::{Value, parse_bounded};
use hifijson::{Read, SliceLexer};

pub enum Json {
    Null,
    /// A number or a boolean, as it is written.
    Bare(String),
    String(String),
    List(Vec<Json>),
    Object(Vec<(String, Json)>),
}

/// Far more than a value nests, and little enough for the compiler's stack.
const MAX_DEPTH: usize = 200;

pub fn parse(text: &str) -> Result<Json, String> {
    let mut lexer = SliceLexer::new(text.as_bytes());
    match lexer.exactly_one(Lex::ws_peek, |next, lexer| parse_bounded(MAX_DEPTH, next, lexer)) {
        Ok(value) => Json::of(value),
        Err(error) => {
            let unread: Vec<u8> = std::iter::from_fn(|| lexer.take_next()).take(20).collect();
            match String::from_utf8_lossy(&unread) {
                unread if unread.is_empty() => Err(format!("{error} at the end")),
                unread => Err(format!("{error} at `{unread}`")),
            }
        }
    }
}

impl Json {
    /// Refuses what JSON allows and FHIR does not.
    fn of(value: Value<&str, Cow<'_, str>>) -> Result<Self, String> {
        Ok(match value {
            Value::Null => Self::Null,
            Value::Bool(value) => Self::Bare(value.to_string()),
            Value::Number((text, _)) => Self::Bare(text.to_owned()),
            Value::String(text) => Self::String(text.into_owned()),
            Value::Array(items) if items.is_empty() => return Err("a list must not be empty".to_owned()),
            Value::Array(items) => Self::List(items.into_iter().map(Self::of).collect::<Result<_, _>>()?),
            Value::Object(members) if members.is_empty() => return Err("an object must not be empty".to_owned()),
            Value::Object(members) => {
                let mut converted = Vec::new();
                for (key, value) in members {
                    if converted.iter().any(|(earlier, _)| *earlier == key) {
                        return Err(format!("the key `{key}` appears twice"));
                    }
                    converted.push((key.into_owned(), Self::of(value)?));
                }
                Self::Object(converted)
            }
        })
    }

    /// The same text for values that differ only in spacing and in the order of keys.
    pub fn canonical(&self) -> String {
        let mut parts: Vec<String> = match self {
            Self::Null => return "null".to_owned(),
            Self::Bare(text) | Self::String(text) => return format!("{text:?}"),
            Self::List(items) => items.iter().map(Self::canonical).collect(),
            Self::Object(members) => {
                members.iter().map(|(key, value)| format!("{key}:{}", value.canonical())).collect()
            }
        };
        parts.sort();
        format!("({})", parts.join(","))
    }
}

#[test]
fn numbers_keep_their_text_and_escapes_are_read() {
    let canonical = |text| parse(text).map(|json| json.canonical());
    assert_eq!(canonical(r#"{"b": 1.50, "a": "\u00e9\ud83d\ude00"}"#).as_deref(), Ok(r#"(a:"é😀",b:"1.50")"#));
}

#[test]
fn what_the_runtime_would_refuse_is_refused() {
    let malformed =
        [r#"{"a": 01}"#, r#"{"a": -01}"#, r#"{"a": 1.}"#, r#"{"a": 1,}"#, r#"{"a": 1} x"#, r#"{"a": "\ud83d"}"#];
    let no_fhir = [r#"{"a": 1, "a": 2}"#, r#"{"a": []}"#, "{}"];
    for text in malformed.into_iter().chain(no_fhir).chain(["{\"a\": \"\n\"}", &"[".repeat(100_000)]) {
        assert!(parse(text).is_err(), "{text}");
    }
    assert_eq!(parse(r#"{"a": 1 "b": 2}"#).err().as_deref(), Some(r#"comma or end of sequence expected at `"b": 2}`"#));
}
