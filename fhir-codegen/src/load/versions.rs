//! How the versions of packages and definitions compare.

/// Orders versions by their numbers, with a ballot before its release.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct VersionOrder {
    numbers: Vec<u64>,
    is_release: bool,
    text: String,
}

impl VersionOrder {
    pub fn of(version: &str) -> Self {
        // A hyphen before a number is part of a date. Before anything else it starts a label.
        let label = version
            .match_indices('-')
            .map(|(at, _)| at)
            .find(|at| version[..*at].contains('.') || !version[at + 1..].starts_with(|c: char| c.is_ascii_digit()));
        let numbers = version[..label.unwrap_or(version.len())].split(|c: char| !c.is_ascii_digit());
        Self {
            numbers: numbers.filter_map(|number| number.parse().ok()).collect(),
            is_release: label.is_none(),
            text: version.to_owned(),
        }
    }
}

/// Whether `version` begins with the parts of `start`, as `1.4.3` does with `1.4` and `1.x`.
pub(crate) fn starts_with_version(version: &str, start: &str) -> bool {
    let mut parts = version.split(['.', '-']);
    start.split('.').all(|wanted| parts.next().is_some_and(|part| is_wildcard(wanted) || part == wanted))
}

pub(super) fn is_wildcard(part: &str) -> bool {
    part.eq_ignore_ascii_case("x") || part == "*"
}
