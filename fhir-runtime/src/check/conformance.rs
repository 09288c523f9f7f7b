//! Whether a value meets a profile, where references may lead in a cycle or through a chain of any length.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;

use super::references::Scope;
use super::run::Run;
use super::{Checker, Mode};
use crate::issue::Path;
use crate::table::rest::Placement;
use crate::table::{Node, Shape};

/// Each link takes room on the stack. Past this many a target is taken as it is, and the caller is warned.
pub(super) const MAX_LINKS: usize = 12;

/// The addresses of a value and of a profile.
type Question = (usize, usize);

fn question(node: Node<'_>, profile: &Shape) -> Question {
    (node.identity(), std::ptr::from_ref(profile).addr())
}

#[derive(Clone, Copy)]
enum Answer {
    Conforms,
    Fails,
    /// It is being checked, and counts as conforming meanwhile.
    Pending {
        is_relied_on: bool,
    },
    /// It conforms as far as was followed from this depth. A check that starts higher up sees more.
    ConformsSoFar {
        depth: usize,
    },
}

struct Flawless {
    scope: [Option<usize>; 3],
    placements: Vec<Placement>,
}

/// The answers of one run.
#[derive(Default)]
pub(super) struct Conformance {
    answers: RefCell<HashMap<Question, Answer>>,
    /// Those that have passed since the outermost pending question began, in order.
    passed: RefCell<Vec<Question>>,
    /// The resources in which a trial has found no issue at all.
    flawless: RefCell<HashMap<Question, Flawless>>,
    depth: Cell<usize>,
    /// How often a chain was not followed to its end.
    pub cut_chains: Cell<usize>,
}

impl Conformance {
    /// Where the sliced items of a resource belong, if a trial has shown that checking it again would find no error.
    pub fn take_placements(&self, node: Node<'_>, profile: &Shape, scope: &Scope<'_>) -> Option<Vec<Placement>> {
        let question = question(node, profile);
        let flawless = self.flawless.borrow_mut().remove(&question)?;
        let is_final = matches!(self.answers.borrow().get(&question), Some(Answer::Conforms));
        (is_final && flawless.scope == scope.identity()).then_some(flawless.placements)
    }

    fn known(&self, question: Question) -> Option<bool> {
        let is_cut = match self.answers.borrow_mut().get_mut(&question) {
            Some(Answer::Conforms) => return Some(true),
            Some(Answer::Fails) => return Some(false),
            Some(Answer::Pending { is_relied_on }) => {
                *is_relied_on = true;
                return Some(true);
            }
            Some(Answer::ConformsSoFar { depth }) => self.depth.get() >= *depth,
            None => self.depth.get() >= MAX_LINKS,
        };
        self.cut_chains.set(self.cut_chains.get() + usize::from(is_cut));
        is_cut.then_some(true)
    }

    fn decide(&self, question: Question, check: impl FnOnce() -> bool) -> bool {
        let (depth, cut_chains, passed_before) = (self.depth.get(), self.cut_chains.get(), self.passed.borrow().len());
        self.answers.borrow_mut().insert(question, Answer::Pending { is_relied_on: false });
        self.depth.set(depth + 1);
        let conforms = check();
        self.depth.set(depth);
        let answer = match conforms {
            false => Answer::Fails,
            true if self.cut_chains.get() > cut_chains => Answer::ConformsSoFar { depth },
            true => Answer::Conforms,
        };
        let (mut answers, mut passed) = (self.answers.borrow_mut(), self.passed.borrow_mut());
        let pending = answers.insert(question, answer);
        if !conforms && matches!(pending, Some(Answer::Pending { is_relied_on: true })) {
            // What has passed meanwhile may rest on the assumption that this would.
            passed.drain(passed_before..).for_each(|question| _ = answers.remove(&question));
        }
        if depth == 0 {
            passed.clear();
        } else if conforms {
            passed.push(question);
        }
        conforms
    }
}

/// Whether a value meets what a profile adds to its type.
pub(super) fn conforms<'a>(
    run: &Run<'a>,
    mode: Mode,
    node: Node<'a>,
    profile: &'static Shape,
    scope: &Scope<'a>,
) -> bool {
    if matches!(node, Node::Object(object) if !std::ptr::eq(object.layout(), profile.layout())) {
        return false;
    }
    let question = question(node, profile);
    let passes = |path: &Path<'_>| {
        Checker::passes(run, mode, |trial| {
            // A check that wants warnings goes through the resource again.
            trial.placing = node.is_resource() && !mode.warnings;
            trial.against_placing(node, profile, scope, path);
            if trial.placing && trial.issues.is_empty() {
                let flawless = Flawless { scope: scope.identity(), placements: std::mem::take(&mut trial.placements) };
                run.conformance.flawless.borrow_mut().insert(question, flawless);
            }
        })
    };
    run.conformance.known(question).unwrap_or_else(|| {
        // Only a waiver looks at the paths of a trial's issues.
        run.conformance.decide(question, || match mode.policy.waivers.have_paths() {
            true => run.positions.of(node).as_path(passes),
            false => passes(&Path::root("")),
        })
    })
}
