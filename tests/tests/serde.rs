//! serde with a binary format, and errors that show no data.

use std::fmt::Debug;

use fhir_profiles::List;
use fhir_profiles::prelude::*;
use fhir_profiles::r4::{self, Observation};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

const MEASURED: &str =
    r#"{"resourceType":"Observation","status":"final","code":{"text":"1.50"},"valueQuantity":{"value":1.50}}"#;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind")]
enum Tagged<T> {
    Field { value: T },
    Whole(T),
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Flat<T> {
    number: u8,
    #[serde(flatten)]
    inner: T,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Field<T> {
    value: T,
}

#[track_caller]
fn comes_back<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: T) {
    for bytes in [rmp_serde::to_vec(&value).unwrap(), rmp_serde::to_vec_named(&value).unwrap()] {
        assert_eq!(rmp_serde::from_slice::<T>(&bytes).unwrap(), value);
    }
}

#[track_caller]
fn comes_back_as_a_field<T: Serialize + DeserializeOwned + PartialEq + Debug + Clone>(value: T) {
    comes_back(Field { value: value.clone() });
    comes_back(Tagged::Field { value: value.clone() });
    comes_back(Flat { number: 7, inner: Field { value } });
}

#[test]
fn messagepack_keeps_values_under_tag_and_flatten() {
    let observation = Observation::from_json(MEASURED).unwrap();
    let mut marked = r4::FhirString::from("Jane");
    marked.element_mut().id = Some("a".into());
    for text in ["Jane".into(), "\"Jane\"".into(), "7".into(), r#"{"_value":{}}"#.into(), marked] {
        comes_back_as_a_field::<r4::FhirString>(text);
    }
    comes_back_as_a_field(r4::Boolean::from(true));
    comes_back_as_a_field(r4::Decimal::from("1.50"));
    comes_back_as_a_field(r4::codes::ObservationStatus::Final);
    comes_back_as_a_field(List::<r4::Date, 1>::from([r4::Date::from("1980")]));
    comes_back_as_a_field(observation.value.clone().unwrap());
    comes_back_as_a_field(observation.clone());
    comes_back(Tagged::Whole(r4::Resource::from(observation.clone())));
    comes_back(Flat { number: 7, inner: observation });
}

#[test]
fn what_the_first_release_stored_in_messagepack_is_read() {
    // It wrote each value as one string of JSON.
    let stored = |json: &str| rmp_serde::to_vec_named(&Tagged::Field { value: json }).unwrap();
    let name: Tagged<r4::FhirString> = rmp_serde::from_slice(&stored("\"Jane\"")).unwrap();
    assert_eq!(name, Tagged::Field { value: "Jane".into() });
    let observation: Tagged<Observation> = rmp_serde::from_slice(&stored(MEASURED)).unwrap();
    assert_eq!(observation, Tagged::Field { value: Observation::from_json(MEASURED).unwrap() });
}

#[test]
fn in_json_a_string_is_never_taken_for_more_json() {
    let quoted = Tagged::Field { value: r4::FhirString::from("\"Jane\"") };
    let json = serde_json::to_string(&quoted).unwrap();
    assert_eq!(json, r#"{"kind":"Field","value":"\"Jane\""}"#);
    assert_eq!(serde_json::from_str::<Tagged<r4::FhirString>>(&json).unwrap(), quoted);
    assert!(serde_json::from_str::<Tagged<r4::Boolean>>(r#"{"kind":"Field","value":"true"}"#).is_err());
}

#[test]
fn errors_show_no_data() {
    fn shown<T: DeserializeOwned + Debug>(value: serde_json::Value) -> String {
        let (packed, tagged) =
            (rmp_serde::to_vec(&value).unwrap(), serde_json::json!({"kind": "Field", "value": value}));
        let errors = [
            serde_json::from_str::<T>(&value.to_string()).unwrap_err().to_string(),
            serde_json::from_value::<Tagged<T>>(tagged).unwrap_err().to_string(),
            rmp_serde::from_slice::<T>(&packed).unwrap_err().to_string(),
        ];
        errors.join("\n")
    }
    for value in [serde_json::json!("x123456789"), serde_json::json!(123456789)] {
        let shown = [shown::<List<r4::Date, 1>>, shown::<r4::codes::ObservationStatus>, shown::<Observation>]
            .map(|shown| shown(value.clone()))
            .join("\n");
        assert!(!shown.contains("123456789"), "{shown}");
    }
}
