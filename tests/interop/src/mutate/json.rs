//! Changes to JSON.

use fastrand::Rng;
use serde_json::{Map, Value, json};

use super::{CHOICES, Change, Mutant, Pool, choice_stem};

pub fn mutate(resource: &Value, pool: &Pool, rng: &mut Rng) -> Option<Mutant> {
    let mut members = Vec::new();
    collect_members(resource, "", &mut members);
    let (pointer, name) = rng.choice(members)?;
    let change = Change::any(rng);
    let mut copy = resource.clone();
    apply(change, copy.pointer_mut(&pointer)?.as_object_mut()?, name, pool, rng)?;
    Some(Mutant { change: format!("{change:?} {pointer}/{name}"), text: copy.to_string() })
}

/// Each member of each object, as the pointer to the object and the name.
fn collect_members<'a>(value: &'a Value, pointer: &str, found: &mut Vec<(String, &'a str)>) {
    for (name, member) in value.as_object().into_iter().flatten().filter(|(name, _)| *name != "resourceType") {
        found.push((pointer.to_owned(), name));
        collect_members(member, &format!("{pointer}/{name}"), found);
    }
    for (index, item) in value.as_array().into_iter().flatten().enumerate() {
        collect_members(item, &format!("{pointer}/{index}"), found);
    }
}

fn apply(change: Change, object: &mut Map<String, Value>, name: &str, pool: &Pool, rng: &mut Rng) -> Option<()> {
    match (change, object.get_mut(name)?) {
        (Change::Drop, Value::Array(items)) if items.len() > 1 && rng.bool() => {
            drop(items.remove(rng.usize(..items.len())))
        }
        (Change::Drop, _) => drop(object.remove(name)),
        (Change::Repeat, Value::Array(items)) => items.push(rng.choice(items.iter())?.clone()),
        // Most members are no lists, and two of one is always the same mistake.
        (Change::Repeat, value) if rng.usize(..8) == 0 => *value = json!([value, value]),
        (Change::Reorder, Value::Array(items)) => rng.shuffle(items),
        (Change::Retype, value) => match choice_stem(name) {
            Some(stem) => {
                let (suffix, other) = rng.choice(CHOICES)?;
                let old = object.remove(name)?;
                let new = if rng.usize(..4) == 0 { old } else { serde_json::from_str(other).ok()? };
                object.insert(format!("{stem}{suffix}"), new);
            }
            None if rng.usize(..3) == 0 => *value = of_another_kind(value, rng)?,
            None => return None,
        },
        (Change::Recode, Value::Array(items)) => recode(rng.choice(items.iter_mut())?, name, pool, rng)?,
        (Change::Recode, value) => recode(value, name, pool, rng)?,
        (Change::Repeat | Change::Reorder, _) => return None,
    }
    Some(())
}

fn of_another_kind(value: &Value, rng: &mut Rng) -> Option<Value> {
    let near = match value {
        Value::Array(items) => items.first()?.clone(),
        Value::Bool(_) | Value::Number(_) => json!(value.to_string()),
        _ => json!([value]),
    };
    rng.choice([near.clone(), near, json!(null), json!(1), json!(true), json!("a"), json!({}), json!([])])
}

fn recode(value: &mut Value, name: &str, pool: &Pool, rng: &mut Rng) -> Option<()> {
    *value = match &*value {
        Value::String(text) => json!(pool.recode(name, text, rng)?),
        Value::Bool(truth) => json!(!truth),
        Value::Number(_) => rng.choice([json!(0), json!(-1), json!(1.5), json!(1000), json!(2_147_483_648_u32)])?,
        _ => return None,
    };
    Some(())
}
