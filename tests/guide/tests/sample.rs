//! Random values of a guide that has every kind of rule.

use fhir_guide_tests::{
    Active, Colour, Limited, Linked, Negated, Note, Overlapping, Parcel, Phone, Shelf, Size, SizedShelf, Sliced, Untidy,
};
use fhir_profiles::prelude::*;
use fhir_profiles::sample::Sampler;
use fhir_profiles::{Error, r4};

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
    check::<Overlapping>();
    check::<Parcel>();
    check::<Phone>();
    check::<Shelf>();
    check::<Size>();
    check::<SizedShelf>();
    check::<Sliced>();
    check::<Untidy>();
}

#[test]
fn an_item_keeps_to_one_slice() -> Result<(), Error> {
    for seed in 0..40 {
        let value: Overlapping = Sampler::new(seed).sample()?;
        assert!(value.validate().issues().iter().all(|issue| issue.rule() != "slicing"), "seed {seed}");
    }
    Ok(())
}

#[test]
fn a_resource_is_never_empty() -> Result<(), Error> {
    let patient: r4::Patient = Sampler::new(0).optional_percent(0).sample()?;
    assert!(patient.id.is_some());
    Ok(())
}
