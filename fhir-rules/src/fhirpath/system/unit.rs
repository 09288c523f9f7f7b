//! What a unit measures, and its size in base units.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use super::Decimal;
use crate::systems::ucum::{self, Component, Definition};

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
    let dimensions = |code| {
        let unit = Unit::parse(code).filter(|unit| !unit.depends_on_substance && !unit.is_special)?;
        (!unit.dimensions.contains_key(CALENDAR_MONTH)).then_some(unit.dimensions)
    };
    dimensions(first).zip(dimensions(second)).is_some_and(|(first, second)| first != second)
}

/// Whether a unit as people write it and a code of UCUM measure the same thing, and are not the same unit.
///
/// Text for people often reads as an unrelated code, as `K/uL` does, so units of different things give false.
pub fn differ_in_size(written: &str, code: &str) -> bool {
    let written = match written {
        "mmHg" | "mm Hg" => "mm[Hg]",
        "lb" | "lbs" => "[lb_av]",
        "oz" => "[oz_av]",
        "in" => "[in_i]",
        "ft" => "[ft_i]",
        "C" | "°C" => "Cel",
        "F" | "°F" => "[degF]",
        other => other,
    };
    let one_in_code = || Unit::parse(written)?.convert(Decimal::ONE, &Unit::parse(code)?);
    written != code && one_in_code().is_some_and(|size| (size.rough - 1.0).abs() > 0.001)
}

/// A dimension of its own, since calendar months have no length in seconds.
const CALENDAR_MONTH: &str = "month";

/// A scale whose zero is not that of the kelvin. UCUM gives these in its text, and not in its table.
struct Temperature {
    code: &'static str,
    degree: &'static str,
    /// How many degrees its zero is above absolute zero.
    zero: &'static str,
}

const TEMPERATURES: [Temperature; 3] = [
    Temperature { code: "Cel", degree: "K", zero: "273.15" },
    Temperature { code: "[degF]", degree: "5.K/9", zero: "459.67" },
    Temperature { code: "[degRe]", degree: "5.K/4", zero: "218.52" },
];

/// A number that is an exact fraction for as long as that fits, and good to 15 digits after that.
#[derive(Clone, Copy)]
pub struct Size {
    exact: Option<Fraction>,
    rough: f64,
}

#[derive(Clone, Copy)]
struct Fraction {
    numerator: Decimal,
    denominator: Decimal,
}

impl From<Decimal> for Size {
    fn from(numerator: Decimal) -> Size {
        Size { exact: Some(Fraction { numerator, denominator: Decimal::ONE }), rough: numerator.to_f64() }
    }
}

impl Size {
    fn parse(text: &str) -> Option<Size> {
        Decimal::parse(text).map(Size::from).or_else(|| Some(Size { exact: None, rough: text.parse().ok()? }))
    }

    /// Multiplies by a power of `other`.
    fn times(self, other: Size, exponent: i32) -> Size {
        let exact = self.exact.zip(other.exact).and_then(|(ours, Fraction { numerator, denominator })| {
            let (above, below) = if exponent < 0 { (denominator, numerator) } else { (numerator, denominator) };
            Some(Fraction {
                numerator: ours.numerator.times(above.power(exponent.unsigned_abs())?)?,
                denominator: ours.denominator.times(below.power(exponent.unsigned_abs())?)?,
            })
        });
        Size { exact, rough: self.rough * other.rough.powi(exponent) }
    }

    fn plus(self, added: Decimal) -> Size {
        let exact = self.exact.and_then(|Fraction { numerator, denominator }| {
            Some(Fraction { numerator: numerator.plus(added.times(denominator)?)?, denominator })
        });
        Size { exact, rough: self.rough + added.to_f64() }
    }

    pub fn to_decimal(self) -> Option<Decimal> {
        self.exact.and_then(|exact| exact.numerator.over(exact.denominator)).or_else(|| Decimal::from_f64(self.rough))
    }

    pub fn compare(self, other: Decimal) -> Option<Ordering> {
        let exactly = |exact: Fraction| Some(exact.numerator.compare(other.times(exact.denominator)?));
        self.exact.and_then(exactly).or_else(|| Some(Decimal::from_f64(self.rough)?.compare(other)))
    }
}

pub struct Unit {
    size: Size,
    /// The exponent of each base unit. An arbitrary or special unit counts as one.
    dimensions: BTreeMap<&'static str, i32>,
    /// On a scale of temperature: how many of its degrees its zero is above absolute zero.
    pub zero: Option<Decimal>,
    /// It has a special unit that is not converted, such as `[pH]`, though UCUM may relate that to other units.
    pub is_special: bool,
    /// It counts moles or arbitrary units, whose mass is known to those who know the substance.
    depends_on_substance: bool,
}

impl Unit {
    fn number(size: Size) -> Unit {
        Unit { size, dimensions: BTreeMap::new(), zero: None, is_special: false, depends_on_substance: false }
    }

    fn base(code: &'static str, size: i64) -> Unit {
        Unit { dimensions: [(code, 1)].into(), ..Unit::number(Decimal::from(size).into()) }
    }

    /// A unit of UCUM, or a calendar keyword.
    pub fn parse(text: &str) -> Option<Unit> {
        match calendar_unit(text).unwrap_or(text) {
            "year" => Some(Unit::base(CALENDAR_MONTH, 12)),
            "month" => Some(Unit::base(CALENDAR_MONTH, 1)),
            code => Unit::temperature(code).or_else(|| Unit::product(code)),
        }
    }

    /// A scale of temperature that stands alone, but for a prefix and an annotation.
    fn temperature(code: &str) -> Option<Unit> {
        let mut found = None;
        ucum::parse(code, &mut |Component { number, atom, exponent, divides }| {
            let atom = atom.filter(|_| found.is_none() && exponent == "1" && !divides)?;
            let scale = TEMPERATURES.iter().find(|scale| scale.code == atom.code)?;
            let (degree, prefix) = (Unit::product(scale.degree)?, Decimal::parse(number)?);
            let zero = Decimal::parse(scale.zero)?.over(prefix);
            found = Some(Unit { size: degree.size.times(prefix.into(), 1), zero, ..degree });
            Some(())
        })?;
        found
    }

    fn product(code: &str) -> Option<Unit> {
        let mut product = Unit::number(Decimal::ONE.into());
        ucum::parse(code, &mut |Component { number, atom, exponent, divides }| {
            let exponent = i32::from(exponent.parse::<i8>().ok()?) * if divides { -1 } else { 1 };
            product.multiply(&Unit::number(Size::parse(number)?), exponent)?;
            atom.map_or(Some(()), |atom| product.multiply(&Unit::atom(atom)?, exponent))
        })?;
        product.size.rough.is_normal().then_some(product)
    }

    fn atom(ucum::Atom { code, definition, .. }: ucum::Atom) -> Option<Unit> {
        Some(match definition {
            Definition::Base => Unit::base(code, 1),
            Definition::Arbitrary => Unit { depends_on_substance: true, ..Unit::base(code, 1) },
            Definition::Special => Unit { is_special: true, ..Unit::base(code, 1) },
            Definition::Multiple { value, of } => {
                let mut unit = Unit { depends_on_substance: code == "mol", ..Unit::number(Size::parse(value)?) };
                unit.multiply(&Unit::product(of)?, 1)?;
                unit
            }
        })
    }

    fn multiply(&mut self, other: &Unit, exponent: i32) -> Option<()> {
        self.size = self.size.times(other.size, exponent);
        for (base, added) in &other.dimensions {
            let dimension = self.dimensions.entry(base).or_default();
            *dimension = dimension.checked_add(added.checked_mul(exponent)?)?;
        }
        self.dimensions.retain(|_, exponent| *exponent != 0);
        self.is_special |= other.is_special;
        self.depends_on_substance |= other.depends_on_substance;
        Some(())
    }

    /// So many of this unit, in base units.
    pub fn in_base_units(&self, value: Decimal) -> Size {
        self.zero.map_or(value.into(), |zero| Size::from(value).plus(zero)).times(self.size, 1)
    }

    /// So many of this unit, in the other. `None` if the two measure different things.
    pub fn convert(&self, value: Decimal, to: &Unit) -> Option<Size> {
        let converted = self.in_base_units(value).times(to.size, -1);
        (self.dimensions == to.dimensions).then(|| to.zero.map_or(converted, |zero| converted.plus(zero.negated())))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_unit_of_the_table_has_a_size() {
        assert_eq!(ucum::codes().count(), 7 + 305);
        for code in ucum::codes() {
            let unit = Unit::parse(code).unwrap_or_else(|| panic!("{code} does not convert"));
            let same = unit.convert(Decimal::ONE, &unit).and_then(|size| size.compare(Decimal::ONE));
            assert_eq!(same, Some(Ordering::Equal), "{code}");
        }
    }
}
