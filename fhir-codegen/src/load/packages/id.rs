//! Package names and versions.

use std::fmt;

use crate::error::{Error, Result};

/// A package and its version, which may be a range. Both are safe in a path and in a URL.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct PackageId {
    pub name: String,
    pub version: String,
}

impl PackageId {
    pub fn new(name: &str, version: &str) -> Result<Self> {
        // npm's alias form lets a guide depend on two versions of one package.
        let name = name.rsplit_once("@npm:").map_or(name, |(_, name)| name);
        let version = version.replace('*', "x");
        if !is_plain(name, "._-") || !is_plain(&version, "._-+$") {
            let cause = "is not a package: expected a name and a version such as 1.0.0, 1.0.x or latest";
            return Err(Error::new(format_args!("`{name}@{version}` {cause}")));
        }
        Ok(Self { name: name.to_owned(), version })
    }

    /// `None` if the text is more like a path than like `name@version` or `name#version`.
    pub fn parse(text: &str) -> Option<Result<Self>> {
        let (name, version) = text.split_once(['@', '#'])?;
        let is_file = [".json", ".xml", ".tgz", ".gz"].iter().any(|end| text.to_ascii_lowercase().ends_with(end));
        (!is_file && !text.contains(['/', '\\'])).then(|| Self::new(name, version))
    }

    /// Whether this is a part of the FHIR specification itself, such as `hl7.fhir.r4.core`.
    pub fn is_core(&self) -> bool {
        let parts: Vec<_> = self.name.split('.').collect();
        matches!(parts[..], ["hl7", "fhir", "core"] | ["hl7", "fhir", "r2" | "r3" | "r4" | "r4b" | "r5" | "r6", "core"])
    }

    /// Whether this is an unpublished build, which only other tools put into the cache.
    pub fn is_build(&self) -> bool {
        self.version == "dev" || self.version.starts_with("current")
    }

    pub fn is_range(&self) -> bool {
        self.version == "latest" || self.version.split('.').any(is_wildcard)
    }

    /// The best of these versions that this one stands for: the highest, and a release if there is one.
    pub fn best_of<'a>(&self, versions: impl IntoIterator<Item = &'a str>) -> Option<Self> {
        let fitting = versions.into_iter().filter(|version| self.admits(version));
        let best = fitting.max_by_key(|version| (!version.contains('-'), version_order(version)))?;
        Self::new(&self.name, best).ok()
    }

    fn admits(&self, version: &str) -> bool {
        if !self.is_range() {
            return self.version == version;
        }
        let mut parts = version.split(['.', '-']);
        let mut fits = |wanted| parts.next().is_some_and(|part| is_wildcard(wanted) || part == wanted);
        version.starts_with(|first: char| first.is_ascii_digit())
            && (self.version == "latest" || self.version.split('.').all(&mut fits))
    }
}

impl fmt::Display for PackageId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}@{}", self.name, self.version)
    }
}

/// Orders versions by their numbers, with a ballot before its release.
pub(crate) fn version_order(version: &str) -> (Vec<u64>, bool, String) {
    let (numbers, label) = version.split_once('-').unwrap_or((version, ""));
    (numbers.split('.').map(|number| number.parse().unwrap_or(0)).collect(), label.is_empty(), version.to_owned())
}

fn is_wildcard(part: &str) -> bool {
    part.eq_ignore_ascii_case("x")
}

fn is_plain(text: &str, punctuation: &str) -> bool {
    text.starts_with(|first: char| first.is_ascii_alphanumeric())
        && text.chars().all(|character| character.is_ascii_alphanumeric() || punctuation.contains(character))
}
