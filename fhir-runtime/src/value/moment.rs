//! A date or a moment of any precision, taken apart.

use std::cmp::Ordering;
use std::fmt;
use std::ops::RangeInclusive;

use compact_str::format_compact;
use fhir_rules::Form;
use fhir_rules::lexical::{Kind, Release, days_in_month};

use super::time_of_day::Reading;
use super::{Date, TimeOfDay};

/// A `date`, `dateTime` or `instant`, as `parsed()` gives it. Its parts are as written, in the value's own zone.
///
/// It compares as in FHIRPath, with other moments and with literals. Zones are taken into account. Where one value
/// lies within the other, as `2024-05` does in `2024`, the order is open: `partial_cmp` gives `None`, and `<`, `==`
/// and `>` are all false. Against a time, a date counts as UTC. To compare calendar days, use
/// [`truncate_to_day`](Self::truncate_to_day) first.
///
/// ```
/// use fhir_profiles::prelude::*;
///
/// let seen = date_time!("2024-05-31T23:30:00-05:00").parsed();
/// assert!(seen > date_time!("2024-06-01T02:00:00Z"));
/// assert_eq!(seen.partial_cmp(&date!("2024")), None);
/// assert_eq!(seen.truncate_to_year(), date!("2024"));
/// assert_eq!(date!("1980-06").parsed().age_on(seen), Some(43));
/// ```
#[derive(Clone, Copy)]
pub struct Moment(Reading);

/// The finest part that a [`Moment`] gives. A finer one is greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Precision {
    /// `2024`
    Year,
    /// `2024-05`
    Month,
    /// `2024-05-31`
    Day,
    /// `2024-05-31T10:00:00Z`. As in FHIRPath, a fraction is a part of the second.
    Second,
}

/// A day of the calendar.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct Day {
    year: u16,
    month: u8,
    day: u8,
}

impl Day {
    /// `None` if `later` is earlier.
    fn years_until(self, later: Self) -> Option<u32> {
        let is_before_birthday = Self { year: self.year, ..later } < self;
        u32::from(later.year).checked_sub(u32::from(self.year) + u32::from(is_before_birthday))
    }
}

impl Moment {
    pub(crate) fn read(text: &str, kind: Kind) -> Option<Self> {
        let is_valid = kind.accepts(text) || kind.accepts_in(Release::R5, text);
        Reading::of(text, Form::DateTime).filter(|_| is_valid).map(Self)
    }

    fn field(self, index: usize) -> Option<u8> {
        self.0.temporal.fields().get(index).map(|field| *field as u8)
    }

    /// From 1 to 9999.
    pub fn year(self) -> u16 {
        self.0.temporal.fields()[0]
    }

    /// From 1 to 12, if it is given.
    pub fn month(self) -> Option<u8> {
        self.field(1)
    }

    /// From 1 to 31, if it is given.
    pub fn day(self) -> Option<u8> {
        self.field(2)
    }

    /// The time on the clocks of its zone, if it is given.
    pub fn time(self) -> Option<TimeOfDay> {
        Some(TimeOfDay(Reading { temporal: self.0.temporal.time()?, ..self.0 }))
    }

    /// How far its time is ahead of UTC. `None` without a time: the zone that R5 allows on a date is not read.
    pub fn offset_minutes(self) -> Option<i16> {
        self.0.temporal.zone()
    }

    /// The finest part that is given.
    pub fn precision(self) -> Precision {
        match self.0.temporal.fields().len() {
            1 => Precision::Year,
            2 => Precision::Month,
            3 => Precision::Day,
            _ => Precision::Second,
        }
    }

    /// Its year alone, which the setters of a `date` and of a `dateTime` take.
    pub fn truncate_to_year(self) -> Date {
        Date(format_compact!("{:04}", self.year()))
    }

    /// Its year and month. A value that has no month stays a year.
    pub fn truncate_to_month(self) -> Date {
        extended(self.truncate_to_year(), self.month())
    }

    /// Its date as written, without time and zone. A year or a month stays as it is.
    pub fn truncate_to_day(self) -> Date {
        extended(self.truncate_to_month(), self.day())
    }

    /// The age in whole years, on `date`, of someone who was born at this moment.
    ///
    /// `None` if a partial date leaves it open, or if `date` may be before the birth. Calendar days count as they are
    /// written, without times and zones. A birthday on 29 February falls on 1 March in other years.
    pub fn age_on(self, date: impl Into<Self>) -> Option<u32> {
        let date = date.into();
        let least = self.last_day().years_until(date.first_day());
        least.filter(|_| least == self.first_day().years_until(date.last_day()))
    }

    /// The least and the greatest age that partial dates allow: `43..=44` for a birth in `1980`, on `2024-05-31`.
    ///
    /// `None` if `date` is surely before the birth. If it only may be, the range starts at 0.
    pub fn age_range_on(self, date: impl Into<Self>) -> Option<RangeInclusive<u32>> {
        let date = date.into();
        let greatest = self.first_day().years_until(date.last_day())?;
        Some(self.last_day().years_until(date.first_day()).unwrap_or(0)..=greatest)
    }

    fn first_day(self) -> Day {
        Day { year: self.year(), month: self.month().unwrap_or(1), day: self.day().unwrap_or(1) }
    }

    fn last_day(self) -> Day {
        let (year, month) = (self.year(), self.month().unwrap_or(12));
        Day { year, month, day: self.day().unwrap_or(days_in_month(year.into(), month.into()) as u8) }
    }
}

fn extended(date: Date, part: Option<u8>) -> Date {
    match part {
        Some(part) => Date(format_compact!("{date}-{part:02}")),
        None => date,
    }
}

impl PartialEq for Moment {
    fn eq(&self, other: &Self) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

impl PartialOrd for Moment {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        self.0.compare(&other.0)
    }
}

/// In FHIR's spelling, to the nanosecond at most, and with `Z` for UTC.
impl fmt::Display for Moment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0.temporal.to_string())
    }
}

impl fmt::Debug for Moment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
