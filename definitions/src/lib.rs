//! The computable facts of the FHIR cores, reduced from HL7's packages (CC0), and those of the shipped guides.
//!
//! This is data for `fhir-codegen`, so that it works offline. That crate depends on one exact version of this one, and
//! any release may change what is here.

/// A definition, or a FHIR Bundle of them.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct File {
    /// The path below `core/` or `guides/`, such as `r4/types.json`.
    pub name: &'static str,
    /// Its text.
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

/// A guide whose types `fhir-profiles` ships.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Guide {
    /// As `name@version`.
    pub name: &'static str,
    /// The names of the guides that it builds on.
    pub dependencies: &'static [&'static str],
    /// Its definitions.
    pub files: &'static [File],
}

macro_rules! guide {
    ($name:literal $version:literal [$($dependency:literal)*]: $($file:literal)*) => {
        Guide {
            name: concat!($name, "@", $version),
            dependencies: &[$($dependency),*],
            files: &[$(File {
                name: concat!($name, "-", $version, "/", $file, ".json"),
                json: include_str!(concat!("../guides/", $name, "-", $version, "/", $file, ".json")),
            }),*],
        }
    };
}

/// The guides that have a version.
pub static GUIDES: &[Guide] = &[
    guide!("cpg" "1.0.0" []: "OperationDefinition-cpg-cql"),
    guide!("cql" "1.0.0" []: "OperationDefinition-cql-cql" "OperationDefinition-cql-library-evaluate"
        "StructureDefinition-cql-options"),
    guide!("cql" "2.0.0" []: "guide" "operations" "profiles"),
    guide!("creds" "1.0.0" []: "OperationDefinition-RegistryUpload" "StructureDefinition-CREDSOperationOutcome"),
    guide!("tools" "0.2.0" []: "StructureDefinition-valueset-expansion-parameter"),
    guide!("uds-plus" "1.0.0" []: "OperationDefinition-import" "OperationDefinition-udsplus-de-identify"
        "StructureDefinition-uds-plus-deidentify-operation-data-urls-parameter"
        "StructureDefinition-uds-plus-gender-identity-extension" "StructureDefinition-uds-plus-import-manifest"
        "StructureDefinition-uds-plus-patient-reporting-parameters" "ValueSet-uds-plus-gender-identity-codes"),
    guide!("uds-plus" "1.0.1" []: "OperationDefinition-import" "OperationDefinition-udsplus-de-identify"
        "StructureDefinition-uds-plus-deidentify-operation-data-urls-parameter"
        "StructureDefinition-uds-plus-gender-identity-extension" "StructureDefinition-uds-plus-import-manifest"
        "StructureDefinition-uds-plus-patient-reporting-parameters" "ValueSet-uds-plus-gender-identity-codes"),
    guide!("uds-plus" "1.1.0" []: "OperationDefinition-import" "OperationDefinition-udsplus-de-identify"
        "StructureDefinition-uds-plus-deidentify-operation-data-urls-parameter"
        "StructureDefinition-uds-plus-gender-identity-extension" "StructureDefinition-uds-plus-import-manifest"
        "StructureDefinition-uds-plus-patient-reporting-parameters" "ValueSet-uds-plus-gender-identity-codes"),
    guide!("uds-plus" "2.0.0" ["us-core@6.1.0"]: "code-systems" "extensions" "guide" "operations" "profiles"
        "value-sets"),
    guide!("us-core" "6.1.0" []: "code-systems" "extensions" "guide" "operations" "profiles" "searches" "value-sets"),
];

#[test]
fn every_file_of_every_guide_is_listed() {
    let folders =
        std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/guides")).unwrap().map(|it| it.unwrap().path());
    for folder in folders.filter(|path| path.is_dir() && !path.ends_with("retired")) {
        for file in std::fs::read_dir(&folder).unwrap().map(|it| it.unwrap().path()) {
            assert!(
                GUIDES.iter().flat_map(|guide| guide.files).any(|it| file.ends_with(it.name)),
                "{}",
                file.display()
            );
        }
    }
}
