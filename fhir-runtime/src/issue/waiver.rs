//! Rules that the caller has set aside.

use super::Issue;
use crate::support::Interner;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Waiver {
    rule: String,
    /// Empty for everywhere.
    path: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Waivers(&'static [Waiver]);

impl Waiver {
    pub fn new(rule: &str, path: &str) -> Self {
        Self { rule: rule.to_owned(), path: path.to_owned() }
    }

    fn covers(&self, issue: &Issue) -> bool {
        let mut steps = issue.path().split('.');
        let is_step = |wanted: &str, step: &str| {
            step.strip_prefix(wanted).is_some_and(|index| index.is_empty() || index.starts_with('['))
        };
        issue.rule() == self.rule
            && self.path.split_terminator('.').all(|wanted| steps.next().is_some_and(|step| is_step(wanted, step)))
    }
}

impl Waivers {
    pub const NONE: Self = Self(&[]);

    pub fn and(self, waiver: Waiver) -> Self {
        static LISTS: Interner<Vec<Waiver>> = Interner::new();
        if self.0.contains(&waiver) { self } else { Self(LISTS.get([self.0, &[waiver]].concat())) }
    }

    pub fn cover(self, issue: &Issue) -> bool {
        self.0.iter().any(|waiver| waiver.covers(issue))
    }
}
