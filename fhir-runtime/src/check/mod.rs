//! Checks a value against the rules of its base type, and then against those that a profile adds.

mod base;
mod causes;
mod invariants;
mod keyed;
mod links;
mod matcher;
mod membership;
mod plain;
mod profile;
mod range;
mod references;
mod rules;
mod slicing;
mod thorough;
mod walk;

use std::collections::HashSet;

use fhir_rules::Evaluator;
use fhir_rules::lexical::Release;

pub(crate) use invariants::evaluate;
pub(crate) use links::Links;
pub use references::{target_id, target_type, target_version};
pub use thorough::catalog::Catalog;
pub use thorough::hooks::{CodeQuestion, ReferenceQuestion};
pub use thorough::knowledge::Definitions;

use self::references::{Context, Scope};
use self::thorough::Level;
use self::thorough::knowledge::Knowledge;
use crate::issue::{Issue, MAX_ISSUES, Options, Path, Waivers};
use crate::table::rest::Placement;
use crate::table::{Mask, Node, Shape};

/// What is left to check, given where a value came from.
#[derive(Clone, Copy)]
pub(crate) struct Mode {
    invariants: bool,
    warnings: bool,
    /// The text of primitives has not been checked by a reader.
    formats: bool,
    /// A primitive may have extensions or lack a value.
    irregular_primitives: bool,
    /// The elements of the root in which a reader has left nothing for the rules of the base types.
    settled: Mask,
    waivers: Waivers,
    max_steps: usize,
    thorough: Level,
    knowledge: &'static Knowledge,
}

impl Mode {
    pub const BUILD: Self = Self {
        invariants: true,
        warnings: false,
        formats: true,
        irregular_primitives: true,
        settled: Mask(0),
        waivers: Waivers::NONE,
        max_steps: Options::new().max_steps,
        thorough: Level::Off,
        knowledge: Knowledge::NONE,
    };
    pub const VALIDATE: Self = Self { warnings: true, thorough: Level::Warning, ..Self::BUILD };

    pub fn parsed(invariants: bool, irregular_primitives: bool) -> Self {
        Self { invariants, warnings: false, formats: false, irregular_primitives, ..Self::BUILD }
    }

    pub fn beyond(self, settled: Mask) -> Self {
        Self { settled, ..self }
    }

    /// The same, as the caller's options change it.
    pub fn with(self, options: &Options) -> Self {
        Self {
            invariants: options.invariants,
            waivers: options.waivers,
            warnings: self.warnings || options.thorough,
            thorough: if options.thorough { Level::Error } else { self.thorough },
            knowledge: Knowledge::of(options),
            max_steps: options.max_steps,
            ..self
        }
    }
}

pub(crate) struct Checked {
    pub issues: Vec<Issue>,
    /// Where each sliced item belongs in the profile's struct, in the order of the walk.
    pub placements: Vec<Placement>,
}

pub(crate) fn check(node: Node<'_>, profile: Option<&'static Shape>, mode: Mode) -> Checked {
    let context = Context::default();
    context.inquiry.top.set(Some(node));
    check_within(&context, node, profile, mode, &Scope::of(node), &Path::root(walk::name_of(node)))
}

fn check_within<'a>(
    context: &Context<'a>,
    node: Node<'a>,
    profile: Option<&'static Shape>,
    mode: Mode,
    scope: &Scope<'a>,
    path: &Path<'_>,
) -> Checked {
    let mut checker = Checker::new(context, mode);
    if let (true, Node::Object(object)) = (mode.formats, node) {
        checker.release = object.shape.release();
    }
    match node {
        Node::Object(object) => checker.base_beyond(mode.settled, object, object.present(), scope, path),
        _ => checker.base_item(node, scope, path),
    }
    if let (Some(profile), Node::Object(object)) = (profile, node) {
        checker.placing = true;
        checker.profile(object, profile, scope, path);
    }
    if mode.thorough != Level::Off {
        checker.thorough(node, profile, scope, path);
    }
    let Checker { mut issues, placements, .. } = checker;
    if context.steps.get() > mode.max_steps {
        let message = format!("the invariants need more than {} steps; `max_steps` raises the limit", mode.max_steps);
        issues.push(Issue::error(path.spelled(), "limit", message));
    }
    // A list that is full stays so, to show that there may be more.
    if (2..MAX_ISSUES).contains(&issues.len()) && may_repeat(&issues) {
        // A slice repeats the rules of its element, and a profile some of its base. A thorough check may say again as a
        // warning what was an error.
        let mut seen = HashSet::new();
        issues.retain(|issue| {
            let text = issue.to_string();
            !seen.contains(text.trim_start_matches("warning: ")) && seen.insert(text)
        });
    }
    Checked { issues, placements }
}

/// Issues at different places need not be spelled out to tell them apart.
fn may_repeat(issues: &[Issue]) -> bool {
    if let [first, second] = issues {
        return first.path() == second.path();
    }
    let mut places: Vec<_> = issues.iter().map(|issue| (issue.path().len(), issue.path(), issue.rule())).collect();
    places.sort_unstable();
    places.windows(2).any(|pair| pair[0] == pair[1])
}

struct Checker<'a, 'c> {
    context: &'c Context<'a>,
    evaluator: Evaluator<'a, Node<'a>>,
    mode: Mode,
    issues: Vec<Issue>,
    placements: Vec<Placement>,
    /// The walk is following the profile's own fields, as the transfer into them will.
    placing: bool,
    /// Issues get their causes. A trial, which wants only a verdict, leaves this off.
    explains: bool,
    release: Release,
    is_in_thorough_check: bool,
    /// The values that are being held against a profile other than their type, by identity.
    underway: Vec<(usize, *const Shape)>,
    /// Which slice each item has gone to, if an invariant wants to know.
    memberships: Option<membership::Memberships>,
}

impl<'a, 'c> Checker<'a, 'c> {
    fn new(context: &'c Context<'a>, mode: Mode) -> Self {
        Self {
            context,
            evaluator: Evaluator::default(),
            mode,
            issues: Vec::new(),
            placements: Vec::new(),
            placing: false,
            explains: true,
            release: Release::default(),
            is_in_thorough_check: false,
            underway: Vec::new(),
            memberships: None,
        }
    }

    #[cold]
    fn report(&mut self, issue: Issue) {
        // A reader leaves `formats` off. Its value is yet to move into a struct, which may not hold it.
        let is_held = self.mode.formats || !self.explains || issue.expression().is_some() || self.is_in_thorough_check;
        let is_advice = self.is_in_thorough_check && self.mode.thorough == Level::Warning;
        if is_advice || (is_held && self.mode.waivers.cover(&issue)) { issue.warning() } else { issue }
            .add_to(&mut self.issues);
    }

    #[cold]
    fn error(&mut self, path: &Path<'_>, rule: &'static str, message: String, about: Node<'_>) {
        let issue = Issue::error(path.spelled(), rule, message);
        self.report(match about.scalar() {
            Some(value) => issue.about(crate::value::primitive::scalar_text(value)),
            None => issue,
        });
    }

    /// Tells `validate()` of a rule that cannot be decided on this value.
    #[cold]
    fn undecided(&mut self, path: &Path<'_>, message: String) {
        if self.mode.warnings {
            self.report(Issue::error(path.spelled(), "unchecked", message).warning());
        }
    }

    /// Runs checks that the transfer into the profile does not follow.
    fn aside(&mut self, run: impl FnOnce(&mut Self)) {
        let placing = std::mem::replace(&mut self.placing, false);
        run(self);
        self.placing = placing;
    }

    /// Whether the checks would find no error. They report nothing, and the level of checking never decides a slice.
    fn passes(context: &'c Context<'a>, mode: Mode, run: impl FnOnce(&mut Self)) -> bool {
        let mut trial = Self::new(context, Mode { warnings: false, thorough: Level::Off, ..mode });
        trial.explains = false;
        trial.evaluator = context.trial_evaluator.take();
        run(&mut trial);
        context.trial_evaluator.set(trial.evaluator);
        !trial.issues.iter().any(Issue::is_error)
    }
}
