//! This project's words for the invariants and elements of imported guides, from `definitions/guides/messages.toml`.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Context, Result, ensure};
use serde::Deserialize;
use serde_json::Value;

use super::facts::OWN_MESSAGE;

pub const FILE: &str = "definitions/guides/messages.toml";

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Messages {
    /// For the many invariants that say the same. It comes first.
    expression: BTreeMap<String, String>,
    key: BTreeMap<String, String>,
    /// For an element whose field needs a word of warning, by its id.
    #[serde(default)]
    element: BTreeMap<String, String>,
    #[serde(skip)]
    used: BTreeSet<String>,
}

impl Messages {
    pub fn add_to(&mut self, constraint: &mut Value) -> Result<()> {
        let [key, expression] = ["key", "expression"].map(|name| constraint[name].as_str().unwrap_or_default());
        let found = self.expression.get_key_value(expression).or_else(|| self.key.get_key_value(key));
        let (name, message) = found.with_context(|| format!("{FILE} has no message for {key}: {expression}"))?;
        self.used.insert(name.clone());
        constraint[OWN_MESSAGE] = message.as_str().into();
        Ok(())
    }

    pub fn add_to_element(&mut self, element: &mut Value) {
        if let Some((id, message)) = element["id"].as_str().and_then(|id| self.element.get_key_value(id)) {
            self.used.insert(id.clone());
            element[OWN_MESSAGE] = message.as_str().into();
        }
    }

    pub fn ensure_all_used(&self) -> Result<()> {
        let names = self.expression.keys().chain(self.key.keys()).chain(self.element.keys());
        let unused: Vec<_> = names.filter(|name| !self.used.contains(*name)).collect();
        ensure!(unused.is_empty(), "{FILE} has messages for no invariant or element: {unused:?}");
        Ok(())
    }
}

#[test]
fn each_invariant_needs_a_message_and_each_message_an_invariant() {
    let mut messages: Messages = toml::from_str("expression.x = 'by expression'\nkey.a = 'by key'").unwrap();
    let message = |messages: &mut Messages, key: &str, expression: &str| {
        let mut constraint = serde_json::json!({"key": key, "expression": expression, "human": "theirs"});
        messages.add_to(&mut constraint).map(|()| constraint[OWN_MESSAGE].take())
    };
    assert_eq!(message(&mut messages, "a", "x").unwrap(), "by expression");
    assert!(messages.ensure_all_used().is_err());
    assert_eq!(message(&mut messages, "a", "y").unwrap(), "by key");
    assert!(messages.ensure_all_used().is_ok());
    assert!(message(&mut messages, "b", "y").unwrap_err().to_string().ends_with("no message for b: y"));
}
