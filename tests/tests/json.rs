//! JSON and serde on base types: what is kept, and what bad input is told.

use fhir_profiles::prelude::*;
use fhir_profiles::r4::{self, Bundle, Observation, OperationOutcome, Patient, Resource};
use fhir_profiles::{Error, ParseOptions};
use fhir_tests::Exact;

fn patient(members: &str) -> Result<Patient, Error> {
    Patient::from_json(format!(r#"{{"resourceType":"Patient",{members}}}"#))
}

const MEASURED: &str =
    r#"{"resourceType":"Observation","status":"final","code":{"text":"a \"b\"\n"},"valueQuantity":{"value":1.50}}"#;

#[test]
fn bad_input_is_refused_with_its_place_and_rule() {
    for (members, path, rule) in [
        (r#""name":{"family":"A"}"#, "Patient.name", "structure"),
        (r#""name":[{"given":[1]}]"#, "Patient.name[0].given[0]", "structure"),
        (r#""name":[]"#, "Patient.name", "structure"),
        (r#""name":[{}]"#, "Patient.name[0]", "ele-1"),
        (r#""name":[{"given":["A",null]}]"#, "Patient.name[0].given[1]", "ele-1"),
        (
            r#""managingOrganization":{"reference":"Organization/1","type":"organisation"}"#,
            "Patient.managingOrganization",
            "target",
        ),
        (r#""active":null"#, "Patient.active", "structure"),
        (r#""active":true,"active":true"#, "Patient.active", "structure"),
        (r#""deceasedBoolean":true,"_deceasedDateTime":{"id":"a"}"#, "Patient.deceased", "structure"),
        (r#""deceasedString":"a""#, "Patient.deceasedString", "unknown-element"),
        (r#""birthDate":"2023-02-29""#, "Patient.birthDate", "format"),
        (r#""multipleBirthInteger":1.0"#, "Patient.multipleBirth.ofType(integer)", "format"),
        (r#""gender":"F""#, "Patient.gender", "binding"),
        (r#""_gender":{"extension":[{"url":"urn:x:why","valueCode":"unknown"}]}"#, "Patient.gender", "binding"),
        (r#""link":[{"type":"refer"}]"#, "Patient.link[0].other", "cardinality"),
        (r#""managingOrganization":{"reference":"Patient/1"}"#, "Patient.managingOrganization", "target"),
        (r#""telecom":[{"value":"1"}]"#, "Patient.telecom[0]", "cpt-2"),
    ] {
        let error = patient(members).unwrap_err();
        let found: Vec<_> = error.issues().iter().map(|issue| (issue.path(), issue.rule())).collect();
        assert_eq!(found, [(path, rule)], "{members}");
    }
}

#[test]
fn json_that_is_cut_short_anywhere_gets_a_position() {
    for end in 0..MEASURED.len() {
        let error = Observation::from_json(&MEASURED[..end]).unwrap_err();
        assert!(error.issues()[0].position().is_some(), "{end}: {error}");
    }
}

#[test]
fn nesting_stops_at_the_stated_depth() {
    let nested = |depth: usize| {
        let (open, close) = (r#""extension":[{"url":"urn:x:a","#.repeat(depth), "}]".repeat(depth));
        format!(r#"{{"resourceType":"Patient",{open}"valueBoolean":true{close}}}"#)
    };
    let deepest = Patient::from_json(nested(99)).unwrap();
    assert_eq!(Patient::from_json(deepest.clone().to_json()).unwrap(), deepest);
    for json in [nested(100), nested(100_000), format!(r#"{{"a":{}"#, "[".repeat(100_000))] {
        assert_eq!(Patient::from_json(json).unwrap_err().issues()[0].rule(), "limit");
    }
    assert!(Patient::from_json_with(nested(100), &ParseOptions::new().max_depth(101)).is_ok());
}

#[test]
fn errors_list_every_issue_and_show_no_data() {
    let error = patient(r#""birthDate":"31.12.1980","gender":"Secret","telecom":[{"value":"555-0100"}]"#).unwrap_err();
    assert_eq!(error.issues().len(), 3);
    assert_eq!(error.issues()[0].value(), Some("31.12.1980"));
    let outcome = OperationOutcome::from(&error);
    assert!(outcome.validate().is_valid());
    assert_eq!(outcome.issue[0].expression[0], "Patient.birthDate");
    let shown = format!("{error} {error:?} {}", outcome.to_json());
    assert!(!["1980", "Secret", "555"].iter().any(|data| shown.contains(data)), "{shown}");
}

#[test]
fn invariants_can_be_skipped_and_warnings_come_from_validate_alone() {
    let json = r#"{"resourceType":"Patient","telecom":[{"value":"1"}]}"#;
    let parsed = Patient::from_json_with(json, &ParseOptions::new().invariants(false)).unwrap();
    assert!(parsed.warnings.is_empty());
    let validation = parsed.value.validate();
    assert_eq!(validation.errors().map(|issue| issue.rule()).collect::<Vec<_>>(), ["cpt-2"]);
    assert_eq!(validation.warnings().map(|issue| issue.rule()).collect::<Vec<_>>(), ["dom-6"]);
    assert_eq!(validation.errors().next().unwrap().expression(), Some("value.empty() or system.exists()"));
}

#[test]
fn build_and_validate_check_what_setters_and_assignment_let_in() {
    assert_eq!(Patient::builder().birth_date("yesterday").build().unwrap_err().issues()[0].path(), "Patient.birthDate");
    let mut observation = Observation::from_json(MEASURED).unwrap();
    observation.value = Some(r4::Quantity::ucum(f64::NAN, "g").into());
    assert_eq!(observation.validate().errors().next().unwrap().rule(), "format");
    assert!(serde_json::from_str::<serde_json::Value>(&observation.to_json()).is_ok());
}

#[test]
fn a_resource_of_another_type_is_kept_whole() {
    let json = r#"{"resourceType":"Bundle","type":"collection","entry":[{"resource":{"resourceType":"Spaceship","mass":1.0e3,"crew":[null]}}]}"#;
    let bundle = Bundle::from_json(json).unwrap();
    assert_eq!(bundle.clone().to_json(), json);
    assert!(matches!(&bundle.entry[0].resource, Some(Resource::Other(other)) if other.resource_type() == "Spaceship"));
    assert!(bundle.validate().warnings().any(|issue| issue.rule() == "unchecked"));
}

#[test]
fn pretty_json_is_the_same_json() {
    let pretty = Observation::from_json(MEASURED).unwrap().to_json_pretty();
    assert!(pretty.contains("\n    \"value\": 1.50\n"));
    assert_eq!(Exact::parse(&pretty), Exact::parse(MEASURED));
}

#[test]
fn serde_works_inside_a_struct_of_the_users() {
    #[derive(Debug, PartialEq, serde::Serialize, serde::Deserialize)]
    struct Envelope {
        body: Observation,
        born: r4::Date,
        status: r4::codes::ObservationStatus,
        value: r4::observation::Value,
    }
    let json = format!(r#"{{"body":{MEASURED},"born":"1980","status":"final","value":{{"valueString":"a"}}}}"#);
    let envelope: Envelope = serde_json::from_str(&json).unwrap();
    assert_eq!(serde_json::to_string(&envelope).unwrap(), json);
    assert!(serde_json::from_str::<Envelope>(&json.replace("1980", "80")).is_err());

    // A flattened struct has no access to the text, so it is read from serde's own model.
    #[derive(serde::Deserialize)]
    struct Tagged {
        tag: u8,
        #[serde(flatten)]
        patient: Patient,
    }
    let tagged: Tagged = serde_json::from_str(r#"{"tag":7,"resourceType":"Patient","active":true}"#).unwrap();
    assert_eq!((tagged.tag, tagged.patient), (7, patient(r#""active":true"#).unwrap()));
}

#[test]
fn a_primitive_without_extensions_is_no_larger_than_a_string() {
    assert_eq!(size_of::<Option<r4::FhirString>>(), size_of::<String>());
}

#[test]
fn an_entity_of_html_is_read_with_a_warning() -> Result<(), Error> {
    let warnings = |text: &str| -> Result<usize, Error> {
        let div = format!("<div xmlns='http://www.w3.org/1999/xhtml'>{text}</div>");
        let validation = patient(&format!(r#""text":{{"status":"generated","div":"{div}"}}"#))?.validate();
        assert!(validation.is_valid());
        Ok(validation.issues().iter().filter(|issue| issue.rule() == "txt-1").count())
    };
    assert_eq!((warnings("a&reg;")?, warnings("a&amp;&#174;")?), (1, 0));
    Ok(())
}

#[test]
fn an_integer64_keeps_its_plus_sign() -> Result<(), fhir_profiles::Error> {
    use fhir_profiles::r5::Extension;

    let json = r#"{"url":"urn:a","valueInteger64":"+5"}"#;
    let read = Extension::from_json(json)?;
    assert_eq!(read.clone().to_json(), json);
    assert_eq!(serde_json::to_string(&read).unwrap(), json);
    assert_eq!(Extension::from_xml(read.to_xml())?.to_json(), json);
    assert!(fhir_profiles::fhirpath!("value = 5").is_true(&read).unwrap());

    /// A profile takes its values over from the base type.
    #[derive(fhir_profiles::Profile)]
    #[fhir(base = Extension)]
    struct Big {
        url: fhir_profiles::r5::Uri,
        value: fhir_profiles::r5::Integer64,
        rest: fhir_profiles::Rest,
    }
    assert_eq!(Big::from_json(json)?.to_json(), json);
    Ok(())
}
