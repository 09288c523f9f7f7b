//! The text of primitives, where the releases differ and where a number has no text.

use fhir_profiles::prelude::*;
use fhir_profiles::{Options, ndjson, r4, r5};

#[test]
fn each_release_has_its_lexical_rules() {
    for (member, in_r4, in_r5) in [
        (r#""valueDateTime":"2020-01-01+10:00""#, false, true),
        (r#""valueDateTime":"2020-01Z""#, false, true),
        (r#""valueDateTime":"2020+10:00""#, false, false),
        (r#""valueDate":"2020-01-01+10:00""#, false, false),
        (r#""valueTime":"10:00:00.123456789""#, true, true),
        (r#""valueTime":"10:00:00.1234567891""#, true, false),
        (r#""valueInstant":"2020-01-01T10:00:00.1234567891Z""#, true, false),
        (r#""valueDecimal":-123456789012345678.12345678901234567e-123456789"#, true, true),
        (r#""valueDecimal":1234567890123456789"#, true, false),
        (r#""valueDecimal":0.123456789012345678"#, true, false),
        (r#""valueDecimal":1e1234567890"#, true, false),
    ] {
        let json = format!(r#"{{"resourceType":"Parameters","parameter":[{{"name":"a",{member}}}]}}"#);
        assert_eq!(
            (r4::Resource::from_json(&json).is_ok(), r5::Resource::from_json(&json).is_ok()),
            (in_r4, in_r5),
            "{member}"
        );
        let held = r5::Parameters::from_json_with(&json, &Options::new().tolerant(true)).unwrap().value;
        assert_eq!(
            (held.validate().is_valid(), r5::Parameters::from_xml(held.to_xml()).is_ok()),
            (in_r5, in_r5),
            "{member}"
        );
    }
}

#[test]
fn a_date_with_a_zone_is_compared_as_its_date() {
    let period = |end| r5::Period::builder().start("2020-06-01+10:00").end(end).build();
    assert!(period("2020-07-01Z").is_ok());
    assert_eq!(period("2020-05-01Z").unwrap_err().issues()[0].rule(), "per-1");
}

#[test]
fn a_number_that_is_not_finite_is_written_as_the_reason_for_its_absence() {
    for (number, reason) in
        [(f64::NAN, "not-a-number"), (f64::INFINITY, "positive-infinity"), (-f64::INFINITY, "negative-infinity")]
    {
        let quantity = r4::Quantity::ucum(number, "g");
        let written = r4::Quantity::from_json(quantity.to_json()).unwrap();
        let value = written.value.as_ref().unwrap();
        assert_eq!(
            (value.value(), &value.element().unwrap().extension[0].value),
            (None, &Some(r4::Code::from(reason).into()))
        );
        assert_eq!(r4::Quantity::from_xml(quantity.to_xml()).unwrap(), written);
        assert_eq!(serde_json::to_string(&quantity).unwrap(), quantity.to_json());

        let mut writer = ndjson::Writer::new(Vec::new());
        assert_eq!(
            writer.write_checked(&quantity, &Options::new()).unwrap_err().kind(),
            std::io::ErrorKind::InvalidData
        );
        writer.write_checked(&written, &Options::new()).unwrap();
        assert_eq!(writer.finish().unwrap(), (written.to_json() + "\n").as_bytes());
    }
}
