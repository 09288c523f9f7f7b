//! Quantities in calendar units and in the common units of UCUM.

use std::cmp::Ordering;
use std::fmt;

use super::Decimal;

#[derive(Clone, Debug)]
pub struct Quantity {
    pub value: Decimal,
    pub unit: String,
}

/// Units that nothing defines. Calendar months are one, since they have no length in seconds.
const BASES: [&str; 10] = ["m", "g", "s", "K", "mol", "eq", "U", "[iU]", "m[Hg]", "month"];
/// The first so many are dimensions of their own in UCUM too. It defines most of the others by those.
const TRUE_BASES: usize = 4;
/// Each scale of temperature with what is added to a value, and the factor that then gives ninths of a kelvin.
const TEMPERATURES: [(&str, &str, i64); 3] = [("K", "0", 9), ("Cel", "273.15", 9), ("[degF]", "459.67", 5)];
const METRIC: [&str; 9] = ["L", "l", "Hz", "N", "Pa", "J", "W", "bar", "cal"];
#[rustfmt::skip]
const PREFIXES: [(&str, i32); 13] = [
    ("T", 12), ("G", 9), ("M", 6), ("k", 3), ("h", 2), ("da", 1),
    ("d", -1), ("c", -2), ("m", -3), ("u", -6), ("n", -9), ("p", -12), ("f", -15),
];
#[rustfmt::skip]
const DEFINITIONS: &[(&str, &str, &str)] = &[
    ("%", "0.01", "1"), ("10*", "10", "1"), ("10^", "10", "1"), ("[ppm]", "1e-6", "1"), ("[IU]", "1", "[iU]"),
    ("min", "60", "s"), ("h", "60", "min"), ("d", "24", "h"), ("wk", "7", "d"), ("a", "365.25", "d"),
    ("mo", "30.4375", "d"), ("year", "12", "month"),
    ("L", "1", "dm3"), ("l", "1", "dm3"), ("Hz", "1", "/s"), ("N", "1", "kg.m/s2"), ("Pa", "1", "N/m2"),
    ("J", "1", "N.m"), ("W", "1", "J/s"), ("bar", "1e5", "Pa"), ("cal", "4.184", "J"),
    ("[in_i]", "2.54", "cm"), ("[ft_i]", "12", "[in_i]"), ("[yd_i]", "3", "[ft_i]"), ("[mi_i]", "5280", "[ft_i]"),
    ("[lb_av]", "453.59237", "g"), ("[oz_av]", "0.0625", "[lb_av]"), ("[gr]", "64.79891", "mg"),
];

/// The unit that a calendar keyword, singular or plural, stands for.
pub fn calendar_unit(word: &str) -> Option<&'static str> {
    Some(match word.strip_suffix('s').unwrap_or(word) {
        "year" => "year",
        "month" => "month",
        "week" => "wk",
        "day" => "d",
        "hour" => "h",
        "minute" => "min",
        "second" => "s",
        "millisecond" => "ms",
        _ => return None,
    })
}

/// Whether two units of UCUM are known to measure different things, so that neither converts into the other.
pub fn measure_different_things(first: &str, second: &str) -> bool {
    let dimensions = |unit: &str| {
        let is_temperature = TEMPERATURES.iter().any(|(scale, ..)| *scale == unit);
        let all = Unit::parse(if is_temperature { "K" } else { unit })?.dimensions;
        all[TRUE_BASES..].iter().all(|exponent| *exponent == 0).then_some(all)
    };
    dimensions(first).zip(dimensions(second)).is_some_and(|(first, second)| first != second)
}

/// A unit as a fraction of a product of base units.
#[derive(Clone, Copy)]
struct Unit {
    numerator: Decimal,
    denominator: Decimal,
    dimensions: [i8; BASES.len()],
}

impl Unit {
    fn number(numerator: Decimal) -> Unit {
        Unit { numerator, denominator: Decimal::ONE, dimensions: [0; BASES.len()] }
    }

    fn parse(text: &str) -> Option<Unit> {
        let mut unit = Unit::number(Decimal::ONE);
        let (mut sign, mut group_signs) = (1, Vec::new());
        let mut rest = calendar_unit(text).unwrap_or(text);
        while let Some(first) = rest.bytes().next() {
            let group_sign = group_signs.last().copied().unwrap_or(1);
            let mut length = 1;
            match first {
                b'.' => sign = group_sign,
                b'/' => sign = -group_sign,
                b'(' => group_signs.push(sign),
                b')' => _ = group_signs.pop()?,
                b'{' => length = rest.find('}')? + 1,
                _ => {
                    length = rest.find(['.', '/', '(', ')', '{']).unwrap_or(rest.len());
                    let term = &rest[..length];
                    let symbol = term.trim_end_matches(|c: char| c.is_ascii_digit() || c == '-' || c == '+');
                    unit = match term.split_at(symbol.len()) {
                        ("", number) => {
                            unit.times(Unit::number(i64::from(number.parse::<u32>().ok()?).into()), sign)?
                        }
                        (_, "") => unit.times(Unit::symbol(symbol)?, sign)?,
                        (_, exponent) => {
                            unit.times(Unit::symbol(symbol)?, sign.checked_mul(exponent.parse().ok()?)?)?
                        }
                    };
                }
            }
            rest = &rest[length..];
        }
        Some(unit)
    }

    fn symbol(symbol: &str) -> Option<Unit> {
        if let Some(base) = BASES.iter().position(|base| *base == symbol) {
            let mut unit = Unit::number(Decimal::ONE);
            unit.dimensions[base] = 1;
            return Some(unit);
        }
        if let Some((_, factor, definition)) = DEFINITIONS.iter().find(|(name, ..)| *name == symbol) {
            return Unit::number(Decimal::parse(factor)?).times(Unit::parse(definition)?, 1);
        }
        PREFIXES.iter().find_map(|(prefix, exponent)| {
            let stem = symbol.strip_prefix(prefix).filter(|stem| BASES.contains(stem) || METRIC.contains(stem))?;
            Unit::number(Decimal::new(1, -exponent)?).times(Unit::symbol(stem)?, 1)
        })
    }

    fn times(mut self, other: Unit, exponent: i8) -> Option<Unit> {
        let (above, below) =
            if exponent < 0 { (other.denominator, other.numerator) } else { (other.numerator, other.denominator) };
        self.numerator = self.numerator.times(above.power(exponent.unsigned_abs().into())?)?;
        self.denominator = self.denominator.times(below.power(exponent.unsigned_abs().into())?)?;
        for (dimension, added) in self.dimensions.iter_mut().zip(other.dimensions) {
            *dimension = dimension.checked_add(added.checked_mul(exponent)?)?;
        }
        Some(self)
    }
}

impl Quantity {
    pub fn new(value: Decimal, unit: &str) -> Box<Quantity> {
        Box::new(Quantity { value, unit: unit.to_owned() })
    }

    pub fn has_calendar_unit(&self) -> bool {
        calendar_unit(&self.unit).is_some()
    }

    pub fn has_known_unit(&self) -> bool {
        Unit::parse(&self.unit).is_some()
    }

    /// The value in `unit`, as a numerator and a denominator.
    fn fraction_in(&self, unit: &str) -> Option<(Decimal, Decimal)> {
        if self.unit == unit {
            return Some((self.value, Decimal::ONE));
        }
        let ratio = Unit::parse(&self.unit)?.times(Unit::parse(unit)?, -1)?;
        (ratio.dimensions == [0; BASES.len()]).then_some((self.value.times(ratio.numerator)?, ratio.denominator))
    }

    pub fn value_in(&self, unit: &str) -> Option<Decimal> {
        self.fraction_in(unit).and_then(|(numerator, denominator)| numerator.over(denominator))
    }

    /// A rough size in base units, which equal quantities share.
    pub fn magnitude(&self) -> f32 {
        let in_base_units = |unit: Unit| self.value.times(unit.numerator)?.over(unit.denominator);
        Unit::parse(&self.unit).and_then(in_base_units).unwrap_or(self.value).to_f64() as f32
    }

    pub fn compare(&self, other: &Quantity) -> Option<Ordering> {
        let (numerator, denominator) = self.fraction_in(&other.unit)?;
        Some(numerator.compare(other.value.times(denominator)?))
    }

    /// Compares temperatures, whose scales start at different points and so have no ratio.
    pub fn compare_as_temperature(&self, other: &Quantity) -> Option<Ordering> {
        let in_ninths = |quantity: &Quantity| {
            let (_, offset, factor) = TEMPERATURES.iter().find(|(scale, ..)| *scale == quantity.unit)?;
            quantity.value.plus(Decimal::parse(offset)?)?.times((*factor).into())
        };
        Some(in_ninths(self)?.compare(in_ninths(other)?))
    }

    /// Compares in the larger of the two units, which is the less precise.
    pub fn is_equivalent(&self, other: &Quantity) -> bool {
        let order = Quantity::new(Decimal::ONE, &self.unit).compare(&Quantity::new(Decimal::ONE, &other.unit));
        let (coarse, fine) = if order == Some(Ordering::Less) { (other, self) } else { (self, other) };
        fine.value_in(&coarse.unit).is_some_and(|value| value.is_equivalent(coarse.value))
    }

    /// The unit of a product (`operator` is `.`) or of a quotient (`/`).
    pub fn combined_unit(&self, operator: char, other: &Quantity) -> String {
        let [left, right] = [self, other].map(|quantity| calendar_unit(&quantity.unit).unwrap_or(&quantity.unit));
        match (left, operator, right) {
            (_, _, "1") => self.unit.clone(),
            ("1", '.', _) => other.unit.clone(),
            (_, '/', _) if left == right => "1".to_owned(),
            _ if right.contains(['.', '/']) => format!("{left}{operator}({right})"),
            _ => format!("{left}{operator}{right}"),
        }
    }
}

impl fmt::Display for Quantity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let quote = if self.has_calendar_unit() { "" } else { "'" };
        write!(f, "{} {quote}{}{quote}", self.value, self.unit)
    }
}
