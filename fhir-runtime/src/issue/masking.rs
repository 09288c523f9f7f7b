//! Leaves out the checker's issues that only follow from one of the reader's.

use std::collections::HashSet;

use super::Issue;

/// The places where the reader has found faults.
#[derive(Default)]
pub(super) struct ReaderFaults {
    /// Where it has an error. The document is invalid, and more about that element would only be noise.
    refused: HashSet<Box<str>>,
    /// Where it may have dropped what the input has, and everything around that.
    incomplete: HashSet<Box<str>>,
}

impl ReaderFaults {
    /// A waived fault masks no other rule, but for the absence of what the reader itself has dropped.
    pub fn add(&mut self, issue: &Issue, is_dropped: bool) {
        if issue.is_error() {
            self.refused.insert(issue.path().into());
        }
        if is_dropped || issue.is_error() {
            self.incomplete.extend(issue.location().prefixes().map(Box::from));
        }
    }

    pub fn mask(&self, issue: &Issue) -> bool {
        self.refused.contains(issue.path()) || (issue.is_absence() && self.incomplete.contains(issue.path()))
    }
}
