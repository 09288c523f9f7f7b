//! An OperationDefinition.

use super::element::{is_old_binding, renamed_type};
use super::{Lift, make_canonical};
use crate::document::Node;

/// What a parameter's type may be besides a data type or a resource.
const ABSTRACT_TYPES: [&str; 2] = ["Any", "Type"];

pub(super) fn old_format(root: &Node) -> Option<&'static str> {
    if root.has("notes") || root.text("identifier").is_some() || lists_resources_as_type(root) {
        return Some("DSTU1 or DSTU2");
    }
    let has_old_header = root.has("idempotent") || root.all("base").any(|base| base.has("reference"));
    (has_old_header || root.all("parameter").any(is_old_parameter)).then_some("STU3")
}

fn lists_resources_as_type(root: &Node) -> bool {
    root.texts("type").any(|text| text.starts_with(char::is_uppercase))
}

fn is_old_parameter(parameter: &Node) -> bool {
    parameter.has("profile")
        || parameter.all("binding").any(is_old_binding)
        || parameter.all("part").any(is_old_parameter)
}

impl Lift<'_> {
    pub(super) fn operation(&mut self, root: &mut Node) {
        if lists_resources_as_type(root) || !root.has("type") {
            root.rename("type", "resource");
            root.set("type", root.has("resource").to_string());
        }
        let r4 = self.r4;
        let is_gone = |resource: &Node| resource.value.as_deref().is_some_and(|name| r4.type_named(name).is_none());
        for (_, resource) in root.children.extract_if(.., |(key, node)| key == "resource" && is_gone(node)) {
            self.left_out("OperationDefinition", format_args!("the resource `{}`", resource.value.unwrap_or_default()));
        }
        for flag in ["system", "instance"] {
            root.set(flag, root.is_true(flag).to_string());
        }
        if let Some(idempotent) = root.take_text("idempotent") {
            root.set("affectsState", (idempotent != "true").to_string());
        }
        // Before there was a `code`, `name` was what went into the URL.
        if let Some(code) = root.text("code").or(root.text("name")).map(|code| code.trim_start_matches('$').to_owned())
        {
            root.set("code", code);
        }
        root.rename("notes", "comment");
        make_canonical(root, "base");
        for parameter in root.all_mut("parameter") {
            self.parameter(parameter, "OperationDefinition", "in");
        }
    }

    fn parameter(&mut self, parameter: &mut Node, parent: &str, parent_use: &str) {
        let place = format!("{parent}.{}", parameter.text("name").unwrap_or_default());
        // Parts had no direction of their own.
        let direction = parameter.text("use").unwrap_or(parent_use).to_owned();
        parameter.set("use", &direction);
        if let Some(code) = parameter.take_text("type").filter(|_| !parameter.has("part")) {
            let mut code = renamed_type(&code);
            if self.r4.type_named(code).is_none() && !ABSTRACT_TYPES.contains(&code) {
                self.note(format!("{place}: the type `{code}` has no equivalent in R4, so any resource is accepted."));
                code = "Resource";
            }
            parameter.set("type", code);
        }
        if parameter.text("type") == Some("Reference") {
            make_canonical(parameter, "profile");
            parameter.rename("profile", "targetProfile");
            self.targets(parameter, &place);
        }
        for binding in parameter.all_mut("binding") {
            self.binding(binding, &place);
        }
        for part in parameter.all_mut("part") {
            self.parameter(part, &place, &direction);
        }
        self.prune(parameter, "OperationDefinition.parameter", &place);
    }
}
