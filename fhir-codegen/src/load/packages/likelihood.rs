//! Judges from names alone which package may hold a URL, so that the answer never depends on the cache.

use crate::definition::Kind;

/// Collections of thousands of definitions, by the start of their names, and the only URLs to look for in them.
const COLLECTIONS: [(&str, &[&str]); 5] = [
    ("hl7.terminology", &["terminology.hl7.org/"]),
    (
        "hl7.fhir.uv.extensions",
        &["hl7.org/fhir/StructureDefinition/", "hl7.org/fhir/ValueSet/", "hl7.org/fhir/CodeSystem/"],
    ),
    ("us.nlm.vsac", &["cts.nlm.nih.gov/"]),
    ("us.cdc.phinvads", &["phinvads.cdc.gov/"]),
    ("fhir.dicom", &["dicom.nema.org/"]),
];

/// Terminologies that no package holds in full.
const UNPACKAGED: [&str; 3] = ["snomed.info/", "loinc.org", "unitsofmeasure.org"];

/// Words in so many names and URLs that sharing one says nothing.
const COMMON_WORDS: [&str; 12] = ["com", "fhir", "gov", "hl7", "ig", "org", "r4", "r4b", "r5", "us", "uv", "www"];

const RESOURCE_FOLDERS: [&str; 4] = ["/StructureDefinition/", "/OperationDefinition/", "/ValueSet/", "/CodeSystem/"];

/// How much speaks for this package holding this URL. Zero is nothing.
pub(super) fn score(package: &str, url: &str) -> usize {
    let address = address(url);
    if let Some(starts) = collection(package) {
        return usize::from(starts.iter().any(|start| address.starts_with(start)));
    }
    if is_unpackaged(address) {
        return 0;
    }
    let base = publisher_base(address).unwrap_or(address).to_ascii_lowercase();
    words(&package.to_ascii_lowercase()).filter(|word| words(&base).any(|other| other == *word)).count()
}

/// As [`score`], for a URL that the core has too. Its code systems have plain words as URLs, which say nothing.
pub(super) fn score_as_successor(package: &str, url: &str) -> usize {
    if collection(package).is_some() || publisher_base(address(url)).is_some() { score(package, url) } else { 0 }
}

/// Whether one of the large collections is the home of this URL.
pub(super) fn is_collected(url: &str) -> bool {
    COLLECTIONS.iter().flat_map(|(_, starts)| *starts).any(|start| address(url).starts_with(start))
}

/// Whether to open a package that nothing speaks for, because it or one of its dependencies may have the URL.
///
/// A missing structure can stop a profile from generating, so any guide is worth a look. Missing terminology
/// only leaves a binding unenforced, so guides are opened only if no package looked like its home.
pub(super) fn is_worth_a_look(package: &str, kind: Kind, url: &str, had_likely_home: bool) -> bool {
    let address = address(url);
    collection(package).is_none()
        && match kind {
            Kind::Structure | Kind::Operation | Kind::Questionnaire => !(is_collected(url) && had_likely_home),
            Kind::ValueSet | Kind::CodeSystem => {
                !had_likely_home && !is_unpackaged(address) && publisher_base(address).is_some()
            }
        }
}

fn collection(package: &str) -> Option<&'static [&'static str]> {
    // `hl7.fhir.r4.examples` and its kin repeat the core.
    if ["hl7.fhir.r4.", "hl7.fhir.r4b.", "hl7.fhir.r5."].iter().any(|start| package.starts_with(start)) {
        return Some(&[]);
    }
    COLLECTIONS.iter().find(|(name, _)| package.starts_with(name)).map(|(_, starts)| *starts)
}

fn is_unpackaged(address: &str) -> bool {
    address.starts_with("urn:") || UNPACKAGED.iter().any(|start| address.starts_with(start))
}

fn address(url: &str) -> &str {
    url.split_once("://").map_or(url, |(_, address)| address)
}

fn publisher_base(address: &str) -> Option<&str> {
    RESOURCE_FOLDERS.iter().find_map(|folder| Some(address.split_once(folder)?.0))
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty() && !COMMON_WORDS.contains(word))
}
