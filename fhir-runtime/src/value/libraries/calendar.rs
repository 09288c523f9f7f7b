//! What the conversions for the three libraries of dates and times have in common.

use std::fmt;

use super::refusal;
use crate::issue::Error;
use crate::value::{Moment, Precision, TimeOfDay};

/// A whole date. Like the two below, it displays as FHIR's text, which is invalid if FHIR cannot hold the value.
pub struct Day {
    pub year: i32,
    pub month: u8,
    pub day: u8,
}

pub struct Clock {
    pub hour: u8,
    pub minute: u8,
    pub second: u8,
    pub nanosecond: u32,
}

pub struct Stamp {
    pub day: Day,
    pub clock: Clock,
    pub offset_seconds: i32,
}

impl Day {
    pub fn of(moment: Moment) -> Result<Self, Error> {
        if moment.precision() > Precision::Day {
            return Err(refusal("expected a date without a time; `truncate_to_day` drops the time", moment));
        }
        Self::within(moment)
    }

    fn within(moment: Moment) -> Result<Self, Error> {
        let (month, day) = moment.month().zip(moment.day()).ok_or_else(|| refusal("the date has no day", moment))?;
        Ok(Self { year: moment.year().into(), month, day })
    }
}

impl Clock {
    pub fn of(time: TimeOfDay) -> Result<Self, Error> {
        if time.0.is_finer {
            return Err(refusal("the time is finer than a nanosecond", time));
        }
        Ok(Self { hour: time.hour(), minute: time.minute(), second: time.second(), nanosecond: time.nanosecond() })
    }
}

impl Stamp {
    pub fn of(moment: Moment) -> Result<Self, Error> {
        let (time, offset) =
            moment.time().zip(moment.offset_minutes()).ok_or_else(|| refusal("the date has no time", moment))?;
        Ok(Self { day: Day::within(moment)?, clock: Clock::of(time)?, offset_seconds: i32::from(offset) * 60 })
    }
}

impl fmt::Display for Day {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:04}-{:02}-{:02}", self.year, self.month, self.day)
    }
}

impl fmt::Display for Clock {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let fraction = format!(".{:09}", self.nanosecond);
        let fraction = fraction.trim_end_matches("000").trim_end_matches('.');
        write!(f, "{:02}:{:02}:{:02}{fraction}", self.hour, self.minute, self.second)
    }
}

impl fmt::Display for Stamp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}T{}", self.day, self.clock)?;
        let (sign, seconds) = (if self.offset_seconds < 0 { '-' } else { '+' }, self.offset_seconds.unsigned_abs());
        match (seconds / 3600, seconds / 60 % 60, seconds % 60) {
            (0, 0, 0) => f.write_str("Z"),
            (hours, minutes, 0) => write!(f, "{sign}{hours:02}:{minutes:02}"),
            (hours, minutes, seconds) => write!(f, "{sign}{hours:02}:{minutes:02}:{seconds:02}"),
        }
    }
}

/// Reads the text of a library's value.
pub fn checked<V: std::str::FromStr>(parts: impl fmt::Display) -> Result<V, Error> {
    let message = "FHIR holds the years 1 to 9999, offsets of whole minutes up to 14 hours, and seconds up to 60";
    parts.to_string().parse().map_err(|_| refusal(message, parts))
}

/// From a library's type into values of FHIR, and into their setters. `$parts` gives one of the structs above.
macro_rules! into_fhir {
    ($(<$($parameter:ident: $bound:path)?> $source:ty => $target:ident by $parts:expr;)*) => {$(
        impl<$($parameter: $bound)?> TryFrom<$source> for $crate::value::$target {
            type Error = $crate::issue::Error;

            fn try_from(value: $source) -> Result<Self, $crate::issue::Error> {
                super::calendar::checked($parts(value))
            }
        }

        /// A value that FHIR cannot hold, such as one of the year 0, is refused by `build()` and `validate()`.
        impl<X, $($parameter: $bound)?> From<$source> for $crate::value::primitive::Primitive<$crate::value::$target, X> {
            fn from(value: $source) -> Self {
                $parts(value).to_string().into()
            }
        }
    )*};
}

/// Into a library's type. `$parts` takes the value apart, and `$make` gives `None` if the library cannot hold it.
macro_rules! from_fhir {
    ($($source:ty => $target:ty, by $parts:expr, $make:expr;)*) => {$(
        impl TryFrom<$source> for $target {
            type Error = $crate::issue::Error;

            fn try_from(value: $source) -> Result<Self, $crate::issue::Error> {
                let message = concat!("`", stringify!($target), "` cannot hold it: a leap second, or out of its range");
                $make($parts(value)?).ok_or_else(|| super::refusal(message, value))
            }
        }
    )*};
}

pub(super) use {from_fhir, into_fhir};
