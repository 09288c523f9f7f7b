//! Gives the rules that have no check a place in the structs, so that thorough checks warn where data meets one.

use super::Unit;
use crate::model::{Def, Rule, Struct};

pub(super) struct Unchecked {
    /// The id of the element whose items get the warning.
    pub element: String,
    pub reason: String,
}

impl Unit {
    pub(super) fn place_warnings(&mut self, root: &mut Struct) {
        for Unchecked { element, reason } in std::mem::take(&mut self.unchecked) {
            place(root, without_root(&element), reason);
        }
    }
}

/// Puts a warning on the innermost struct or slice around its element. Ids are without their first name.
fn place(holder: &mut Struct, element: &str, reason: String) {
    let nested =
        holder.nested.iter_mut().filter_map(|def| if let Def::Struct(nested) = def { Some(nested) } else { None });
    let around = nested.filter(|nested| below(without_root(&nested.key.part), element).is_some());
    if let Some(nested) = around.max_by_key(|nested| nested.key.part.len()) {
        return place(nested, element, reason);
    }
    for slice in holder.fields.iter_mut().filter(|field| field.slice.is_some()) {
        if let Some(steps) = below(without_root(&slice.id), element) {
            return add(&mut slice.rules, reason, path(steps));
        }
    }
    let steps = below(without_root(&holder.key.part), element).unwrap_or_default();
    add(&mut holder.rules, reason, path(steps));
}

/// `Patient.name` gives `.name`, and `Patient` nothing.
fn without_root(id: &str) -> &str {
    id.find('.').map_or("", |dot| &id[dot..])
}

/// The rest of an id that is `outer` or leads through it.
fn below<'i>(outer: &str, id: &'i str) -> Option<&'i str> {
    id.strip_prefix(outer).filter(|rest| rest.is_empty() || rest.starts_with('.'))
}

/// The end of an id as the runtime follows it: `.value[x]:valueQuantity.code` is `valueQuantity.code`.
fn path(steps: &str) -> String {
    let name = |step| {
        let (name, slice) = str::split_once(step, ':').unwrap_or((step, ""));
        let stem = name.trim_end_matches("[x]");
        let is_type = |suffix: &str| stem != name && suffix.starts_with(|first: char| first.is_ascii_uppercase());
        if slice.strip_prefix(stem).is_some_and(is_type) { slice } else { stem }
    };
    steps.split('.').skip(1).map(name).collect::<Vec<_>>().join(".")
}

/// The paths that have one reason share a rule, so that the code has its text once.
fn add(rules: &mut Vec<Rule>, reason: String, path: String) {
    for rule in rules.iter_mut() {
        match rule {
            Rule::Unchecked(texts) if texts[0] == reason && (texts.len() == 1) == path.is_empty() => {
                if !path.is_empty() && !texts[1..].contains(&path) {
                    texts.push(path);
                }
                return;
            }
            _ => {}
        }
    }
    rules.push(Rule::Unchecked([reason].into_iter().chain(Some(path).filter(|path| !path.is_empty())).collect()));
}
