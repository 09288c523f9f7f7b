//! Functions from one value to at most one value: strings, mathematics and conversions.

use std::borrow::Cow;
use std::ops::RangeInclusive;

use super::decimal::Rounding;
use super::interval::{self, Counting};
use super::temporal::{DAY, HOUR, MINUTE, MONTH, SECOND, YEAR};
use super::{Atom, Decimal, Form, Quantity, Temporal, calendar_unit, check_text_length, encoding};
use crate::fhirpath::node::{Fault, Outcome};
use crate::regex::Pattern;

type Answer<'a> = Outcome<Option<Atom<'a>>>;
type Body = for<'a> fn(&Atom<'a>, &[Atom<'a>]) -> Answer<'a>;

#[derive(Clone, Debug)]
pub struct AtomFunction {
    pub arity: RangeInclusive<usize>,
    /// Whether a FHIR primitive of any type is read as the text that it was written with.
    pub reads_text: bool,
    pub is_prefix_test: bool,
    /// Gets at least the required arguments.
    pub body: Body,
}

pub fn atom_function(name: &str) -> Option<AtomFunction> {
    let text =
        |arity, body: Body| Some(AtomFunction { arity, reads_text: true, is_prefix_test: name == "startsWith", body });
    let value = |arity, body: Body| Some(AtomFunction { arity, reads_text: false, is_prefix_test: false, body });
    match name {
        "startsWith" => text(1..=1, |x, args| boolean(x.text()?.starts_with(args[0].text()?))),
        "endsWith" => text(1..=1, |x, args| boolean(x.text()?.ends_with(args[0].text()?))),
        "contains" => text(1..=1, |x, args| boolean(x.text()?.contains(args[0].text()?))),
        "indexOf" => text(1..=1, |x, args| position(x.text()?, x.text()?.find(args[0].text()?))),
        "lastIndexOf" => text(1..=1, |x, args| position(x.text()?, x.text()?.rfind(args[0].text()?))),
        "length" => text(0..=0, |x, _| position(x.text()?, Some(x.text()?.len()))),
        "substring" => text(1..=2, substring),
        "trim" => text(0..=0, |x, _| slice(x, |text| Some(text.trim()))),
        "upper" => text(0..=0, |x, _| Ok(Some(x.text()?.to_uppercase().into()))),
        "lower" => text(0..=0, |x, _| Ok(Some(x.text()?.to_lowercase().into()))),
        "replace" => text(2..=2, |x, args| replace(x.text()?, args[0].text()?, args[1].text()?)),
        "encode" => text(1..=1, |x, args| Ok(Some(encoding::encode(x.text()?, args[0].text()?)?.into()))),
        "decode" => text(1..=1, |x, args| Ok(encoding::decode(x.text()?, args[0].text()?)?.map(Atom::from))),
        "escape" => text(1..=1, |x, args| Ok(Some(encoding::escape_for(x.text()?, args[0].text()?)?.into()))),
        "unescape" => text(1..=1, |x, args| Ok(encoding::unescape_for(x.text()?, args[0].text()?)?.map(Atom::from))),
        "htmlChecks" => text(0..=0, |x, _| boolean(crate::markup::xhtml::check_narrative(x.text()?).is_ok())),
        "toString" => text(0..=0, |x, _| Ok(Some(if x.text().is_ok() { x.clone() } else { x.to_string().into() }))),

        "toBoolean" => value(0..=0, |x, _| Ok(to_boolean(x).map(Atom::Boolean))),
        "toInteger" => value(0..=0, |x, _| Ok(to_long(x).filter(|&n| i32::try_from(n).is_ok()).map(Atom::Integer))),
        "toLong" => value(0..=0, |x, _| Ok(to_long(x).map(Atom::Integer))),
        "toDecimal" => value(0..=0, |x, _| Ok(to_decimal(x).map(Atom::Decimal))),
        "toDate" => value(0..=0, |x, _| to_temporal(x, Form::Date)),
        "toDateTime" => value(0..=0, |x, _| to_temporal(x, Form::DateTime)),
        "toTime" => value(0..=0, |x, _| to_temporal(x, Form::Time)),
        "toQuantity" => value(0..=1, |x, args| {
            let Some(unit) = args.first().map(Atom::text).transpose()? else {
                return Ok(to_quantity(x).map(Atom::Quantity));
            };
            Ok(to_quantity(x).and_then(|from| from.value_in(unit)).map(|to| Atom::Quantity(Quantity::new(to, unit))))
        }),

        "abs" => value(0..=0, |x, _| x.map_number(|number| Some(number.abs()))),
        "ceiling" => value(0..=0, |x, _| whole(x, Rounding::Ceiling)),
        "floor" => value(0..=0, |x, _| whole(x, Rounding::Floor)),
        "truncate" => value(0..=0, |x, _| whole(x, Rounding::TowardZero)),
        "round" => value(0..=1, |x, args| {
            let places = u8::try_from(optional_integer(args)?.unwrap_or(0)).ok();
            let round = |number: Decimal| number.rescaled(places?.into(), Rounding::Nearest);
            if let Atom::Quantity(_) = x { x.map_number(round) } else { Ok(round(x.number()?).map(Atom::Decimal)) }
        }),
        "exp" => value(0..=0, |x, _| real(x.number()?.to_f64().exp())),
        "ln" => value(0..=0, |x, _| real(x.number()?.to_f64().ln())),
        "log" => value(1..=1, |x, args| real(x.number()?.to_f64().log(args[0].number()?.to_f64()))),
        "sqrt" => value(0..=0, |x, _| real(x.number()?.to_f64().sqrt())),
        "power" => value(1..=1, |x, args| match args[0].integer().map(u32::try_from) {
            Ok(Ok(exponent)) => x.number().and_then(|_| x.map_number(|base| base.power(exponent))),
            _ => real(x.number()?.to_f64().powf(args[0].number()?.to_f64())),
        }),

        "lowBoundary" => value(0..=1, |x, args| boundary(x, false, optional_integer(args)?)),
        "highBoundary" => value(0..=1, |x, args| boundary(x, true, optional_integer(args)?)),
        "precision" => value(0..=0, |x, _| match x {
            Atom::Temporal(value) => Ok(Some(Atom::Integer(value.precision()))),
            _ => Ok(Some(Atom::Integer(x.number()?.scale().max(0).into()))),
        }),
        "comparable" => value(1..=1, |x, args| {
            boolean(matches!((x, &args[0]), (Atom::Quantity(a), Atom::Quantity(b)) if a.compare(b).is_some()))
        }),

        "yearOf" => value(0..=0, |x, _| part(x, |value| value.field(YEAR).map(Atom::Integer))),
        "monthOf" => value(0..=0, |x, _| part(x, |value| value.field(MONTH).map(Atom::Integer))),
        "dayOf" => value(0..=0, |x, _| part(x, |value| value.field(DAY).map(Atom::Integer))),
        "hourOf" => value(0..=0, |x, _| part(x, |value| value.field(HOUR).map(Atom::Integer))),
        "minuteOf" => value(0..=0, |x, _| part(x, |value| value.field(MINUTE).map(Atom::Integer))),
        "secondOf" => value(0..=0, |x, _| part(x, |value| value.field(SECOND).map(Atom::Integer))),
        "millisecondOf" => value(0..=0, |x, _| part(x, |value| value.millisecond().map(Atom::Integer))),
        "timezoneOffsetOf" => value(0..=0, |x, _| part(x, hours_ahead)),
        "dateOf" => value(0..=0, |x, _| part(x, |value| value.converted(Form::Date).map(Atom::Temporal))),
        "timeOf" => value(0..=0, |x, _| {
            part(x, |value| value.time().filter(|_| value.form == Form::DateTime).map(Atom::Temporal))
        }),
        "duration" => value(2..=2, |x, args| between(x, args, Counting::WholePeriods)),
        "difference" => value(2..=2, |x, args| between(x, args, Counting::Boundaries)),
        _ => None,
    }
}

impl Atom<'_> {
    /// Changes the number in an integer, a decimal or a quantity.
    pub fn map_number(&self, change: impl Fn(Decimal) -> Option<Decimal>) -> Answer<'static> {
        Ok(match self {
            Atom::Integer(value) => change((*value).into()).and_then(Decimal::to_i64).map(Atom::Integer),
            Atom::Quantity(old) => change(old.value).map(|value| Atom::Quantity(old.with_value(value))),
            _ => change(self.number()?).map(Atom::Decimal),
        })
    }
}

fn boolean(value: bool) -> Answer<'static> {
    Ok(Some(Atom::Boolean(value)))
}

fn real(value: f64) -> Answer<'static> {
    Ok(Decimal::from_f64(value).map(Atom::Decimal))
}

fn whole(atom: &Atom, rounding: Rounding) -> Answer<'static> {
    match atom {
        Atom::Quantity(_) => atom.map_number(|number| number.rescaled(0, rounding)),
        _ => Ok(atom.number()?.rescaled(0, rounding).and_then(Decimal::to_i64).map(Atom::Integer)),
    }
}

/// A part of a date or time. Any other value has none.
fn part(atom: &Atom, take: fn(Temporal) -> Option<Atom<'static>>) -> Answer<'static> {
    Ok(if let Atom::Temporal(value) = atom { take(*value) } else { None })
}

fn hours_ahead(value: Temporal) -> Option<Atom<'static>> {
    Decimal::new(i128::from(value.zone()?) * 10, 1)?.over(60.into()).map(Atom::Decimal)
}

fn between(from: &Atom, arguments: &[Atom], counting: Counting) -> Answer<'static> {
    Ok(interval::between(from, &arguments[0], arguments[1].text()?, counting)?.map(Atom::Integer))
}

fn optional_integer(arguments: &[Atom]) -> Outcome<Option<i64>> {
    arguments.first().map(Atom::integer).transpose()
}

fn boundary(atom: &Atom, high: bool, precision: Option<i64>) -> Answer<'static> {
    match atom {
        Atom::Temporal(value) => Ok(value.boundary(high, precision).map(Atom::Temporal)),
        Atom::Integer(_) => boundary(&Atom::Decimal(atom.number()?), high, precision),
        _ => atom.map_number(|number| number.boundary(high, precision)),
    }
}

/// Turns an offset in bytes into one in characters.
fn position(text: &str, offset: Option<usize>) -> Answer<'static> {
    Ok(Some(Atom::Integer(offset.map_or(-1, |offset| text[..offset].chars().count() as i64))))
}

/// A part of a string, borrowed if the string is.
fn slice<'a>(atom: &Atom<'a>, part: impl Fn(&str) -> Option<&str>) -> Answer<'a> {
    Ok(match atom {
        Atom::Text(Cow::Borrowed(text)) => part(text).map(Atom::from),
        _ => part(atom.text()?).map(|part| part.to_owned().into()),
    })
}

fn substring<'a>(atom: &Atom<'a>, arguments: &[Atom<'a>]) -> Answer<'a> {
    let (start, length) = (arguments[0].integer()?, optional_integer(&arguments[1..])?);
    let offset = |text: &str, characters: i64| Some(text.char_indices().nth(characters.try_into().ok()?)?.0);
    slice(atom, |text| {
        let rest = &text[offset(text, start)?..];
        Some(&rest[..length.and_then(|length| offset(rest, length.max(0))).unwrap_or(rest.len())])
    })
}

fn replace(text: &str, pattern: &str, replacement: &str) -> Answer<'static> {
    check_text_length(text.matches(pattern).count().saturating_mul(replacement.len()).saturating_add(text.len()))?;
    Ok(Some(text.replace(pattern, replacement).into()))
}

pub fn replace_matches(text: &str, pattern: &Pattern, substitution: &str) -> Outcome<String> {
    let mut replaced = String::new();
    let mut add = |piece: &str| {
        replaced.push_str(piece);
        check_text_length(replaced.len()).is_ok()
    };
    pattern.replace(text, substitution, &mut add).ok_or(Fault::Undecided)?;
    check_text_length(replaced.len()).map(|()| replaced)
}

fn to_boolean(atom: &Atom) -> Option<bool> {
    match atom {
        Atom::Boolean(value) => Some(*value),
        Atom::Text(text) => match text.to_ascii_lowercase().as_str() {
            "true" | "t" | "yes" | "y" | "1" | "1.0" => Some(true),
            "false" | "f" | "no" | "n" | "0" | "0.0" => Some(false),
            _ => None,
        },
        _ => [false, true].into_iter().find(|&value| atom.equals(&Atom::Integer(value.into())) == Some(true)),
    }
}

fn to_long(atom: &Atom) -> Option<i64> {
    match atom {
        Atom::Boolean(value) => Some((*value).into()),
        Atom::Text(text) => text.parse().ok(),
        _ => atom.integer().ok(),
    }
}

fn to_decimal(atom: &Atom) -> Option<Decimal> {
    match atom {
        Atom::Boolean(value) => Decimal::new(i128::from(*value) * 10, 1),
        Atom::Text(text) if !text.contains(['e', 'E']) => Decimal::parse(text),
        _ => atom.number().ok(),
    }
}

fn to_temporal(atom: &Atom, form: Form) -> Answer<'static> {
    let value = match atom {
        Atom::Temporal(value) => Some(*value),
        Atom::Text(text) => Temporal::parse(text, if form == Form::Date { Form::DateTime } else { form }),
        _ => None,
    };
    Ok(value.and_then(|value| value.converted(form)).map(Atom::Temporal))
}

fn to_quantity(atom: &Atom) -> Option<Box<Quantity>> {
    match atom {
        Atom::Quantity(quantity) => Some(quantity.clone()),
        Atom::Text(text) => {
            let unit = text.trim_start_matches(|c| matches!(c, '0'..='9' | '+' | '-' | '.'));
            let value = Decimal::parse(&text[..text.len() - unit.len()])?;
            let unit = match unit.trim_start() {
                "" => "1",
                word if calendar_unit(word).is_some() => word,
                quoted => quoted.strip_prefix('\'')?.strip_suffix('\'')?,
            };
            Some(Quantity::new(value, unit))
        }
        _ => Some(Quantity::new(to_decimal(atom)?, "1")),
    }
}
