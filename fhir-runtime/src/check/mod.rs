//! Checks a value against the rules of its base type, and then against those that a profile adds.

mod aggregation;
mod base;
mod catalog;
mod causes;
mod conformance;
mod definitions;
mod fast_path;
#[cfg(feature = "dynamic")]
pub(crate) mod guides;
mod invariants;
mod keyed;
mod known;
mod links;
mod matcher;
mod membership;
mod mode;
mod positions;
mod profile;
mod range;
mod references;
mod rule_names;
mod rules;
mod run;
mod slicing;
pub(crate) mod support;
mod thorough;
mod walk;

use fhir_rules::lexical::Release;
use fhir_rules::{Evaluator, FastPath};

pub use catalog::Catalog;
pub(crate) use definitions::{CodeHook, Held, Layered, layered_definitions};
pub use definitions::{CodeQuestion, Definitions, KnownResource, Lookup, ReferenceQuestion, Structure};
pub(crate) use invariants::evaluate;
pub(crate) use links::Links;
pub(crate) use mode::{Lent, Mode, OwnRule};
pub use references::{target_id, target_type, target_version};
#[cfg(feature = "dynamic")]
pub(crate) use rule_names::RuleNames;
pub(crate) use walk::untyped_resources;

use self::references::Scope;
use self::run::{Run, Sources, Supplied};
use self::thorough::Level;
use crate::issue::{Collector, Issue, IssueKind, Origin, Path};
use crate::support::Arena;
use crate::table::rest::Placement;
use crate::table::{Irregular, Node, Shape, Unproved};

pub(crate) struct Checked {
    pub issues: Collector,
    /// Where each sliced item belongs in the profile's struct, in the order of the walk.
    pub placements: Vec<Placement>,
    /// The value has a resource that is kept as JSON, whose content was not checked.
    pub has_untyped: bool,
}

pub(crate) fn check(node: Node<'_>, profile: Option<&'static Shape>, mode: Mode) -> Checked {
    check_in(Lent::NOTHING, node, profile, mode, Collector::new(mode.policy))
}

/// The same with what a validation context lends. `issues` has those of the reader.
pub(crate) fn check_in(
    lent: Lent<'_>,
    node: Node<'_>,
    profile: Option<&'static Shape>,
    mode: Mode,
    issues: Collector,
) -> Checked {
    check_unproved(Unproved::ALL, lent, node, profile, mode, issues)
}

/// The same, where the reader has proved that all other elements meet the rules of their base types.
pub(crate) fn check_unproved(
    unproved: &Unproved,
    lent: Lent<'_>,
    node: Node<'_>,
    profile: Option<&'static Shape>,
    mode: Mode,
    issues: Collector,
) -> Checked {
    let room = Arena::new();
    let supplied = lent.definitions.filter(|source| source.knows_references()).map(|it| Supplied::new(it, &room));
    let run = Run { sources: Sources { known: mode.known, lent: lent.definitions }, supplied, ..Run::default() };
    run.positions.top.set(Some(node));
    let mut checker = Checker::new(&run, mode, issues);
    checker.unproved = unproved;
    checker.root(node, profile, &Scope::of(node), &Path::root(walk::name_of(node)));
    if !lent.rules.is_empty() {
        checker.own_rules(node, lent.rules);
    }
    if lent.checks_waivers
        && mode.policy.waivers.rules().next().is_some()
        && let Some(shape) = profile.or(node.object().map(|object| object.shape))
    {
        checker.check_waivers(shape, |name| lent.rules.iter().any(|rule| rule.name == name));
    }
    checker.finish()
}

/// A profile or an extension that the options or a further source know.
#[cfg(feature = "closed")]
pub(crate) fn structure(options: &crate::issue::Options, lent: &dyn Definitions, url: &str) -> Option<&'static Shape> {
    Sources { known: known::Known::of(options), lent: Some(lent) }.structure(url).map(|found| found.0)
}

/// Whether a resource meets what a profile adds to its type.
#[cfg(feature = "closed")]
pub(crate) fn conforms_alone(resource: Node<'_>, profile: &'static Shape, mode: Mode) -> bool {
    let run = Run::default();
    run.positions.top.set(Some(resource));
    conformance::conforms(&run, mode, resource, profile, &Scope::of(resource))
}

struct Checker<'a, 'c> {
    run: &'c Run<'a>,
    evaluator: Evaluator<'a, Node<'a>>,
    mode: Mode,
    /// The elements that the base check visits.
    unproved: &'c Unproved,
    issues: Collector,
    /// What kind of check is running.
    origin: Origin,
    /// The profile or base type whose rules are being checked.
    definition: Option<&'static Shape>,
    placements: Vec<Placement>,
    /// The walk is following the profile's own fields, as the transfer into them will.
    placing: bool,
    /// Issues get their causes. A trial, which wants only a verdict, leaves this off.
    explains: bool,
    /// The check may end at its first error.
    wants_only_verdict: bool,
    has_untyped: bool,
    release: Release,
    /// The values that are being held against a profile other than their type, by identity.
    underway: Vec<(usize, *const Shape)>,
    /// Which slice each item has gone to, if an invariant wants to know.
    memberships: Option<membership::Memberships>,
}

impl<'a, 'c> Checker<'a, 'c> {
    fn new(run: &'c Run<'a>, mode: Mode, issues: Collector) -> Self {
        Self {
            run,
            evaluator: Evaluator::default(),
            mode,
            unproved: Unproved::ALL,
            issues,
            origin: Origin::Definition,
            definition: None,
            placements: Vec::new(),
            placing: false,
            explains: true,
            wants_only_verdict: false,
            has_untyped: false,
            release: Release::default(),
            underway: Vec::new(),
            memberships: None,
        }
    }

    fn root(&mut self, node: Node<'a>, profile: Option<&'static Shape>, scope: &Scope<'a>, path: &Path<'_>) {
        let cut_chains = self.run.conformance.cut_chains.get();
        if let Node::Object(object) = node {
            self.release = object.layout().release;
        }
        self.base_item(node, scope, path);
        if let (Some(profile), Node::Object(object)) = (profile, node) {
            self.placing = true;
            self.profile(object, profile, scope, path);
        }
        if self.mode.thorough != Level::Off {
            self.thorough(node, profile, scope, path);
        }
        if self.mode.supported_only {
            self.refuse_unsupported(node, profile, scope, path);
        }
        if self.run.conformance.cut_chains.get() > cut_chains {
            let links = conformance::MAX_LINKS;
            let message = format!("targets that are more than {links} references away were not held to their profiles");
            self.report(Issue::unchecked(path.location(), message));
        }
        if self.run.steps.get() > self.mode.max_steps {
            let steps = self.mode.max_steps;
            let message = format!("the invariants need more than {steps} steps; `max_steps` raises the limit");
            self.report(Issue::error(path.location(), IssueKind::Limit, message));
        }
    }

    #[cold]
    fn own_rules(&mut self, top: Node<'a>, rules: &[OwnRule<'_>]) {
        walk::walk(top, &mut |node, _, path| {
            for OwnRule { name, check } in rules.iter().filter(|_| node.is_resource()) {
                if let Err(message) = check(node) {
                    self.issues
                        .add(Issue::error(path.location(), IssueKind::Custom, message).named(*name), Origin::Caller);
                }
            }
        });
    }

    fn finish(self) -> Checked {
        Checked { issues: self.issues, placements: self.placements, has_untyped: self.has_untyped }
    }

    #[cold]
    fn report(&mut self, issue: Issue) {
        self.issues.add(issue.defined_by(self.definition.and_then(Shape::definition)), self.origin);
    }

    #[cold]
    fn error(&mut self, path: &Path<'_>, kind: IssueKind, message: String, about: Node<'_>) {
        let issue = Issue::error(path.location(), kind, message);
        self.report(match about.scalar() {
            Some(value) => issue.about(crate::value::primitive::scalar_text(value)),
            None => issue,
        });
    }

    /// Tells `validate()` of a rule that cannot be decided on this value.
    #[cold]
    fn undecided(&mut self, path: &Path<'_>, message: String) {
        if self.mode.warnings {
            self.report(Issue::unchecked(path.location(), message));
        }
    }

    /// Runs checks that the transfer into the profile does not follow.
    fn aside(&mut self, run: impl FnOnce(&mut Self)) {
        let placing = std::mem::replace(&mut self.placing, false);
        run(self);
        self.placing = placing;
    }

    /// Whether the checks would find no error. They report nothing, and the level of checking never decides a slice.
    fn passes(run: &'c Run<'a>, mode: Mode, check: impl FnOnce(&mut Self)) -> bool {
        let issues = Self::trial(run, mode, |trial| {
            trial.wants_only_verdict = true;
            check(trial);
        });
        !issues.has_errors()
    }

    #[inline(always)]
    fn has_verdict(&self) -> bool {
        self.wants_only_verdict && self.issues.has_errors() && FastPath::FirstError.is_on()
    }

    fn trial(run: &'c Run<'a>, mut mode: Mode, check: impl FnOnce(&mut Self)) -> Collector {
        // Only a trial walks a supplied target, which has not come through this reader.
        if run.supplied.as_ref().is_some_and(Supplied::has_found_any) {
            mode.irregular = Irregular::ALL;
        }
        let mut trial = Self::new(run, mode.for_trial(), Collector::new(mode.for_trial().policy));
        trial.explains = false;
        trial.evaluator = run.trial_evaluator.take();
        check(&mut trial);
        run.trial_evaluator.set(trial.evaluator);
        trial.issues
    }
}
