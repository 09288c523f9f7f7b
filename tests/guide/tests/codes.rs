//! The case of codes, the versions of code systems, and global profiles, in the types.

use fhir_guide_tests::{cases, global};
use fhir_profiles::prelude::*;
use fhir_profiles::{Catalog, Error, Options, r4};

#[test]
fn a_code_in_another_case_is_its_variant_and_is_written_back_as_it_came() -> Result<(), Error> {
    let json = r#"{"resourceType":"Parameters","parameter":[{"name":"p","valueCode":"cU"}]}"#;
    let read = cases::AnyCaseEnum::from_json(json)?;
    assert_eq!(read.parameter[0].value.value(), Some(cases::codes::Metal::Cu));
    assert_eq!([read.clone().to_json(), r4::Parameters::from(read).to_json()], [json, json]);
    Ok(())
}

/// The rules of the issues of a thorough check.
fn rules(json: &str, catalog: Catalog) -> Vec<String> {
    let validation =
        r4::Parameters::from_json(json).unwrap().validate_with(&Options::new().thorough(true).know_all(catalog));
    let issues = validation.into_result().unwrap_or_else(|error| error.issues().to_vec());
    issues.iter().map(|issue| issue.rule().to_owned()).collect()
}

#[test]
fn a_catalog_has_each_version_of_a_code_system() {
    for (version, code, expected) in [
        ("1", "spelt", &[][..]),
        ("2", "spelt", &["code"]),
        ("1", "millet", &["code"]),
        ("3", "rye", &[]),
        ("3", "oat", &["unchecked"]),
    ] {
        let coding =
            format!(r#"{{"system":"http://example.org/cases/cs/grain","version":"{version}","code":"{code}"}}"#);
        let json = format!(r#"{{"resourceType":"Parameters","parameter":[{{"name":"p","valueCoding":{coding}}}]}}"#);
        assert_eq!(rules(&json, cases::CATALOG), expected, "{coding}");
    }
}

#[test]
fn a_catalog_holds_every_resource_to_the_global_profile_of_its_type() {
    let json = r#"{"resourceType":"Parameters","parameter":[{"name":"p","resource":{"resourceType":"Patient"}}]}"#;
    assert!(rules(json, global::CATALOG).contains(&"cardinality".to_owned()));
    assert!(!rules(json, cases::CATALOG).contains(&"cardinality".to_owned()));
}
