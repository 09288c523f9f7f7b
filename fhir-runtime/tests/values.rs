//! Parts, order, truncation and age of dates, and the order of decimals.

use std::cmp::Ordering::{self, Equal, Greater, Less};
use std::hash::{BuildHasher, RandomState};

use fhir_profiles::prelude::*;
use fhir_profiles::value::{Moment, Number, Precision};
use fhir_profiles::{Options, Slice, r4};

fn moment(text: &str) -> Moment {
    r4::DateTime::from(text).parsed().expect(text)
}

fn number(text: &str) -> Number {
    r4::Decimal::from(text).parsed().expect(text)
}

#[test]
fn parts_are_as_written() {
    let at = moment("2015-02-07T13:28:17.239-05:00");
    assert_eq!((at.year(), at.month(), at.day(), at.offset_minutes()), (2015, Some(2), Some(7), Some(-300)));
    let time = at.time().unwrap();
    assert_eq!((time.hour(), time.minute(), time.second(), time.nanosecond()), (13, 28, 17, 239_000_000));
    assert!(time == time!("13:28:17.2390") && time < time!("13:28:18"));
    let month = moment("1973-06");
    assert_eq!((month.month(), month.day(), month.time(), month.offset_minutes()), (Some(6), None, None, None));
    let precisions = ["2018", "1973-06", "1905-08-23", "2017-01-01T00:00:00.000Z"].map(|text| moment(text).precision());
    assert_eq!(precisions, [Precision::Year, Precision::Month, Precision::Day, Precision::Second]);
}

#[test]
fn the_zone_of_an_r5_month_is_not_taken_for_a_day() {
    for (text, read) in [("2024-05-06:00", "2024-05"), ("2024-05Z", "2024-05"), ("2024-05-31+14:00", "2024-05-31")] {
        assert_eq!(moment(text).to_string(), read);
    }
}

#[test]
fn moments_compare_as_in_fhirpath() {
    for (left, order, right) in [
        // From the sections on equality and comparison. FHIR's times have seconds and a zone, so those are added.
        ("2012", Some(Equal), "2012"),
        ("2012", Some(Less), "2013"),
        ("2012-01", None, "2012"),
        ("2018-03-01", Some(Greater), "2018-01-01"),
        ("2018-03", None, "2018-03-01"),
        ("2018-03-01T10:30:00Z", Some(Greater), "2018-03-01T10:00:00Z"),
        ("2012-01-01T10:30:31.0Z", Some(Equal), "2012-01-01T10:30:31Z"),
        ("2012-01-01T10:30:31.1Z", Some(Greater), "2012-01-01T10:30:31Z"),
        ("2017-11-05T01:30:00.0-04:00", Some(Less), "2017-11-05T01:15:00.0-05:00"),
        ("2017-11-05T01:30:00.0-04:00", Some(Equal), "2017-11-05T00:30:00.0-05:00"),
        // Precisions, leap seconds and digits beyond the nanosecond.
        ("2012-04-15", None, "2012-04-15T10:00:00Z"),
        ("2011", Some(Less), "2012-01-01"),
        ("2016-12-31T23:59:60Z", Some(Less), "2017-01-01T00:00:00Z"),
        ("2016-12-31T23:59:60Z", Some(Greater), "2016-12-31T23:59:59.9Z"),
        ("2016-12-31T23:59:60Z", None, "2016"),
        ("2020-01-01T00:00:00.0000000001Z", Some(Greater), "2020-01-01T00:00:00.0000000000Z"),
        ("2020-01-01T00:00:00.0000000001Z", None, "2020-01-01T00:00:00.0000000002Z"),
    ] {
        assert_eq!(moment(left).partial_cmp(&moment(right)), order, "{left} and {right}");
        assert_eq!(moment(right).partial_cmp(&moment(left)), order.map(Ordering::reverse), "{right} and {left}");
        assert_eq!(moment(left) == moment(right), order == Some(Equal));
    }
}

#[test]
fn a_truncated_value_goes_into_setters() {
    let at = moment("0987-12-31T23:30:00-05:00");
    let period = r4::Period::builder().start(at.truncate_to_year()).end(moment("2024").truncate_to_day());
    assert_eq!(period.build().unwrap().to_json(), r#"{"start":"0987","end":"2024"}"#);
    assert_eq!(r4::Date::from(at.truncate_to_month()), "0987-12");
    assert_eq!(at.truncate_to_day(), date!("0987-12-31"));
}

#[test]
fn an_age_is_given_only_if_it_is_certain() {
    for (born, on, age, range) in [
        ("1980-05-31", "2024-05-30", Some(43), Some(43..=43)),
        ("1980-05-31", "2024-05-31T00:00:00+14:00", Some(44), Some(44..=44)),
        ("1980", "2024-12-31", Some(44), Some(44..=44)),
        ("1980", "2024-12-30", None, Some(43..=44)),
        ("1980-02", "2024-02-28", None, Some(43..=44)),
        ("1981-02", "2024-02-28", Some(43), Some(43..=43)),
        ("1980-01-01", "2024", Some(44), Some(44..=44)),
        ("2012-02-29", "2014-02-28", Some(1), Some(1..=1)),
        ("2012-02-29", "2014-03-01", Some(2), Some(2..=2)),
        ("2024", "2024-06-01", None, Some(0..=0)),
        ("2024-06-02", "2024-06-01", None, None),
        ("2030", "2024", None, None),
    ] {
        assert_eq!((moment(born).age_on(moment(on)), moment(born).age_range_on(moment(on))), (age, range), "{born}");
    }
}

#[test]
fn each_kind_of_field_is_parsed_in_one_step() {
    let required = r4::Instant::from(instant!("2024-05-31T10:00:00Z"));
    let slice = Slice::<r4::Instant>::new(required.clone());
    let all = [required.parsed(), Some(required).parsed(), slice.parsed(), Some(slice).parsed()];
    assert_eq!(all.map(|found| found.map(Moment::year)), [Some(2024); 4]);
    assert_eq!((None::<r4::Date>.parsed(), r4::Date::absent().parsed()), (None, None));
}

#[test]
fn malformed_text_has_no_parsed_value() {
    for text in ["", "2024-02-30", "2024-5", "2024-05-31T10:00", "2024-05-31T10:00:00", "0000", "2024é12345", "1."] {
        assert_eq!(r4::DateTime::from(text).parsed(), None, "{text}");
        assert_eq!(r4::Time::from(text).parsed(), None, "{text}");
        assert_eq!(r4::Decimal::from(text).parsed(), None, "{text}");
    }
    assert_eq!(r4::Date::from("2024-05-31T10:00:00Z").parsed(), None);
    assert_eq!(r4::Instant::from("2024-05-31").parsed(), None);
    let period = r4::Period::from_json_with(r#"{"start": "yesterday"}"#, &Options::new().tolerant(true)).unwrap();
    assert_eq!(period.value.start.parsed(), None);
}

#[test]
fn decimals_compare_exactly() {
    let huge = "9".repeat(60);
    let ascending = [
        format!("-1e{huge}"),
        "-10.2".into(),
        "-9 -9.0 -0.9e1".into(),
        "0 -0 0.00 0e99 -0.0E-5".into(),
        format!("1e-{huge}"),
        "0.001 1E-3 0.10e-02".into(),
        "1 1.0 1.00 10e-1 0.01e+2".into(),
        format!("1.{}1", "0".repeat(80)),
        "9".into(),
        "10.2".into(),
        "100 1e2 100.0".into(),
        huge.clone(),
        format!("1e{huge} 0.1e1{}", "0".repeat(60)),
        format!("10e{huge}"),
    ];
    let ranked =
        || ascending.iter().enumerate().flat_map(|(rank, all)| all.split(' ').map(move |one| (rank, number(one))));
    let hasher = RandomState::new();
    for ((left_rank, left), (right_rank, right)) in ranked().flat_map(|left| ranked().map(move |r| (left.clone(), r))) {
        assert_eq!(left.cmp(&right), left_rank.cmp(&right_rank), "{left} and {right}");
        assert_eq!(hasher.hash_one(&left) == hasher.hash_one(&right), left == right, "{left} and {right}");
    }
    assert_ne!(r4::Decimal::from("1.0"), r4::Decimal::from("1.00"));
}

#[test]
fn decimals_compare_with_rusts_numbers() {
    assert!(number("10.2") > 9 && number("9.0") == 9 && number("0.1") == 0.1 && number("6.5") >= decimal!(6.50));
    assert!(number("1e999") < f64::INFINITY && number("-1e999") > f64::NEG_INFINITY);
    assert!(number("9007199254740993") > 9_007_199_254_740_992_i64);
    assert_eq!(number("1").partial_cmp(&f64::NAN), None);
    assert_eq!((number("1.50").to_f64(), number("1e99999999999999999999").to_f64()), (1.5, f64::INFINITY));
    assert_eq!(format!("{:>7.1}", number("-10.25")), " -10.25");
}

#[test]
fn random_decimals_compare_as_their_millionths() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut draw = || {
        let (digits, places, exponent) = (random.i64(-120..=120), random.u32(0..=3), random.i32(-3..=3));
        let text = format!("{:.*}e{exponent}", places as usize, digits as f64 / 10f64.powi(places as i32));
        (number(&text), digits * 10_i64.pow((6 + exponent) as u32 - places))
    };
    for _ in 0..20_000 {
        let ((left, left_millionths), (right, right_millionths)) = (draw(), draw());
        assert_eq!(left.cmp(&right), left_millionths.cmp(&right_millionths), "{left} and {right}");
    }
}

#[test]
fn the_order_of_random_moments_is_transitive() {
    let mut random = fastrand::Rng::with_seed(2);
    let mut draw = || {
        let date = random.choice(["2023-12-31", "2024-01-01", "2024-01-31", "2024-02-01"]).unwrap();
        let time = random.choice(["00:00:00", "10:00:00.5", "10:00:00", "23:59:60"]).unwrap();
        let text = format!("{date}T{time}{}", random.choice(["Z", "+14:00", "-10:00"]).unwrap());
        moment(&text[..random.choice([4, 7, 10, text.len(), text.len()]).unwrap()])
    };
    for _ in 0..20_000 {
        let (a, b, c) = (draw(), draw(), draw());
        assert_eq!(a.partial_cmp(&b), b.partial_cmp(&a).map(Ordering::reverse));
        assert!(!(a <= b && b <= c) || a <= c, "{a}, {b} and {c}");
        assert_eq!(moment(&a.to_string()), a);
    }
}
