//! `time`

use time::{Date, OffsetDateTime, Time, UtcOffset};

use super::calendar::{Clock, Day, Stamp, from_fhir, into_fhir};
use crate::value::{Moment, TimeOfDay};

into_fhir! {
    <> Date => Date by day;
    <> Date => DateTime by day;
    <> Time => Time by clock;
    <> OffsetDateTime => DateTime by stamp;
    <> OffsetDateTime => Instant by stamp;
}

from_fhir! {
    Moment => Date, by Day::of, date;
    TimeOfDay => Time, by Clock::of, time;
    Moment => OffsetDateTime, by Stamp::of, with_offset;
}

fn day(date: Date) -> Day {
    Day { year: date.year(), month: date.month().into(), day: date.day() }
}

fn clock(time: Time) -> Clock {
    Clock { hour: time.hour(), minute: time.minute(), second: time.second(), nanosecond: time.nanosecond() }
}

fn stamp(moment: OffsetDateTime) -> Stamp {
    Stamp { day: day(moment.date()), clock: clock(moment.time()), offset_seconds: moment.offset().whole_seconds() }
}

fn date(Day { year, month, day }: Day) -> Option<Date> {
    Date::from_calendar_date(year, month.try_into().ok()?, day).ok()
}

fn time(Clock { hour, minute, second, nanosecond }: Clock) -> Option<Time> {
    Time::from_hms_nano(hour, minute, second, nanosecond).ok()
}

fn with_offset(stamp: Stamp) -> Option<OffsetDateTime> {
    let offset = UtcOffset::from_whole_seconds(stamp.offset_seconds).ok()?;
    Some(date(stamp.day)?.with_time(time(stamp.clock)?).assume_offset(offset))
}
