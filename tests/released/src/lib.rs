//! A user's project as it stood at the first release. Nothing in frozen/ is ever edited or generated again.

/// What the released generator wrote.
#[rustfmt::skip]
#[path = "../frozen/generated/mod.rs"]
pub mod released;

/// What today's generator writes for the same settings.
pub mod regenerated {
    include!(concat!(env!("OUT_DIR"), "/fhir/mod.rs"));
}

#[rustfmt::skip]
#[path = "../frozen/by_hand.rs"]
pub mod by_hand;
