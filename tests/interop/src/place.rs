//! Finds the elements of the definitions that one of the validator's locations stands for.

use std::collections::HashMap;

use anyhow::Result;
use serde_json::{Value, json};

use crate::release::Release;

/// The type of each element of the core's resources and data types, by its path without `[x]`.
pub struct Types(HashMap<String, String>);

/// A path in a definition, without slice names and `[x]`.
#[derive(Clone, Debug, PartialEq)]
pub struct Element {
    pub owner: Owner,
    pub path: String,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Owner {
    /// The resource that is validated.
    Root,
    /// A data type or a resource inside it.
    Inner,
    /// An extension, by its URL.
    Extension(String),
}

impl Types {
    pub fn of_core(release: Release) -> Result<Self> {
        let mut types = HashMap::new();
        let is_base = |name: &str| name.ends_with("/types.json") || name.ends_with("/resources.json");
        for file in release.definitions().iter().filter(|file| is_base(file.name)) {
            let bundle: Value = serde_json::from_str(file.json)?;
            for element in
                items(&bundle["entry"]).iter().flat_map(|entry| items(&entry["resource"]["differential"]["element"]))
            {
                let reused = element["contentReference"].as_str().and_then(|reference| reference.rsplit('#').next());
                if let (Some(path), Some(code)) =
                    (element["path"].as_str(), element["type"][0]["code"].as_str().or(reused))
                {
                    types.insert(path.replace("[x]", ""), code.to_owned());
                }
            }
        }
        Ok(Self(types))
    }

    /// Each name of the element at a location: `Patient.photo.contentType` is also `Attachment.contentType`. A part of
    /// a coded value also has the names of the whole, which is where a binding stands.
    pub fn elements(&self, resource: &Value, location: &str) -> Vec<Element> {
        let mut steps = steps(location).into_iter();
        let Some(root) = steps.next() else { return Vec::new() };
        let mut names = vec![Element { owner: Owner::Root, path: root.name.to_owned() }];
        let (mut node, mut wholes) = (resource, Vec::new());
        for step in steps {
            let holder = names.last().map(|name| name.path.clone()).unwrap_or_default();
            if matches!(&*holder, "CodeableConcept" | "Coding" | "Quantity") && step.name != "extension" {
                wholes.extend(names.clone());
            } else {
                wholes.clear();
            }
            names.iter_mut().for_each(|name| name.path = format!("{}.{}", name.path, step.name));
            node = step.child(node);
            let declared = self.0.get(&format!("{holder}.{}", step.name)).map(String::as_str);
            let (owner, type_name) = match (step.name, node["url"].as_str()) {
                ("extension" | "modifierExtension", Some(url)) if url.contains(':') => {
                    (Owner::Extension(url.to_owned()), Some("Extension"))
                }
                ("extension" | "modifierExtension", _) => (Owner::Inner, Some("Extension")),
                _ => (Owner::Inner, node["resourceType"].as_str().or(step.of_type).or(declared)),
            };
            let type_name = type_name.filter(|name| !matches!(*name, "BackboneElement" | "Element"));
            names.extend(type_name.map(|path| Element { owner, path: path.to_owned() }));
        }
        [names, wholes].concat()
    }
}

struct Step<'a> {
    name: &'a str,
    index: usize,
    of_type: Option<&'a str>,
}

impl Step<'_> {
    fn child<'v>(&self, node: &'v Value) -> &'v Value {
        let key = format!("{}{}", self.name, self.of_type.unwrap_or_default());
        let find = |key: &str| Some(node.as_object()?.iter().find(|(name, _)| name.eq_ignore_ascii_case(key))?.1);
        let child = find(&format!("_{key}")).or_else(|| find(&key));
        child.and_then(|child| items(child).get(self.index)).unwrap_or(&Value::Null)
    }
}

/// Reads `Bundle.entry[0].resource/*Observation/a.b*/.value.ofType(Quantity)`.
fn steps(location: &str) -> Vec<Step<'_>> {
    let outside_comments = location.split("/*").map(|part| part.split_once("*/").map_or(part, |(_, after)| after));
    let mut steps: Vec<Step<'_>> = Vec::new();
    for part in outside_comments.flat_map(|part| part.split('.')).filter(|part| !part.is_empty()) {
        if let (Some(name), Some(last)) = (part.strip_prefix("ofType("), steps.last_mut()) {
            last.of_type = Some(name.trim_end_matches(')'));
            continue;
        }
        let (name, index) = part.split_once('[').unwrap_or((part, ""));
        steps.push(Step { name, index: index.trim_end_matches(']').parse().unwrap_or(0), of_type: None });
    }
    steps
}

pub fn items(value: &Value) -> &[Value] {
    value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice)
}

/// Enough of a resource in either format to follow a location: its objects, with `url` and `resourceType`.
pub fn outline(text: &str) -> Value {
    let text = text.trim_start_matches('\u{feff}');
    match roxmltree::Document::parse(text) {
        Ok(document) => xml_outline(document.root_element()),
        Err(_) => serde_json::from_str(text).unwrap_or_default(),
    }
}

fn xml_outline(node: roxmltree::Node<'_, '_>) -> Value {
    let is_resource = |node: &roxmltree::Node<'_, '_>| node.tag_name().name().starts_with(char::is_uppercase);
    let node = node.first_element_child().filter(is_resource).unwrap_or(node);
    let mut object = json!({ "resourceType": is_resource(&node).then(|| node.tag_name().name()) });
    for child in node.children().filter(roxmltree::Node::is_element) {
        match &mut object[child.tag_name().name()] {
            Value::Array(list) => list.push(xml_outline(child)),
            absent => *absent = json!([xml_outline(child)]),
        }
    }
    object["url"] = json!(node.attribute("url"));
    object
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_location_has_a_name_in_each_definition_around_it() -> Result<()> {
        let types = Types::of_core(Release::R4)?;
        let json = r#"{"contained":[{"resourceType":"Basic","extension":[{"url":"urn:a"},{"url":"urn:b"}]}]}"#;
        let xml = r#"<Patient><contained><Basic><extension url="urn:a"/><extension url="urn:b"/></Basic></contained></Patient>"#;
        let location = "Patient.contained[0]/*Basic/a.b*/.extension[1].value.ofType(Attachment).contentType";
        let expected = [
            (Owner::Root, "Patient.contained.extension.value.contentType"),
            (Owner::Inner, "Basic.extension.value.contentType"),
            (Owner::Extension("urn:b".to_owned()), "Extension.value.contentType"),
            (Owner::Inner, "Attachment.contentType"),
            (Owner::Inner, "code"),
        ];
        let expected = expected.map(|(owner, path)| Element { owner, path: path.to_owned() });
        assert_eq!(types.elements(&outline(json), location), expected);
        assert_eq!(types.elements(&outline(xml), location), expected);
        Ok(())
    }
}
