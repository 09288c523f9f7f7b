//! Exact decimals of up to 38 digits. An operation that would need more has no result.

use std::cmp::Ordering;
use std::fmt;

const MAX_SCALE: u32 = 1000;

/// `digits` divided by ten to the power of `scale`. The scale keeps the written precision.
#[derive(Clone, Copy, Debug)]
#[repr(Rust, packed(8))] // Keeps every item of a collection from being aligned to 16 bytes.
pub struct Decimal {
    digits: i128,
    scale: i32,
}

#[derive(Clone, Copy)]
pub enum Rounding {
    Floor,
    Ceiling,
    TowardZero,
    Nearest,
}

impl From<i64> for Decimal {
    fn from(integer: i64) -> Decimal {
        Decimal { digits: integer.into(), scale: 0 }
    }
}

impl Decimal {
    pub(crate) const ONE: Decimal = Decimal { digits: 1, scale: 0 };

    pub(crate) fn new(digits: i128, scale: i32) -> Option<Decimal> {
        (digits != i128::MIN && scale.unsigned_abs() <= MAX_SCALE).then_some(Decimal { digits, scale })
    }

    /// `None` if it is no number, or has too many digits.
    pub fn parse(text: &str) -> Option<Decimal> {
        let (mantissa, exponent) = match text.split_once(['e', 'E']) {
            Some((mantissa, exponent)) => (mantissa, exponent.parse().ok()?),
            None => (text, 0),
        };
        let unsigned = mantissa.strip_prefix(['+', '-']).unwrap_or(mantissa);
        let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        if whole.is_empty() || unsigned.ends_with('.') {
            return None;
        }
        let mut digits = 0i128;
        for digit in whole.chars().chain(fraction.chars()) {
            digits = digits.checked_mul(10)?.checked_add(digit.to_digit(10)?.into())?;
        }
        let scale = i32::try_from(fraction.len()).ok()?.checked_sub(exponent)?;
        Decimal::new(if text.starts_with('-') { -digits } else { digits }, scale)
    }

    /// Keeps 15 digits, which hides the error of binary arithmetic.
    pub(crate) fn from_f64(number: f64) -> Option<Decimal> {
        Decimal::parse(&format!("{number:.14e}")).map(Decimal::trimmed)
    }

    pub(crate) fn to_f64(self) -> f64 {
        self.digits as f64 / 10f64.powi(self.scale)
    }

    /// The whole part.
    pub(crate) fn to_i64(self) -> Option<i64> {
        self.rescaled(0, Rounding::TowardZero)?.digits.try_into().ok()
    }

    /// Its digits as a whole number, and how many of them come after the point.
    pub fn digits_and_places(self) -> Option<(i128, u32)> {
        let Decimal { digits, scale } = self.rescaled(self.scale.max(0), Rounding::TowardZero)?;
        Some((digits, scale.unsigned_abs()))
    }

    pub(crate) fn scale(self) -> i32 {
        self.scale
    }

    pub(crate) fn is_negative(self) -> bool {
        self.digits < 0
    }

    /// The same number without trailing zeros; equal numbers give identical parts.
    pub(crate) fn parts(self) -> (i128, i32) {
        let Decimal { mut digits, mut scale } = self;
        while digits != 0 && digits % 10 == 0 {
            (digits, scale) = (digits / 10, scale - 1);
        }
        (digits, if digits == 0 { 0 } else { scale })
    }

    fn trimmed(self) -> Decimal {
        let (digits, scale) = self.parts();
        Decimal { digits, scale }
    }

    pub(crate) fn rescaled(self, scale: i32, rounding: Rounding) -> Option<Decimal> {
        let Decimal { digits, scale: current } = self;
        let factor = 10i128.checked_pow(scale.abs_diff(current));
        if scale >= current {
            return Decimal::new(if digits == 0 { 0 } else { digits.checked_mul(factor?)? }, scale);
        }
        let (kept, dropped) = factor.map_or((0, digits), |factor| (digits / factor, digits % factor));
        let away_from_zero = match rounding {
            Rounding::Floor => dropped < 0,
            Rounding::Ceiling => dropped > 0,
            Rounding::TowardZero => false,
            Rounding::Nearest => factor.is_some_and(|factor| dropped.abs() >= factor / 2),
        };
        Decimal::new(kept + if away_from_zero { dropped.signum() } else { 0 }, scale)
    }

    fn aligned(self, other: Decimal) -> Option<(i128, i128, i32)> {
        let scale = self.scale.max(other.scale);
        Some((self.rescaled(scale, Rounding::Floor)?.digits, other.rescaled(scale, Rounding::Floor)?.digits, scale))
    }

    pub(crate) fn negated(self) -> Decimal {
        Decimal { digits: -self.digits, ..self }
    }

    pub(crate) fn abs(self) -> Decimal {
        Decimal { digits: self.digits.abs(), ..self }
    }

    pub(crate) fn plus(self, other: Decimal) -> Option<Decimal> {
        let (left, right, scale) = self.aligned(other)?;
        Decimal::new(left.checked_add(right)?, scale)
    }

    pub(crate) fn times(self, other: Decimal) -> Option<Decimal> {
        Decimal::new(self.digits.checked_mul(other.digits)?, self.scale + other.scale)
    }

    pub(crate) fn power(self, exponent: u32) -> Option<Decimal> {
        Decimal::new(self.digits.checked_pow(exponent)?, self.scale.checked_mul(exponent.try_into().ok()?)?)
    }

    /// A quotient that does not end is cut off once it has 18 digits and 8 decimal places.
    pub(crate) fn over(self, other: Decimal) -> Option<Decimal> {
        let divisor = other.digits;
        let mut digits = self.digits.checked_div(divisor)?;
        let (mut remainder, mut scale) = (self.digits % divisor, self.scale - other.scale);
        while remainder != 0 && (digits.abs() < 10i128.pow(17) || scale < 8) && digits.abs() < 10i128.pow(36) {
            remainder = remainder.checked_mul(10)?;
            (digits, remainder, scale) = (digits * 10 + remainder / divisor, remainder % divisor, scale + 1);
        }
        Decimal::new(digits, scale)
    }

    /// The whole quotient and the remainder.
    pub(crate) fn divide_whole(self, other: Decimal) -> Option<(Decimal, Decimal)> {
        let (left, right, scale) = self.aligned(other)?;
        Some((Decimal::new(left.checked_div(right)?, 0)?, Decimal::new(left % right, scale)?))
    }

    pub(crate) fn compare(self, other: Decimal) -> Ordering {
        match self.aligned(other) {
            Some((left, right, _)) => left.cmp(&right),
            // The one that overflowed is the greater in magnitude.
            None if self.scale < other.scale => { self.digits }.cmp(&0),
            None => 0.cmp(&{ other.digits }),
        }
    }

    /// Equality at the precision of the less precise one.
    pub(crate) fn is_equivalent(self, other: Decimal) -> bool {
        let scale = self.trimmed().scale.min(other.trimmed().scale).max(0);
        let rounded = |number: Decimal| number.rescaled(scale, Rounding::Nearest).unwrap_or(number);
        rounded(self).compare(rounded(other)).is_eq()
    }

    /// The least or greatest number that rounds to this one, to `places` decimal places.
    pub(crate) fn boundary(self, high: bool, places: Option<i64>) -> Option<Decimal> {
        let places = match places {
            Some(places) => (0..=28).contains(&places).then_some(places as i32)?,
            None => (self.scale + 1).max(8),
        };
        let edge = self.plus(Decimal::new(if high { 5 } else { -5 }, self.scale + 1)?)?;
        // HL7's test suite rounds the outer edge and cuts off the inner one.
        edge.rescaled(places, if high == edge.is_negative() { Rounding::TowardZero } else { Rounding::Nearest })
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Decimal { digits, scale } = *self;
        let (sign, places) = (if digits < 0 { "-" } else { "" }, scale.unsigned_abs() as usize);
        if scale <= 0 {
            return write!(f, "{digits}{}", "0".repeat(if digits == 0 { 0 } else { places }));
        }
        let padded = format!("{:0width$}", digits.abs(), width = places + 1);
        let (whole, fraction) = padded.split_at(padded.len() - places);
        write!(f, "{sign}{whole}.{fraction}")
    }
}
