//! Copies chosen members of a JSON object as text, so that numbers keep their digits.

use std::collections::BTreeMap;

use anyhow::Result;
use serde::de::DeserializeOwned;
use serde_json::value::RawValue;

use crate::compact::compact;

/// Reduces one object. An empty result leaves the object out.
pub type Reducer = fn(Pick<'_>) -> Result<Pick<'_>>;

/// A source object, and the members taken from it so far.
pub struct Pick<'a> {
    source: BTreeMap<&'a str, &'a RawValue>,
    members: Vec<String>,
}

impl<'a> Pick<'a> {
    pub fn parse(json: &'a str) -> Result<Self> {
        Ok(Self { source: serde_json::from_str(json)?, members: Vec::new() })
    }

    pub fn has(&self, name: &str) -> bool {
        self.source.contains_key(name)
    }

    pub fn is_true(&self, name: &str) -> bool {
        self.value(name) == Some(true)
    }

    pub fn text(&self, name: &str) -> Option<String> {
        self.value(name)
    }

    pub fn value<T: DeserializeOwned>(&self, name: &str) -> Option<T> {
        serde_json::from_str(self.source.get(name)?.get()).ok()
    }

    /// The object or objects under a name.
    pub fn all(&self, name: &str) -> Result<Vec<Pick<'a>>> {
        match self.source.get(name).map(|value| value.get()) {
            None => Ok(Vec::new()),
            Some(json) if json.starts_with('[') => {
                serde_json::from_str::<Vec<&RawValue>>(json)?.into_iter().map(|item| Self::parse(item.get())).collect()
            }
            Some(json) => Ok(vec![Self::parse(json)?]),
        }
    }

    /// Takes members whole. `fixed[x]` stands for every variant of that choice.
    pub fn keep(mut self, names: &[&str]) -> Self {
        for name in names {
            let stem = name.strip_suffix("[x]");
            for (key, value) in &self.source {
                if key == name || stem.is_some_and(|stem| is_variant(key, stem)) {
                    self.members.push(format!("\"{key}\":{}", compact(value.get())));
                }
            }
        }
        self
    }

    /// Treats a member of another object as one of the source, unless that has its own.
    pub fn or_from(mut self, name: &'a str, other: &Pick<'a>) -> Self {
        if let Some(value) = other.source.get(name) {
            self.source.entry(name).or_insert(value);
        }
        self
    }

    pub fn set_text(self, name: &str, text: &str) -> Self {
        self.set_json(name, &serde_json::Value::from(text).to_string())
    }

    pub fn set_json(mut self, name: &str, json: &str) -> Self {
        self.members.push(format!("\"{name}\":{json}"));
        self
    }

    /// Takes the reduced object or objects under a name.
    pub fn reduce(self, name: &str, reducer: Reducer) -> Result<Self> {
        let items = reduce_all(self.all(name)?, reducer)?;
        Ok(match items.as_slice() {
            [] => self,
            [item] if self.source[name].get().starts_with('{') => self.set_json(name, item),
            _ => self.set_json(name, &format!("[{}]", items.join(","))),
        })
    }

    pub fn is_empty(&self) -> bool {
        self.members.is_empty()
    }

    pub fn to_json(&self) -> String {
        format!("{{{}}}", self.members.join(","))
    }
}

pub fn reduce_all(items: Vec<Pick<'_>>, reducer: Reducer) -> Result<Vec<String>> {
    let reduced = items.into_iter().map(reducer).collect::<Result<Vec<_>>>()?;
    Ok(reduced.iter().filter(|item| !item.is_empty()).map(Pick::to_json).collect())
}

fn is_variant(key: &str, stem: &str) -> bool {
    key.strip_prefix(stem).is_some_and(|suffix| suffix.starts_with(|c: char| c.is_ascii_uppercase()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn kept_values_lose_only_their_layout() {
        let json = r#"{ "short": "x", "fixedQuantity": { "value": 1.50, "unit": "a \" b \\" , "code": "c" } }"#;
        let kept = Pick::parse(json).unwrap().keep(&["fixed[x]"]).to_json();
        assert_eq!(kept, r#"{"fixedQuantity":{"value":1.50,"unit":"a \" b \\","code":"c"}}"#);
    }
}
