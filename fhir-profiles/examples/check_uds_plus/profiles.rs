//! Picks the profiles that a line is held to.

use fhir_profiles::prelude::*;
use fhir_profiles::{Error, r4};
use serde::Deserialize;

/// A profile that there is a type for.
pub struct Known {
    resource_type: &'static str,
    url: &'static str,
    check: fn(&[u8]) -> Result<(), Error>,
}

impl Known {
    pub fn of<P: Profile>(resource_type: &'static str) -> Self {
        Self { resource_type, url: P::canonical_url().unwrap_or_default(), check: |line| P::from_json(line).map(drop) }
    }
}

/// A line without errors.
pub struct Valid {
    pub resource_type: String,
    /// False if only the rules of the base resource were checked.
    pub profiled: bool,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct Header {
    resource_type: String,
    meta: Meta,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Meta {
    profile: Vec<String>,
}

/// A line must meet every known profile that it claims. If it claims none, it must meet one of those for its type.
pub fn check(line: &[u8], known: &[Known]) -> Result<Valid, Error> {
    // If even the header cannot be read, parsing the line says why.
    let Header { resource_type, meta } = serde_json::from_slice(line).unwrap_or_default();
    let is_claimed = |profile: &&Known| meta.profile.iter().any(|url| url.split('|').next() == Some(profile.url));
    if known.iter().any(|profile| is_claimed(&profile)) {
        known.iter().filter(is_claimed).try_for_each(|profile| (profile.check)(line))?;
        return Ok(Valid { resource_type, profiled: true });
    }
    let mut errors = Vec::new();
    for profile in known.iter().filter(|profile| profile.resource_type == resource_type) {
        match (profile.check)(line) {
            Ok(()) => return Ok(Valid { resource_type, profiled: true }),
            Err(error) => errors.push(error),
        }
    }
    match errors.into_iter().min_by_key(|error| error.issues().len()) {
        Some(nearest) => Err(nearest),
        None => r4::Resource::from_json(line).map(|_| Valid { resource_type, profiled: false }),
    }
}
