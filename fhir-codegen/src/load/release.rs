//! Chooses the FHIR version of a run.

use std::collections::BTreeMap;

use crate::FhirVersion;
use crate::error::{Error, Result};

/// What a file says about the FHIR versions that it is for.
pub(super) struct Claim {
    file: String,
    versions: Vec<String>,
    is_package: bool,
}

impl Claim {
    pub fn of_package(file: &str, versions: Vec<String>) -> Option<Self> {
        (!versions.is_empty()).then(|| Self { file: file.to_owned(), versions, is_package: true })
    }

    /// A definition that states an old version and was not lifted has a current shape, and fits any core.
    pub fn of_definition(file: &str, version: &str) -> Option<Self> {
        let claim = || Self { file: file.to_owned(), versions: vec![version.to_owned()], is_package: false };
        (!is_before_r4(version)).then(claim)
    }

    pub fn allows(&self, version: FhirVersion) -> bool {
        self.supported().any(|supported| supported == version)
    }

    fn supported(&self) -> impl Iterator<Item = FhirVersion> {
        self.versions
            .iter()
            .filter_map(|text| if is_before_r4(text) { Some(FhirVersion::R4) } else { text.parse().ok() })
    }

    fn error(&self, cause: impl std::fmt::Display) -> Error {
        Error::in_file(&self.file, format_args!("is for FHIR {}, {cause}", self.versions.join(" and ")))
    }
}

/// A warning for each ballot or preview that the claims name, since its elements may differ from those of the release.
pub(super) fn warn_of_previews(version: FhirVersion, claims: &[&Claim]) -> Vec<String> {
    let mut first_files = BTreeMap::new();
    for claim in claims.iter().filter(|claim| !claim.versions.contains(&version.to_string())) {
        let is_preview =
            |text: &&String| text.parse() == Ok(version) && (text.contains('-') || text.starts_with("4.1"));
        for preview in claim.versions.iter().filter(is_preview) {
            first_files.entry(preview).or_insert(&claim.file);
        }
    }
    let warning = |(preview, file)| format!("{file}: FHIR {preview} is read as {version}, whose elements may differ");
    first_files.into_iter().map(warning).collect()
}

pub(super) fn is_before_r4(version: &str) -> bool {
    matches!(version.split_once('.'), Some(("0" | "1" | "3", _)))
}

/// A version that was asked for overrides definitions, but not packages.
pub(super) fn choose(asked: Option<FhirVersion>, claims: &[&Claim]) -> Result<FhirVersion> {
    if let Some(version) = asked {
        let others = claims.iter().filter(|claim| claim.is_package && !claim.allows(version));
        Error::collect(others.map(|claim| claim.error(format_args!("but FHIR {version} was asked for"))))?;
        return Ok(version);
    }
    if let Some(claim) = claims.iter().find(|claim| claim.supported().next().is_none()) {
        let advice = if claim.is_package { "" } else { ": set the FHIR version to read it as another" };
        return Err(claim.error(format_args!("which is not supported (4.0.1, 4.3.0 and 5.0.0 are){advice}")));
    }
    let Some(narrowest) = claims.iter().min_by_key(|claim| claim.supported().count()) else {
        return Ok(FhirVersion::default());
    };
    let objector = |version| claims.iter().find(|claim| !claim.allows(version));
    let agreed = narrowest.supported().filter(|version| objector(*version).is_none()).min();
    let version = agreed.or(narrowest.supported().min()).unwrap_or_default();
    match objector(version) {
        None => Ok(version),
        Some(claim) => Err(claim.error(format_args!(
            "but {} is for FHIR {}: one run cannot mix FHIR versions",
            narrowest.file,
            narrowest.versions.join(" and ")
        ))),
    }
}
