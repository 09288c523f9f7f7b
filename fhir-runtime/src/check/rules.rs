//! The rules on one item: fixed values, bindings and lengths.

use super::Checker;
use super::profile::conforms;
use super::references::Scope;
use crate::issue::Path;
use crate::table::checks::{Check, Checks};
use crate::table::codes::CodeSet;
use crate::table::{Literal, Mask, Node, Obj, Rule};
use crate::value::primitive::scalar_text;

impl<'a> Checker<'a, '_> {
    #[inline]
    pub(super) fn object_rules(
        &mut self,
        checks: &'static Checks,
        object: Obj<'a>,
        present: Mask,
        scope: &Scope<'a>,
        path: &Path<'_>,
    ) {
        for check in &checks.0 {
            if !check.is_settled_by(present) {
                self.rule(check, Node::Object(object), scope, path);
            }
        }
    }

    #[inline]
    pub(super) fn item_rules(&mut self, checks: &'static Checks, node: Node<'a>, scope: &Scope<'a>, path: &Path<'_>) {
        checks.0.iter().for_each(|check| self.rule(check, node, scope, path));
    }

    fn rule(&mut self, check: &'static Check, node: Node<'a>, scope: &Scope<'a>, path: &Path<'_>) {
        match check {
            Check::Invariant(invariant) => self.invariant(invariant, node, scope, path),
            Check::Narrative => self.narrative(node, path),
            Check::Value { value, exact } if !value.matches(node, *exact) => self.differs(value, *exact, node, path),
            Check::Limit { text, limit, beyond } => self.limit(text, limit, *beyond, node, path),
            Check::Regex(pattern, regex) if node.scalar().is_some_and(|value| !regex.is_match(&scalar_text(value))) => {
                self.error(path, "regex", format!("expected a match for `{pattern}`"), node);
            }
            Check::On(type_name, checks) if node.type_name() == *type_name => {
                self.item_rules(checks, node, scope, path)
            }
            Check::Plain(rule) => self.plain_rule(rule, node, scope, path),
            _ => {}
        }
    }

    fn plain_rule(&mut self, rule: &'static Rule, node: Node<'a>, scope: &Scope<'a>, path: &Path<'_>) {
        let length = || node.scalar().map(|value| scalar_text(value).chars().count());
        let lacks_value = || matches!(node, Node::Leaf(_)) && node.scalar().is_none();
        match *rule {
            Rule::Binding(codes) => self.binding(codes(), node, path),
            Rule::Types(types) if !types.iter().any(|name| node.is_a(name)) => {
                self.error(path, "type", format!("expected {}", types.join(" or ")), node);
            }
            Rule::Targets(types) => self.target_type(types, node, scope, path),
            Rule::TargetProfiles(profiles) => {
                self.target_profile(profiles, node, scope, path);
                self.distant_target(profiles, node, scope, path);
            }
            Rule::External(ref binding) => self.external_binding(binding, node, path),
            Rule::Profiles([profile]) => self.against(node, profile(), scope, path),
            Rule::Profiles(profiles)
                if !profiles.iter().any(|p| conforms(self.context, self.mode, node, p(), scope)) =>
            {
                self.fails_profiles(profiles, node, scope, path);
            }
            Rule::MinLength(min) if length().is_some_and(|length| length < min) => {
                self.error(path, "length", format!("expected at least {min} characters"), node);
            }
            Rule::MaxLength(max) if length().is_some_and(|length| length > max) => {
                self.error(path, "length", format!("expected at most {max} characters"), node);
            }
            Rule::MustHaveValue if lacks_value() => {
                self.error(path, "value", "expected a value, not only extensions".into(), node);
            }
            Rule::NoValue if node.scalar().is_some() => {
                self.error(path, "value", "expected only extensions, and no value".into(), node);
            }
            Rule::ValueAlternatives(urls) if lacks_value() => {
                let is_alternative =
                    |extension: Node<'_>| extension.text_of("url").is_some_and(|url| urls.contains(&url));
                if !node.child("extension").any(is_alternative) {
                    self.error(
                        path,
                        "value",
                        format!("expected a value, or the extension {}", urls.join(" or ")),
                        node,
                    );
                }
            }
            _ => {}
        }
    }

    fn binding(&mut self, codes: &CodeSet, node: Node<'a>, path: &Path<'_>) {
        // A coding or a quantity may give a reason in place of its code, or of everything.
        let lacks_code = || {
            let is_coding = node.is_a("Coding") || node.is_a("Quantity");
            let has_content = ["system", "display", "value", "unit"].iter().any(|name| node.first(name).is_some());
            is_coding && has_content && node.first("code").is_none()
        };
        match is_in_set(node, codes) {
            Some(true) => {}
            None if node.type_name() == "CodeableReference" => {}
            None if !lacks_code() => self.undecided(path, format!("it has no code to look up in {}", codes.url)),
            _ => self.error(path, "binding", codes.expectation(), node.first("code").unwrap_or(node)),
        }
    }

    #[cold]
    pub(super) fn differs(&mut self, value: &Literal, exact: bool, node: Node<'_>, path: &Path<'_>) {
        let (rule, verb) = if exact { ("fixed", "be exactly") } else { ("pattern", "contain") };
        self.error(path, rule, format!("expected to {verb} `{}`", value.text), node);
    }
}

/// `None` if the node has no code to hold against the set.
pub(super) fn is_in_set(node: Node<'_>, codes: &CodeSet) -> Option<bool> {
    let coding_is_in = |coding: Node<'_>| {
        let code = coding.text_of("code")?;
        Some(coding.text_of("system").is_some_and(|system| codes.contains(Some(system), code)))
    };
    let any_coding_is_in = || node.child("coding").any(|coding| coding_is_in(coding) == Some(true));
    match node.type_name() {
        _ if fhir_rules::Node::is_primitive(node) => Some(codes.contains(None, node.text()?)),
        "CodeableConcept" => Some(any_coding_is_in()),
        "" if node.first("coding").is_some() => Some(any_coding_is_in()),
        "CodeableReference" => is_in_set(node.first("concept")?, codes),
        _ => coding_is_in(node),
    }
}
