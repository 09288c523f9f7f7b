//! Reads the expansion that a value set carries, if it is whole.

use super::members::{Member, Members};
use super::{Known, Terminology, versioned};
use crate::document::Node;

const UNCLOSED: &str = "http://hl7.org/fhir/StructureDefinition/valueset-unclosed";
const TOO_COSTLY: &str = "http://hl7.org/fhir/StructureDefinition/valueset-toocostly";
/// MIME types, language tags and UCUM: any list of these is a sample.
const GRAMMARS: [&str; 3] = ["urn:ietf:bcp:13", "urn:ietf:bcp:47", "http://unitsofmeasure.org"];

impl Terminology<'_> {
    /// An error continues the sentence "the expansion ...".
    pub(super) fn ready(&self, value_set: &Node, expansion: &Node) -> Known<Members> {
        let mut items = Vec::new();
        flatten(expansion, &mut items);
        check_closed(value_set, expansion)?;
        check_count(expansion, &items)?;
        let member = |item: &Node| {
            let system = item.text("system")?;
            Member::listed(system, item, self.code_system(&versioned(system, item.text("version")), &[]).ok())
        };
        let selectable = items.into_iter().filter(|item| item.one("code").is_some() && !item.is_true("abstract"));
        selectable.map(member).collect::<Option<_>>().ok_or_else(|| "has a code without a system".to_owned())
    }
}

pub(super) fn flatten<'a>(owner: &'a Node, items: &mut Vec<&'a Node>) {
    for item in owner.all("contains") {
        items.push(item);
        flatten(item, items);
    }
}

fn is_marked(expansion: &Node, url: &str) -> bool {
    expansion.extensions(url).any(|mark| mark.text("valueBoolean") != Some("false"))
}

pub(super) fn is_unclosed(expansion: &Node) -> bool {
    is_marked(expansion, UNCLOSED)
}

pub(super) fn check_closed(value_set: &Node, expansion: &Node) -> Known<()> {
    if is_unclosed(expansion) {
        return Err("is unclosed".to_owned());
    }
    if is_marked(expansion, TOO_COSTLY) {
        return Err("was cut short as too costly".to_owned());
    }
    for name in ["limitedExpansion", "filter", "exclude-system", "fragment", "used-fragment"] {
        if parameter(expansion, name).is_some_and(|value| !matches!(value, "false" | "0")) {
            return Err(format!("is limited by the parameter `{name}`"));
        }
    }
    let includes = value_set.all("compose").flat_map(|compose| compose.all("include"));
    let mut unlisted = includes.filter(|set| set.one("concept").is_none()).filter_map(|set| set.text("system"));
    unlisted.find(|system| GRAMMARS.contains(system)).map_or(Ok(()), |system| Err(format!("is a sample of {system}")))
}

fn check_count(expansion: &Node, items: &[&Node]) -> Known<()> {
    let offset = number(expansion.text("offset").or_else(|| parameter(expansion, "offset")))?;
    let is_paged = match (number(expansion.text("total"))?, number(parameter(expansion, "count"))?) {
        (Some(total), _) => items.len() < total,
        (None, Some(page_size)) => items.len() >= page_size,
        (None, None) => offset.is_some(),
    };
    if is_paged || offset.is_some_and(|offset| offset > 0) || expansion.one("next").is_some() {
        return Err("is only one page".to_owned());
    }
    if items.is_empty() { Err("is empty".to_owned()) } else { Ok(()) }
}

pub(super) fn number(text: Option<&str>) -> Known<Option<usize>> {
    text.map(|text| text.parse().map_err(|_| format!("has `{text}` in place of a number"))).transpose()
}

pub(super) fn parameter<'a>(expansion: &'a Node, name: &str) -> Option<&'a str> {
    let parameter = expansion.all("parameter").find(|parameter| parameter.text("name") == Some(name))?;
    parameter.primitive_value()
}
