//! Joins rustdoc's JSON of several crates into that of one, so that a re-export leads to its item.

use std::collections::HashMap;

use serde_json::{Map, Value};

/// More than one crate has of ids.
const STRIDE: u64 = 1 << 24;

/// The first crate is the one that users name.
pub fn merge(crates: Vec<Value>) -> Value {
    let key = |entry: &Value| format!("{} {}", entry["kind"], entry["path"]);
    let mut defined = HashMap::new();
    for (docs, offset) in crates.iter().zip(offsets()) {
        let local = entries(&docs["paths"]).filter(|(_, entry)| entry["crate_id"] == 0);
        defined.extend(local.map(|(id, entry)| (key(entry), id + offset)));
    }
    let (mut index, mut paths) = (Map::new(), Map::new());
    for (docs, offset) in crates.iter().zip(offsets()) {
        let foreign = entries(&docs["paths"]).filter(|(_, entry)| entry["crate_id"] != 0);
        let elsewhere: HashMap<_, _> =
            foreign.filter_map(|(id, entry)| Some((id, *defined.get(&key(entry))?))).collect();
        let renumber = |id: u64| elsewhere.get(&id).copied().unwrap_or(id + offset);
        for (id, item) in entries(&docs["index"]).filter(|(id, _)| !elsewhere.contains_key(id)) {
            let mut item = item.clone();
            item["id"] = renumber(id).into();
            item["links"] = Map::new().into();
            renumber_all(&mut item["inner"], &renumber);
            index.insert(renumber(id).to_string(), item);
        }
        paths.extend(entries(&docs["paths"]).map(|(id, entry)| (renumber(id).to_string(), entry.clone())));
    }
    let mut merged = crates.into_iter().next().unwrap_or_default();
    (merged["index"], merged["paths"]) = (index.into(), paths.into());
    merged
}

fn offsets() -> impl Iterator<Item = u64> {
    (0..).map(|position| position * STRIDE)
}

fn entries(table: &Value) -> impl Iterator<Item = (u64, &Value)> {
    table.as_object().into_iter().flatten().filter_map(|(id, entry)| Some((id.parse().ok()?, entry)))
}

/// Within an item's `inner`, every number is an id.
fn renumber_all(value: &mut Value, renumber: &impl Fn(u64) -> u64) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(|item| renumber_all(item, renumber)),
        Value::Object(members) => members.values_mut().for_each(|member| renumber_all(member, renumber)),
        _ => value.as_u64().into_iter().for_each(|id| *value = renumber(id).into()),
    }
}
