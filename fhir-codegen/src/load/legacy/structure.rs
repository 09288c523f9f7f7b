//! The header of a StructureDefinition.

use super::r4::{CORE_URL, R4};
use super::{Lift, element, identity};
use crate::document::Node;

const LISTS: [&str; 2] = ["snapshot", "differential"];

/// Places that extensions were made for, and where R4 has them.
const MOVED_CONTEXTS: [(&str, &str); 5] = [
    ("ValueSet.compose.include.code", "ValueSet.compose.include.concept"),
    ("ValueSet.define", "CodeSystem"),
    ("ValueSet.define.concept", "CodeSystem.concept"),
    ("ValueSet.codeSystem", "CodeSystem"),
    ("ValueSet.codeSystem.concept", "CodeSystem.concept"),
];

pub(super) fn old_format(root: &Node) -> Option<&'static str> {
    let has_dstu2_element = elements(root).any(|element| element.has("name") || element.has("nameReference"));
    if root.has("constrainedType") || root.has("base") || has_dstu2_element || has_kind_as_type(root) {
        return Some("DSTU2");
    }
    let has_old_header = root.has("baseType") || root.has("contextType") || root.text("kind") == Some("datatype");
    (has_old_header || elements(root).any(element::is_old)).then_some("STU3")
}

/// Whether the content is at odds with R4, though every key is current.
pub(super) fn departs_from(r4: &R4, root: &Node) -> bool {
    let is_profile = root.text("derivation") == Some("constraint");
    elements(root).any(|element| {
        element.all("type").any(|it| it.text("code") == Some("Reference") && it.has("profile"))
            || (is_profile && element.text("path").is_some_and(|path| is_gone(r4, path)))
    })
}

/// Whether R4 has the type at the start of the path, but not the element.
fn is_gone(r4: &R4, path: &str) -> bool {
    path.split_once('.').is_some_and(|(first, _)| r4.has_path(first)) && !r4.has_path(path)
}

/// In the ballots of DSTU2, `type` said what sort of definition this is.
fn has_kind_as_type(root: &Node) -> bool {
    !root.has("kind") && matches!(root.text("type"), Some("type" | "resource" | "constraint" | "extension"))
}

fn elements(root: &Node) -> impl Iterator<Item = &Node> {
    LISTS.into_iter().filter_map(|list| root.one(list)).flat_map(|list| list.all("element"))
}

impl Lift<'_> {
    pub(super) fn structure(&mut self, root: &mut Node) {
        let is_profile = self.header(root);
        self.contexts(root);
        // An old snapshot repeats the old base. The differential gives the same rules on the base of R4.
        let has_core_base = root.text("baseDefinition").is_some_and(|base| self.r4.at(base).is_some());
        if is_profile && has_core_base && root.has("differential") {
            root.take("snapshot");
        }
        for name in LISTS {
            for list in root.all_mut(name) {
                let mut elements = list.take("element");
                identity::assign(&mut elements, is_profile);
                list.add("element", self.elements(elements, is_profile));
            }
        }
    }

    /// Returns whether the definition constrains its base.
    fn header(&mut self, root: &mut Node) -> bool {
        let sort = if has_kind_as_type(root) { root.take_text("type") } else { None };
        let constrained = root.take_text("constrainedType");
        let first_path = elements(root).find_map(|element| element.text("path")?.split('.').next()).map(str::to_owned);
        let name = root.take_text("type").or(constrained.clone()).or(first_path).unwrap_or_default();
        root.rename("base", "baseDefinition");
        root.rename("code", "keyword");
        root.take("baseType");
        let is_profile = match root.text("derivation") {
            Some(derivation) => derivation == "constraint",
            None => {
                constrained.is_some()
                    || matches!(sort.as_deref(), Some("constraint" | "extension"))
                    || root.text("baseDefinition").is_some_and(|base| base.strip_prefix(CORE_URL) == Some(&name))
            }
        };
        let kind = match (root.text("kind").or(sort.as_deref()), self.r4.type_named(&name)) {
            (Some(kind @ ("resource" | "logical" | "primitive-type" | "complex-type")), _) => kind,
            (_, Some(current)) => current.text("kind").unwrap_or("complex-type"),
            _ => "complex-type",
        }
        .to_owned();
        if is_profile && self.r4.type_named(&name).is_none() {
            self.note(format!("It constrains `{name}`, which has no equivalent in R4."));
        }
        if !root.has("baseDefinition") {
            let parent = if kind == "resource" { "DomainResource" } else { "Element" };
            root.set("baseDefinition", format!("{CORE_URL}{}", if is_profile { &name } else { parent }));
        }
        if !root.has("abstract") {
            root.set("abstract", "false");
        }
        root.set("derivation", if is_profile { "constraint" } else { "specialization" });
        root.set("kind", kind);
        root.set("type", name);
        root.set("fhirVersion", "4.0.1");
        is_profile
    }

    fn contexts(&mut self, root: &mut Node) {
        let Some(context_type) = root.take_text("contextType") else { return };
        let context = |sort: &str, text: &str| Node::default().with_text("type", sort).with_text("expression", text);
        for old in root.take("context").into_iter().filter_map(|context| context.value) {
            let moved = MOVED_CONTEXTS.iter().find(|(from, _)| *from == old).map(|(_, to)| *to);
            if let Some(new) = moved {
                self.note(format!("The context `{old}` is `{new}` in R4."));
            }
            match moved.unwrap_or(&old) {
                url if context_type == "extension" => root.add("context", [context("extension", url)]),
                "*" | "Any" => root.add("context", [context("element", "Element")]),
                path if self.r4.has_path(path) => root.add("context", [context("element", path)]),
                path => self.left_out("StructureDefinition", format_args!("the context `{path}`")),
            }
        }
        if !root.has("context") {
            root.add("context", [context("element", "Element")]);
        }
    }

    fn elements(&mut self, elements: Vec<Node>, is_profile: bool) -> Vec<Node> {
        let (mut lifted, mut gone) = (Vec::new(), None::<String>);
        for mut element in elements {
            let path = element.text("path").unwrap_or_default().to_owned();
            if gone.as_ref().is_some_and(|gone| path.starts_with(gone)) {
                continue;
            }
            let is_gone = is_profile && is_gone(self.r4, &path);
            if is_gone || !self.element(&mut element, is_profile) {
                self.left_out(&path, "the element");
                gone = Some(format!("{path}."));
            } else {
                lifted.push(element);
            }
        }
        lifted
    }
}
