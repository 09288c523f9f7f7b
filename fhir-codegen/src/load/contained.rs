//! Gives the definitions inside a definition URLs of their own.

use std::collections::HashMap;

use super::resource::kind_of;
use crate::definition::{Definition, Kind, Origin, unversioned};
use crate::document::Node;

/// The elements that refer to a definition.
const REFERENCES: [&str; 11] = [
    "answerValueSet",
    "base",
    "baseDefinition",
    "inputProfile",
    "outputProfile",
    "profile",
    "supplements",
    "system",
    "targetProfile",
    "valueCanonical",
    "valueSet",
];

/// Takes the contained definitions out, each under `<container>#id` and under its own URL.
pub(super) fn hoist(container: &mut Definition) -> Vec<Definition> {
    if !container.root.has("contained") {
        return Vec::new();
    }
    let local_url = |resource: &Node| resource.text("id").map(|id| format!("{}#{id}", container.url));
    let mut targets = HashMap::from([("#".to_owned(), container.url.clone())]);
    for resource in container.root.all("contained") {
        if let (Some(kind), Some(id), Some(local)) = (kind(resource), resource.text("id"), local_url(resource)) {
            // Codes in data name their system by its own URL.
            let stated = resource.text("url").filter(|_| kind == Kind::CodeSystem);
            targets.insert(format!("#{id}"), stated.map_or(local, str::to_owned));
        }
    }
    rewrite(&mut container.root, &targets);
    let mut hoisted = Vec::new();
    for resource in container.root.take("contained") {
        let Some(kind) = kind(&resource) else { continue };
        let stated = resource.text("url").map(|url| unversioned(url).to_owned());
        hoisted.extend(local_url(&resource).into_iter().chain(stated).map(|url| Definition {
            kind,
            version: resource.text("version").map(str::to_owned),
            root: resource.clone().with_text("url", &url).into(),
            url,
            file: container.file.clone(),
            origin: Origin::Dependency,
            package: None,
            notes: Vec::new(),
        }));
    }
    hoisted
}

fn kind(resource: &Node) -> Option<Kind> {
    kind_of(resource.text("resourceType")?)
}

fn rewrite(node: &mut Node, targets: &HashMap<String, String>) {
    for (name, child) in &mut node.children {
        if REFERENCES.contains(&name.as_str())
            && let Some(target) = child.value.as_deref().and_then(|value| targets.get(value))
        {
            child.value = Some(target.into());
        }
        // Fixed values and patterns are data: a `#id` there points into the instance.
        if !name.starts_with("fixed") && !name.starts_with("pattern") {
            rewrite(child, targets);
        }
    }
}
