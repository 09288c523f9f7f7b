//! Why a slice, a target or a choice of profiles fails: the issues of the candidate that comes nearest.

use std::cell::Cell;

use fhir_rules::discriminator::Step;

use super::Checker;
use super::matcher::Verdict;
use super::profile::{Place, profile_names};
use super::references::Scope;
use crate::issue::{Issue, IssueKind, Location, Path};
use crate::table::slices::{Condition, Member, Takes, Wanted};
use crate::table::{Link, Node, Plan, Shape, Test};

/// How far causes have causes. References may lead in a circle.
const MAX_DEPTH: usize = 4;
/// How many candidates are checked again in one run, so that explaining costs no more than a bounded multiple.
const MAX_TRIALS: usize = 500;
/// How many candidates are compared for one issue.
const MAX_CANDIDATES: usize = 20;

/// How much explaining one run of checks has done.
#[derive(Default)]
pub(super) struct Explanations {
    depth: Cell<usize>,
    pub trials: Cell<usize>,
}

/// The fewest issues among the candidates that have any.
pub(super) fn nearest(candidates: impl Iterator<Item = Vec<Issue>>) -> Vec<Issue> {
    candidates.filter(|issues| !issues.is_empty()).take(MAX_CANDIDATES).min_by_key(Vec::len).unwrap_or_default()
}

impl<'a> Checker<'a, '_> {
    /// Whether causes are wanted here. A trial wants only the verdict.
    pub(super) fn is_explaining(&self) -> bool {
        let done = &self.run.explanations;
        self.explains && done.depth.get() < MAX_DEPTH && done.trials.get() < MAX_TRIALS
    }

    fn errors_of(&self, check: impl FnOnce(&mut Self)) -> Vec<Issue> {
        if !self.is_explaining() {
            return Vec::new();
        }
        let done = &self.run.explanations;
        done.trials.set(done.trials.get() + 1);
        done.depth.set(done.depth.get() + 1);
        let issues = Checker::trial(self.run, self.mode, |trial| {
            (trial.explains, trial.definition) = (true, self.definition);
            check(trial);
        });
        done.depth.set(done.depth.get() - 1);
        issues.finish().into_iter().filter(Issue::is_error).collect()
    }

    /// Why a value meets none of the profiles of its type.
    pub(super) fn causes_in_profiles(
        &self,
        profiles: impl Iterator<Item = &'static Shape>,
        node: Node<'a>,
        scope: &Scope<'a>,
        location: impl Fn() -> Location,
    ) -> Vec<Issue> {
        let of_its_type =
            profiles.filter(|profile| matches!(node, Node::Leaf(_)) || profile.type_name() == node.type_name());
        nearest(of_its_type.map(|profile| {
            self.errors_of(|trial| location().as_path(|path| trial.against(node, profile, scope, path)))
        }))
    }

    /// Reports a value that meets none of its element's profiles.
    #[cold]
    pub(super) fn fails_profiles(
        &mut self,
        profiles: &[Link<&'static Shape>],
        node: Node<'a>,
        scope: &Scope<'a>,
        path: &Path<'_>,
    ) {
        let causes = self.causes_in_profiles(profiles.iter().map(|profile| profile()), node, scope, || path.location());
        let issue = Issue::error(
            path.location(),
            IssueKind::Profile,
            format!("expected to conform to {}", profile_names(profiles)),
        );
        let issue = issue.caused_by(causes);
        self.report(if let Some(text) = node.text() { issue.about(text) } else { issue });
    }

    /// Why an item is not in a slice. Empty if it is plainly something else, as an extension with another URL is.
    pub(super) fn causes_in_slice(
        &self,
        plan: &'static Plan,
        member: &Member,
        item: Node<'a>,
        position: usize,
        place: &Place<'a, '_>,
    ) -> Vec<Issue> {
        let is_by_name = |condition: &Condition| matches!(condition.as_key(), Some(("url" | "name", _)));
        if !self.is_explaining() || member.conditions.iter().any(is_by_name) {
            return Vec::new();
        }
        let field = if let Takes::Field(field) = member.takes { Some(&plan.fields[field]) } else { None };
        let unmet = member.conditions.iter().filter(|it| self.meets(it, field, item, position, place) == Verdict::No);
        let (by_profile, others): (Vec<_>, Vec<_>) = unmet.partition(|condition| condition.is_by_profile());
        let is_by_type = |condition: &&Condition| matches!(condition.wanted, Wanted::Other(Test::Type(..)));
        match (by_profile.first(), field) {
            (Some(Condition { steps, wanted: Wanted::Other(Test::Profile(_, profiles)) }), _) if others.is_empty() => {
                let scope = match place.element.takes_resources {
                    true => place.scope.enter(item, Node::Object(place.holder), place.element.name),
                    false => *place.scope,
                };
                let start = Reached { node: item, scope, path: place.path_of(position, item).location() };
                let reached = steps.iter().fold(vec![start], |from, step| self.follow_step(step, &from));
                nearest(reached.iter().map(|Reached { node, scope, path }| {
                    self.causes_in_profiles(profiles.iter().map(|profile| profile()), *node, scope, || path.clone())
                }))
            }
            (None, Some(field)) if !others.iter().any(is_by_type) => {
                let errors = self.errors_of(|trial| trial.field_item(field, item, position, place));
                if errors.iter().any(|issue| issue.kind() == IssueKind::Type) { Vec::new() } else { errors }
            }
            _ => Vec::new(),
        }
    }

    fn follow_step(&self, step: &Step<'_>, from: &[Reached<'a>]) -> Vec<Reached<'a>> {
        let mut reached = Vec::new();
        for start in from {
            match *step {
                Step::Child(name) => reached.extend(start.children(name)),
                Step::Extension(url) => {
                    reached.extend(start.children("extension").filter(|it| it.node.text_of("url") == Some(url)));
                }
                Step::OfType(name) => reached.extend(start.node.is_a(name).then(|| start.clone())),
                Step::Resolve => reached.extend(self.run.resolve_node(start.node, &start.scope).and_then(|scope| {
                    let node = scope.resource?;
                    Some(Reached { node, scope, path: self.run.positions.of(node) })
                })),
            }
        }
        reached
    }
}

/// What a discriminator's path has led to.
#[derive(Clone)]
struct Reached<'a> {
    node: Node<'a>,
    scope: Scope<'a>,
    path: Location,
}

impl<'a> Reached<'a> {
    fn children(&self, name: &str) -> impl Iterator<Item = Self> {
        let layout = self.node.object().map(|object| object.layout());
        let element = layout.and_then(|layout| Some(&layout.elements[layout.index_of(name)?]));
        self.node.child(name).enumerate().map(move |(position, node)| {
            let path = self.path.as_path(|parent| {
                element.map_or(parent.child(name), |it| parent.item(it, position, || node.type_name())).location()
            });
            let scope = if node.is_resource() { self.scope.enter(node, self.node, name) } else { self.scope };
            Self { node, scope, path }
        })
    }
}
