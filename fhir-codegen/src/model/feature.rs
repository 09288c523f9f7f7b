//! The features of `fhir-profiles` that types are behind.

use std::collections::BTreeSet;

use crate::FhirVersion;

/// What has a type compiled in: either of these features does.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Feature {
    /// A category, such as `r4-base`, or the release for what is always there.
    pub group: String,
    /// Such as `patient`.
    pub resource: Option<String>,
}

impl Feature {
    /// What comes with the release.
    pub fn release(version: FhirVersion) -> Self {
        Self { group: version.module().to_owned(), resource: None }
    }

    /// The features that compile the least while they give all that is needed.
    pub fn least(needed: &BTreeSet<Self>) -> BTreeSet<String> {
        let is_needed_whole = |group: &String| needed.contains(&Self { group: group.clone(), resource: None });
        let narrowest = |feature: &Self| match &feature.resource {
            Some(resource) if !is_needed_whole(&feature.group) => resource.clone(),
            _ => feature.group.clone(),
        };
        needed.iter().map(narrowest).collect()
    }
}
