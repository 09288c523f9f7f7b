//! The macros for units, languages and media types. `tests/ui` has what they refuse.

use fhir_profiles::prelude::*;
use fhir_profiles::r4::{Attachment, Quantity};
use fhir_profiles::{Options, language, media_type, ucum};

#[test]
fn they_go_into_setters_and_pass_the_thorough_checks() {
    const PRESSURE: &str = ucum!("mm[Hg]");
    let thorough = Options::new().thorough(true);
    let pressure = Quantity::ucum(120, PRESSURE);
    assert!(pressure.validate_with(&thorough).is_valid() && pressure.code.value() == Some("mm[Hg]"));
    let attachment = Attachment::builder().content_type(media_type!("text/plain; charset=utf-8"));
    let attachment =
        attachment.language(language!("de-CH")).url("https://example.org/a").build_with(&thorough).unwrap();
    assert_eq!(attachment.content_type.value(), Some("text/plain; charset=utf-8"));
    assert_eq!(attachment.language.value(), Some("de-CH"));
}
