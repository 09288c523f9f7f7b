//! Dates and times of any precision.

use std::cmp::Ordering;
use std::fmt;
use std::time::{SystemTime, UNIX_EPOCH};

use super::Decimal;
use crate::lexical::{Kind, Release, days_in_month};

/// Which of FHIRPath's three types a value has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// `Date`
    Date,
    /// `DateTime`
    DateTime,
    /// `Time`
    Time,
}

pub(super) const YEAR: usize = 0;
pub(super) const MONTH: usize = 1;
pub(super) const DAY: usize = 2;
pub(super) const HOUR: usize = 3;
pub(super) const MINUTE: usize = 4;
pub(super) const SECOND: usize = 5;
/// What comes before each field.
const SEPARATORS: [u8; 6] = *b" --T::";
const LOWEST: [u16; 6] = [1, 1, 1, 0, 0, 0];
const NANOS_PER_SECOND: i128 = 1_000_000_000;
const SECONDS_PER_DAY: i64 = 86_400;

/// A date, a time or both, to the nanosecond at most.
#[derive(Clone, Copy, Debug)]
pub struct Temporal {
    pub(crate) form: Form,
    /// Year to second. Fields that are not given hold their lowest value.
    fields: [u16; 6],
    /// The index of the last field that is given.
    last: u8,
    nanos: u32,
    fraction_digits: u8,
    /// Minutes ahead of UTC.
    zone: Option<i16>,
}

fn pair(bytes: &[u8], at: usize) -> Option<u16> {
    match *bytes.get(at..at + 2)? {
        [tens @ b'0'..=b'9', ones @ b'0'..=b'9'] => Some(((tens - b'0') * 10 + (ones - b'0')).into()),
        _ => None,
    }
}

/// Days from 0001-01-01 to the first of a month.
fn days_before(year: i64, month: u16) -> i64 {
    const BEFORE_MONTH: [i64; 13] = [0, 0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334];
    let leap_years = if month > 2 { year } else { year - 1 };
    (year - 1) * 365 + leap_years / 4 - leap_years / 100 + leap_years / 400 + BEFORE_MONTH[usize::from(month)]
}

/// The fields of a count of seconds since 0001-01-01.
fn fields_at(seconds: i64) -> Option<[u16; 6]> {
    let (days, time) = (seconds.div_euclid(SECONDS_PER_DAY), seconds.rem_euclid(SECONDS_PER_DAY));
    let year = (days / 366 + 1..=9999).take_while(|&year| days_before(year, 1) <= days).last()?;
    let month = (1..=12).rfind(|&month| days_before(year, month) <= days)?;
    let day = days - days_before(year, month) + 1;
    let fields = [year, month.into(), day, time / 3600, time / 60 % 60, time % 60];
    (year >= 1 && day <= 31).then(|| fields.map(|field| field as u16))
}

/// `None` on WebAssembly without a system, where `SystemTime::now` panics.
pub fn clock() -> Option<SystemTime> {
    (!cfg!(all(target_family = "wasm", target_os = "unknown"))).then(SystemTime::now)
}

/// The present as an `instant`. A clock outside the years 1970 to 9999 counts as the start of 1970.
pub fn utc_now() -> String {
    Temporal::at(SystemTime::now(), Form::DateTime)
        .map_or_else(|| "1970-01-01T00:00:00.000Z".into(), |now| now.to_string())
}

impl Temporal {
    fn lowest(form: Form) -> Temporal {
        Temporal { form, fields: LOWEST, last: 0, nanos: 0, fraction_digits: 0, zone: None }
    }

    /// The date, the time or both, in UTC.
    pub(crate) fn at(moment: SystemTime, form: Form) -> Option<Temporal> {
        let elapsed = moment.duration_since(UNIX_EPOCH).ok()?;
        let mut fields = fields_at(days_before(1970, 1) * SECONDS_PER_DAY + i64::try_from(elapsed.as_secs()).ok()?)?;
        let nanos = elapsed.subsec_millis() * 1_000_000;
        if form == Form::Time {
            fields[..HOUR].copy_from_slice(&LOWEST[..HOUR]);
        }
        let zone = (form == Form::DateTime).then_some(0);
        Temporal { form, fields, last: SECOND as u8, nanos, fraction_digits: 3, zone }.converted(form)
    }

    /// Reads the whole of `text`, in FHIR's or FHIRPath's spelling.
    pub fn parse(text: &str, form: Form) -> Option<Temporal> {
        let (value, length) = Temporal::parse_prefix(text, form)?;
        if length == text.len() {
            return Some(value);
        }
        // R5 lets a date have a zone, which FHIRPath has no place for. In `2024-05-06:00` it looks like a day.
        let date = text.strip_suffix('Z').or_else(|| text.get(..text.len().checked_sub("+00:00".len())?))?;
        let is_date_with_zone = form == Form::DateTime && Kind::DateTime.accepts_in(Release::R5, text);
        Temporal::parse_prefix(date, form).map(|(value, _)| value).filter(|_| is_date_with_zone)
    }

    /// Year, month, day, hour, minute and second, as far as they are given. A time's date is 0001-01-01.
    pub fn fields(&self) -> &[u16] {
        &self.fields[..=self.last()]
    }

    /// The fraction of the second.
    pub fn nanos(&self) -> u32 {
        self.nanos
    }

    /// One of [`fields`](Self::fields), if the value gives it.
    pub(super) fn field(&self, index: usize) -> Option<i64> {
        self.fields().get(index).filter(|_| self.form != Form::Time || index >= HOUR).map(|field| (*field).into())
    }

    pub(super) fn millisecond(&self) -> Option<i64> {
        (self.fraction_digits > 0).then_some((self.nanos / 1_000_000).into())
    }

    /// Minutes ahead of UTC.
    pub fn zone(&self) -> Option<i16> {
        self.zone
    }

    /// The time as it is written, without date and zone.
    pub fn time(mut self) -> Option<Temporal> {
        self.fields[..HOUR].copy_from_slice(&LOWEST[..HOUR]);
        (self.last() >= HOUR).then_some(Temporal { form: Form::Time, zone: None, ..self })
    }

    /// Reads as much of `text` as belongs to a value, and tells how much that is.
    pub(crate) fn parse_prefix(text: &str, form: Form) -> Option<(Temporal, usize)> {
        let bytes = text.as_bytes();
        let mut value = Temporal::lowest(form);
        let (mut last, first, mut at) = match form {
            Form::Time => (HOUR, pair(bytes, 0)?, 2),
            _ => (0, pair(bytes, 0)? * 100 + pair(bytes, 2)?, 4),
        };
        value.fields[last] = first;
        while last < if form == Form::Date { DAY } else { SECOND } && bytes.get(at) == Some(&SEPARATORS[last + 1]) {
            let Some(field) = pair(bytes, at + 1) else { break };
            (last, at) = (last + 1, at + 3);
            value.fields[last] = field;
        }
        if let (SECOND, [b'.', b'0'..=b'9', ..]) = (last, &bytes[at..]) {
            at += 1;
            while let Some(digit @ b'0'..=b'9') = bytes.get(at) {
                if value.fraction_digits < 9 {
                    value.fraction_digits += 1;
                    value.nanos += u32::from(digit - b'0') * 10u32.pow(9 - u32::from(value.fraction_digits));
                }
                at += 1;
            }
        }
        match (form, last >= HOUR, &bytes[at..]) {
            (Form::DateTime, false, [b'T', ..]) => at += 1,
            (Form::DateTime, true, [b'Z', ..]) => (value.zone, at) = (Some(0), at + 1),
            (Form::DateTime, true, [sign @ (b'+' | b'-'), _, _, b':', ..]) => {
                let (hours, minutes) = (pair(bytes, at + 1)?, pair(bytes, at + 4)?);
                let offset = (hours <= 14 && minutes < 60).then_some((hours * 60 + minutes) as i16)?;
                (value.zone, at) = (Some(if *sign == b'-' { -offset } else { offset }), at + 6);
            }
            _ => {}
        }
        value.last = last as u8;
        let in_range = matches!(value.fields, [1..=9999, 1..=12, 1..=31, 0..24, 0..60, 0..=60]);
        (in_range && value.fields[DAY] <= value.month_length()).then_some((value, at))
    }

    pub(super) fn last(&self) -> usize {
        self.last.into()
    }

    fn month_length(&self) -> u16 {
        days_in_month(self.fields[0].into(), self.fields[MONTH].into()) as u16
    }

    pub(super) fn local_seconds(&self) -> i64 {
        let [year, _, day, hour, minute, second] = self.fields.map(i64::from);
        (days_before(year, self.fields[MONTH]) + day - 1) * SECONDS_PER_DAY + hour * 3600 + minute * 60 + second
    }

    /// Where the value starts, in UTC if it has a zone. Equal values have the same start.
    pub(crate) fn start(&self) -> (i64, u32) {
        // A leap second belongs to its own minute, and comes before the next.
        let leap = u32::from(self.fields[SECOND] == 60);
        let seconds = self.local_seconds() - i64::from(self.zone.unwrap_or(0)) * 60;
        (seconds - i64::from(leap), self.nanos + leap * NANOS_PER_SECOND as u32)
    }

    /// How many seconds the value covers.
    fn span(&self) -> i64 {
        let year = i64::from(self.fields[0]);
        match self.last() {
            0 => (days_before(year + 1, 1) - days_before(year, 1)) * SECONDS_PER_DAY,
            MONTH => i64::from(self.month_length()) * SECONDS_PER_DAY,
            DAY => SECONDS_PER_DAY,
            HOUR => 3600,
            MINUTE => 60,
            _ => 1,
        }
    }

    pub(crate) fn is_comparable(&self, other: &Temporal) -> bool {
        (self.form == Form::Time) == (other.form == Form::Time)
    }

    /// `None` if the precisions, or a missing zone, leave the order open. Dates count as UTC, as in HL7's validator.
    pub fn compare(&self, other: &Temporal) -> Option<Ordering> {
        let (left, right) = (self.start(), other.start());
        let zone_is_missing = self.zone.is_some() != other.zone.is_some() && self.last().min(other.last()) >= HOUR;
        if self.last == other.last && !zone_is_missing {
            return Some(left.cmp(&right));
        }
        let margin = if zone_is_missing { 14 * 3600 } else { 0 };
        if left.0 + self.span() + margin <= right.0 {
            Some(Ordering::Less)
        } else {
            (right.0 + other.span() + margin <= left.0).then_some(Ordering::Greater)
        }
    }

    /// Orders two FHIR `dateTime` values without parsing them, if they have the same precision and zone.
    #[inline]
    pub(crate) fn compare_written(left: &str, right: &str) -> Option<Ordering> {
        let same_zone = match (left.as_bytes(), right.as_bytes()) {
            ([.., b'Z'], [.., b'Z']) => true,
            (left, right) => left.len() <= "2024-05-31".len() || left.last_chunk::<6>() == right.last_chunk(),
        };
        (left.len() == right.len() && same_zone).then(|| left.cmp(right))
    }

    pub(super) fn truncated(mut self, last: usize) -> Temporal {
        self.fields[last + 1..].copy_from_slice(&LOWEST[last + 1..]);
        Temporal { last: last as u8, nanos: 0, fraction_digits: 0, zone: self.zone.filter(|_| last >= HOUR), ..self }
    }

    pub(crate) fn converted(self, form: Form) -> Option<Temporal> {
        let value = if form == Form::Date { self.truncated(self.last().min(DAY)) } else { self };
        self.is_comparable(&Temporal::lowest(form)).then_some(Temporal { form, ..value })
    }

    pub(crate) fn plus_months(mut self, months: i64) -> Option<Temporal> {
        let months = if self.last == 0 { months / 12 * 12 } else { months };
        let total = months.checked_add(i64::from(self.fields[0]) * 12 + i64::from(self.fields[MONTH]) - 1)?;
        self.fields[0] = (1..=9999).contains(&(total / 12)).then_some((total / 12) as u16)?;
        self.fields[MONTH] = (total % 12 + 1) as u16;
        self.fields[DAY] = self.fields[DAY].min(self.month_length());
        Some(self)
    }

    /// What is finer than the value's precision is dropped, and a time wraps at midnight.
    pub(crate) fn plus_seconds(mut self, seconds: Decimal) -> Option<Temporal> {
        let whole = seconds.to_i64()?;
        let nanos = match self.last() {
            0 => return self.plus_months(whole / (365 * SECONDS_PER_DAY) * 12),
            MONTH => return self.plus_months(whole / (30 * SECONDS_PER_DAY)),
            SECOND if self.fraction_digits > 0 => {
                self.fraction_digits = self.fraction_digits.max(3);
                i128::from(seconds.times(1000.into())?.to_i64()?) * 1_000_000
            }
            _ => i128::from(whole / self.span() * self.span()) * NANOS_PER_SECOND,
        };
        let total = i128::from(self.local_seconds()) * NANOS_PER_SECOND + i128::from(self.nanos) + nanos;
        let seconds = i64::try_from(total.div_euclid(NANOS_PER_SECOND)).ok()?;
        self.fields = fields_at(if self.form == Form::Time { seconds.rem_euclid(SECONDS_PER_DAY) } else { seconds })?;
        self.nanos = total.rem_euclid(NANOS_PER_SECOND) as u32;
        Some(self)
    }

    fn absent_digits(&self) -> i64 {
        if self.form == Form::Time { 8 } else { 0 }
    }

    /// The number of digits that are given.
    pub(crate) fn precision(&self) -> i64 {
        4 + 2 * i64::from(self.last) + i64::from(self.fraction_digits) - self.absent_digits()
    }

    /// The earliest or latest moment that the value can mean, given to `precision` digits.
    pub fn boundary(mut self, high: bool, precision: Option<i64>) -> Option<Temporal> {
        if high {
            // FHIR has no time without minutes, so HL7's test suite reads a bare hour as its first minute.
            let given = if self.last() == HOUR { MINUTE } else { self.last() };
            for field in given + 1..=SECOND {
                self.fields[field] = [0, 12, self.month_length(), 23, 59, 59][field];
            }
            self.nanos += 10u32.pow(9 - u32::from(self.fraction_digits)) - 1;
        }
        if self.form == Form::DateTime {
            self.zone.get_or_insert(if high { -12 * 60 } else { 14 * 60 });
        }
        let finest = if self.form == Form::Date { 8 } else { 17 };
        match precision.map_or(finest, |digits| digits.saturating_add(self.absent_digits())) {
            digits if digits > finest || digits <= self.absent_digits() => None,
            17 => {
                let nanos = self.nanos / 1_000_000 * 1_000_000;
                Some(Temporal { last: SECOND as u8, nanos, fraction_digits: 3, ..self })
            }
            digits @ (4 | 6 | 8 | 10 | 12 | 14) => Some(self.truncated(digits as usize / 2 - 2)),
            _ => None,
        }
    }
}

impl fmt::Display for Temporal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (first, width) = if self.form == Form::Time { (HOUR, 2) } else { (0, 4) };
        write!(f, "{:0width$}", self.fields[first])?;
        for (separator, field) in SEPARATORS.iter().zip(self.fields).take(self.last() + 1).skip(first + 1) {
            write!(f, "{}{field:02}", char::from(*separator))?;
        }
        if self.fraction_digits > 0 {
            write!(f, ".{}", &format!("{:09}", self.nanos)[..self.fraction_digits.into()])?;
        }
        match self.zone {
            None => Ok(()),
            Some(0) => f.write_str("Z"),
            Some(zone) => {
                write!(f, "{}{:02}:{:02}", if zone < 0 { '-' } else { '+' }, zone.abs() / 60, zone.abs() % 60)
            }
        }
    }
}
