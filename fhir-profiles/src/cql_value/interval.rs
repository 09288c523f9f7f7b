//! An interval as a `Period`, a `Range`, or the parts `low` and `high`.

use super::types::Type;
use super::{Cause, CqlValue};
use crate::OptionalValue;
use crate::r4::extension::Value;
use crate::r4::parameters::Parameter;
use crate::r4::{DateTime, Decimal, Period, Quantity, Range};

const BAD_BOUND: Cause = "a bound is not of the interval's type";

pub(super) fn write(name: &str, low: Option<&Value>, high: Option<&Value>) -> Result<Parameter, Cause> {
    match low.or(high).ok_or("an interval needs one bound at least")? {
        Value::Time(_) => {
            let part = |(name, bound): (&str, Option<&Value>)| match bound? {
                time @ Value::Time(_) => Some(Ok(Parameter::new(name, time.clone()))),
                _ => Some(Err(BAD_BOUND)),
            };
            let parts = [("low", low), ("high", high)].into_iter().filter_map(part);
            Ok(Parameter::of_parts(name, parts.collect::<Result<Vec<_>, _>>()?))
        }
        Value::Date(_) | Value::DateTime(_) => {
            let (start, end) = (low.map(as_moment).transpose()?, high.map(as_moment).transpose()?);
            Ok(Parameter::new(name, Period { start, end, ..Period::default() }))
        }
        _ => {
            let (low, high) = (low.map(as_amount).transpose()?, high.map(as_amount).transpose()?);
            let range = Range::builder().low(low).high(high).build().map_err(|_| "the bounds make no valid Range")?;
            Ok(Parameter::new(name, range))
        }
    }
}

fn as_moment(bound: &Value) -> Result<DateTime, Cause> {
    match bound {
        Value::DateTime(moment) => Ok(moment.clone()),
        Value::Date(date) => Ok(date.to_string().into()),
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
        // A later edition of the guide writes times as a Period on the first day that FHIR has.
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
