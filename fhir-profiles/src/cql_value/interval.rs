//! An interval as a `Period` or a `Range`.

use super::types::Type;
use super::{Cause, CqlValue};
use crate::OptionalValue;
use crate::r4::extension::Value;
use crate::r4::{DateTime, Decimal, Period, Quantity, Range};

/// The mapping puts a time on the first day that FHIR has.
const FIRST_DAY: &str = "0001-01-01T";
const BAD_BOUND: Cause = "a bound is not of the interval's type";

pub(super) fn write(low: Option<&Value>, high: Option<&Value>) -> Result<Value, Cause> {
    match low.or(high).ok_or("an interval needs one bound at least")? {
        Value::Date(_) | Value::DateTime(_) | Value::Time(_) => {
            let (start, end) = (low.map(as_moment).transpose()?, high.map(as_moment).transpose()?);
            Ok(Period { start, end, ..Period::default() }.into())
        }
        _ => {
            let (low, high) = (low.map(as_amount).transpose()?, high.map(as_amount).transpose()?);
            Range::builder().low(low).high(high).build().map(Value::from).map_err(|_| "the bounds make no valid Range")
        }
    }
}

fn as_moment(bound: &Value) -> Result<DateTime, Cause> {
    match bound {
        Value::DateTime(moment) => Ok(moment.clone()),
        Value::Date(date) => Ok(date.to_string().into()),
        // A dateTime with a time must have a zone.
        Value::Time(time) => Ok(format!("{FIRST_DAY}{time}Z").into()),
        _ => Err(BAD_BOUND),
    }
}

fn as_amount(bound: &Value) -> Result<Quantity, Cause> {
    let number = |value: Decimal| Quantity { value: Some(value), ..Quantity::default() };
    match bound {
        Value::Quantity(quantity) => Ok(Quantity::clone(quantity)),
        Value::Decimal(decimal) => Ok(number(decimal.clone())),
        Value::Integer(integer) => Ok(number(integer.to_string().into())),
        _ => Err("the mapping has no interval of this type"),
    }
}

/// `None` if the value is no interval of such points.
pub(super) fn read(value: &Value, point: &Type) -> Option<Result<CqlValue, Cause>> {
    let is_one_of = |names: [&str; 3]| names.iter().any(|name| point.is_system(name));
    let [low, high] = match value {
        Value::Period(period) if is_one_of(["Date", "DateTime", "Time"]) => {
            [&period.start, &period.end].map(|bound| bound.as_ref().map(|bound| from_moment(bound, point)))
        }
        Value::Range(range) if is_one_of(["Integer", "Decimal", "Quantity"]) => {
            [&range.low, &range.high].map(|bound| bound.as_ref().map(|bound| from_amount(bound, point)))
        }
        _ => return None,
    };
    Some(low.transpose().and_then(|low| Ok(CqlValue::Interval { low, high: high.transpose()? })))
}

fn from_moment(bound: &DateTime, point: &Type) -> Result<Value, Cause> {
    let text = bound.value().unwrap_or_default();
    if point.is_system("Date") {
        text.parse::<crate::value::Date>().map(Value::from).map_err(|_| BAD_BOUND)
    } else if point.is_system("Time") {
        let time = text.split(['T', 'Z', '+']).nth(1).and_then(|time| time.split('-').next());
        time.and_then(|time| time.parse::<crate::value::Time>().ok()).map(Value::from).ok_or(BAD_BOUND)
    } else {
        Ok(Value::DateTime(bound.clone()))
    }
}

fn from_amount(bound: &Quantity, point: &Type) -> Result<Value, Cause> {
    if point.is_system("Quantity") {
        Ok(bound.clone().into())
    } else if bound.code.value().is_some_and(|unit| unit != "1") {
        Err(BAD_BOUND)
    } else if point.is_system("Decimal") {
        bound.value.clone().map(Value::Decimal).ok_or(BAD_BOUND)
    } else {
        bound.value.value().and_then(|text| text.parse::<i32>().ok()).map(Value::from).ok_or(BAD_BOUND)
    }
}
