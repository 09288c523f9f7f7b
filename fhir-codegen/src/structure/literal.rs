//! Fixed values and patterns, checked against their type and put into the form of FHIR JSON.

use std::cmp::Ordering;

use fhir_rules::lexical;

use super::statements::{Role, StatedValue};
use super::{BaseElement, CORE, Structures, TypeRef, Value};
use crate::document::Node;

/// The choices that data types have.
const CHOICES: [&str; 8] = ["asNeeded", "author", "bounds", "dose", "rate", "subject", "timing", "value"];

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Literal {
    Text(String),
    /// A number or a boolean.
    Bare(String),
    Null,
    List(Vec<Literal>),
    Object(Vec<(String, Literal)>),
}

impl Literal {
    /// A primitive's text, or JSON: the form that `#[fhir(...)]` takes.
    pub fn spelled(&self) -> String {
        match self {
            Self::Text(text) | Self::Bare(text) => text.clone(),
            _ => self.json(),
        }
    }

    fn json(&self) -> String {
        let quoted = |text: &str| serde_json::Value::from(text).to_string();
        match self {
            Self::Text(text) => quoted(text),
            Self::Bare(text) => text.clone(),
            Self::Null => "null".to_owned(),
            Self::List(items) => format!("[{}]", items.iter().map(Self::json).collect::<Vec<_>>().join(",")),
            Self::Object(members) => {
                let members: Vec<_> =
                    members.iter().map(|(key, value)| format!("{}:{}", quoted(key), value.json())).collect();
                format!("{{{}}}", members.join(","))
            }
        }
    }

    /// Whether a value that has this one as its pattern also has the other.
    pub fn contains(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::List(ours), Self::List(theirs)) => {
                theirs.iter().all(|wanted| ours.iter().any(|item| item.contains(wanted)))
            }
            (Self::Object(_), Self::Object(theirs)) => {
                theirs.iter().all(|(key, wanted)| self.member(key).is_some_and(|value| value.contains(wanted)))
            }
            _ => self == other,
        }
    }

    /// Whether no value has both as its patterns. A list can hold the items of both.
    pub fn differs_from(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::List(_), _) | (_, Self::List(_)) => false,
            (Self::Object(_), Self::Object(theirs)) => {
                theirs.iter().any(|(key, wanted)| self.member(key).is_some_and(|value| value.differs_from(wanted)))
            }
            _ => self != other,
        }
    }

    /// The order of two limits, where it is plain: numbers, dates of one precision, and quantities of one unit.
    pub fn order(&self, other: &Self) -> Option<Ordering> {
        match (self, other) {
            (Self::Bare(ours), Self::Bare(theirs)) => ours.parse::<f64>().ok()?.partial_cmp(&theirs.parse().ok()?),
            (Self::Text(ours), Self::Text(theirs)) if ours.len() == theirs.len() && !ours.contains('T') => {
                (!ours.starts_with('-') && !theirs.starts_with('-')).then(|| ours.cmp(theirs))
            }
            (Self::Object(_), Self::Object(_)) if self.unit() == other.unit() => {
                self.member("value")?.order(other.member("value")?)
            }
            _ => None,
        }
    }

    fn unit(&self) -> [Option<&Self>; 2] {
        [self.member("system"), self.member("code").or(self.member("unit"))]
    }

    fn member(&self, name: &str) -> Option<&Self> {
        let Self::Object(members) = self else { return None };
        members.iter().find(|(key, _)| key == name).map(|(_, value)| value)
    }

    /// The items of a child. A choice is found by the start of its key.
    pub fn child(&self, name: &str) -> &[Literal] {
        let Self::Object(members) = self else { return &[] };
        let is_choice = |key: &str| CHOICES.contains(&name) && key.starts_with(name) && !key.starts_with("valueSet");
        match members.iter().find(|(key, _)| key == name || is_choice(key)) {
            Some((_, Self::List(items))) => items,
            Some((_, value)) => std::slice::from_ref(value),
            None => &[],
        }
    }
}

impl Structures<'_> {
    /// Reads `fixed[x]` and its kin, as one of `types`.
    pub(super) fn read_value(&self, value: &StatedValue<'_>, types: &[TypeRef], exact: bool) -> Result<Value, String> {
        let StatedValue { suffix, node, .. } = value;
        let stated = TypeRef::of_suffix(suffix).code;
        // Authors often give `fixedString` or `fixedUri` for a code, which is spelled the same.
        let type_code = match (types.iter().find(|of_type| of_type.code == stated), types) {
            (Some(of_type), _) => of_type.code.clone(),
            (None, [only]) if super::is_primitive(&only.code) && super::is_primitive(&stated) => only.code.clone(),
            (None, [only]) if self.is_a(&only.code, &stated) || self.is_a(&stated, &only.code) => only.code.clone(),
            _ => return Err(format!("the value is a {stated}, which this element cannot be")),
        };
        Ok(Value { literal: self.literal(node, &type_code, None)?, type_code, exact })
    }

    /// The extensions of a fixed or pattern primitive. `value` is what [`Self::read_value`] gave for it.
    pub(super) fn read_extensions(&self, stated: &StatedValue<'_>, value: &Value) -> Result<Option<Value>, String> {
        let is_demanded = matches!(stated.role, Role::Fixed | Role::Pattern) && super::is_primitive(&value.type_code);
        // These say how the value is worked out, and no instance repeats them.
        let computes = |extension: &&Node| {
            let name = extension.text("url").and_then(|url| url.strip_prefix(CORE));
            matches!(name, Some("cqf-expression" | "cqf-calculatedValue"))
        };
        let extensions = stated.node.all("extension").filter(|extension| is_demanded && !computes(extension));
        let element = extensions.fold(Node::default(), |element, it| element.with("extension", it.clone()));
        if element.children.is_empty() {
            return Ok(None);
        }
        Ok(Some(Value { literal: self.literal(&element, "Element", None)?, ..value.clone() }))
    }

    fn literal(&self, node: &Node, code: &str, content: Option<&BaseElement>) -> Result<Literal, String> {
        use lexical::Kind::{Boolean, Decimal, Integer, PositiveInt, UnsignedInt};
        if let Some(kind) = lexical::Kind::from_name(code) {
            return match &node.value {
                Some(text) if !kind.accepts(text) => {
                    Err(format!("`{text}` is not a valid {code}: expected {}", kind.expectation()))
                }
                Some(text) if matches!(kind, Boolean | Decimal | Integer | PositiveInt | UnsignedInt) => {
                    Ok(Literal::Bare(text.to_string()))
                }
                Some(text) => Ok(Literal::Text(text.to_string())),
                None => Ok(Literal::Null),
            };
        }
        let of_type = self.of_type(code).ok_or_else(|| format!("the type `{code}` is not known"))?;
        let content = content.unwrap_or(&of_type.root);
        let (mut members, mut used) = (Vec::new(), 0);
        for child in &content.children {
            for of_type in &child.types {
                let key =
                    if child.is_choice { format!("{}{}", child.name, of_type.suffix()) } else { child.name.clone() };
                let nodes: Vec<&Node> = node.all(&key).collect();
                used += nodes.len();
                let gather =
                    |items: Vec<Literal>| if child.is_list() { Literal::List(items) } else { items[0].clone() };
                let inline = Some(&**child).filter(|child| !child.children.is_empty());
                let values = nodes
                    .iter()
                    .map(|node| self.literal(node, &of_type.code, inline))
                    .collect::<Result<Vec<_>, _>>()?;
                if values.iter().any(|value| *value != Literal::Null) {
                    members.push((key.clone(), gather(values)));
                }
                if super::is_primitive(&of_type.code) && nodes.iter().any(|node| !node.children.is_empty()) {
                    let extras = |node: &&Node| match node.children.is_empty() {
                        true => Ok(Literal::Null),
                        false => self.literal(&Node { value: None, children: node.children.clone() }, "Element", None),
                    };
                    members.push((format!("_{key}"), gather(nodes.iter().map(extras).collect::<Result<_, _>>()?)));
                }
            }
        }
        if node.value.is_some() || used < node.children.len() {
            let is_known = |key: &str| members.iter().any(|(known, _)| known.trim_start_matches('_') == key);
            let unknown = node.children.iter().map(|(key, _)| key).find(|key| !is_known(key));
            return Err(
                unknown.map_or(format!("the value is not a {code}"), |key| format!("{code} has no element `{key}`"))
            );
        }
        Ok(Literal::Object(members))
    }
}
