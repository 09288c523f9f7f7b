//! An ElementDefinition, with its types, binding and slicing.

use super::r4::CORE_URL;
use super::{Lift, make_canonical};
use crate::document::Node;

const VALUE_SET_KEYS: [&str; 4] = ["valueSetReference", "valueSetUri", "referenceResource", "referenceUri"];

/// Data types that only changed their name, or became profiles of Quantity.
const RENAMED_TYPES: [(&str, &str); 4] = [
    ("ResourceReference", "Reference"),
    ("Contact", "ContactPoint"),
    ("SimpleQuantity", "Quantity"),
    ("MoneyQuantity", "Quantity"),
];

pub(super) fn is_old(element: &Node) -> bool {
    ["comments", "formal"].iter().any(|key| element.has(key))
        || element.all("binding").any(is_old_binding)
        || element.all("slicing").any(|slicing| slicing.text("discriminator").is_some())
}

pub(super) fn is_old_binding(binding: &Node) -> bool {
    binding.has("conformance") || VALUE_SET_KEYS.iter().any(|key| binding.has(key))
}

pub(super) fn renamed_type(code: &str) -> &str {
    RENAMED_TYPES.iter().find(|(old, _)| *old == code).map_or(code, |(_, new)| new)
}

impl Lift<'_> {
    /// Returns false if none of the element's types is left.
    pub(super) fn element(&mut self, element: &mut Node, is_profile: bool) -> bool {
        let id = element.text("id").unwrap_or_default().to_owned();
        for (old, new) in [("formal", "definition"), ("comments", "comment"), ("synonym", "alias")] {
            element.rename(old, new);
        }
        // `base` describes the old release, and examples and mappings carry no rule.
        element.children.retain(|(key, _)| key != "base" && key != "mapping" && !key.starts_with("example"));
        for binding in element.all_mut("binding") {
            self.binding(binding, &id);
        }
        element.all_mut("slicing").for_each(discriminators);
        for constraint in element.all_mut("constraint") {
            constraint.take("name");
            if !constraint.has("expression") {
                let key = constraint.text("key").unwrap_or_default();
                self.note(format!("{id}: the invariant `{key}` has no equivalent in FHIRPath."));
            }
        }
        self.prune(element, "ElementDefinition", &id);
        let old_types = element.take("type");
        // The root's type named the base, and an element with a content reference has none.
        if old_types.is_empty() || !id.contains('.') || element.has("contentReference") {
            return true;
        }
        let mut types = self.types(old_types, &id);
        // Nothing but R4's own base can say what the id of an element and the URL of an extension are.
        let is_inherited = id.ends_with(".id") || (id.starts_with("Extension") && id.ends_with(".url"));
        if is_profile && is_inherited {
            types.clear();
        }
        element.add("type", types);
        element.has("type") || is_inherited
    }

    /// R4 lists each type once, with all its profiles.
    fn types(&mut self, old_types: Vec<Node>, id: &str) -> Vec<Node> {
        let mut types: Vec<Node> = Vec::new();
        for mut old in old_types {
            let Some(code) = old.take_text("code") else { continue };
            if code == "*" {
                types.extend(self.r4.open_types());
                continue;
            }
            let (code, targets) = match code.strip_suffix(')').and_then(|code| code.split_once('(')) {
                Some((_, targets)) => ("Reference", targets.split('|').map(str::trim).collect()),
                None => (renamed_type(&code), Vec::new()),
            };
            if self.r4.type_named(code).is_none() && !code.contains(':') {
                self.left_out(id, format_args!("the type `{code}`"));
                continue;
            }
            old.add("targetProfile", targets.iter().map(|name| Node::leaf(format!("{CORE_URL}{name}"))));
            if code == "Reference" && !old.has("targetProfile") {
                old.rename("profile", "targetProfile");
            }
            self.targets(&mut old, id);
            match types.iter_mut().find(|known| known.text("code") == Some(code)) {
                Some(known) => merge(known, old),
                None => types.push(old.with_text("code", code)),
            }
        }
        types
    }

    pub(super) fn targets(&mut self, node: &mut Node, place: &str) {
        for url in node.take("targetProfile").into_iter().filter_map(|target| target.value) {
            let name = url.strip_prefix(CORE_URL).or(url.strip_prefix("http://hl7.org/fhir/profiles/"));
            let url = match name {
                Some("Any") => format!("{CORE_URL}Resource"),
                Some(name) => format!("{CORE_URL}{name}"),
                None => url.into(),
            };
            if url.starts_with(CORE_URL) && self.r4.at(&url).is_none() {
                self.note(format!("{place}: the target {url} has no equivalent in the core of R4."));
            }
            node.add("targetProfile", [Node::leaf(url)]);
        }
    }

    pub(super) fn binding(&mut self, binding: &mut Node, place: &str) {
        for key in VALUE_SET_KEYS {
            binding.rename(key, "valueSet");
        }
        make_canonical(binding, "valueSet");
        let is_extensible = binding.take_text("isExtensible").is_some_and(|text| text == "true");
        let conformance = binding.take_text("conformance");
        if !binding.has("strength") {
            let strength = match conformance.as_deref() {
                Some("required") if is_extensible => "extensible",
                other => other.unwrap_or("example"),
            };
            binding.set("strength", strength);
        }
        if let Some(name) = binding.take_text("name") {
            let url = format!("{CORE_URL}elementdefinition-bindingName");
            binding.add("extension", [Node::default().with_text("url", url).with_text("valueString", name)]);
        }
        self.prune(binding, "ElementDefinition.binding", place);
    }
}

/// A type without profiles allows everything, so it absorbs one with profiles.
fn merge(known: &mut Node, mut other: Node) {
    for key in ["profile", "targetProfile", "aggregation"] {
        let (first, more) = (known.take(key), other.take(key));
        if !first.is_empty() && !more.is_empty() {
            let more: Vec<_> = more.into_iter().filter(|item| !first.contains(item)).collect();
            known.add(key, first.into_iter().chain(more));
        }
    }
}

/// Before STU3 a discriminator was a path, which could end in `@type` or `@profile`.
fn discriminators(slicing: &mut Node) {
    for discriminator in slicing.all_mut("discriminator") {
        let Some(old) = discriminator.value.take() else { continue };
        let (path, sort) = old.rsplit_once('@').unwrap_or((&old, "value"));
        let path = path.trim_end_matches(['.', '/']).replace("[x]", "");
        let path = match path.strip_suffix("reference").filter(|_| sort != "value") {
            Some(before) => format!("{before}resolve()"),
            None if path.is_empty() => "$this".to_owned(),
            None => path,
        };
        discriminator.set("type", sort);
        discriminator.set("path", path);
    }
}
