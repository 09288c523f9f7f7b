//! Element ids, slice names and content references.

use std::collections::{HashMap, HashSet};

use crate::document::Node;

/// Gives each element the id that R4 derives from its path and the slices around it.
pub(super) fn assign(elements: &mut [Node], is_profile: bool) {
    let mut open_slices: Vec<(String, String)> = Vec::new();
    let (mut seen, mut labels) = (HashSet::new(), HashMap::new());
    for element in elements.iter_mut() {
        let path = element.text("path").unwrap_or_default().to_owned();
        open_slices.retain(|(sliced, _)| path.strip_prefix(sliced.as_str()).is_some_and(|rest| rest.starts_with('.')));
        let unsliced = match open_slices.last() {
            Some((sliced, id)) => format!("{id}{}", &path[sliced.len()..]),
            None => path.clone(),
        };
        let is_repeat = !seen.insert(unsliced.clone());
        let is_extension = path.ends_with(".extension") || path.ends_with(".modifierExtension");
        // Before STU3, `name` was a slice's name, but also a label for references or for readers.
        let name = element.take_text("name");
        let named = name.clone().filter(|_| is_profile && (is_repeat || (is_extension && !element.has("slicing"))));
        let unnamed = || (is_profile && is_repeat).then(|| format!("slice{}", seen.len()));
        let slice = element.take_text("sliceName").or(named).or_else(unnamed).filter(|_| path.contains('.'));
        let id = match slice.as_deref().map(token) {
            Some(slice) => {
                let id = format!("{unsliced}:{slice}");
                element.set("sliceName", slice);
                seen.insert(id.clone());
                open_slices.push((path, id.clone()));
                id
            }
            None => unsliced,
        };
        for label in name.into_iter().chain(element.take_text("id")) {
            labels.entry(label).or_insert_with(|| id.clone());
        }
        element.set("id", id);
    }
    for element in elements {
        if let Some(old) = element.take_text("nameReference").or_else(|| element.take_text("contentReference")) {
            let label = old.trim_start_matches('#');
            element.set("contentReference", format!("#{}", labels.get(label).map_or(label, String::as_str)));
        }
    }
}

/// A free-text name in the characters that a slice's name may have.
pub(super) fn token(name: &str) -> String {
    name.replace(|c: char| !c.is_alphanumeric() && !"/-_[]@".contains(c), "-")
}
