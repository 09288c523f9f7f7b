//! Whether the version that was found is the one that was asked for.

use crate::definition::{Definition, Origin};

/// A sentence for the report, if `found` stands in for a version that is not available.
pub(crate) fn substitution(wanted: Option<&str>, found: &Definition) -> Option<String> {
    let wanted = wanted.filter(|wanted| !wanted.is_empty() && !is_met(wanted, found))?;
    let used =
        found.version.as_ref().map_or("one without a version".to_owned(), |version| format!("version {version}"));
    Some(format!("{}|{wanted} is not available, so codes are checked against {used}", found.url))
}

/// The version in `url|version`.
pub(crate) fn of_canonical(canonical: &str) -> Option<&str> {
    canonical.split_once('|').map(|(_, version)| version)
}

/// `1.4`, `1.4.x` and `*` are all met by 1.4.3.
fn is_met(wanted: &str, found: &Definition) -> bool {
    // A technical correction of FHIR, such as 4.0.1, replaces the release that it corrects.
    let compared = if found.origin == Origin::Core { 2 } else { usize::MAX };
    let mut parts = found.version.as_deref().unwrap_or_default().split('.');
    wanted.split('.').take(compared).all(|wanted| parts.next() == Some(wanted) || matches!(wanted, "x" | "X" | "*"))
}
