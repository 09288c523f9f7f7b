//! Random values that conform.

use std::collections::BTreeSet;

use fhir_profiles::prelude::*;
use fhir_profiles::r4;
use fhir_profiles::sample::Sampler;
use fhir_profiles::uds_plus::v1_0_1::UdsPlusPatientReportingParameters as Report;

type Check = fn(u64) -> Result<(), String>;

/// The sample of a seed is valid, and comes back the same from JSON and XML.
fn check<T: Fhir>(seed: u64) -> Result<(), String> {
    let percent = [50, 0, 100, 50][seed as usize % 4];
    let value: T = Sampler::new(seed).optional_percent(percent).sample().map_err(|error| error.to_string())?;
    let is_same = |read: Result<T, _>| read.is_ok_and(|read| read == value);
    let is_sound = value.validate().is_valid() && is_same(T::from_json(value.to_json()));
    if is_sound && is_same(T::from_xml(value.to_xml())) { Ok(()) } else { Err(value.to_json()) }
}

/// The names of the types that fail for some seed. It prints why.
fn failing<'a>(types: &[(&'a str, Check)], seeds: u64) -> Vec<&'a str> {
    assert!(!types.is_empty());
    let fails = |&(name, check): &(&'a str, Check)| {
        let (seed, why) = (0..seeds).find_map(|seed| Some((seed, check(seed).err()?)))?;
        println!("{name}, seed {seed}: {why}");
        Some(name)
    };
    types.iter().filter_map(fails).collect()
}

/// A test of each type in a list of `build.rs`.
macro_rules! every_type {
    ($feature:literal, $list:ident, $seeds:literal) => {
        #[cfg(feature = $feature)]
        #[test]
        fn $list() {
            let types = include!(concat!(env!("OUT_DIR"), "/", stringify!($list), ".rs"));
            assert_eq!(failing(&types, $seeds), [""; 0]);
        }
    };
}

every_type!("guides", guides, 20);
every_type!("clinical", clinical, 8);
every_type!("r4-shipped", r4_profiles, 8);
every_type!("r4-shipped", r4_extensions, 8);
every_type!("r4-shipped", r4_operations, 4);
every_type!("r4-resources", r4, 4);
every_type!("r4b-resources", r4b, 4);
every_type!("r5-resources", r5, 4);

fn samples<T: Fhir>(count: usize, mut sampler: Sampler) -> Vec<String> {
    (0..count).map(|_| sampler.sample::<T>().unwrap().to_json()).collect()
}

#[test]
fn any_resource_and_nested_resources() {
    let types: [(&str, Check); 4] = [
        ("Resource", check::<r4::Resource>),
        ("Bundle", check::<r4::Bundle>),
        ("Parameters", check::<r4::Parameters>),
        ("Report", check::<Report>),
    ];
    assert_eq!(failing(&types, 24), [""; 0]);
}

#[test]
fn a_seed_decides_the_values() {
    let reports = samples::<Report>(10, Sampler::new(1));
    assert_eq!(reports, samples::<Report>(10, Sampler::new(1)));
    let all: BTreeSet<_> = reports.into_iter().chain(samples::<Report>(10, Sampler::new(2))).collect();
    assert_eq!(all.len(), 20);
    // No machine may give another.
    assert_eq!(
        samples::<r4::Period>(1, Sampler::new(1)),
        [r#"{"start":"2009-10-16T08:02:09-05:00","end":"2024-11-23T13:59:22.120+05:30"}"#]
    );
}

#[test]
fn every_slice_of_the_report_is_there_at_times() {
    let reports = samples::<Report>(40, Sampler::new(0));
    let definition = Report::structure_definition().unwrap();
    let definition: serde_json::Value = serde_json::from_str(&definition).unwrap();
    let elements = definition["differential"]["element"].as_array().unwrap();
    let names: Vec<_> = elements.iter().filter_map(|element| element["fixedString"].as_str()).collect();
    assert!(names.len() > 26, "{names:?}");
    for name in names {
        assert!(reports.iter().any(|report| report.contains(&format!("\"name\":\"{name}\""))), "{name}");
    }
    let claim = format!("\"profile\":[\"{}\"]", Report::canonical_url().unwrap());
    assert!(reports.iter().all(|report| report.contains(&claim)));
}

#[test]
fn values_are_varied() {
    let all = samples::<r4::Extension>(600, Sampler::new(0)).concat();
    let variants: BTreeSet<_> = all.split('"').filter(|key| key.starts_with("value")).collect();
    assert!(variants.len() > 45, "{variants:?}");
    for expected in ["\"_", "東京", ".50,", "originalText"] {
        assert!(all.contains(expected), "{expected}");
    }
    assert!(!all.contains("example"));
}

#[test]
fn elements_agree_where_only_the_prose_asks_for_it() {
    let mut sampler = Sampler::new(0);
    for _ in 0..30 {
        let contact = sampler.sample::<r4::ContactPoint>().unwrap().to_json();
        assert_eq!(contact.contains("\"email\""), contact.contains('@'), "{contact}");
        let bundle = sampler.sample::<r4::Bundle>().unwrap();
        for entry in &bundle.entry {
            let id = entry.resource.as_ref().unwrap().id().unwrap();
            assert_eq!(entry.full_url, Some(format!("urn:uuid:{id}").into()));
        }
    }
}

#[test]
fn the_share_of_optional_elements_can_be_set() {
    let size = |percent| samples::<r4::Dosage>(20, Sampler::new(0).optional_percent(percent)).concat().len();
    assert!(size(0) * 2 < size(50) && size(50) * 3 < size(100) * 2);
}

#[derive(Profile)]
#[fhir(base = r4::Identifier)]
#[fhir(invariant(key = "two-1", expression = "period.start.exists() and use = 'temp'"))]
struct Ticket {
    #[fhir(regex = r"(AB|C-)\d{3}[x-z]+(\.[^a-zA-Z0-9]){1,2}")]
    value: r4::FhirString,
    rest: fhir_profiles::Rest,
}

#[derive(Profile)]
#[fhir(base = r4::Identifier)]
#[fhir(invariant(key = "never-1", expression = "value.empty()"))]
struct Impossible {
    value: r4::FhirString,
    rest: fhir_profiles::Rest,
}

#[test]
fn a_profile_by_hand_with_a_regex_and_an_invariant() {
    assert_eq!(failing(&[("Ticket", check::<Ticket>)], 20), [""; 0]);
}

#[test]
fn a_type_that_nothing_conforms_to_is_an_error() {
    let error = Sampler::new(0).sample::<Impossible>().unwrap_err();
    assert_eq!(error.issues().iter().map(|issue| issue.rule()).collect::<Vec<_>>(), ["limit", "never-1"]);
}
