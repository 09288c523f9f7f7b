//! `jiff`

use std::borrow::Borrow;

use jiff::tz::{Offset, TimeZone};
use jiff::{Timestamp, Zoned, civil};

use super::calendar::{Clock, Day, Stamp, from_fhir, into_fhir};
use crate::value::{Moment, TimeOfDay};

into_fhir! {
    <> civil::Date => Date by day;
    <> civil::Date => DateTime by day;
    <> civil::Time => Time by clock;
    <> Timestamp => DateTime by in_utc;
    <> Timestamp => Instant by in_utc;
    <> Zoned => DateTime by stamp;
    <> Zoned => Instant by stamp;
    <> &Zoned => DateTime by stamp;
    <> &Zoned => Instant by stamp;
}

from_fhir! {
    Moment => civil::Date, by Day::of, date;
    TimeOfDay => civil::Time, by Clock::of, time;
    Moment => Timestamp, by Stamp::of, timestamp;
    Moment => Zoned, by Stamp::of, zoned;
}

fn day(date: civil::Date) -> Day {
    Day { year: date.year().into(), month: date.month() as u8, day: date.day() as u8 }
}

fn clock(time: civil::Time) -> Clock {
    let (hour, minute, second) = (time.hour() as u8, time.minute() as u8, time.second() as u8);
    Clock { hour, minute, second, nanosecond: time.subsec_nanosecond() as u32 }
}

fn stamp(zoned: impl Borrow<Zoned>) -> Stamp {
    let zoned = zoned.borrow();
    Stamp { day: day(zoned.date()), clock: clock(zoned.time()), offset_seconds: zoned.offset().seconds() }
}

fn in_utc(timestamp: Timestamp) -> Stamp {
    stamp(timestamp.to_zoned(TimeZone::UTC))
}

fn date(Day { year, month, day }: Day) -> Option<civil::Date> {
    civil::Date::new(year as i16, month as i8, day as i8).ok()
}

fn time(Clock { hour, minute, second, nanosecond }: Clock) -> Option<civil::Time> {
    civil::Time::new(hour as i8, minute as i8, second as i8, nanosecond as i32).ok()
}

fn zoned(stamp: Stamp) -> Option<Zoned> {
    let zone = TimeZone::fixed(Offset::from_seconds(stamp.offset_seconds).ok()?);
    date(stamp.day)?.to_datetime(time(stamp.clock)?).to_zoned(zone).ok()
}

fn timestamp(stamp: Stamp) -> Option<Timestamp> {
    zoned(stamp).map(|zoned| zoned.timestamp())
}
