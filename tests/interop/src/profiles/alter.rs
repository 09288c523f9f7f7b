//! Changes an instance in one place that a rule is about. Whether the result conforms is for the validator to say.

use fastrand::Rng;
use serde_json::{Value, json};

use super::rules::Spot;
use super::schema::{CORE, Child, Item, Values, children, is_primitive, pick};

pub struct Altered {
    pub name: String,
    pub value: Value,
}

/// `None` if the change that was drawn does not fit its place.
pub fn alter(rng: &mut Rng, root: &Item, spot: &Spot, has_single_codings: bool) -> Option<Altered> {
    let child = &spot.child;
    let mut value = root.value.clone();
    let holder = value.pointer_mut(&spot.holder)?;
    let mut items = Item { value: holder.clone(), pointer: Some(spot.holder.clone()), ..*root }.items(child);
    let at = rng.usize(..items.len().max(1));
    let mut values = Values { rng, contained: None, has_single_codings };
    let spare = spot.spare.clone().map(|value| Item { type_name: child.types[0], value, pointer: None });
    let mut is_absent = false;
    let change = match if spare.is_some() || items.is_empty() { 0 } else { values.rng.u8(..12) } {
        0 | 1 if child.is_list || items.is_empty() => {
            let new = spare.unwrap_or_else(|| values.item(child, 2));
            items.insert(values.rng.usize(..=items.len()), new);
            "add to"
        }
        2 if child.is_list => {
            let mut copy = items[at].clone();
            copy.value.get_mut("fullUrl").into_iter().for_each(|url| *url = values.full_url());
            items.insert(at, copy);
            "repeat in"
        }
        3 if items.len() > 1 => {
            items.reverse();
            "reverse"
        }
        4 | 5 if !child.is_required && (!child.is_kept || child.is_list) => {
            items.remove(at);
            "drop from"
        }
        6 if items.len() > 1 && !child.is_kept => {
            items.clear();
            "drop"
        }
        7 if is_primitive(items[at].type_name) && !child.is_list && !child.is_kept => {
            is_absent = true;
            "give a reason for"
        }
        8 | 9 if !children(items[at].type_name).is_empty() => {
            let inner = pick(values.rng, children(items[at].type_name));
            return alter(
                rng,
                root,
                &Spot { holder: items[at].pointer.clone()?, child: inner, spare: None },
                has_single_codings,
            );
        }
        // The type of an extension's value is a rule of its own definition.
        _ if child.is_kept && child.is_choice() || values.rng.bool() => {
            items[at].value = values.value(child, items[at].type_name, 2);
            "change in"
        }
        _ => {
            items[at] = values.item(child, 2);
            "replace in"
        }
    };
    let members = holder.as_object_mut()?;
    child.types.iter().for_each(|type_name| drop(members.remove(&child.key(type_name))));
    if let Some(first) = items.first() {
        let key = child.key(first.type_name);
        let reason = json!({ "extension": [{ "url": format!("{CORE}/data-absent-reason"), "valueCode": "unknown" }] });
        match (is_absent, child.is_list) {
            (true, _) => members.insert(format!("_{key}"), reason),
            (_, true) => members.insert(key, items.iter().map(|item| item.value.clone()).collect()),
            (_, false) => members.insert(key, first.value.clone()),
        };
    }
    let is_empty = members.is_empty();
    (!is_empty && value != root.value)
        .then(|| Altered { name: format!("{change} {}/{}", spot.holder, child.name), value })
}

/// Takes these elements out of a resource, and then what is contained and not referred to, which `dom-3` would refuse.
pub fn leave_out(resource: &mut Value, elements: &[&Child]) {
    for key in elements.iter().flat_map(|child| child.types.iter().map(|type_name| child.key(type_name))) {
        resource.as_object_mut().map(|members| members.remove(&key));
    }
    let text = resource.to_string();
    let Some(contained) = resource.get_mut("contained").and_then(Value::as_array_mut) else { return };
    contained.retain(|inner| inner["id"].as_str().is_some_and(|id| text.contains(&format!("\"#{id}\""))));
    if contained.is_empty() {
        resource.as_object_mut().map(|members| members.remove("contained"));
    }
}
