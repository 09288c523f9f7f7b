//! The rules on one item: fixed values, bindings, lengths and ranges.

use std::cmp::Ordering;

use fhir_rules::Scalar;

use super::Checker;
use super::profile::{conforms, profile_names};
use super::references::Scope;
use crate::issue::Path;
use crate::table::checks::{Check, Checks};
use crate::table::codes::CodeSet;
use crate::table::{Literal, Mask, Node, Obj, Rule};
use crate::tree::Json;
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
            Check::Limit { text, limit, beyond } if compare(node, limit) == Some(*beyond) => {
                let side = if beyond.is_lt() { "least" } else { "most" };
                self.error(path, "range", format!("expected at {side} {text}"), node);
            }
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
            Rule::Binding(codes) if is_in_set(node, codes()) == Some(false) => {
                self.error(path, "binding", codes().expectation(), node.first("code").unwrap_or(node));
            }
            Rule::Targets(types) => self.target_type(types, node, scope, path),
            Rule::TargetProfiles(profiles) => self.target_profile(profiles, node, scope, path),
            Rule::Profiles([profile]) => self.against(node, profile(), scope, path),
            Rule::Profiles(profiles)
                if !profiles.iter().any(|p| conforms(self.context, self.mode, node, p(), scope)) =>
            {
                self.error(path, "profile", format!("expected to conform to {}", profile_names(profiles)), node);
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

/// A limit has no type of its own, so it is compared as the type of the value.
#[derive(Clone, Copy)]
struct Operand<'a> {
    node: Node<'a>,
    typed_as: Node<'a>,
}

fn compare<'a>(node: Node<'a>, limit: &'a Json) -> Option<Ordering> {
    fhir_rules::compare(Operand { node, typed_as: node }, Operand { node: Node::Raw(limit), typed_as: node })
}

impl<'a> fhir_rules::Node<'a> for Operand<'a> {
    fn type_name(self) -> &'a str {
        self.typed_as.type_name()
    }
    fn is_a(self, type_name: &str) -> bool {
        self.typed_as.is_a(type_name)
    }
    fn is_primitive(self) -> bool {
        self.node.scalar().is_some()
    }
    fn scalar(self) -> Option<Scalar<'a>> {
        match (self.node, self.typed_as.scalar()) {
            (Node::Raw(Json::String(text)), Some(Scalar::Integer(_))) => text.parse().ok().map(Scalar::Integer),
            // A quantity's value is a decimal, also where it has no point.
            (Node::Raw(Json::Number(text)), _) => Some(Scalar::Text(text)),
            (node, _) => node.scalar(),
        }
    }
    fn child(self, name: &str, each: &mut dyn FnMut(Self)) {
        self.node.child(name).for_each(|node| each(Self { node, typed_as: node }));
    }
    fn children(self, each: &mut dyn FnMut(&'a str, Self)) {
        fhir_rules::Node::children(self.node, &mut |name, node| each(name, Self { node, typed_as: node }));
    }
    fn identity(self) -> usize {
        self.node.identity()
    }
}
