//! US Core 6.1.0 and the clinical profiles of UDS+ 2.0.0.

use std::error::Error;
use std::fs;

use fhir_profiles::prelude::*;
use fhir_profiles::uds_plus::v2_0_0 as uds;
use fhir_profiles::us_core::v6_1_0 as us_core;
use fhir_tests::{Exact, each_file, shared};
use serde_json::{Value, json};

type Outcome = Result<(), Box<dyn Error>>;

/// Given a profile's URL and JSON. It gives nothing for another profile, or else the path and rule of each error.
type Check = fn(&str, &str) -> Option<Vec<String>>;

fn check<T: Profile>(url: &str, json: &str) -> Option<Vec<String>> {
    (T::canonical_url() == Some(url)).then(|| match T::from_json(json) {
        Ok(value) => {
            assert_eq!(Exact::parse(&value.to_json()), Exact::parse(json));
            Vec::new()
        }
        Err(error) => error.issues().iter().map(|issue| format!("{} {}", issue.path(), issue.rule())).collect(),
    })
}

/// The errors under each profile that a resource claims. It gives nothing if no shipped type has such a URL.
fn errors(json: &str) -> Option<Vec<String>> {
    let clinical: &[(&str, Check)] = &include!(concat!(env!("OUT_DIR"), "/clinical.rs"));
    let parameters: [Check; 3] = [
        check::<uds::UdsPlusImportManifest>,
        check::<uds::UdsPlusPatientReportingParameters>,
        check::<uds::UdsPlusDeIdentifyDataUrlsParameter>,
    ];
    let resource: Value = serde_json::from_str(json).unwrap();
    let claimed = resource["meta"]["profile"].as_array()?.iter().filter_map(|url| url.as_str()?.split('|').next());
    let under = |url| clinical.iter().map(|(_, check)| check).chain(&parameters).find_map(|check| check(url, json));
    claimed.filter_map(under).reduce(|all, more| [all, more].concat())
}

#[test]
#[ignore = "needs published material: see .ci/run"]
fn the_examples_of_uds_plus_2_parse_unless_they_break_a_rule() -> Outcome {
    let (mut read, mut refused) = (0, Vec::new());
    for file in fs::read_dir(shared("current/uds-plus-2.0.0-examples"))? {
        let json = fs::read_to_string(file?.path())?;
        refused.extend(errors(json.trim_start_matches('\u{feff}')).ok_or("it claims no shipped profile")?);
        read += 1;
    }
    refused.sort();
    // Both have a narrative, which their profiles forbid, and its outer `div` is never closed.
    let violations = [
        "AdverseEvent.text cardinality",
        "AdverseEvent.text.div txt-1",
        "AllergyIntolerance.text cardinality",
        "AllergyIntolerance.text.div txt-1",
    ];
    assert_eq!((read, refused), (31, violations.map(String::from).into()));
    Ok(())
}

#[test]
#[ignore = "needs published material: see .ci/run"]
fn us_core_examples_parse() {
    let mut read = 0;
    each_file(&shared("packages/hl7.fhir.us.core-6.1.0.tgz"), |name, json| {
        if let Some(errors) = name.starts_with("package/example/").then(|| errors(json)).flatten() {
            assert_eq!(errors, [""; 0], "{name}");
            read += 1;
        }
    });
    assert!(read > 150, "{read}");
}

fn patient(change: impl FnOnce(&mut Value)) -> Result<uds::DeIdentifiedUdsPlusPatient, fhir_profiles::Error> {
    let unknown = json!({"system": "http://terminology.hl7.org/CodeSystem/v3-NullFlavor", "code": "UNK"});
    let parts = json!([{"url": "detailed", "valueCoding": unknown}, {"url": "text", "valueString": "Unknown"}]);
    let age = json!({"value": 42, "system": "http://unitsofmeasure.org", "code": "a"});
    let mut patient = json!({"resourceType": "Patient", "address": [{"postalCode": "20800"}], "extension": [
        {"url": "http://fhir.org/guides/hrsa/uds-plus/StructureDefinition/uds-plus-age-extension", "valueQuantity": age},
        {"url": "http://hl7.org/fhir/us/core/StructureDefinition/us-core-race", "extension": parts},
        {"url": "http://hl7.org/fhir/us/core/StructureDefinition/us-core-ethnicity", "extension": parts}]});
    change(&mut patient);
    Fhir::from_json(patient.to_string())
}

#[test]
fn what_identifies_a_patient_is_refused_with_advice() -> Outcome {
    patient(|patient| patient["deceasedDateTime"] = json!("2024"))?;
    let refusal = |change: fn(&mut Value)| patient(change).unwrap_err().to_string();
    for (refusal, advice) in [
        (refusal(|patient| patient["deceasedDateTime"] = json!("2024-05-01")), "give the year alone"),
        (refusal(|patient| patient["address"][0]["postalCode"] = json!("20850")), "first three digits"),
        (refusal(|patient| patient["extension"][0]["valueQuantity"]["value"] = json!(93)), "over 89 years"),
        (refusal(|patient| patient["birthDate"] = json!("1980")), "Patient.birthDate"),
    ] {
        assert!(refusal.contains(advice), "{refusal}");
    }
    Ok(())
}

/// The guide asks for `DateTime`, FHIRPath's own type, where it means FHIR's `dateTime`.
#[test]
fn a_diagnosis_takes_years_only_and_shares_a_type_with_us_core() -> Outcome {
    let diagnosis = |onset: &str| {
        let asserted = "http://hl7.org/fhir/StructureDefinition/condition-assertedDate";
        let json = json!({"resourceType": "Condition", "extension": [{"url": asserted, "valueDateTime": "2024"}],
            "category": [{"text": "Diagnosis"}], "code": {"text": "Asthma"},
            "subject": {"reference": "Patient/1"}, "onsetDateTime": onset});
        uds::UdsPlusDiagnosis::from_json(json.to_string())
    };
    assert_eq!(diagnosis("2024-05-01").unwrap_err().issues()[0].rule(), "uds-plus-diag-2");
    let asserted: Option<us_core::AssertedDate> = diagnosis("2024")?.asserted_date;
    assert_eq!(asserted, Some(us_core::AssertedDate::new(date_time!("2024"))?));
    Ok(())
}

#[test]
fn a_us_core_patient_lists_what_it_leaves_empty() -> Outcome {
    let race = json!({"url": "http://hl7.org/fhir/us/core/StructureDefinition/us-core-race",
        "extension": [{"url": "text", "valueString": "Declined"}]});
    let json = json!({"resourceType": "Patient", "extension": [race], "identifier": [{"system": "urn:x", "value": "1"}],
        "name": [{"family": "Example"}], "gender": "unknown"});
    let missing = us_core::UsCorePatientProfile::from_json(json.to_string())?.missing_must_support();
    let expected =
        ["Patient.birthDate", "Patient.address", "Patient.extension[0].extension:ombCategory", "Patient.name[0].given"];
    assert_eq!(missing, expected);
    Ok(())
}
