//! The text of primitives, against rules that are stated here a second time.

use std::fmt::Write;

use fhir_profiles::r4::Extension;
use fhir_tests::laws::{read_json, read_xml, survives};
use regex_lite::Regex;

use crate::{assert_mixed, for_seeds, pick};

/// Reads one value from both formats, which must agree.
fn read(type_name: &str, json: &str, xml: &str) -> Option<Extension> {
    let json = format!(r#"{{"url":"u","value{type_name}":{json}}}"#);
    let xml =
        format!(r#"<Extension xmlns="http://hl7.org/fhir" url="u"><value{type_name} value="{xml}"/></Extension>"#);
    let value = read_json::<Extension>(json.as_bytes());
    assert_eq!(value, read_xml(xml.as_bytes()), "{json}\n{xml}");
    value.inspect(survives)
}

#[test]
fn a_string_means_the_same_however_it_is_escaped() {
    for_seeds(300, |rng| {
        let (mut text, mut json, mut xml) = ("a".to_owned(), "a".to_owned(), "a".to_owned());
        // Lengths on both sides of the eight bytes that are scanned at once, and of the 24 that are stored inline.
        for _ in 0..rng.usize(..40) {
            let character = match rng.u8(..4) {
                0 => {
                    pick(rng, &['"', '\\', '/', '<', '>', '&', '\'', '\t', '\n', '\r', '\u{7f}', '\u{85}', '\u{2028}'])
                }
                1 => rng.char('\u{80}'..'\u{fffd}'),
                2 => rng.char('\u{10000}'..),
                _ => rng.alphanumeric(),
            };
            text.push(character);
            if rng.bool() {
                character.encode_utf16(&mut [0; 2]).iter().for_each(|unit| write!(json, "\\u{unit:04X}").unwrap());
            } else {
                let quoted = serde_json::to_string(&character).unwrap();
                json.push_str(&quoted[1..quoted.len() - 1]);
            }
            match rng.u8(..3) {
                0 if !"\"<&\t\n\r".contains(character) => xml.push(character),
                1 => write!(xml, "&#x{:x};", u32::from(character)).unwrap(),
                _ => write!(xml, "&#{};", u32::from(character)).unwrap(),
            }
        }
        let value = serde_json::to_value(read("String", &format!("\"{json}\""), &xml).unwrap()).unwrap();
        assert_eq!(value["valueString"], text);
    });
}

#[test]
fn a_decimal_is_what_the_specification_matches_and_keeps_its_text() {
    let grammar = Regex::new(r"^-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?$").unwrap();
    assert_mixed(&for_seeds(600, |rng| {
        let pieces = ["0", "00", "1", "50", "7", "123456789012345678901", ".", ".", "-", "e", "E-", "e+"];
        let text: String = (0..rng.usize(1..6)).map(|_| pick(rng, &pieces)).collect();
        let accepted = read("Decimal", &text, &text).is_some();
        assert_eq!(accepted, grammar.is_match(&text), "{text}");
        accepted
    }));
}

#[test]
fn an_integer_is_within_the_range_of_its_type() {
    assert_mixed(&for_seeds(300, |rng| {
        let (type_name, least) = pick(rng, &[("Integer", -(1 << 31)), ("UnsignedInt", 0), ("PositiveInt", 1)]);
        let number = pick(rng, &[0, 0, 1 << 31, -(1 << 31), 1 << 32, 1 << 63, 1 << 64]) + rng.i128(-2..=2);
        let accepted = read(type_name, &number.to_string(), &number.to_string()).is_some();
        assert_eq!(accepted, (least..1 << 31).contains(&number), "{number} as {type_name}");
        accepted
    }));
}

#[test]
fn a_date_time_is_on_the_calendar_and_keeps_its_text() {
    assert_mixed(&for_seeds(600, |rng| {
        let year = pick(rng, &[0, 1, 1900, 2000, 2023, 2024, 9999]);
        let (month, day) = (pick(rng, &[0, 1, 2, 2, 2, 4, 8, 11, 12, 13]), pick(rng, &[0, 1, 28, 29, 29, 30, 31, 32]));
        let is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
        let days = [0, 31, 28 + i32::from(is_leap), 31, 30, 31, 30, 31, 31, 30, 31, 30, 31, 0][month];
        let times = [("00:00:00", true), ("23:59:60.250", true), ("24:00:00", false), ("12:00", false)];
        let zones = [("Z", true), ("+00:00", true), ("-14:00", true), ("+14:01", false), ("", false)];
        let ((time, is_time), (zone, is_zone)) = (pick(rng, &times), pick(rng, &zones));
        let parts = [
            (format!("{year:04}"), year > 0),
            (format!("-{month:02}"), days > 0),
            (format!("-{day:02}"), (1..=days).contains(&day)),
            (format!("T{time}{zone}"), is_time && is_zone),
        ];
        let parts = &parts[..rng.usize(1..=4).max(rng.usize(1..=4))];
        let text: String = parts.iter().map(|(text, _)| text.as_str()).collect();
        let accepted = read("DateTime", &format!("\"{text}\""), &text).is_some();
        assert_eq!(accepted, parts.iter().all(|(_, is_valid)| *is_valid), "{text}");
        accepted
    }));
}
