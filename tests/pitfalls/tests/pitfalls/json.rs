//! The forms of FHIR's JSON, read through a profile.

use fhir_pitfall_tests::Plain;
use fhir_profiles::prelude::*;
use serde_json::Value;

const EXTENDED: &str = r#"{"extension":[{"url":"urn:why","extension":[{"url":"step","valueInteger":2}]}]}"#;

fn resource(members: &str) -> String {
    format!(r#"{{"resourceType":"Parameters","language":"nl",{members}}}"#)
}

fn parameter(value: &str) -> String {
    resource(&format!(r#""parameter":[{{"name":"p",{value}}}]"#))
}

#[test]
fn rare_forms_are_written_back() {
    for json in [
        format!(r#"{{"resourceType":"Parameters","_language":{EXTENDED}}}"#),
        r#"{"_language":{"id":"l"},"language":"nl","resourceType":"Parameters"}"#.to_owned(),
        format!("\u{feff}{}", resource(r#""id":"a""#)),
        parameter(&format!(r#""valueAddress":{{"line":[null,"Quay 2"],"_line":[{EXTENDED},null]}}"#)),
        parameter(r#""valueDateTime":"2019-12-31T23:59:59.900-00:00""#),
        parameter(r#""valueStr\u0069ng":"\ud834\udd1e\t\\ \/""#),
    ] {
        let written = Plain::from_json(&json).unwrap_or_else(|error| panic!("{json}: {error}")).to_json();
        let read = |text: &str| serde_json::from_str::<Value>(text.trim_start_matches('\u{feff}')).unwrap();
        assert_eq!(read(&written), read(&json));
    }
}

#[test]
fn a_list_of_extensions_needs_no_list_of_values() {
    let value = Plain::from_json(parameter(&format!(r#""valueAddress":{{"_line":[{EXTENDED}]}}"#))).unwrap();
    let written: Value = serde_json::from_str(&value.to_json()).unwrap();
    assert_eq!(
        written["parameter"][0]["valueAddress"]["_line"],
        serde_json::from_str::<Value>(&format!("[{EXTENDED}]")).unwrap()
    );
}

#[test]
fn a_decimal_keeps_its_text() {
    for number in ["40", "2.500", "0.00", "3E-12", "-4.10e+3", "98765432109876543210987.25"] {
        let json = parameter(&format!(r#""valueQuantity":{{"value":{number}}}"#));
        assert_eq!(Plain::from_json(&json).unwrap().to_json(), json);
    }
}

#[test]
fn malformed_resources_are_refused() {
    Plain::from_json(parameter(r#""valueInteger":-2147483648"#)).unwrap();
    let values = [
        r#""valueBoolean":false,"valueInteger":1"#,
        r#""valueInteger":1,"valueInteger":1"#,
        r#""valueinteger":1"#,
        r#""valueInteger":-2147483649"#,
        r#""valueBoolean":"false""#,
        r#""valueDecimal":"2.5""#,
        r#""valueDate":"2100-02-29""#,
        r#""valueDate":"31.12.2019""#,
        r#""valueString":"""#,
        r#""valueAddress":{}"#,
        r#""valueAddress":{"city":"Delft","line":[]}"#,
        r#""valueAddress":{"line":"Quay 2"}"#,
        // The base type allows it, and the profile does not.
        r#""valueTime":"12:00:00""#,
    ];
    for json in values.map(parameter) {
        let error = Plain::from_json(&json).expect_err(&json).to_string();
        assert!(error.contains("Parameters.parameter[0]"), "{json}: {error}");
    }
    let valid = resource(r#""id":"a""#);
    for json in [valid.replace("Parameters", "Basic"), format!("{valid}[]")] {
        assert!(Plain::from_json(&json).is_err(), "{json}");
    }
}
