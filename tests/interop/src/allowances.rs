//! Finds the rows of the two tables of classes that excuse nothing, and so could only hide a future fault.

use std::cell::Cell;
use std::collections::BTreeMap;

/// Whether a row has fitted an error.
#[derive(Default)]
pub struct Fitted(Cell<bool>);

impl Fitted {
    pub fn set(&self) {
        self.0.set(true);
    }
}

/// Which rows a run must meet.
#[derive(Clone, Copy, PartialEq)]
pub enum Expected {
    /// Those that are not marked `rare`.
    Usual,
    All,
}

struct Usage {
    is_rare: bool,
    has_fitted: bool,
}

/// The rows of all tables that a run has read, each by its file, its place there and its class.
#[derive(Default)]
pub struct Allowances(BTreeMap<String, Usage>);

impl Allowances {
    /// A table is read anew for each release and seed.
    pub fn add(&mut self, row: String, is_rare: bool, fitted: &Fitted) {
        self.0.entry(row).or_insert(Usage { is_rare, has_fitted: false }).has_fitted |= fitted.0.get();
    }

    pub fn unused(&self, expected: Expected) -> impl Iterator<Item = &str> {
        let is_missed = move |usage: &Usage| !usage.has_fitted && (expected == Expected::All || !usage.is_rare);
        self.0.iter().filter(move |(_, usage)| is_missed(usage)).map(|(row, _)| row.as_str())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_row_is_unused_if_it_fits_in_no_session() {
        let (mut allowances, yes, no) = (Allowances::default(), Fitted::default(), Fitted::default());
        yes.set();
        for (row, is_rare, fitted) in [("a", false, &yes), ("a", false, &no), ("b", false, &no), ("c", true, &no)] {
            allowances.add(row.to_owned(), is_rare, fitted);
        }
        assert_eq!(Vec::from_iter(allowances.unused(Expected::Usual)), ["b"]);
        assert_eq!(Vec::from_iter(allowances.unused(Expected::All)), ["b", "c"]);
    }
}
