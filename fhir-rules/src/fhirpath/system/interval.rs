//! `duration()` and `difference()`: the time between two dates or times.

use super::temporal::{DAY, HOUR, MINUTE, MONTH, SECOND, YEAR};
use super::{Atom, Form, Temporal};
use crate::fhirpath::node::{Fault, Outcome};

const MILLIS_PER_DAY: i64 = 86_400_000;

#[derive(Clone, Copy)]
pub enum Counting {
    /// The periods that have passed in full.
    WholePeriods,
    /// The starts of periods that were crossed.
    Boundaries,
}

enum Period {
    Months(i64),
    Millis(i64),
}

/// Empty if one of the two is less precise than `precision`.
pub fn between(from: &Atom, to: &Atom, precision: &str, counting: Counting) -> Outcome<Option<i64>> {
    let (from, to) = match (from, to) {
        (Atom::Temporal(from), Atom::Temporal(to)) if from.is_comparable(to) => (from, to),
        _ => return Err(Fault::Failed("two dates, or two times, are expected")),
    };
    let is_time = from.form == Form::Time;
    let (field, period) = match precision {
        "year" if !is_time => (YEAR, Period::Months(12)),
        "month" if !is_time => (MONTH, Period::Months(1)),
        "week" if !is_time => (DAY, Period::Millis(7 * MILLIS_PER_DAY)),
        "day" if !is_time => (DAY, Period::Millis(MILLIS_PER_DAY)),
        "hour" => (HOUR, Period::Millis(3_600_000)),
        "minute" => (MINUTE, Period::Millis(60_000)),
        "second" => (SECOND, Period::Millis(1000)),
        "millisecond" => (SECOND, Period::Millis(1)),
        _ => return Err(Fault::Failed("the precision is not a calendar unit of these values")),
    };
    let last = from.last().min(to.last());
    if last < field {
        return Ok(None);
    }
    let [from, to] = [from, to].map(|value| if value.last() > last { value.truncated(last) } else { *value });
    Ok(Some(match (period, counting) {
        (Period::Months(length), Counting::Boundaries) => months(&to) / length - months(&from) / length,
        (Period::Months(length), Counting::WholePeriods) => whole_months(&from, &to) / length,
        (Period::Millis(length), Counting::Boundaries) => {
            millis(&to, field).div_euclid(length) - millis(&from, field).div_euclid(length)
        }
        (Period::Millis(length), Counting::WholePeriods) => (millis(&to, field) - millis(&from, field)) / length,
    }))
}

fn months(value: &Temporal) -> i64 {
    value.field(YEAR).unwrap_or(1) * 12 + value.field(MONTH).unwrap_or(1) - 1
}

fn whole_months(from: &Temporal, to: &Temporal) -> i64 {
    let within_month = |value: &Temporal| ([DAY, HOUR, MINUTE, SECOND].map(|index| value.field(index)), value.nanos());
    match months(to) - months(from) {
        months @ 1.. if within_month(to) < within_month(from) => months - 1,
        months @ ..=-1 if within_month(to) > within_month(from) => months + 1,
        months => months,
    }
}

/// Counts from the Sunday before 0001-01-01, since weeks start on a Sunday. Zones matter from hours downwards.
fn millis(value: &Temporal, field: usize) -> i64 {
    let (seconds, nanos) = if field < HOUR { (value.local_seconds(), value.nanos()) } else { value.start() };
    seconds * 1000 + i64::from(nanos / 1_000_000) + MILLIS_PER_DAY
}
