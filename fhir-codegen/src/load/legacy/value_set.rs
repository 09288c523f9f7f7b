//! A ValueSet from the time when it could define a code system.

use super::identifier_as_url;
use crate::document::Node;

pub(super) fn old_format(root: &Node) -> Option<&'static str> {
    let compose = root.one("compose");
    let lists_bare_codes = compose.is_some_and(|compose| compose.children.iter().any(|(_, set)| set.has("code")));
    if root.has("define") || root.text("identifier").is_some() || lists_bare_codes {
        return Some("DSTU1");
    }
    (root.has("codeSystem") || compose.is_some_and(|compose| compose.has("import"))).then_some("DSTU2")
}

/// The value set, and the code system that it defines, if any.
pub(super) fn split(mut value_set: Node) -> Vec<Node> {
    identifier_as_url(&mut value_set);
    let mut compose = value_set.take("compose").pop().unwrap_or_default();
    for (_, set) in &mut compose.children {
        let concepts = set.take("code").into_iter().map(|code| Node::default().with("code", code));
        set.add("concept", concepts);
    }
    let imports = compose.take("import").into_iter().map(|import| Node::default().with("valueSet", import));
    compose.add("include", imports);
    value_set.rename("define", "codeSystem");
    let mut parts = Vec::new();
    for mut system in value_set.take("codeSystem") {
        compose.add("include", system.text("system").map(|url| Node::default().with_text("system", url)));
        system.rename("system", "url");
        system.add("name", value_set.one("name").cloned());
        system.add("status", value_set.one("status").cloned());
        mark_abstract(&mut system);
        parts.push(system.with_text("resourceType", "CodeSystem").with_text("content", "complete"));
    }
    value_set.add("compose", Some(compose).filter(|compose| !compose.is_blank()));
    parts.insert(0, value_set);
    parts
}

fn mark_abstract(parent: &mut Node) {
    for concept in parent.all_mut("concept") {
        if concept.take_text("abstract").is_some_and(|text| text == "true") {
            let property = Node::default().with_text("code", "notSelectable").with_text("valueBoolean", "true");
            concept.add("property", [property]);
        }
        mark_abstract(concept);
    }
}
