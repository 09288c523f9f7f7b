//! Whole resources: conforming samples, and samples with one change.

use std::io::BufReader;

use fastrand::Rng;
use fhir_profiles::ndjson::{Reader, Writer};
use fhir_profiles::prelude::*;
use fhir_profiles::r4::{Bundle, OperationOutcome, Parameters};
use fhir_profiles::sample::Sampler;
use fhir_profiles::uds_plus::v1_0_1::UdsPlusPatientReportingParameters as Report;
use fhir_profiles::uds_plus::v1_1_0::{UdsPlusGenderIdentityExtension as Gender, UdsPlusImportManifest as Manifest};
use fhir_tests::laws::{narrows, read_json, read_xml, survives};
use serde_json::{Value, json};

use crate::{assert_mixed, for_seeds, pick};

fn sample<T: Fhir>(rng: &mut Rng) -> T {
    Sampler::new(rng.u64(..)).sample().unwrap()
}

/// Drops, repeats, reorders or replaces one part of a value.
fn alter(value: &mut Value, rng: &mut Rng) {
    let goes_deeper = rng.u8(..4) > 0;
    match value {
        Value::Object(members) if !members.is_empty() => {
            let key = rng.choice(members.keys()).unwrap().clone();
            if goes_deeper { alter(&mut members[&key], rng) } else { drop(members.remove(&key)) }
        }
        Value::Array(items) if !items.is_empty() => {
            let index = rng.usize(..items.len());
            match rng.u8(..6) {
                0 => drop(items.remove(index)),
                1 => items.push(items[index].clone()),
                2 => rng.shuffle(items),
                _ => alter(&mut items[index], rng),
            }
        }
        _ => *value = rng.choice([json!("a"), json!("2024"), json!(1), json!(true), json!({}), Value::Null]).unwrap(),
    }
}

fn altered(value: &impl serde::Serialize, rng: &mut Rng) -> Vec<u8> {
    let mut value = serde_json::to_value(value).unwrap();
    alter(&mut value, rng);
    serde_json::to_vec(&value).unwrap()
}

#[test]
fn a_value_survives_json_xml_serde_and_clone() {
    for_seeds(30, |rng| {
        survives(&sample::<Parameters>(rng));
        survives(&sample::<Bundle>(rng));
        survives(&sample::<OperationOutcome>(rng));
        survives(&sample::<Manifest>(rng));
    });
}

#[test]
fn a_profile_comes_back_from_its_base_and_from_its_builder() {
    fn check<P: Profile>(rng: &mut Rng, rebuild: fn(P) -> Result<P, fhir_profiles::Error>) {
        let profile: P = sample(rng);
        assert_eq!(narrows::<P>(&profile.clone().into()).as_ref(), Some(&profile));
        assert_eq!(rebuild(profile.clone()).unwrap().to_json(), profile.to_json());
    }
    for_seeds(20, |rng| {
        check::<Report>(rng, |profile| profile.into_builder().build());
        check::<Manifest>(rng, |profile| profile.into_builder().build());
        check::<Gender>(rng, |profile| profile.into_builder().build());
    });
}

#[test]
fn an_altered_profile_gets_one_verdict_from_parsing_and_from_conversion() {
    assert_mixed(&for_seeds(150, |rng| {
        let json = altered(&sample::<Manifest>(rng), rng);
        let converted = read_json::<Parameters>(&json).and_then(|base| narrows::<Manifest>(&base));
        assert_eq!(Manifest::from_json(&json).ok(), converted);
        converted.inspect(survives).is_some()
    }));
}

#[test]
fn values_are_equal_exactly_if_their_json_is() {
    let verdicts = for_seeds(200, |rng| {
        // `Value` changes the text of decimals, so both sides go through it.
        let value: Parameters = serde_json::from_value(json!(sample::<Parameters>(rng))).unwrap();
        let other = read_json::<Parameters>(&altered(&value, rng))?;
        assert_eq!(value == other, value.to_json() == other.to_json());
        Some(value == other)
    });
    assert!(verdicts.contains(&Some(true)) && verdicts.contains(&Some(false)));
}

#[test]
fn damaged_text_is_refused_or_read_faithfully() {
    let damage = |text: String, rng: &mut Rng| {
        let (at, mut bytes) = (rng.usize(..text.len()), text.into_bytes());
        let piece = pick(rng, &["", "a", "0", " ", "\"", "\\", ",", "}", "<", "/>", "&", "\u{0}", "é"]);
        bytes.splice(at..at + rng.usize(..2), piece.bytes());
        bytes
    };
    let verdicts = for_seeds(200, |rng| {
        let value: Parameters = sample(rng);
        let both: [Option<Parameters>; 2] =
            [read_json(&damage(value.to_json(), rng)), read_xml(&damage(value.to_xml(), rng))];
        both.map(|value| value.inspect(survives).is_some())
    });
    assert_mixed(verdicts.as_flattened());
}

#[test]
fn ndjson_gives_back_each_good_line_and_the_number_of_each_bad_one() {
    for_seeds(30, |rng| {
        let (mut file, mut expected) = (Vec::new(), Vec::new());
        for number in 1..=rng.usize(1..12) {
            let value: Parameters = sample(rng);
            let mut writer = Writer::new(Vec::new());
            writer.write(&value).unwrap();
            let mut line = writer.finish().unwrap();
            assert_eq!(line.pop(), Some(b'\n'));
            match rng.u8(..5) {
                0 => line.clear(),
                // A first line that is cut short may be taken for the start of indented JSON.
                1 if !expected.is_empty() => {
                    line.truncate(rng.usize(1..line.len()));
                    expected.push(Err(number));
                }
                _ => expected.push(Ok(value)),
            }
            file.extend(line.into_iter().chain(pick(rng, &["\n", "\r\n"]).bytes()));
        }
        let input = BufReader::with_capacity(rng.usize(1..200), &file[..file.len() - rng.usize(..2)]);
        let lines = Reader::<Parameters, _>::new(input).unwrap().map(|line| line.map_err(|error| error.line()));
        assert_eq!(lines.collect::<Vec<_>>(), expected);
    });
}
