//! Quantities in calendar units and in the units of UCUM.

use std::cmp::Ordering;
use std::fmt;

use super::Decimal;
use super::unit::{Size, Unit, calendar_unit};

#[derive(Clone, Debug)]
pub struct Quantity {
    pub value: Decimal,
    pub unit: String,
    /// The unit is text for people or a code of another system, so `ft` need not be UCUM's femtotonne.
    pub is_uncoded: bool,
}

impl Quantity {
    pub fn new(value: Decimal, unit: &str) -> Box<Quantity> {
        Box::new(Quantity { value, unit: unit.to_owned(), is_uncoded: false })
    }

    /// Another number of the same unit.
    pub fn with_value(&self, value: Decimal) -> Box<Quantity> {
        Box::new(Quantity { value, ..self.clone() })
    }

    pub fn has_calendar_unit(&self) -> bool {
        calendar_unit(&self.unit).is_some()
    }

    /// Whether a failure to convert it shows that the other unit measures something else.
    pub fn has_known_unit(&self) -> bool {
        !self.is_uncoded && Unit::parse(&self.unit).is_some_and(|unit| !unit.is_special)
    }

    fn size_in(&self, unit: &str) -> Option<Size> {
        if self.unit == unit {
            return Some(self.value.into());
        }
        Unit::parse(&self.unit)?.convert(self.value, &Unit::parse(unit)?)
    }

    pub fn value_in(&self, unit: &str) -> Option<Decimal> {
        self.size_in(unit)?.to_decimal()
    }

    /// The number to add to a quantity in `unit`. Temperatures on different scales have no sum.
    pub fn addend_in(&self, unit: &str) -> Option<Decimal> {
        let has_own_zero = |code: &str| Unit::parse(code).is_some_and(|unit| unit.zero.is_some());
        self.value_in(unit).filter(|_| self.unit == unit || !(has_own_zero(&self.unit) || has_own_zero(unit)))
    }

    /// A rough size in base units, which equal quantities share.
    pub fn magnitude(&self) -> f32 {
        let in_base_units = Unit::parse(&self.unit).and_then(|unit| unit.in_base_units(self.value).to_decimal());
        let (digits, scale) = in_base_units.unwrap_or(self.value).parts();
        (digits as f64 / 10f64.powi(scale)) as f32
    }

    pub fn compare(&self, other: &Quantity) -> Option<Ordering> {
        self.size_in(&other.unit)?.compare(other.value)
    }

    /// Compares in the larger of the two units, which is the less precise.
    pub fn is_equivalent(&self, other: &Quantity) -> bool {
        let order = self.with_value(Decimal::ONE).compare(&other.with_value(Decimal::ONE));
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
