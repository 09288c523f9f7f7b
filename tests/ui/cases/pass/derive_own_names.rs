//! The derive does not take a user's types for those of the runtime, or of the prelude.
#![deny(warnings)]

use fhir_profiles::prelude::*;
use fhir_profiles::r4;

#[derive(Profile)]
#[fhir(base = r4::Parameters)]
struct Result {
    #[fhir(slice = "parameter:a", name = "a")]
    own: fhir_profiles::Slice<Resource>,
    #[fhir(slice = "parameter:b", name = "b")]
    any: Option<fhir_profiles::Slice<r4::Resource>>,
    #[fhir(slice = "parameter:c", name = "c")]
    list: Option<fhir_profiles::Slice<List>>,
    rest: fhir_profiles::Rest,
}

#[derive(Profile)]
#[fhir(base = r4::Identifier, pattern(type = r#"{"coding": [{"code": "M\u0052"}]}"#))]
struct Resource {
    #[fhir(fixed = "{not JSON")]
    value: r4::FhirString,
    rest: fhir_profiles::Rest,
}

#[derive(Profile)]
#[fhir(base = r4::Period)]
struct List {
    rest: fhir_profiles::Rest,
}

fn main() {
    let built = Result::builder().own(Resource::builder().build().unwrap()).build().unwrap().to_json();
    assert!(built.contains(r#""valueIdentifier":{"type":{"coding":[{"code":"MR"}]},"value":"{not JSON"}"#), "{built}");
    let more = built.replace(r#""code":"MR""#, r#""code":"MR","display":"kept""#);
    assert_eq!(Result::from_json(&more).unwrap().to_json(), more);
}
