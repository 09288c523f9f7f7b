//! The rules on one item: fixed values, bindings and lengths.

use super::Checker;
use super::conformance::conforms;
use super::references::Scope;
use crate::issue::{Issue, IssueKind, Origin, Path};
use crate::table::checks::{Check, Checks};
use crate::table::codes::CodeSet;
use crate::table::{Child, Link, Literal, Mask, Node, Obj, Rule, Shape, UNBOUNDED};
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
        if !checks.are_proved_by(present) {
            self.rules(checks, Node::Object(object), Some(present), scope, scope, path);
        }
    }

    #[inline]
    pub(super) fn item_rules(&mut self, checks: &'static Checks, node: Node<'a>, scope: &Scope<'a>, path: &Path<'_>) {
        if !checks.is_empty() {
            self.rules(checks, node, None, scope, scope, path);
        }
    }

    /// `present` has the elements of an object, if the rules are on that as a whole.
    ///
    /// `stated_in` differs from `scope` for an element that holds a resource. In its invariants, `%resource` is the
    /// resource around it.
    pub(super) fn rules(
        &mut self,
        checks: &'static Checks,
        node: Node<'a>,
        present: Option<Mask>,
        stated_in: &Scope<'a>,
        scope: &Scope<'a>,
        path: &Path<'_>,
    ) {
        let mut prover = None;
        for check in &checks.list {
            match check {
                Check::Invariant(invariant) => {
                    if !self.can_skip(invariant, node, present)
                        && !self.proves(&mut prover, checks, invariant, node, scope)
                    {
                        self.invariant(invariant, node, stated_in, scope, path);
                    }
                }
                Check::On(type_name, checks) => {
                    if node.type_name() == *type_name {
                        self.rules(checks, node, None, stated_in, scope, path);
                    }
                }
                _ => self.rule(check, node, scope, path),
            }
        }
        if let Some(prover) = prover {
            self.run.prover_memory.set(prover.into_memory());
        }
    }

    // Neither match has a catch-all, so a new kind of rule does not compile until it is run here.
    #[deny(clippy::wildcard_enum_match_arm)]
    fn rule(&mut self, check: &'static Check, node: Node<'a>, scope: &Scope<'a>, path: &Path<'_>) {
        match check {
            Check::Invariant(_) | Check::On(..) => unreachable!("`rules` runs these"),
            Check::Narrative => self.narrative(node, path),
            Check::Value { value, exact } => {
                if !value.matches(node, *exact) {
                    self.differs(value, *exact, node, path);
                }
            }
            Check::Limit { text, limit, beyond } => self.limit(text, limit, *beyond, node, path),
            Check::Regex(pattern, regex) => match node
                .scalar()
                .map_or(Some(true), |it| regex.is_match(&scalar_text(it)))
            {
                Some(true) => {}
                Some(false) => self.error(path, IssueKind::Regex, format!("expected a match for `{pattern}`"), node),
                None => self.undecided(path, format!("`{pattern}` needs the feature `full-regex`, or too many steps")),
            },
            Check::TargetProfiles(rule) => self.target_profile(rule, node, scope, path),
            Check::Child(child, checks) => self.child_rules(child, checks, node, scope, path),
            #[cfg(feature = "forms")]
            Check::Questionnaire(questionnaire) => self.completed_form(questionnaire, node, scope, path),
            Check::Unusable(cause) => self.report(Issue::unchecked(path.location(), cause.clone())),
            Check::Direct(rule) => self.direct_rule(rule, node, scope, path),
        }
    }

    #[deny(clippy::wildcard_enum_match_arm)]
    fn direct_rule(&mut self, rule: &'static Rule, node: Node<'a>, scope: &Scope<'a>, path: &Path<'_>) {
        let length = || node.scalar().map(|value| scalar_text(value).chars().count());
        let lacks_value = || matches!(node, Node::Leaf(_)) && node.scalar().is_none();
        let (kind, fault) = match *rule {
            Rule::Binding(codes) => return self.binding(codes(), node, path),
            Rule::External(ref binding) => return self.external_binding(binding, node, path),
            Rule::Targets(types) => return self.target_type(types, node, scope, path),
            Rule::Aggregation(modes) => return self.aggregation(modes, node, scope, path),
            Rule::Versioning(rule) => return self.versioning(rule, node, path),
            Rule::NarrativeLanguage(demand) => return self.narrative_language(demand, node, scope, path),
            Rule::NarrativeSource(level) => return self.narrative_source(level, node, path),
            Rule::Unchecked(texts) => return self.unchecked_rule(texts, node, path),
            Rule::Profiles(profiles) => return self.one_of_profiles(profiles, node, scope, path),
            Rule::Types(types) => {
                let is_other = !types.iter().any(|name| node.is_a(name));
                (IssueKind::Type, is_other.then(|| format!("expected {}", types.join(" or "))))
            }
            Rule::MinLength(min) => {
                let is_short = length().is_some_and(|length| length < min);
                (IssueKind::Length, is_short.then(|| format!("expected at least {min} characters")))
            }
            Rule::MaxLength(max) => {
                let is_long = length().is_some_and(|length| length > max);
                (IssueKind::Length, is_long.then(|| format!("expected at most {max} characters")))
            }
            Rule::MustHaveValue => {
                (IssueKind::Value, lacks_value().then(|| "expected a value, not only extensions".to_owned()))
            }
            Rule::NoValue => {
                (IssueKind::Value, node.scalar().map(|_| "expected only extensions, and no value".to_owned()))
            }
            Rule::ValueAlternatives(urls) => {
                let is_alternative = |it: Node<'_>| it.text_of("url").is_some_and(|url| urls.contains(&url));
                let is_empty = lacks_value() && !node.child("extension").any(is_alternative);
                (
                    IssueKind::Value,
                    is_empty.then(|| format!("expected a value, or the extension {}", urls.join(" or "))),
                )
            }
            Rule::Invariant(_)
            | Rule::Fixed(_)
            | Rule::Pattern(_)
            | Rule::MinValue(_)
            | Rule::MaxValue(_)
            | Rule::Regex(_)
            | Rule::On(..)
            | Rule::Child(..)
            | Rule::TargetProfiles(_)
            | Rule::CanonicalTargets(_)
            | Rule::Questionnaire(_)
            | Rule::Context(..) => unreachable!("`Check::new` gives these a check of their own"),
        };
        if let Some(message) = fault {
            self.error(path, kind, message, node);
        }
    }

    /// A resource whose type is not compiled in is not checked, and `validate()` says so.
    #[inline(never)]
    fn child_rules(
        &mut self,
        child: &Child<&'static str>,
        checks: &'static Checks,
        node: Node<'a>,
        scope: &Scope<'a>,
        path: &Path<'_>,
    ) {
        let Some(holder) = node.object() else { return };
        let Some(index) = holder.layout().index_of(child.name) else {
            return self.report_count(path.child(child.name), child, 0);
        };
        let element = &holder.layout().elements[index];
        self.report_count(path.child(child.name), child, holder.items(index).len());
        for (position, item) in holder.items(index).enumerate() {
            let scope = if element.takes_resources { scope.enter(item, node, element.name) } else { *scope };
            self.item_rules(checks, item, &scope, &path.item(element, position, || item.type_name()));
        }
    }

    fn report_count(&mut self, path: Path<'_>, child: &Child<&str>, found: usize) {
        let max = child.max.unwrap_or(UNBOUNDED);
        if !(child.min..=max).contains(&found) {
            self.report(Issue::count(path.location(), child.min, max, found));
        }
    }

    fn one_of_profiles(
        &mut self,
        profiles: &[Link<&'static Shape>],
        node: Node<'a>,
        scope: &Scope<'a>,
        path: &Path<'_>,
    ) {
        if let [only] = profiles {
            self.against(node, only(), scope, path);
        } else if !profiles.iter().any(|profile| conforms(self.run, self.mode, node, profile(), scope)) {
            self.fails_profiles(profiles, node, scope, path);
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
            _ if self.is_relaxed(codes, path) => {
                self.with_origin(Origin::Advice, |this| this.outside_value_set(codes, node, path));
            }
            _ => self.outside_value_set(codes, node, path),
        }
    }

    /// R4's vital signs bind the value of every component to a dozen units, by mistake. HL7's validator relaxes that.
    fn is_relaxed(&self, codes: &CodeSet, path: &Path<'_>) -> bool {
        let profile = self.definition.and_then(|profile| profile.table.url);
        self.origin == Origin::Thorough
            && codes.url == "http://hl7.org/fhir/ValueSet/ucum-vitals-common"
            && profile.is_some_and(|url| url.starts_with("http://hl7.org/fhir/StructureDefinition/"))
            && path.has_step("component")
    }

    fn outside_value_set(&mut self, codes: &CodeSet, node: Node<'a>, path: &Path<'_>) {
        self.error(path, IssueKind::Binding, codes.expectation(), node.first("code").unwrap_or(node));
    }

    #[cold]
    pub(super) fn differs(&mut self, value: &Literal, exact: bool, node: Node<'_>, path: &Path<'_>) {
        let (kind, verb) = if exact { (IssueKind::Fixed, "be exactly") } else { (IssueKind::Pattern, "contain") };
        self.error(path, kind, format!("expected to {verb} `{}`", value.text), node);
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
