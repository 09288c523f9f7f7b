//! Whether a declared package's form of a core definition takes the place of the core's.

use std::collections::BTreeSet;

use crate::definition::{Definition, Kind};
use crate::document::Node;

/// What an element says to people only.
const PROSE: [&str; 12] = [
    "alias",
    "comment",
    "definition",
    "description",
    "human",
    "isModifierReason",
    "label",
    "meaningWhenMissing",
    "orderMeaning",
    "requirements",
    "short",
    "xpath",
];

/// `fhir-profiles` has these compiled in, so nothing replaces them.
pub(super) fn is_base_type(core: &Definition) -> bool {
    core.kind == Kind::Structure && core.root.text("derivation") != Some("constraint")
}

/// Versions cannot be compared: HL7's terminology began anew at 1.0.0 when it left the core.
pub(super) fn replaces(declared: &Definition, core: &Definition) -> bool {
    declared.version != core.version
        && match core.kind {
            Kind::CodeSystem => declared.root.text("content") != Some("not-present"),
            // With the same rules, the type that `fhir-profiles` ships serves, and mixes with other guides' types.
            Kind::Structure => rules(declared) != rules(core),
            Kind::ValueSet | Kind::Operation | Kind::Questionnaire => true,
        }
}

/// Each statement of a structure, as its path and value.
fn rules(structure: &Definition) -> BTreeSet<String> {
    let (root, mut found) = (&structure.root, BTreeSet::new());
    let contexts =
        root.all("context").map(|context| format!("{:?} {:?}", context.text("type"), context.text("expression")));
    found.extend(contexts.chain(root.texts("contextInvariant").chain(root.texts("baseDefinition")).map(str::to_owned)));
    for element in root.one("differential").or(root.one("snapshot")).into_iter().flat_map(|rows| rows.all("element")) {
        add_leaves(element, element.text("id").or(element.text("path")).unwrap_or_default(), &mut found);
    }
    found
}

fn add_leaves(node: &Node, path: &str, found: &mut BTreeSet<String>) {
    found.extend(node.value.as_ref().map(|value| format!("{path}={value}")));
    let is_value = path.contains("/fixed") || path.contains("/pattern");
    for (name, child) in node.children.iter().filter(|(name, _)| is_value || !PROSE.contains(&name.as_str())) {
        add_leaves(child, &format!("{path}/{name}"), found);
    }
}
