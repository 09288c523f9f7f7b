//! Evaluates one filter of a value set on a complete code system.

use std::collections::{BTreeSet, HashSet};

use fhir_rules::Regex;

use super::code_system::{CodeSystem, SystemConcept};
use super::{Case, Known};
use crate::document::Node;

/// The entries that pass. An error continues the sentence "a filter ...".
pub(super) fn select(system: &CodeSystem, filter: &Node) -> Known<BTreeSet<usize>> {
    let (Some(property), Some(op), Some(value)) = (filter.text("property"), filter.text("op"), filter.text("value"))
    else {
        return Err("lacks its property, operator or value".to_owned());
    };
    let property = Property::named(system, property)?;
    let any = |test: &dyn Fn(&str) -> bool| -> BTreeSet<usize> {
        let passes = |&index: &usize| property.values(system, &system.entries[index]).into_iter().any(test);
        (0..system.entries.len()).filter(passes).collect()
    };
    let not = |set: BTreeSet<usize>| (0..system.entries.len()).filter(|index| !set.contains(index)).collect();
    let folds_case =
        system.case == Case::Insensitive && matches!(property, Property::Code | Property::Parent | Property::Child);
    let folded = |text: &str| if folds_case { text.to_lowercase() } else { text.to_owned() };
    let listed: HashSet<String> = value.split(',').map(|item| folded(item.trim())).collect();
    let is_listed = |found: &str| listed.contains(&folded(found));
    // A filter on the code itself needs no pass over the code system.
    let is_on_code = matches!(property, Property::Code);
    let is_among = |set: BTreeSet<usize>| match is_on_code {
        true => set,
        false => any(&|found| system.position(found).is_some_and(|at| set.contains(&at))),
    };
    Ok(match (op, value) {
        ("=", _) => any(&|found| folded(found) == folded(value)),
        ("in", _) => any(&is_listed),
        ("not-in", _) => not(any(&is_listed)),
        ("exists", "true") => any(&|_| true),
        ("exists", "false") => not(any(&|_| true)),
        ("exists", _) => return Err(format!("has `{value}` where `exists` takes true or false")),
        ("regex", _) => {
            let regex = Regex::whole(value).map_err(|error| format!("has the unsupported regex `{value}`: {error}"))?;
            any(&|found| regex.is_match(found))
        }
        ("is-not-a", _) => not(is_among(relatives(system, "is-a", value)?)),
        _ => is_among(relatives(system, op, value)?),
    })
}

fn relatives(system: &CodeSystem, op: &str, code: &str) -> Known<BTreeSet<usize>> {
    let start = system.position(code).ok_or_else(|| format!("names the unknown code `{code}`"))?;
    let descendants = || system.reach(start, |entry| Some(&entry.children)).into_iter();
    Ok(match op {
        "is-a" => descendants().chain([start]).collect(),
        "descendent-of" => descendants().collect(),
        "descendent-leaf" => descendants().filter(|&index| system.entries[index].children.is_empty()).collect(),
        "child-of" => system.entries[start].children.clone(),
        "generalizes" => system.reach(start, |entry| Some(&entry.parents)).into_iter().chain([start]).collect(),
        _ => return Err(format!("has the unknown operator `{op}`")),
    })
}

enum Property<'a> {
    Code,
    Display,
    Parent,
    Child,
    Inactive,
    NotSelectable,
    Declared(&'a str),
}

impl<'a> Property<'a> {
    fn named(system: &CodeSystem, name: &'a str) -> Known<Self> {
        Ok(match name {
            "concept" | "code" => Self::Code,
            "display" => Self::Display,
            "parent" => Self::Parent,
            "child" => Self::Child,
            _ if system.property_codes.contains(name) => Self::Declared(name),
            "inactive" => Self::Inactive,
            "notSelectable" => Self::NotSelectable,
            _ => return Err(format!("names the unknown property `{name}`")),
        })
    }

    fn values<'s>(&self, system: &'s CodeSystem, entry: &'s SystemConcept) -> Vec<&'s str> {
        let codes = |set: &BTreeSet<usize>| set.iter().map(|&index| system.entries[index].code.as_str()).collect();
        let flag = |is_set| vec![if is_set { "true" } else { "false" }];
        match self {
            Self::Code => vec![&entry.code],
            Self::Display => entry.display.as_deref().into_iter().collect(),
            Self::Parent => codes(&entry.parents),
            Self::Child => codes(&entry.children),
            Self::Inactive => flag(entry.is_inactive),
            Self::NotSelectable => flag(entry.is_abstract),
            Self::Declared(name) => {
                entry.properties.iter().filter(|(code, _)| code == name).map(|(_, value)| value.as_str()).collect()
            }
        }
    }
}
