//! The names and values of a search, whatever its type.

use std::fmt;

use super::Term;
use crate::issue::{Error, Issue, IssueKind};
use crate::wire::{Query, issue};

/// Where a server's next page starts, in the links that `Bundle::searchset` makes.
pub(super) const CURSOR: &str = "_cursor";

/// These shape the result, and select nothing.
pub(super) const RESULT_PARAMETERS: [&str; 12] = [
    "_contained",
    "_containedType",
    "_count",
    CURSOR,
    "_elements",
    "_format",
    "_include",
    "_pretty",
    "_revinclude",
    "_sort",
    "_summary",
    "_total",
];

/// What each generated search holds.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Criteria {
    /// The values have FHIR's escapes, and not those of a URL.
    pub(super) query: Query,
    /// Why it cannot be sent. Setters do not fail, so the first fault waits here.
    fault: Option<String>,
    /// An include may bring resources of the type that is searched.
    pub(crate) includes_own_type: bool,
}

pub(super) fn is_result_parameter(name: &str) -> bool {
    RESULT_PARAMETERS.contains(&name.split(':').next().unwrap_or(name))
}

#[doc(hidden)]
impl Criteria {
    pub fn add(&mut self, name: &str, term: Term) {
        if term.has_gap || term.text.is_empty() {
            self.refuse(format!(
                "`{name}` has a value that is empty or no number, which a server may take as no condition"
            ));
        }
        match term.modifier {
            Some(modifier) => self.query.push(&format!("{name}:{modifier}"), &term.text),
            None => self.query.push(name, &term.text),
        }
    }

    pub(super) fn add_raw(&mut self, name: &str, value: &str) {
        if name.is_empty() || value.trim().is_empty() {
            self.refuse("a raw pair has an empty name or value, which a server would ignore".to_owned());
        }
        self.query.push(name, value);
    }

    /// For a parameter that occurs once.
    pub(super) fn replace(&mut self, name: &str, value: &str) {
        self.query.take(name);
        self.query.push(name, value);
    }

    /// For a parameter that occurs once, with a list.
    pub(super) fn append(&mut self, name: &str, item: &str) {
        let mut items = self.query.take(name);
        items.push(item.to_owned());
        self.query.push(name, &items.join(","));
    }

    /// Adds the conditions of a search on another resource, each behind the way that leads there.
    pub(super) fn nest(&mut self, way: &str, inner: &Self) {
        self.fault = self.fault.take().or_else(|| inner.fault.clone());
        if !inner.has_only_conditions() {
            self.refuse(format!("the search after `{way}` needs a condition, and cannot sort, count or include"));
        }
        inner.query.pairs().for_each(|(name, value)| self.query.push(&format!("{way}{name}"), value));
    }

    fn refuse(&mut self, fault: String) {
        self.fault.get_or_insert(fault);
    }

    fn has_only_conditions(&self) -> bool {
        self.query.pairs().next().is_some() && !self.query.pairs().any(|(name, _)| is_result_parameter(name))
    }

    pub(crate) fn value_of(&self, name: &str) -> Option<&str> {
        self.query.pairs().find_map(|(other, value)| (other == name).then_some(value))
    }

    #[cfg(feature = "client")]
    pub(crate) fn has_includes(&self) -> bool {
        self.query.pairs().any(|(name, _)| name.starts_with("_include") || name.starts_with("_revinclude"))
    }

    pub(crate) fn checked(&self) -> Result<&Query, Issue> {
        self.fault.as_ref().map_or(Ok(&self.query), |fault| Err(issue(IssueKind::Value, fault.clone())))
    }

    /// The query of a conditional write. With no condition, that would be a write to every resource of its type.
    pub fn condition(&self) -> Result<String, Error> {
        let query = self.checked()?;
        if !self.has_only_conditions() {
            let message = "the search of a conditional write needs a condition, and cannot sort, count or include";
            return Err(issue(IssueKind::Value, message).into());
        }
        Ok(query.encoded())
    }

    /// `url` with the query, and with the start of a page in place of its own.
    pub fn link(&self, url: String, cursor: Option<&str>) -> Result<String, Error> {
        let mut page = self.clone();
        if let Some(cursor) = cursor {
            page.query.take(CURSOR);
            page.add_raw(CURSOR, cursor);
        }
        Ok(page.checked()?.appended_to(url))
    }
}

/// A search's values are patient data, so only the names are shown.
impl fmt::Debug for Criteria {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.query.pairs().map(|(name, _)| name)).finish()
    }
}
