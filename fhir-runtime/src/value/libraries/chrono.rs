//! `chrono`, which has leap seconds: it counts them as more than a billion nanoseconds of second 59.

use chrono::{DateTime, Datelike, FixedOffset, NaiveDate, NaiveTime, Offset, TimeZone, Timelike, Utc};

use super::calendar::{Clock, Day, Stamp, from_fhir, into_fhir};
use crate::value::{Moment, TimeOfDay};

const BILLION: u32 = 1_000_000_000;

into_fhir! {
    <> NaiveDate => Date by day;
    <> NaiveDate => DateTime by day;
    <> NaiveTime => Time by clock;
    <Zone: TimeZone> DateTime<Zone> => DateTime by stamp;
    <Zone: TimeZone> DateTime<Zone> => Instant by stamp;
}

from_fhir! {
    Moment => NaiveDate, by Day::of, date;
    TimeOfDay => NaiveTime, by Clock::of, time;
    Moment => DateTime<FixedOffset>, by Stamp::of, with_offset;
    Moment => DateTime<Utc>, by Stamp::of, in_utc;
}

fn day(date: impl Datelike) -> Day {
    Day { year: date.year(), month: date.month() as u8, day: date.day() as u8 }
}

fn clock(time: impl Timelike) -> Clock {
    let second = match (time.second(), time.nanosecond()) {
        (second, ..BILLION) => second as u8,
        (59, _) => 60,
        // A leap second in the middle of a minute must not pass for an ordinary one.
        _ => 99,
    };
    Clock { hour: time.hour() as u8, minute: time.minute() as u8, second, nanosecond: time.nanosecond() % BILLION }
}

fn stamp<Zone: TimeZone>(moment: DateTime<Zone>) -> Stamp {
    Stamp { offset_seconds: moment.offset().fix().local_minus_utc(), day: day(moment.clone()), clock: clock(moment) }
}

fn date(Day { year, month, day }: Day) -> Option<NaiveDate> {
    NaiveDate::from_ymd_opt(year, month.into(), day.into())
}

fn time(Clock { hour, minute, second, nanosecond }: Clock) -> Option<NaiveTime> {
    let nanosecond = if second == 60 { nanosecond + BILLION } else { nanosecond };
    NaiveTime::from_hms_nano_opt(hour.into(), minute.into(), second.min(59).into(), nanosecond)
}

fn with_offset(stamp: Stamp) -> Option<DateTime<FixedOffset>> {
    let local = date(stamp.day)?.and_time(time(stamp.clock)?);
    FixedOffset::east_opt(stamp.offset_seconds)?.from_local_datetime(&local).single()
}

fn in_utc(stamp: Stamp) -> Option<DateTime<Utc>> {
    with_offset(stamp).map(|moment| moment.with_timezone(&Utc))
}
