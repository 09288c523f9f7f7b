//! The verdicts and reports that `cases/` states.

use fhir_codegen::Config;
use fhir_guide_tests::{cases, packages};
use fhir_profiles::prelude::*;
use fhir_profiles::{Error, Issue, IssueKind, Options, Severity, Validation, r4};
use fhir_rules::fast_paths;
use serde_json::{Value, json};

struct Instance {
    profile: &'static str,
    url: &'static str,
    verdict: &'static str,
    rule: &'static str,
    json: &'static str,
    read: fn(&str) -> Result<Vec<Issue>, Error>,
    judge: fn(&str, &Options) -> Judged,
}

/// What a reading gives.
#[derive(Debug, PartialEq)]
struct Judged {
    issues: Vec<Issue>,
    /// The value as it is written back, and what `validate_with` says of it.
    value: Option<(String, Validation)>,
}

include!(concat!(env!("OUT_DIR"), "/instances.rs"));

/// The warnings of a valid instance, which must also come back the same from JSON and XML.
fn read<T: Profile>(json: &str) -> Result<Vec<Issue>, Error> {
    let value = T::from_json(json)?;
    let parsed = |json: &str| serde_json::from_str::<Value>(json).unwrap();
    assert_eq!(parsed(&value.to_json()), parsed(json));
    assert_eq!(T::from_xml(value.to_xml()).unwrap().to_json(), value.to_json());
    let warnings = value.validate().into_result().expect("what parses is valid");
    // No instance has a narrative.
    Ok(warnings.into_iter().filter(|issue| issue.rule() != "dom-6").collect())
}

/// `document` is JSON or XML.
fn judge<T: Profile>(document: &str, options: &Options) -> Judged {
    let read = if document.starts_with('<') { T::from_xml_with } else { T::from_json_with };
    match read(document, options) {
        Ok(it) => Judged { value: Some((it.value.to_json(), it.value.validate_with(options))), issues: it.warnings },
        Err(error) => Judged { value: None, issues: error.issues().to_vec() },
    }
}

#[test]
fn the_validator_gives_the_errors_that_the_types_give() {
    let file = |name: &str| format!("{}/{name}.json", env!("OUT_DIR"));
    let config = Config::new().offline(true).keep_going(true).source(file("cases")).dependency(file("earlier"));
    let validator = config.validator().unwrap();
    let options = Options::new().thorough(true).know_all(cases::CATALOG);
    let errors = |issues: Vec<Issue>| Vec::from_iter(issues.into_iter().filter(|it| it.severity() == Severity::Error));
    let fault = |Instance { profile, url, json, judge, .. }: &Instance| {
        let verdict = validator.clone().profile(url).unwrap().check(json);
        let of_command = errors(verdict.findings().iter().map(|finding| finding.issue.clone()).collect());
        let of_types = errors(judge(json, &options).issues);
        (of_command != of_types)
            .then(|| format!("{profile} {json}\n    types {of_types:?}\n    command {of_command:?}"))
    };
    let faults: Vec<String> = INSTANCES.iter().filter_map(fault).collect();
    assert!(faults.is_empty(), "{} of {}:\n{}", faults.len(), INSTANCES.len(), faults.join("\n"));
}

#[test]
fn thorough_checks_warn_where_data_meets_an_unenforced_rule() {
    let file = |name: &str| format!("{}/{name}.json", env!("OUT_DIR"));
    let config = Config::new().offline(true).keep_going(true).source(file("cases")).dependency(file("earlier"));
    let validator = config.validator().unwrap();
    let places = |issues: Vec<Issue>| {
        assert!(issues.iter().all(|issue| issue.severity() != Severity::Error), "{issues:?}");
        let unchecked = issues.iter().filter(|issue| issue.kind() == IssueKind::Unchecked);
        let mut paths: Vec<&str> = unchecked.map(Issue::path).collect();
        paths.sort_unstable();
        if paths.is_empty() { "-".to_owned() } else { paths.join(",") }
    };
    for Instance { profile, url, rule: wanted, json, judge, .. } in
        INSTANCES.iter().filter(|it| it.verdict == "unchecked")
    {
        assert_eq!(places(judge(json, &Options::new().thorough(true)).issues), *wanted, "{profile} {json}");
        let verdict = validator.clone().profile(url).unwrap().check(json);
        let of_command = verdict.findings().iter().map(|finding| finding.issue.clone()).collect();
        assert_eq!(places(of_command), *wanted, "{profile} {json}");
        assert_eq!(judge(json, &Options::new()).issues, [], "{profile} {json}");
    }
}

#[test]
fn the_fast_paths_change_nothing() {
    for Instance { profile, json, judge, .. } in INSTANCES {
        let as_base = r4::Resource::from_json_with(json, &Options::new().tolerant(true));
        let xml = as_base.ok().map(|parsed| parsed.value.to_xml());
        for document in [*json].into_iter().chain(xml.as_deref()) {
            for options in [Options::new(), Options::new().thorough(true), Options::new().tolerant(true)] {
                let general = fast_paths::without(fhir_rules::FastPath::ALL, || judge(document, &options))
                    .expect("it asks the switch");
                assert_eq!(judge(document, &options), general, "{profile} {document} {options:?}");
            }
        }
    }
}

#[test]
fn what_is_refused_is_not_valid_after_tolerant_reading() {
    let mut tolerated = 0;
    for Instance { profile, json, judge, .. } in INSTANCES.iter().filter(|instance| instance.verdict == "refuse") {
        let Judged { value: Some((_, validation)), issues } = judge(json, &Options::new().tolerant(true)) else {
            continue;
        };
        assert!(!validation.is_valid(), "{profile} {json} {issues:?}");
        tolerated += usize::from(issues.iter().any(|issue| issue.kind() == IssueKind::Cardinality));
    }
    assert!(tolerated > 10);
}

#[test]
fn each_instance_gets_its_verdict() {
    let fault = |Instance { profile, verdict, rule, json, read, .. }: &Instance| {
        let (found, issues) = match read(json) {
            Ok(warnings) => (if warnings.is_empty() { "accept" } else { "warn" }, warnings),
            Err(error) => ("refuse", error.issues().to_vec()),
        };
        let is_right = found == *verdict && (rule.is_empty() || issues.iter().any(|issue| issue.rule() == *rule));
        let issues: Vec<String> = issues.iter().map(Issue::to_string).collect();
        (!is_right).then(|| format!("{profile} should {verdict} {rule} {json}\n    and does {found} {issues:?}"))
    };
    let faults: Vec<String> = INSTANCES.iter().filter(|it| it.verdict != "unchecked").filter_map(fault).collect();
    assert!(faults.is_empty(), "{} of {}:\n{}", faults.len(), INSTANCES.len(), faults.join("\n"));
}

#[test]
fn the_report_has_the_stated_lines_and_no_others() {
    assert_eq!(FAULTS_IN_REPORT.join("\n"), "");
}

#[test]
fn a_url_without_a_version_means_that_of_the_guides_dependency() {
    let patient = |element: &str, item: &str| format!(r#"{{"resourceType":"Patient","{element}":[{item}]}}"#);
    let verdicts = |json: String| [packages::Early::from_json(&json).is_ok(), packages::Late::from_json(&json).is_ok()];
    assert_eq!(verdicts(patient("identifier", r#"{"value":"1"}"#)), [true, false]);
    assert_eq!(verdicts(patient("identifier", r#"{"use":"old"}"#)), [false, true]);
    assert_eq!(verdicts(patient("telecom", r#"{"system":"fax","value":"1"}"#)), [true, false]);
    assert_eq!(verdicts(patient("telecom", r#"{"use":"old"}"#)), [false, true]);
}

#[test]
fn a_pattern_that_gives_a_whole_item_of_a_profile_needs_no_setter() -> Result<(), Error> {
    let status = |json: String| serde_json::from_str::<Value>(&json).unwrap()["maritalStatus"].clone();
    let (a, b) = (json!({ "system": "urn:a", "code": "a" }), json!({ "system": "urn:b", "code": "b" }));
    assert_eq!(status(cases::WholePattern::builder().build()?.to_json()), json!({ "coding": [a] }));
    let concept = cases::FullConcept::from_json(json!({ "coding": [b] }).to_string())?;
    let built = cases::WholePattern::builder().marital_status(concept).build()?;
    assert_eq!(status(built.to_json()), json!({ "coding": [b, a] }));
    let has_default = |source: &str| source.contains("A builder starts with");
    assert!(has_default(include_str!(concat!(env!("OUT_DIR"), "/cases/whole_pattern.rs"))));
    assert!(!has_default(include_str!(concat!(env!("OUT_DIR"), "/cases/partial_pattern.rs"))));
    Ok(())
}

#[test]
fn a_slice_of_a_choice_by_value_is_built_and_read_back() -> Result<(), Error> {
    let plum = r4::Coding::builder().system("urn:b").code("plum").build()?;
    let parameter = cases::slices_by_value::Parameter::builder().name("p").b(plum.clone()).build()?;
    let built = cases::SlicesByValue::builder().parameter([parameter]).build()?;
    assert!(built.to_json().contains(r#""valueCoding":{"system":"urn:b","code":"plum"}"#));
    for read in [cases::SlicesByValue::from_json(built.to_json())?, cases::SlicesByValue::from_xml(built.to_xml())?] {
        assert_eq!(read.parameter[0].b.as_ref(), Some(&plum));
        assert!(read.parameter[0].a.is_none() && read.parameter[0].value.is_none());
    }
    let other = r4::Coding::builder().system("urn:c").build()?;
    let both = cases::slices_by_value::Parameter::builder().name("p").b(plum).value(other).build();
    assert!(both.is_err(), "a choice holds one value");
    Ok(())
}

#[test]
fn the_default_slice_has_the_items_of_no_other() -> Result<(), Error> {
    let json = r#"{"resourceType":"Patient","telecom":[{"rank":1},{"system":"phone"},{"system":"fax","rank":2}]}"#;
    let patient = cases::WithDefault::from_json(json)?;
    assert!(patient.phone.is_some());
    assert_eq!(patient.default.len(), 2);
    Ok(())
}

#[test]
fn the_report_asks_for_the_full_regex_engine_only_where_a_pattern_needs_it() {
    assert!(include_str!(concat!(env!("OUT_DIR"), "/cases/report.json")).contains("full-regex"));
    assert!(!include_str!(concat!(env!("OUT_DIR"), "/fhir/report.json")).contains("full-regex"));
}
