//! How a value is held against a fixed value or a pattern.

use fhir_rules::Scalar;

use crate::table::{Literal, Mask, Node, Obj};
use crate::tree::Json;

impl Literal {
    /// Equality if `exact`, else containment. An element's `id` never counts against it.
    #[inline]
    pub fn matches(&self, node: Node<'_>, exact: bool) -> bool {
        match (node, &self.json) {
            (Node::Leaf(leaf), _) => {
                let parts = leaf.parts();
                parts.value.is_some_and(|value| has_text(value, self.text))
                    && !(exact && parts.extras.is_some_and(has_extensions))
            }
            (_, Some(json)) => matches(node, json, exact),
            (_, None) => node.scalar().is_some_and(|value| has_text(value, self.text)),
        }
    }
}

fn has_extensions(extras: Obj<'_>) -> bool {
    Node::Object(extras).first("extension").is_some()
}

#[inline]
fn has_text(value: Scalar<'_>, text: &str) -> bool {
    match value {
        Scalar::Text(value) => value == text,
        Scalar::Boolean(value) => text.parse() == Ok(value),
        Scalar::Integer(value) => text.parse() == Ok(value),
    }
}

pub(crate) fn matches(node: Node<'_>, wanted: &Json, exact: bool) -> bool {
    match (node, wanted) {
        (_, Json::Null) => true,
        (Node::Object(object), Json::Object(members)) => object_matches(object, members, exact),
        (Node::Raw(json), Json::Object(members)) => members.iter().all(|(key, wanted)| {
            wanted.items().iter().all(|wanted| json.child(key).any(|item| matches(Node::Raw(item), wanted, exact)))
        }),
        (_, Json::String(text) | Json::Number(text)) => node.scalar().is_some_and(|value| has_text(value, text)),
        (_, Json::Boolean(wanted)) => matches!(node.scalar(), Some(Scalar::Boolean(value)) if value == *wanted),
        _ => false,
    }
}

fn object_matches(object: Obj<'_>, members: &[(compact_str::CompactString, Json)], exact: bool) -> bool {
    let layout = object.layout();
    let mut named = layout.id.0;
    for (name, wanted) in members {
        let Some(key) = layout.key(name) else { return false };
        named |= Mask::bit(key.element);
        let element = &layout.elements[key.element];
        let fits = |item: Node<'_>, wanted: &Json| {
            let extras = if let Node::Leaf(leaf) = item { leaf.parts().extras } else { None };
            if element.is_choice && item.type_name() != element.types.variants[key.variant].type_name {
                false
            } else if key.extras {
                matches!(wanted, Json::Null)
                    || extras.is_some_and(|extras| matches(Node::Object(extras), wanted, exact))
            } else {
                let names_extras = || members.iter().any(|(other, _)| other.strip_prefix('_') == Some(name));
                matches(item, wanted, exact) && !(exact && extras.is_some_and(has_extensions) && !names_extras())
            }
        };
        let (items, wanted) = (object.items(key.element), wanted.items());
        let all_there = if exact {
            items.len() == wanted.len() && items.zip(wanted).all(|(item, wanted)| fits(item, wanted))
        } else {
            wanted.iter().all(|wanted| items.clone().any(|item| fits(item, wanted)))
        };
        if !all_there {
            return false;
        }
    }
    !exact || object.present().0 & !named == 0
}
