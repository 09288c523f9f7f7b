//! Which places to draw anew, given the issues of the tries so far.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::random::Random;
use crate::issue::Issue;

/// After this many failures in one place, something around it is drawn anew.
const PATIENCE: usize = 8;

/// By path, as issues spell it.
#[derive(Default)]
pub(super) struct Repairs(BTreeMap<String, Repair>);

#[derive(Default)]
struct Repair {
    failures: usize,
    /// How often all of it was drawn anew.
    redraws: usize,
    /// How often its optional content was halved.
    halvings: u32,
    /// How often each invariant failed here. Only the elements that it names are drawn anew.
    invariants: BTreeMap<Rc<str>, usize>,
}

/// A place in the value, and how to draw there.
pub(super) struct Spot {
    pub path: String,
    pub random: Random,
    pub depth: usize,
    /// The chance of an optional slice.
    pub percent: u8,
    /// The invariants that failed here or above, and how often.
    pub failed: Vec<(Rc<str>, usize)>,
}

impl Repairs {
    pub fn note(&mut self, issues: &[Issue]) {
        for issue in issues {
            let repair = self.0.entry(issue.path().to_owned()).or_default();
            repair.failures += 1;
            match issue.expression() {
                Some(expression) => *repair.invariants.entry(expression.into()).or_default() += 1,
                None => repair.redraws += 1,
            }
            if repair.failures.is_multiple_of(PATIENCE) {
                let path = issue.path();
                let mut around = Vec::from_iter(issue.location().prefixes());
                around.dedup();
                let outwards = around.into_iter().rev().cycle().nth(repair.failures / PATIENCE - 1);
                let wider = self.0.entry(outwards.unwrap_or(path).to_owned()).or_default();
                wider.redraws += 1;
                wider.halvings += 1;
            }
        }
    }

    /// The place at `path`, which is the part `number` of `outer`.
    pub fn enter(&self, outer: &Spot, path: String, number: usize) -> Spot {
        let repair = self.0.get(&path).filter(|_| path != outer.path);
        let (redraws, halvings) = repair.map_or((0, 0), |repair| (repair.redraws, repair.halvings));
        let percent = outer.percent.checked_shr(halvings).unwrap_or(0);
        Spot {
            path,
            random: outer.random.fork(number).fork(redraws),
            percent,
            depth: outer.depth,
            failed: outer.failed.clone(),
        }
    }

    /// Draws `spot` anew for each failure of an invariant at `path` that concerns it.
    pub fn heed_invariants(&self, path: &str, spot: &mut Spot, concerns: impl Fn(&str) -> bool) {
        let invariants = self.0.get(path).into_iter().flat_map(|repair| &repair.invariants);
        for (expression, &failures) in invariants.filter(|(expression, _)| concerns(expression)) {
            spot.random = spot.random.fork(failures);
            spot.failed.push((expression.clone(), failures));
        }
    }
}

impl Spot {
    /// An invariant that goes on failing outweighs what is plausible.
    pub fn overrules_suggestion(&self, element: &str) -> bool {
        self.failures_naming(element) > PATIENCE / 2
    }

    /// How often an invariant that names this element has failed.
    pub fn failures_naming(&self, element: &str) -> usize {
        self.failed.iter().filter(|(expression, _)| names(expression, element)).map(|(_, failures)| failures).sum()
    }
}

pub(super) fn names(expression: &str, element: &str) -> bool {
    expression.split(|character: char| !character.is_alphanumeric()).any(|word| word == element)
}
