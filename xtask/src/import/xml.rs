//! Turns a definition in FHIR XML into JSON. The imported core says which elements are lists, numbers and flags.

use std::collections::HashMap;
use std::fs;

use anyhow::{Context, Result, bail, ensure};
use roxmltree::{Document, Node};
use serde_json::{Map, Value};

/// The elements of R4's types and resources, by their paths as XML spells them.
pub struct Schema(HashMap<String, Element>);

struct Element {
    is_list: bool,
    /// Its type, or the path of the element whose content it has.
    content: String,
}

impl Schema {
    pub fn of_r4() -> Result<Self> {
        let mut elements = HashMap::new();
        for name in ["types", "resources"] {
            let file = crate::workspace_root().join(format!("definitions/core/r4/{name}.json"));
            let bundle: Value = serde_json::from_slice(&fs::read(file)?)?;
            let structures = list(&bundle["entry"]).map(|entry| &entry["resource"]);
            elements.extend(structures.flat_map(|it| list(&it["differential"]["element"])).flat_map(spellings));
        }
        Ok(Self(elements))
    }

    pub fn to_json(&self, xml: &str) -> Result<Value> {
        let document = Document::parse(xml)?;
        let (root, resource_type) = (document.root_element(), document.root_element().tag_name().name());
        let mut resource = self.object(root, resource_type)?;
        resource.insert("resourceType".to_owned(), resource_type.into());
        Ok(resource.into())
    }

    fn object(&self, node: Node<'_, '_>, content: &str) -> Result<Map<String, Value>> {
        let attributes = ["id", "url"].into_iter().filter_map(|name| Some((name, node.attribute(name)?)));
        let mut members: Map<_, _> = attributes.map(|(name, text)| (name.to_owned(), text.into())).collect();
        // Narrative is no fact.
        for child in node.children().filter(|child| child.is_element() && child.tag_name().name() != "div") {
            let name = child.tag_name().name();
            let owners = [content, "DomainResource", "Resource", "BackboneElement", "Element"];
            let element = owners.into_iter().find_map(|owner| self.0.get(&format!("{owner}.{name}")));
            let element = element.with_context(|| format!("{content} has no element `{name}`"))?;
            let value = self.value(child, &element.content).with_context(|| format!("{content}.{name}"))?;
            match members.get_mut(name) {
                Some(Value::Array(items)) => items.push(value),
                Some(_) => bail!("{content}.{name} is there twice"),
                None if element.is_list => drop(members.insert(name.to_owned(), vec![value].into())),
                None => drop(members.insert(name.to_owned(), value)),
            }
        }
        Ok(members)
    }

    fn value(&self, node: Node<'_, '_>, content: &str) -> Result<Value> {
        let Some(text) = node.attribute("value") else { return Ok(self.object(node, content)?.into()) };
        ensure!(node.first_element_child().is_none(), "the extensions of a primitive cannot be imported");
        if !matches!(content, "boolean" | "integer" | "unsignedInt" | "positiveInt" | "decimal") {
            return Ok(text.into());
        }
        let value: Value = text.parse()?;
        let written = value.to_string();
        ensure!(written == text, "`{text}` would be imported as `{written}`");
        Ok(value)
    }
}

fn list(value: &Value) -> impl Iterator<Item = &Value> {
    value.as_array().into_iter().flatten()
}

/// A choice has one for each of its types.
fn spellings(row: &Value) -> Vec<(String, Element)> {
    let path = row["path"].as_str().unwrap_or_default();
    let element = |content: &str| Element { is_list: row["max"] == "*", content: content.to_owned() };
    if let Some(target) = row["contentReference"].as_str() {
        return vec![(path.to_owned(), element(target.trim_start_matches('#')))];
    }
    let spelling = |code: &str| match (path.strip_suffix("[x]"), code) {
        (Some(stem), _) => (format!("{stem}{}{}", code[..1].to_uppercase(), &code[1..]), element(code)),
        (None, "Element" | "BackboneElement") => (path.to_owned(), element(path)),
        (None, _) => (path.to_owned(), element(code)),
    };
    list(&row["type"]).filter_map(|of_type| of_type["code"].as_str()).map(spelling).collect()
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn differential(rows: &str) -> Result<Value> {
        let xml = format!("<StructureDefinition><differential>{rows}</differential></StructureDefinition>");
        Ok(Schema::of_r4()?.to_json(&xml)?["differential"].take())
    }

    #[test]
    fn lists_numbers_and_flags_are_told_by_the_core() {
        let row = r#"<element id="a"><min value="1"/><max value="1"/><fixedBoolean value="true"/></element>"#;
        let expected = json!({"element": [{"id": "a", "min": 1, "max": "1", "fixedBoolean": true}]});
        assert_eq!(differential(row).unwrap(), expected);
    }

    #[test]
    fn what_would_be_lost_is_an_error() {
        for (inner, cause) in [
            (r#"<minimum value="1"/>"#, "no element `minimum`"),
            (r#"<min value="1"/><min value="2"/>"#, "twice"),
            (r#"<fixedDecimal value="1.50"/>"#, "as `1.5`"),
            (r#"<max value="1"><extension url="u"/></max>"#, "extensions of a primitive"),
        ] {
            let error = format!("{:#}", differential(&format!("<element>{inner}</element>")).unwrap_err());
            assert!(error.contains(cause), "{error}");
        }
    }
}
