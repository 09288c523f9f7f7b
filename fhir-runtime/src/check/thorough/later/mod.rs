//! What HL7 has allowed since R4 was published.
//!
//! R4 has copies of HL7's terminology and extensions, which have since grown in packages of their own. Receivers load
//! those, so what only they allow is a warning here. `cargo xtask import-core` writes the listings.

use fhir_rules::systems::listing;

/// The codes that code systems have gained.
pub(super) fn has_code(system: &str, code: &str) -> bool {
    additions(include_str!("codes.txt"), system).any(|added| added == code)
}

/// The elements that an extension's context has gained.
pub(super) fn contexts(extension: &str) -> impl Iterator<Item = &'static str> {
    additions(include_str!("contexts.txt"), extension)
}

/// Whether an extension has gained a part of this name, at any depth.
pub(super) fn has_part(extension: &str, name: &str) -> bool {
    additions(include_str!("parts.txt"), extension).any(|added| added == name)
}

fn additions(text: &'static str, url: &str) -> impl Iterator<Item = &'static str> {
    let found = listing::read(text).find(|listed| listed.url == url);
    found.into_iter().flat_map(listing::System::codes)
}
