//! One random change to a resource: drop, repeat, retype, reorder or recode.
//!
//! A change is chosen blind to the definitions, and gives nothing where it does not apply.

mod json;
mod xml;

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use serde_json::Value;

pub use self::json::mutate as json;
pub use self::xml::mutate as xml;

pub struct Mutant {
    pub change: String,
    pub text: String,
}

#[derive(Clone, Copy, Debug)]
enum Change {
    Drop,
    Repeat,
    Retype,
    Reorder,
    Recode,
}

impl Change {
    fn any(rng: &mut Rng) -> Self {
        // Recoding has the most ways, and is twice as likely.
        [Self::Drop, Self::Repeat, Self::Retype, Self::Reorder, Self::Recode, Self::Recode][rng.usize(..6)]
    }
}

/// The suffixes of choice elements that a value is moved between, each with a value in JSON.
const CHOICES: [(&str, &str); 10] = [
    ("Boolean", "true"),
    ("Integer", "3"),
    ("String", r#""a""#),
    ("Code", r#""a""#),
    ("DateTime", r#""2020-02-03T04:05:06Z""#),
    ("Quantity", r#"{"value":3}"#),
    ("Period", r#"{"start":"2020"}"#),
    ("CodeableConcept", r#"{"text":"a"}"#),
    ("Coding", r#"{"system":"http://loinc.org","code":"8867-4"}"#),
    ("Reference", r#"{"reference":"Patient/a"}"#),
];

/// `value` for `valueQuantity`.
fn choice_stem(name: &str) -> Option<&str> {
    CHOICES.iter().find_map(|(suffix, _)| name.strip_suffix(suffix))
}

/// The texts that elements of each name have in the examples.
#[derive(Default)]
pub struct Pool(BTreeMap<String, BTreeSet<String>>);

impl Pool {
    pub fn of<'a>(resources: impl Iterator<Item = &'a Value>) -> Self {
        let mut pool = Self::default();
        resources.for_each(|resource| pool.add("", resource));
        pool
    }

    fn add(&mut self, name: &str, value: &Value) {
        match value {
            Value::Object(members) => members.iter().for_each(|(name, value)| self.add(name, value)),
            Value::Array(items) => items.iter().for_each(|item| self.add(name, item)),
            Value::String(text) => drop(self.0.entry(name.to_owned()).or_default().insert(text.clone())),
            _ => {}
        }
    }

    /// Another text for an element: that of a namesake, or its own, spoiled.
    fn recode(&self, name: &str, text: &str, rng: &mut Rng) -> Option<String> {
        Some(match rng.usize(..10) {
            0 => format!("{text}x"),
            1 => text.to_uppercase(),
            2 => text.chars().take(rng.usize(..=text.len())).collect(),
            3 => [format!(" {text}"), format!("{text} "), format!("{text} a"), format!("-{text}")][rng.usize(..4)]
                .clone(),
            4 => text.replacen(|c: char| c.is_ascii_digit(), "9", rng.usize(1..8)),
            _ => {
                let texts = self.0.get(name)?;
                texts.iter().nth(rng.usize(..texts.len()))?.clone()
            }
        })
    }
}
