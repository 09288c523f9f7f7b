//! What is checked at run time: rules on a value, and the tests that assign an item to a slice.

use fhir_rules::model::{self, Argument, Syntax};
use fhir_rules::{Expression, Pattern};

use super::Key;

/// Types and codes go by their keys, as they have no names yet.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Keyed;

impl model::Storage for Keyed {
    type Text = String;
    type Codes = Key;
    type Profile = Key;
    type SliceName = Option<String>;
    type List<T: 'static> = Vec<T>;
    type Nested = Nested;
}

pub(crate) type Fixed = model::Fixed<Keyed>;
pub(crate) type Invariant = model::Invariant<String, Vec<Key>, Vec<Key>>;
pub(crate) type Rule = model::Rule<Keyed>;
pub(crate) type Slicing = model::Slicing<Keyed>;
pub(crate) type Test = model::Test<Keyed>;

/// The rules for one type of a choice, or for one child.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Nested(Vec<Rule>);

impl From<Vec<Rule>> for Nested {
    fn from(rules: Vec<Rule>) -> Self {
        Self(rules)
    }
}

impl std::ops::Deref for Nested {
    type Target = [Rule];

    fn deref(&self) -> &[Rule] {
        &self.0
    }
}

/// Whether a test looks at the target of a reference.
pub(crate) fn resolves(test: &Test) -> bool {
    test.path().is_some_and(|path| path.contains("resolve()"))
}

pub(super) fn used_by_test(test: &Test) -> &[Key] {
    match test {
        Test::InSet(_, key) => std::slice::from_ref(key),
        Test::Profile(_, keys) => keys,
        _ => &[],
    }
}

pub(super) fn used_by_rule(rule: &Rule) -> Vec<&Key> {
    match rule.syntax() {
        Syntax::Invariant(invariant) => invariant.value_sets.iter().chain(&invariant.profiles).collect(),
        Syntax::Simple { argument: Argument::Codes(key), .. } => vec![key],
        Syntax::Simple { argument: Argument::Profiles(keys), .. } => keys.iter().collect(),
        Syntax::On(_, rules) | Syntax::Child(_, rules) => rules.iter().flat_map(used_by_rule).collect(),
        Syntax::Simple { .. } | Syntax::External(_) | Syntax::Context(..) => Vec::new(),
    }
}

/// Whether the runtime can check it only with the feature `full-regex`.
pub(super) fn needs_full_regex(rule: &Rule) -> bool {
    // Only `matches`, `matchesFull` and `replaceMatches` take a pattern.
    let has_such_pattern = |text: &str| {
        text.contains("atches") && Expression::parse_context(text).is_ok_and(|parsed| parsed.needs_full_regex())
    };
    match rule {
        Rule::Invariant(invariant) => has_such_pattern(&invariant.expression),
        Rule::Context(_, expression) => has_such_pattern(expression),
        Rule::Regex(pattern) => Pattern::whole(pattern).is_ok_and(|parsed| parsed.needs_full_regex()),
        Rule::On(_, rules) | Rule::Child(_, rules) => rules.iter().any(needs_full_regex),
        _ => false,
    }
}
