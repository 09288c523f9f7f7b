//! Whether an item belongs to a slice. One matcher serves every kind of discriminator.

use fhir_rules::discriminator::Step;

use super::Checker;
use super::conformance::conforms;
use super::profile::Place;
use super::references::{Scope, stated_type};
use super::rules::is_in_set;
use crate::table::plan::FieldPlan;
use crate::table::slices::{Condition, Wanted};
use crate::table::{Node, Rule, Test};

/// Ordered so that `min` is "and" and `max` is "or".
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Verdict {
    No,
    /// It depends on something that is not available.
    Unknown,
    Yes,
}

impl From<bool> for Verdict {
    fn from(yes: bool) -> Self {
        if yes { Self::Yes } else { Self::No }
    }
}

/// What a path leads to.
enum Found<'a, 's> {
    Node(Node<'a>, &'s Scope<'a>),
    /// A reference whose target is not available, and whether the path ends at that target.
    Unresolved(Node<'a>, bool),
}

/// Whether a reference names a type that a slice does not allow. It cannot be a valid item there, whatever its target has.
fn is_ruled_out(item: Node<'_>, field: &FieldPlan) -> bool {
    let excludes = |name: &str| {
        field.field.detail.rules.iter().any(|rule| matches!(rule, Rule::Targets(types) if !types.contains(&name)))
    };
    item.type_name() == "Reference" && stated_type(item).is_some_and(excludes)
}

impl<'a> Checker<'a, '_> {
    pub(super) fn meets(
        &self,
        condition: &Condition,
        field: Option<&'static FieldPlan>,
        item: Node<'a>,
        position: usize,
        place: &Place<'a, '_>,
    ) -> Verdict {
        let inner = place
            .element
            .takes_resources
            .then(|| place.scope.enter(item, Node::Object(place.holder), place.element.name));
        let any = |judge: &dyn Fn(Found<'a, '_>) -> Verdict| {
            self.any(&condition.steps, item, inner.as_ref().unwrap_or(place.scope), judge)
        };
        let by_node = |judge: &dyn Fn(Node<'a>) -> bool| {
            any(&|found| if let Found::Node(node, _) = found { judge(node).into() } else { Verdict::Unknown })
        };
        let verdict = match &condition.wanted {
            Wanted::Value(value) => by_node(&|node| value.matches(node, false)),
            Wanted::Other(Test::InSet(_, codes)) => by_node(&|node| is_in_set(node, codes()) == Some(true)),
            Wanted::Other(Test::Exists(_, wanted)) => match by_node(&|_| true) {
                Verdict::Unknown => Verdict::Unknown,
                exists => ((exists == Verdict::Yes) == *wanted).into(),
            },
            Wanted::Other(Test::Type(_, types)) => any(&|found| match found {
                Found::Node(node, _) if node.is_resource() => types.iter().any(|name| node.is_a(name)).into(),
                Found::Node(node, _) => types.contains(&node.type_name()).into(),
                Found::Unresolved(reference, true) => stated_type(reference)
                    .map_or(Verdict::Unknown, |name| (types.contains(&name) || types.contains(&"Resource")).into()),
                Found::Unresolved(..) => Verdict::Unknown,
            }),
            Wanted::Other(Test::Profile(_, profiles)) => any(&|found| match found {
                Found::Node(node, scope) => {
                    profiles.iter().any(|p| conforms(self.run, self.mode, node, p(), scope)).into()
                }
                Found::Unresolved(reference, true) => match stated_type(reference) {
                    Some(name) if profiles.iter().all(|profile| profile().type_name() != name) => Verdict::No,
                    _ => Verdict::Unknown,
                },
                Found::Unresolved(..) => Verdict::Unknown,
            }),
            Wanted::Other(Test::Conforms) => {
                let passes = |field| {
                    Checker::passes(self.run, self.mode, |trial| trial.field_item(field, item, position, place))
                };
                field.is_none_or(passes).into()
            }
            Wanted::Other(Test::Position) => Verdict::Yes,
            Wanted::Other(Test::Unknown | Test::Has(..)) => Verdict::Unknown,
        };
        if verdict == Verdict::Unknown && field.is_some_and(|field| is_ruled_out(item, field)) {
            Verdict::No
        } else {
            verdict
        }
    }

    /// Whether a condition on profiles leads to a resource that is of the type of one of them.
    pub(super) fn has_type_of_profile(&self, condition: &Condition, item: Node<'a>, place: &Place<'a, '_>) -> bool {
        let Wanted::Other(Test::Profile(_, profiles)) = condition.wanted else { return false };
        let is_of_type = |node: Node<'a>| profiles.iter().any(|profile| profile().type_name() == node.type_name());
        let judge = |found: Found<'a, '_>| {
            matches!(found, Found::Node(node, _) if node.is_resource() && is_of_type(node)).into()
        };
        self.any(&condition.steps, item, place.scope, &judge) == Verdict::Yes
    }

    /// The best verdict on anything that the path leads to.
    fn any(
        &self,
        steps: &[Step<'_>],
        node: Node<'a>,
        scope: &Scope<'a>,
        judge: &dyn Fn(Found<'a, '_>) -> Verdict,
    ) -> Verdict {
        let Some((step, later)) = steps.split_first() else { return judge(Found::Node(node, scope)) };
        let verdict = match *step {
            Step::Child(name) => {
                let of_child = |child: Node<'a>| match child.is_resource() {
                    true => self.any(later, child, &scope.enter(child, node, name), judge),
                    false => self.any(later, child, scope, judge),
                };
                match node.only_child(name) {
                    Some(only) => only.map(of_child),
                    None => node.child(name).map(of_child).max(),
                }
            }
            Step::Extension(url) => {
                let named = node.child("extension").filter(|extension| extension.text_of("url") == Some(url));
                named.map(|extension| self.any(later, extension, scope, judge)).max()
            }
            Step::OfType(name) => node.is_a(name).then(|| self.any(later, node, scope, judge)),
            Step::Resolve => Some(match self.run.resolve_node(node, scope) {
                Some(inside @ Scope { resource: Some(target), .. }) => self.any(later, target, &inside, judge),
                _ => judge(Found::Unresolved(node, later.is_empty())),
            }),
        };
        verdict.unwrap_or(Verdict::No)
    }
}
