//! The rules on an element's value, as an ElementDefinition states them.

use super::{CORE, Literal};
use crate::definition::unversioned;
use crate::document::Node;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Rules {
    pub value: Option<Value>,
    pub binding: Option<Binding>,
    /// Value sets that must hold beside the binding, such as a `maxValueSet`.
    pub limits: Vec<String>,
    pub constraints: Vec<Constraint>,
    pub min_length: Option<usize>,
    pub max_length: Option<usize>,
    pub min_value: Option<Value>,
    pub max_value: Option<Value>,
    pub regex: Option<String>,
    pub must_have_value: bool,
    pub value_alternatives: Vec<String>,
    /// What is stated but has no check: the kind of rule, and why.
    pub unsupported: Vec<(&'static str, String)>,
}

/// A fixed value, a pattern or a limit.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Value {
    pub type_code: String,
    pub literal: Literal,
    pub exact: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Binding {
    pub strength: Strength,
    /// With its `|version`, if it has one.
    pub value_set: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Strength {
    Preferred,
    Extensible,
    Required,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Constraint {
    pub key: String,
    pub is_warning: bool,
    pub human: Option<String>,
    pub expression: Option<String>,
}

impl Binding {
    pub fn same_as(&self, other: &Self) -> bool {
        self.strength == other.strength && unversioned(&self.value_set) == unversioned(&other.value_set)
    }
}

impl Constraint {
    pub fn same_as(&self, other: &Self) -> bool {
        let squeezed = |own: &Self| own.expression.as_ref().map(|text| text.split_whitespace().collect::<String>());
        self.key == other.key && squeezed(self) == squeezed(other)
    }
}

impl Rules {
    /// A binding that only offers codes is no rule.
    pub fn has_any_to_enforce(&self) -> bool {
        self.required_value_set().is_some() || *self != Self { binding: self.binding.clone(), ..Self::default() }
    }

    pub fn required_value_set(&self) -> Option<&str> {
        self.binding
            .as_ref()
            .filter(|binding| binding.strength == Strength::Required)
            .map(|binding| &*binding.value_set)
    }

    /// All but the fixed value and the limits, which need the element's type to be read.
    pub fn read(row: &Node) -> Result<Self, String> {
        let of_r5 = |name| ["http://hl7.org/fhir/5.0/StructureDefinition/extension-ElementDefinition.", name].concat();
        let alternatives =
            row.extensions(&of_r5("valueAlternatives")).filter_map(Node::primitive_value).collect::<Vec<_>>();
        let on_type = || row.all("type").filter(|of_type| !is_system_type(of_type)).find_map(regex_of);
        let mut rules = Self {
            constraints: row
                .all("constraint")
                .filter(|node| !is_of_core_type(node))
                .map(read_constraint)
                .collect::<Result<_, _>>()?,
            min_length: number("minLength", core_extension_text(row, "minLength"))?,
            // A snapshot repeats the limit of `string` itself.
            max_length: number("maxLength", row.text("maxLength"))?.filter(|&length| length != 1024 * 1024),
            regex: regex_of(row).or_else(on_type).map(str::to_owned),
            must_have_value: row.is_true("mustHaveValue")
                || row.extension_text(&of_r5("mustHaveValue")) == Some("true"),
            value_alternatives: row.texts("valueAlternatives").chain(alternatives).map(str::to_owned).collect(),
            ..Self::default()
        };
        for name in ["maxDecimalPlaces", "maxSize", "mimeType", "elementdefinition-allowedUnits"] {
            if core_extension(row, name).is_some() {
                rules.unsupported.push(("extension", format!("the extension `{name}` has no check")));
            }
        }
        row.one("binding").map_or(Ok(()), |binding| rules.read_binding(binding))?;
        Ok(rules)
    }

    fn read_binding(&mut self, binding: &Node) -> Result<(), String> {
        let strength = match binding.text("strength") {
            Some("required") => Some(Strength::Required),
            Some("extensible") => Some(Strength::Extensible),
            Some("preferred") => Some(Strength::Preferred),
            Some("example") | None => None,
            Some(other) => return Err(format!("`{other}` is not a binding strength")),
        };
        match (strength, binding.text("valueSet")) {
            (Some(strength), Some(value_set)) => {
                self.binding = Some(Binding { strength, value_set: value_set.to_owned() })
            }
            (Some(Strength::Required), None) => {
                self.unsupported.push(("binding", "the binding names no value set".into()))
            }
            _ => {}
        }
        self.limits.extend(core_extension_text(binding, "elementdefinition-maxValueSet").map(str::to_owned));
        let stated = binding.all("additional").map(|node| {
            (node.text("purpose"), node.text("valueSet"), node.one("usage").is_some() || node.is_true("any"))
        });
        let in_extensions =
            binding.extensions("http://hl7.org/fhir/tools/StructureDefinition/additional-binding").map(|node| {
                let conditional =
                    node.extensions("usage").next().is_some() || node.extension_text("any") == Some("true");
                (node.extension_text("purpose"), node.extension_text("valueSet"), conditional)
            });
        for additional in stated.chain(in_extensions) {
            match additional {
                (Some("required" | "maximum"), Some(value_set), false) => self.limits.push(value_set.to_owned()),
                (Some("required" | "maximum"), Some(value_set), true) => {
                    self.unsupported.push((
                        "binding",
                        format!("the binding to {value_set} holds only in some uses or for some items"),
                    ));
                }
                _ => {}
            }
        }
        Ok(())
    }
}

/// The first extension that the core defines under this name.
fn core_extension<'n>(node: &'n Node, name: &str) -> Option<&'n Node> {
    node.all("extension").find(|own| own.text("url").and_then(|url| url.strip_prefix(CORE)) == Some(name))
}

pub(super) fn core_extension_text<'n>(node: &'n Node, name: &str) -> Option<&'n str> {
    core_extension(node, name)?.primitive_value()
}

fn regex_of(node: &Node) -> Option<&str> {
    core_extension_text(node, "regex").or_else(|| core_extension_text(node, "structuredefinition-regex"))
}

pub(super) fn is_system_type(of_type: &Node) -> bool {
    of_type.text("code").is_none_or(|code| code.starts_with("http://hl7.org/fhirpath/System."))
}

/// A snapshot repeats what the base types say, which is checked on every value anyway.
fn is_of_core_type(constraint: &Node) -> bool {
    let source = constraint.text("source").and_then(|source| source.strip_prefix(CORE));
    constraint.text("key") == Some("ele-1") || matches!(source, Some("Element" | "Extension" | "DomainResource"))
}

fn read_constraint(node: &Node) -> Result<Constraint, String> {
    let key = node.text("key").ok_or("a constraint has no key")?;
    Ok(Constraint {
        key: key.to_owned(),
        is_warning: node.text("severity").is_some_and(|severity| severity != "error"),
        human: node.text("human").filter(|human| *human != key).map(str::to_owned),
        expression: node.text("expression").map(str::to_owned),
    })
}

pub(super) fn number(name: &str, text: Option<&str>) -> Result<Option<usize>, String> {
    text.map(|text| text.trim().parse().map_err(|_| format!("`{name}` is `{text}`, which is not a count"))).transpose()
}
