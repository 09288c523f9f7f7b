//! Rules that the caller has set aside.

use super::{Issue, Location};
use crate::support::Interner;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Waiver {
    rule: String,
    /// Without steps for everywhere.
    within: Location,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Waivers(&'static [Waiver]);

impl Waiver {
    pub fn new(rule: &str, path: &str) -> Self {
        Self { rule: rule.to_owned(), within: Location::parse(path) }
    }
}

impl Waivers {
    pub const NONE: Self = Self(&[]);

    pub fn and(self, waiver: Waiver) -> Self {
        static LISTS: Interner<Vec<Waiver>> = Interner::new();
        if self.0.contains(&waiver) { self } else { Self(LISTS.get([self.0, &[waiver]].concat())) }
    }

    pub fn cover(self, issue: &Issue) -> bool {
        let covers = |waiver: &Waiver| waiver.rule == issue.rule() && waiver.within.contains(issue.location());
        self.0.iter().any(covers) && !issue.is_fatal()
    }

    /// Whether the path of an issue can decide if it is waived.
    pub fn have_paths(self) -> bool {
        self.0.iter().any(|waiver| !waiver.within.text().is_empty())
    }

    pub fn rules(self) -> impl Iterator<Item = &'static str> {
        self.0.iter().map(|waiver| &*waiver.rule)
    }
}
