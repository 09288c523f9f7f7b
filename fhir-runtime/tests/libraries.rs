//! Conversions to and from `jiff`, `chrono`, `time` and `rust_decimal`.

use fhir_profiles::prelude::*;
use fhir_profiles::value::{Date, DateTime, Instant, Moment, Time};
use fhir_profiles::{Error, r4};

type Fixed = chrono::DateTime<chrono::FixedOffset>;

fn moment(text: &str) -> Moment {
    text.parse::<DateTime>().unwrap().parsed()
}

/// The text after a trip through a library's type.
fn through<Theirs, Ours>(value: impl TryInto<Theirs, Error = Error>) -> Result<String, Error>
where
    Ours: TryFrom<Theirs, Error = Error> + ToString,
{
    Ok(Ours::try_from(value.try_into()?)?.to_string())
}

fn through_each_stamp(text: &str) -> [Result<String, Error>; 3] {
    [through::<jiff::Zoned, Instant>, through::<Fixed, Instant>, through::<time::OffsetDateTime, Instant>]
        .map(|trip| trip(moment(text)))
}

fn through_each_date(text: &str) -> [Result<String, Error>; 3] {
    [through::<jiff::civil::Date, Date>, through::<chrono::NaiveDate, Date>, through::<time::Date, Date>]
        .map(|trip| trip(moment(text)))
}

#[test]
fn random_values_come_back_the_same_and_sort_as_the_libraries_do() {
    let mut random = fastrand::Rng::with_seed(3);
    let mut previous = moment("2000-01-01T00:00:00Z");
    for _ in 0..3_000 {
        let date = format!("{:04}-{:02}-{:02}", random.u16(1..=9999), random.u8(1..=12), random.u8(1..=28));
        let fraction = random.choice(["", ".250", ".000001", ".123456789"]).unwrap();
        let time = format!("{:02}:{:02}:{:02}{fraction}", random.u8(..24), random.u8(..60), random.u8(..60));
        let text = format!("{date}T{time}{}", random.choice(["Z", "+14:00", "-00:30", "+05:45"]).unwrap());
        assert_eq!(through_each_stamp(&text).map(Result::unwrap), [&*text; 3]);
        assert_eq!(through_each_date(&date).map(Result::unwrap), [&*date; 3]);
        let trips =
            [through::<jiff::civil::Time, Time>, through::<chrono::NaiveTime, Time>, through::<time::Time, Time>];
        assert_eq!(trips.map(|trip| trip(moment(&text).time().unwrap()).unwrap()), [&*time; 3]);

        let this = moment(&text);
        let stamp = |moment| jiff::Timestamp::try_from(moment).unwrap();
        assert_eq!(stamp(this), text.parse().unwrap());
        assert_eq!(Fixed::try_from(this).unwrap(), text.parse::<Fixed>().unwrap());
        assert_eq!(time::OffsetDateTime::try_from(this).unwrap().unix_timestamp_nanos(), stamp(this).as_nanosecond());
        assert_eq!(this.partial_cmp(&previous), stamp(this).partial_cmp(&stamp(previous)));
        previous = this;
    }
}

#[test]
fn a_type_without_an_offset_gives_utc() {
    let trips = [through::<jiff::Timestamp, DateTime>, through::<chrono::DateTime<chrono::Utc>, DateTime>];
    assert_eq!(trips.map(|trip| trip(moment("2024-01-01T01:00:00+02:00")).unwrap()), ["2023-12-31T23:00:00Z"; 2]);
}

#[test]
fn nothing_is_invented_or_dropped() {
    for (trips, message) in [
        (through_each_date("1980-05"), "the date has no day"),
        (through_each_date("1980-05-31T10:00:00Z"), "expected a date without a time"),
        (through_each_stamp("1980-05-31"), "the date has no time"),
        (through_each_stamp("1980-05-31T10:00:00.1234567891Z"), "the time is finer than a nanosecond"),
    ] {
        for error in trips.map(Result::unwrap_err) {
            assert!(error.to_string().starts_with(message) && !format!("{error:?}").contains("1980"), "{error}");
        }
    }
    let leap = "2016-12-31T18:59:60.500-05:00";
    assert_eq!(through_each_stamp(leap).map(Result::ok), [None, Some(leap.into()), None]);
    assert!(jiff::Timestamp::try_from(moment("9999-12-31T23:59:59Z")).is_err());
}

#[test]
fn setters_take_them_and_build_refuses_what_fhir_cannot_hold() {
    let starting = |start: r4::DateTime| r4::Period::builder().start(start).build();
    let noon = jiff::civil::date(1880, 5, 31).at(12, 0, 0, 0);
    let at_offset = |seconds| noon.to_zoned(jiff::tz::Offset::from_seconds(seconds).unwrap().to_time_zone()).unwrap();
    let start = at_offset(-1800);
    assert_eq!(r4::DateTime::from(&start), r4::DateTime::from(start.clone()));
    let period = r4::Period::builder().start(start).end(jiff::civil::date(2024, 2, 29)).build().unwrap();
    assert_eq!(period.to_json(), r#"{"start":"1880-05-31T12:00:00-00:30","end":"2024-02-29"}"#);
    for seconds in [1172, -30, 15 * 3600] {
        assert!(starting(at_offset(seconds).into()).is_err() && Instant::try_from(at_offset(seconds)).is_err());
    }
    for year in [0, -1, -999, -2024, 10_000] {
        let date = chrono::NaiveDate::from_ymd_opt(year, 1, 1).unwrap();
        assert!(starting(date.into()).is_err() && Date::try_from(date).is_err(), "{year}");
    }
    let last = chrono::DateTime::<chrono::Utc>::MAX_UTC.with_timezone(&chrono::FixedOffset::east_opt(3600).unwrap());
    assert!(Instant::try_from(last).is_err());
    let odd_leap = chrono::Timelike::with_nanosecond(&chrono::NaiveTime::MIN, 1_500_000_000).unwrap();
    assert!(Time::try_from(odd_leap).is_err());
}

#[test]
fn decimals_keep_their_digits_or_fail() {
    let convert = |text: &str| rust_decimal::Decimal::try_from(r4::Decimal::from(text).parsed().unwrap());
    let (largest, smallest) = ("79228162514264337593543950335", "0.0000000000000000000000000001");
    for (text, back) in [("1.50", "1.50"), ("-1.5e3", "-1500"), ("1E-28", smallest), (largest, largest), ("0", "0")] {
        assert_eq!(r4::Decimal::from(convert(text).unwrap()), back);
    }
    for text in ["79228162514264337593543950336", "1e-29", "1e29", "1e99999999999", &"1".repeat(50)] {
        assert!(convert(text).is_err(), "{text}");
    }
}
