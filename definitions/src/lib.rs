//! The computable facts of the FHIR cores, reduced from HL7's packages (CC0).
//!
//! This is data for `fhir-codegen`, so that it works offline. That crate depends on one exact version of this one, and
//! any release may change what is here.

/// A FHIR Bundle of definitions.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct File {
    /// The path below `core/`, such as `r4/types.json`.
    pub name: &'static str,
    /// The Bundle, with one entry on each line.
    pub json: &'static str,
}

macro_rules! files {
    ($version:literal: $($name:literal)*) => {
        &[$(File {
            name: concat!($version, "/", $name, ".json"),
            json: include_str!(concat!("../core/", $version, "/", $name, ".json")),
        }),*]
    };
}

/// FHIR R4 (4.0.1).
pub static R4: &[File] =
    files!("r4": "types" "resources" "profiles" "extensions" "operations" "value-sets" "code-systems");

/// FHIR R4B (4.3.0).
pub static R4B: &[File] =
    files!("r4b": "types" "resources" "profiles" "extensions" "operations" "value-sets" "code-systems");

/// FHIR R5 (5.0.0). HL7 publishes its extensions apart from the core.
pub static R5: &[File] = files!("r5": "types" "resources" "profiles" "operations" "value-sets" "code-systems");

/// The SearchParameters of R4. They are apart, since most runs do not need them.
pub static R4_SEARCHES: &[File] = files!("r4": "searches");

/// The SearchParameters of R4B.
pub static R4B_SEARCHES: &[File] = files!("r4b": "searches");

/// The SearchParameters of R5.
pub static R5_SEARCHES: &[File] = files!("r5": "searches");
