//! What one run of checks shares: the caller's definitions, and what it has worked out so far.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;

use fhir_rules::{Evaluator, Memory};

use super::causes::Explanations;
use super::conformance::Conformance;
use super::definitions::{Definitions, Layered, Lookup, layered_definitions};
use super::known::Known;
use super::membership::Memberships;
use super::positions::Positions;
use super::references::Targets;
use crate::support::Arena;
use crate::table::Node;

#[derive(Default)]
pub(super) struct Run<'a> {
    pub sources: Sources<'a>,
    /// The targets in the document.
    pub targets: Targets<'a>,
    /// The targets that the caller has supplied, if it can.
    pub supplied: Option<Supplied<'a>>,
    pub conformance: Conformance,
    /// By the addresses of a value and of a profile.
    pub memberships: RefCell<HashMap<(usize, usize), Memberships>>,
    /// Passed from one trial to the next, with the values that it has kept.
    pub trial_evaluator: Cell<Evaluator<'a, Node<'a>>>,
    /// Passed from one list of invariants to the next.
    pub prover_memory: Cell<Memory<'a, Node<'a>>>,
    /// How many steps FHIRPath has taken.
    pub steps: Cell<usize>,
    pub explanations: Explanations,
    pub positions: Positions<'a>,
}

impl Run<'_> {
    /// For another check of the same value.
    pub fn renew_budgets(&self) {
        self.steps.set(0);
        self.explanations.trials.set(0);
    }
}

/// The definitions of the options, and those of a validation context, which win.
#[derive(Clone, Copy, Default)]
pub(super) struct Sources<'a> {
    pub known: Option<&'static Known>,
    pub lent: Option<&'a dyn Definitions>,
}

impl Layered for Sources<'_> {
    fn sources(&self) -> impl DoubleEndedIterator<Item = &dyn Definitions> {
        self.known.map(|known| known as &dyn Definitions).into_iter().chain(self.lent.map(|lent| lent as _))
    }
}

layered_definitions!(Sources<'_>);

/// Each target is asked for once, so that it keeps its address and a cycle of references ends.
pub(super) struct Supplied<'a> {
    source: &'a dyn Definitions,
    /// The free end of the arena that owns the targets.
    room: Cell<&'a Arena>,
    answers: RefCell<HashMap<String, &'a Lookup>>,
    has_found_any: Cell<bool>,
}

impl<'a> Supplied<'a> {
    pub fn new(source: &'a dyn Definitions, room: &'a Arena) -> Self {
        Self { source, room: Cell::new(room), answers: RefCell::default(), has_found_any: Cell::new(false) }
    }

    pub fn has_found_any(&self) -> bool {
        self.has_found_any.get()
    }

    pub fn get(&self, reference: &str) -> &'a Lookup {
        if !self.source.may_know(reference) {
            return &Lookup::Unknown;
        }
        if let Some(answer) = self.answers.borrow().get(reference) {
            return answer;
        }
        let (answer, room) = self.room.get().push(self.source.resource(reference));
        self.room.set(room);
        self.has_found_any.set(self.has_found_any() || matches!(answer, Lookup::Found(_)));
        self.answers.borrow_mut().insert(reference.to_owned(), answer);
        answer
    }
}
