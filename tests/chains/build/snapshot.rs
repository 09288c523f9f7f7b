//! Makes snapshots in the plainest way, with none of the generator's code.
//!
//! A row overwrites the properties that it states, and adds its invariants. A new slice starts as a copy of its
//! element. Elements that nothing has constrained are left out.

use serde_json::{Value, json};

use crate::row;

/// Rows in the order of a snapshot: an element, its children, and then its slices.
#[derive(Clone, Default)]
pub struct Rows(pub Vec<Value>);

pub fn id_of(row: &Value) -> &str {
    row["id"].as_str().unwrap_or_default()
}

impl Rows {
    pub fn get(&self, id: &str) -> Option<&Value> {
        self.0.iter().find(|row| id_of(row) == id)
    }

    pub fn state(&mut self, stated: Value) {
        let Some(known) = self.0.iter_mut().find(|row| row["id"] == stated["id"]) else {
            self.0.push(stated);
            return self.0.sort_by_key(|row| id_of(row).replace(':', "/"));
        };
        for (key, value) in stated.as_object().into_iter().flatten() {
            match (&mut known[key], value) {
                (Value::Array(all), Value::Array(more)) if key == "constraint" => all.extend(more.iter().cloned()),
                (known, _) => *known = value.clone(),
            }
        }
    }

    pub fn apply(&mut self, differential: &Self) {
        for stated in &differential.0 {
            if stated["sliceName"].is_string() && self.get(id_of(stated)).is_none() {
                self.add_slice(id_of(stated));
            }
            self.state(stated.clone());
        }
    }

    fn add_slice(&mut self, slice: &str) {
        let element = &slice[..slice.rfind([':', '/']).unwrap_or_default()];
        for mut copy in self.0.clone() {
            let below = id_of(&copy).strip_prefix(element).filter(|rest| rest.is_empty() || rest.starts_with('.'));
            let Some(id) = below.map(|below| format!("{slice}{below}")) else { continue };
            if id == slice {
                copy.as_object_mut().map(|members| members.remove("slicing"));
                copy["min"] = json!(0);
            }
            self.state(row(&id, copy));
        }
    }
}
