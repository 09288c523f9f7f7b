//! Random values of a guide that has every kind of rule.

use fhir_guide_tests::{
    Active, Colour, Limited, Linked, Negated, Note, Parcel, Phone, Shelf, Size, SizedShelf, Sliced, Untidy,
};
use fhir_profiles::prelude::*;
use fhir_profiles::sample::Sampler;

fn check<T: Fhir>() {
    for seed in 0..40 {
        let value: T = Sampler::new(seed).sample().unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        assert_eq!(T::from_json(value.to_json()), Ok(value), "seed {seed}");
    }
}

#[test]
fn every_type_has_samples() {
    check::<Active>();
    check::<Colour>();
    check::<Limited>();
    check::<Linked>();
    check::<Negated>();
    check::<Note>();
    check::<Parcel>();
    check::<Phone>();
    check::<Shelf>();
    check::<Size>();
    check::<SizedShelf>();
    check::<Sliced>();
    check::<Untidy>();
}
