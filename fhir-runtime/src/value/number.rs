//! Decimals that compare exactly. They stay text, since FHIRPath's own hold only 38 digits.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};

use compact_str::{CompactString, format_compact};
use fhir_rules::lexical::Kind;

/// A `decimal`, as `parsed()` gives it. It compares by its exact value, however many digits it has.
///
/// The other side may also be a `decimal!`, an integer or an `f64`. An `f64` counts as the decimal that Rust prints for
/// it, so `0.1` is a tenth.
///
/// ```
/// use fhir_profiles::prelude::*;
///
/// assert!(decimal!(10.2).parsed() > 9);
/// assert!(decimal!(1.50).parsed() == decimal!(15e-1));
/// ```
#[derive(Clone)]
pub struct Number(CompactString);

/// A number as `0.digits`, times ten to the power of `exponent + shift`.
struct Scientific<'a> {
    /// -1, 0 or 1.
    sign: i8,
    /// From the first digit that is not zero to the last. The point may be among them.
    digits: &'a str,
    exponent: &'a str,
    shift: i128,
}

impl<'a> Scientific<'a> {
    fn of(text: &'a str) -> Self {
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, ""));
        let unsigned = mantissa.trim_start_matches('-');
        let from_first = unsigned.trim_start_matches(['0', '.']);
        let (first, point) = (unsigned.len() - from_first.len(), unsigned.find('.').unwrap_or(unsigned.len()));
        let shift = point as i128 - first as i128 + i128::from(first > point);
        let sign = if from_first.is_empty() { 0 } else { sign_of(mantissa) };
        Self { sign, digits: from_first.trim_end_matches(['0', '.']), exponent, shift }
    }

    fn digits(&self) -> impl Iterator<Item = u8> {
        self.digits.bytes().filter(u8::is_ascii_digit)
    }

    fn compare_size(&self, other: &Self) -> Ordering {
        let powers = difference(self.exponent, other.exponent).cmp(&(other.shift - self.shift));
        powers.then_with(|| self.digits().cmp(other.digits()))
    }
}

fn sign_of(text: &str) -> i8 {
    if text.starts_with('-') { -1 } else { 1 }
}

/// Subtracts whole numbers of any length. A result that saturates is far beyond any shift.
fn difference(left: &str, right: &str) -> i128 {
    let digit = |text: &str, place: usize| match text.as_bytes().iter().nth_back(place) {
        Some(digit @ b'0'..=b'9') => i128::from(digit - b'0') * i128::from(sign_of(text)),
        _ => 0,
    };
    let places = (0..left.len().max(right.len())).rev();
    places.fold(0, |sum, place| sum.saturating_mul(10).saturating_add(digit(left, place) - digit(right, place)))
}

impl Number {
    pub(crate) fn read(text: &str) -> Option<Self> {
        Kind::Decimal.accepts(text).then(|| Self(text.into()))
    }

    /// The nearest `f64`, which is infinite for a number beyond its range.
    pub fn to_f64(&self) -> f64 {
        self.0.parse().expect("Rust reads every decimal of FHIR")
    }
}

impl Ord for Number {
    fn cmp(&self, other: &Self) -> Ordering {
        let (ours, theirs) = (Scientific::of(&self.0), Scientific::of(&other.0));
        match (ours.sign, theirs.sign) {
            (1, 1) => ours.compare_size(&theirs),
            (-1, -1) => theirs.compare_size(&ours),
            (ours, theirs) => ours.cmp(&theirs),
        }
    }
}

impl PartialOrd for Number {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Number {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Number {}

impl Hash for Number {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let number = Scientific::of(&self.0);
        number.digits().for_each(|digit| state.write_u8(digit));
        state.write_i8(number.sign);
        if number.sign != 0 {
            // Only the last bits of the power, which are exact however long the exponent is.
            let digits = number.exponent.bytes().filter(u8::is_ascii_digit);
            let size = digits.fold(0i64, |sum, digit| sum.wrapping_mul(10).wrapping_add((digit - b'0').into()));
            state.write_i64(size.wrapping_mul(sign_of(number.exponent).into()).wrapping_add(number.shift as i64));
        }
    }
}

macro_rules! compares_with {
    ($($number:ty),*) => {$(
        impl PartialEq<$number> for Number {
            fn eq(&self, other: &$number) -> bool {
                self.partial_cmp(other) == Some(Ordering::Equal)
            }
        }

        impl PartialOrd<$number> for Number {
            fn partial_cmp(&self, other: &$number) -> Option<Ordering> {
                match Self::read(&format_compact!("{other}")) {
                    Some(other) => Some(self.cmp(&other)),
                    // An infinity is on the same side of every number, and NaN on none.
                    None => <$number>::default().partial_cmp(other),
                }
            }
        }
    )*};
}

compares_with!(i32, u32, i64, f64);

/// As it was written.
impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // `pad` would take the precision of `{:.1}` as a length, and cut the number off.
        let unsigned = self.0.trim_start_matches('-');
        f.pad_integral(unsigned.len() == self.0.len(), "", unsigned)
    }
}

impl fmt::Debug for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
