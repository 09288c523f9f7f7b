//! Why a rule has no check, and what would give it one.

use super::Lowering;
use crate::definition::{Kind, Lookup, unversioned};
use crate::model::Need;
use crate::structure::Structure;

#[derive(Clone)]
pub(super) struct Gap {
    /// A sentence for the report.
    pub reason: String,
    pub needs: Option<Need>,
}

impl<T: Into<String>> From<T> for Gap {
    fn from(reason: T) -> Self {
        Self { reason: reason.into(), needs: None }
    }
}

impl Gap {
    pub fn of_target(reason: &str) -> Self {
        Self { reason: reason.to_owned(), needs: Some(Need::Target) }
    }

    /// The same gap, as the cause of a larger one.
    pub fn after(self, consequence: &str) -> Self {
        Self { reason: format!("{consequence}: {}", self.reason), ..self }
    }
}

impl Lowering<'_> {
    pub(super) fn structure_at(&self, canonical: &str) -> Result<Structure, Gap> {
        self.structures.at(canonical).map_err(|reason| {
            let is_missing = self.structures.find(canonical).is_none();
            Gap { reason, needs: is_missing.then(|| Need::Package(unversioned(canonical).to_owned())) }
        })
    }

    /// `reason` says why the codes of a value set are not known.
    pub(super) fn gap_in_codes(&self, value_set: &str, reason: String) -> Gap {
        let needs = match self.library.find(Kind::ValueSet, value_set) {
            None if is_published(value_set) => Need::Package(unversioned(value_set).to_owned()),
            _ => Need::Server,
        };
        Gap { reason, needs: Some(needs) }
    }
}

/// Whether a URL has the form of those in packages. A code system's implicit value sets are in none.
fn is_published(value_set: &str) -> bool {
    !value_set.contains("?fhir_vs") && !value_set.starts_with("http://loinc.org/vs")
}
