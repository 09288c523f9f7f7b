//! DSTU1's Profile, which held any number of structures and extensions.

use super::{Lifted, identifier_as_url, identity};
use crate::document::Node;

/// One StructureDefinition for each structure and extension, still in need of lifting.
pub(super) fn split(mut profile: Node) -> Vec<Lifted> {
    identifier_as_url(&mut profile);
    let (structures, extensions) = (profile.take("structure"), profile.take("extensionDefn"));
    let name = profile.text("name").map(identity::token).unwrap_or_default();
    let url = profile.take_text("url").unwrap_or_else(|| format!("urn:fhir:lifted:{name}"));
    profile.set("resourceType", "StructureDefinition");
    profile.take("id");
    let is_alone = structures.len() == 1;
    let structures = structures.into_iter().map(|part| structure(&profile, &url, part, is_alone));
    structures
        .chain(extensions.into_iter().map(|part| extension(&profile, &url, part)))
        .map(Lifted::unchanged)
        .collect()
}

fn structure(profile: &Node, url: &str, mut part: Node, is_alone: bool) -> Node {
    let mut root = profile.clone();
    part.rename("type", "constrainedType");
    part.take("publish");
    let name = part.take_text("name");
    if is_alone {
        root.set("url", url);
    } else {
        let name = name.as_deref().or(part.text("constrainedType")).unwrap_or_default();
        root.set("url", format!("{url}#{}", identity::token(name)));
        root.set("name", name);
    }
    if part.has("element") {
        let mut differential = Node::default();
        differential.add("element", part.take("element"));
        part.add("differential", [differential]);
    }
    for (_, list) in &mut part.children {
        list.all_mut("element").for_each(flatten);
    }
    root.children.append(&mut part.children);
    root
}

fn extension(profile: &Node, url: &str, mut part: Node) -> Node {
    let code = part.take_text("code").unwrap_or_default();
    // This is the URL by which DSTU1 instances named the extension.
    let url = format!("{url}#{code}");
    let mut head = part.take("definition").pop().unwrap_or_default();
    let at = |path: &str| Node::default().with_text("path", path);
    let mut value = at("Extension.value[x]");
    let describes_value = |key: &str| ["type", "binding", "maxLength"].contains(&key) || key.starts_with("value");
    value.children.extend(head.children.extract_if(.., |(key, _)| describes_value(key)));
    fixed_value(&mut value);
    let mut differential = Node::default().with("element", head.with_text("path", "Extension"));
    if value.has("type") {
        differential.add("element", [at("Extension.extension").with_text("max", "0")]);
        value.set("min", "1");
    }
    differential.add("element", [at("Extension.url").with_text("fixedUri", &url), value]);
    let mut root = profile.clone().with_text("url", url).with_text("name", code);
    root.take("description");
    root.set("constrainedType", "Extension");
    root.children.append(&mut part.children);
    root.with("differential", differential)
}

/// An element kept its rules one level down, in `definition`.
fn flatten(element: &mut Node) {
    if element.text("definition").is_none() {
        let rules = element.take("definition").into_iter().flat_map(|definition| definition.children);
        element.children.extend(rules);
    }
    fixed_value(element);
}

/// `value[x]` was the name of `fixed[x]`.
fn fixed_value(element: &mut Node) {
    if let Some(suffix) = element.choice("value").map(|(suffix, _)| suffix.to_owned()) {
        element.rename(&format!("value{suffix}"), &format!("fixed{suffix}"));
    }
}
