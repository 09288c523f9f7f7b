//! The types of random chains of profiles of Patient. `CHAINS_SEED=7 cargo test` draws other chains.

mod random;
mod types {
    include!(concat!(env!("OUT_DIR"), "/fhir/mod.rs"));
}

use fhir_profiles::prelude::*;
pub use random::Random;

/// One generation of a chain.
pub struct Generation {
    /// The profile as a differential on the generation before it.
    pub differential: Judge,
    /// The same profile as a snapshot.
    pub snapshot: Judge,
    /// A child of it that only closes its slicings.
    pub closed: Judge,
}

/// A generated type.
pub struct Judge {
    /// The name of its profile.
    pub name: &'static str,
    /// Reads JSON as the type.
    pub read: fn(&str) -> Result<(), fhir_profiles::Error>,
    /// What its report lists as unenforced.
    pub unenforced: &'static [Unenforced],
}

/// A line of the report.
pub struct Unenforced {
    /// The element's id.
    pub element: &'static str,
    /// The kind of rule.
    pub rule: &'static str,
}

fn read<T: Profile>(json: &str) -> Result<(), fhir_profiles::Error> {
    T::from_json(json).map(drop)
}

/// What the chains were drawn from.
pub const SEED: u64 = include!(concat!(env!("OUT_DIR"), "/seed.rs"));

/// The file with all definitions, for looking into a failure.
pub const DEFINITIONS: &str = concat!(env!("OUT_DIR"), "/chains.json");

/// Each chain, eldest first.
pub const CHAINS: &[&[Generation]] = include!(concat!(env!("OUT_DIR"), "/chains.rs"));
