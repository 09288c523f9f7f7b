//! A rule in words, in a form that can be compared between versions.

use std::collections::BTreeSet;

use super::{Guide, some_of};
use crate::model::{Key, Rule, Test, cardinality};

pub(super) const MEMBERSHIP: &str = "in the slice if";

#[derive(Clone)]
pub(super) struct Statement {
    /// What it is about, such as `fixed value` or `invariant us-core-1`.
    pub topic: String,
    pub text: String,
    /// What it lets through, if that is a set.
    pub allowed: Option<BTreeSet<String>>,
    /// A type holds it. Otherwise a check does.
    pub by_type: bool,
}

impl Statement {
    pub fn checked(topic: &str, text: impl ToString) -> Self {
        let text = text.to_string().split_whitespace().collect::<Vec<_>>().join(" ");
        Self { topic: topic.to_owned(), text, allowed: None, by_type: false }
    }

    pub fn held(self) -> Self {
        Self { by_type: true, ..self }
    }

    fn one_of(topic: &str, allowed: impl IntoIterator<Item = String>) -> Self {
        let allowed: BTreeSet<String> = allowed.into_iter().collect();
        Self { allowed: Some(allowed.clone()), ..Self::checked(topic, some_of(allowed)) }
    }

    pub fn literal(value: &str, exact: bool) -> Self {
        Self { text: value.to_owned(), ..Self::checked(if exact { "fixed value" } else { "pattern" }, "") }
    }
}

impl std::fmt::Display for Statement {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        if self.text.is_empty() { f.write_str(&self.topic) } else { write!(f, "{}: {}", self.topic, self.text) }
    }
}

impl Guide<'_> {
    pub(super) fn binding(&self, key: &Key) -> Statement {
        let concepts = self.codes.get(key).into_iter().flat_map(|codes| &codes.expansion.concepts);
        let allowed = Some(concepts.map(|concept| format!("{}#{}", concept.system, concept.code)).collect());
        Statement { allowed, ..Statement::checked("binding", &key.url) }
    }

    pub(super) fn statements(&self, rules: &[Rule]) -> Vec<Statement> {
        rules.iter().flat_map(|rule| self.statement(rule)).collect()
    }

    fn statement(&self, rule: &Rule) -> Vec<Statement> {
        let paths = |keys: &[Key]| keys.iter().map(|key| self.path(key)).collect::<Vec<_>>();
        vec![match rule {
            Rule::Invariant(invariant) => {
                let kind = if invariant.warning { "warning" } else { "invariant" };
                Statement::checked(&format!("{kind} {}", invariant.key), &invariant.expression)
            }
            Rule::Fixed(value) => Statement::literal(value, true),
            Rule::Pattern(value) => Statement::literal(value, false),
            Rule::Binding(key) => self.binding(key),
            Rule::Targets(types) => Statement::one_of("targets", types.clone()),
            Rule::TargetProfiles(keys) => Statement::one_of("target profiles", paths(keys)),
            Rule::Profiles(keys) => Statement::one_of("profiles", paths(keys)),
            Rule::MinLength(length) => Statement::checked("least length", length),
            Rule::MaxLength(length) => Statement::checked("greatest length", length),
            Rule::MinValue(limit) => Statement::checked("least value", limit),
            Rule::MaxValue(limit) => Statement::checked("greatest value", limit),
            Rule::Regex(pattern) => Statement::checked("regex", pattern),
            Rule::MustHaveValue => Statement::checked("must have a value", ""),
            Rule::NoValue => Statement::checked("must have no value", ""),
            Rule::Types(types) => Statement::one_of("resource types", types.clone()),
            Rule::ValueAlternatives(urls) => Statement::one_of("extensions in place of a value", urls.clone()),
            Rule::Aggregation(modes) => Statement::checked("aggregation", modes.join(" or ")),
            Rule::Versioning(rule) => Statement::checked("versioning", rule),
            Rule::Questionnaire(_) => Statement::checked("conditions, options and limits", "of the Questionnaire"),
            Rule::NarrativeLanguage(demand) => Statement::checked("sections by language", demand),
            Rule::NarrativeSource(level) => Statement::checked("classes for the source of text", level),
            // The item lists these apart.
            Rule::External(_) | Rule::Context(..) | Rule::CanonicalTargets(_) | Rule::Unchecked(_) => {
                return Vec::new();
            }
            Rule::Child(child, rules) => {
                let count = (child.min > 0 || child.max.is_some())
                    .then(|| Statement::checked("cardinality", cardinality(child.min, child.max)));
                let of_child =
                    |inner: Statement| Statement { topic: format!("{} of {}", inner.topic, child.name), ..inner };
                return count.into_iter().chain(self.statements(rules)).map(of_child).collect();
            }
            Rule::On(type_name, rules) => {
                let on_type =
                    |inner: Statement| Statement { topic: format!("{} on {type_name}", inner.topic), ..inner };
                return self.statements(rules).into_iter().map(on_type).collect();
            }
        }]
    }

    /// What makes an item one of a slice.
    pub(super) fn membership(&self, tests: &[Test]) -> Option<Statement> {
        let spell = |test: &Test| match test {
            Test::Has(path, value) => format!("{path} has {value}"),
            Test::InSet(path, codes) => format!("{path} is in {}", codes.url),
            Test::Exists(path, true) => format!("{path} exists"),
            Test::Exists(path, false) => format!("{path} is absent"),
            Test::Type(path, types) => format!("{path} is {}", types.join(" or ")),
            Test::Profile(path, keys) => {
                format!("{path} conforms to {}", keys.iter().map(|key| self.path(key)).collect::<Vec<_>>().join(" or "))
            }
            Test::Conforms => "it meets the slice's rules".to_owned(),
            Test::Position => "it is next in order".to_owned(),
            Test::Unknown => "(cannot be told)".to_owned(),
        };
        let mut parts: Vec<String> = tests.iter().map(spell).collect();
        parts.sort();
        (!parts.is_empty()).then(|| Statement::checked(MEMBERSHIP, parts.join(" and ")))
    }
}
