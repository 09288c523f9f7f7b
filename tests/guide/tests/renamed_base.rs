//! The derive knows an extension by its base type, whatever that is called in the user's code.

use fhir_profiles::prelude::*;
use fhir_profiles::r4::{self, Attachment as File, Extension as Ext};
use fhir_profiles::{Error, Rest};

#[derive(Profile)]
#[fhir(base = Ext, url = "http://acme.example/flag")]
struct Flag {
    value: r4::Boolean,
    rest: Rest,
}

#[derive(Profile)]
#[fhir(base = File, url = "http://acme.example/scan")]
struct Scan {
    title: r4::FhirString,
    rest: Rest,
}

#[test]
fn a_renamed_extension_has_its_fixed_url() -> Result<(), Error> {
    assert_eq!(
        Flag::builder().value(true).build()?.to_json(),
        r#"{"url":"http://acme.example/flag","valueBoolean":true}"#
    );
    assert!(Flag::from_json(r#"{"url":"http://acme.example/other","valueBoolean":true}"#).is_err());
    Ok(())
}

#[test]
fn another_type_with_a_url_keeps_that_element_free() -> Result<(), Error> {
    assert_eq!(Scan::builder().title("a").build()?.to_json(), r#"{"title":"a"}"#);
    Ok(())
}
