//! Package names and versions.

use std::fmt;

use crate::error::{Error, Result};
use crate::load::versions::{VersionOrder, is_wildcard, starts_with_version};

pub(super) const NPM_ALIAS: &str = "npm:";

/// A package and its version, which may be a range. Both are safe in a path and in a URL.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct PackageId {
    pub name: String,
    pub version: String,
}

impl PackageId {
    pub fn new(name: &str, version: &str) -> Result<Self> {
        // An alias lets a guide depend on two versions of one package. HL7 puts it into the name, npm into the version.
        let name = name.rsplit_once("@npm:").map_or(name, |(_, name)| name);
        let (name, version) =
            version.strip_prefix(NPM_ALIAS).and_then(|target| target.rsplit_once('@')).unwrap_or((name, version));
        let version = version.replace('*', "x");
        let is_name = match name.strip_prefix('@').and_then(|scoped| scoped.split_once('/')) {
            Some((scope, name)) => is_plain(scope, "._-") && is_plain(name, "._-"),
            None => is_plain(name, "._-"),
        };
        if !is_name || !is_plain(version.strip_prefix(['^', '~']).unwrap_or(&version), "._-+$") {
            let cause = "is not a package: expected a name and a version such as 1.0.0, 1.0.x, ^1.0.0 or latest";
            return Err(Error::new(format_args!("`{name}@{version}` {cause}")));
        }
        Ok(Self { name: name.to_owned(), version })
    }

    /// `None` if the text is more like a path than like `name@version` or `name#version`.
    pub fn parse(text: &str) -> Option<Result<Self>> {
        // npm's names may start with a scope, as in `@acme/base`.
        let scope = if text.starts_with('@') { text.find('/')? + 1 } else { 0 };
        let at = scope + text[scope..].find(['@', '#'])?;
        let (name, version) = (&text[..at], &text[at + 1..]);
        let is_file = [".json", ".xml", ".tgz", ".gz"].iter().any(|end| text.to_ascii_lowercase().ends_with(end));
        (!is_file && !text[scope..].contains(['/', '\\'])).then(|| Self::new(name, version))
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

    /// `3.1` is one too: it stands for its latest patch.
    pub fn is_range(&self) -> bool {
        self.version == "latest"
            || self.version.starts_with(['^', '~'])
            || self.version.split('.').any(is_wildcard)
            || self.lacks_patch()
    }

    fn lacks_patch(&self) -> bool {
        self.version.split_once('.').is_some_and(|(major, minor)| is_number(major) && is_number(minor))
    }

    /// Whether a package whose manifest has this name is the one meant. That of `x.r4` may say `x`.
    pub fn is_named(&self, name: &str) -> bool {
        self.name.eq_ignore_ascii_case(name) || without_release(&self.name).eq_ignore_ascii_case(name)
    }

    /// The version to fetch, given those that a registry lists and the one that it tags as the latest.
    #[cfg(feature = "registry")]
    pub fn choose<'a>(&self, listed: impl IntoIterator<Item = &'a str>, tagged: Option<&'a str>) -> Option<Self> {
        // packages2.fhir.org tags the version that was published last, which may be a patch of an old one.
        self.best_of(listed.into_iter().chain(tagged.filter(|_| self.version == "latest")))
            // What may be an exact version is worth a try even when the listing lacks it.
            .or_else(|| (!self.is_range() || self.lacks_patch()).then(|| self.clone()))
    }

    /// The best of these versions that this one stands for: itself, or else the highest, and a release if there is one.
    pub fn best_of<'a>(&self, versions: impl IntoIterator<Item = &'a str>) -> Option<Self> {
        let fitting = versions.into_iter().filter(|version| self.admits(version));
        let best = fitting
            .max_by_key(|version| (*version == self.version, !version.contains('-'), VersionOrder::of(version)))?;
        Self::new(&self.name, best).ok()
    }

    pub fn admits(&self, version: &str) -> bool {
        if !self.is_range() {
            return self.version == version;
        }
        if let Some(lowest) = self.version.strip_prefix(['^', '~']) {
            let parts: Vec<&str> = lowest.split(['.', '-']).take_while(|part| is_number(part)).take(3).collect();
            // As in npm, `~` fixes the major and minor numbers, and `^` all up to the first that is not zero.
            let zeros = parts.iter().take_while(|part| **part == "0").count();
            let fixed = if self.version.starts_with('~') { 2 } else { zeros + 1 };
            return starts_with_version(version, &parts[..fixed.min(parts.len())].join("."))
                && (version == lowest || VersionOrder::of(version) >= VersionOrder::of(lowest.trim_end_matches(".x")));
        }
        version.starts_with(|first: char| first.is_ascii_digit())
            && (self.version == "latest" || starts_with_version(version, &self.version))
    }
}

impl fmt::Display for PackageId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}@{}", self.name, self.version)
    }
}

/// A package's name without a suffix such as `.r4`.
pub(super) fn without_release(name: &str) -> &str {
    [".r3", ".r4", ".r4b", ".r5", ".r6"].iter().find_map(|suffix| name.strip_suffix(suffix)).unwrap_or(name)
}

fn is_number(part: &str) -> bool {
    !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit())
}

fn is_plain(text: &str, punctuation: &str) -> bool {
    text.starts_with(|first: char| first.is_ascii_alphanumeric())
        && text.chars().all(|character| character.is_ascii_alphanumeric() || punctuation.contains(character))
}
