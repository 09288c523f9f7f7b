//! `rust_decimal`, which keeps trailing zeros as FHIR does.

use super::refusal;
use crate::issue::Error;
use crate::value::primitive::Primitive;
use crate::value::{Decimal, Number};

impl From<rust_decimal::Decimal> for Decimal {
    fn from(number: rust_decimal::Decimal) -> Self {
        Self(number.to_string().into())
    }
}

/// R5 allows 18 digits before the point and 17 after it. There, `build()` and `validate()` refuse more.
impl<X> From<rust_decimal::Decimal> for Primitive<Decimal, X> {
    fn from(number: rust_decimal::Decimal) -> Self {
        Decimal::from(number).into()
    }
}

/// It never rounds: more than 96 bits, or more than 28 digits after the point, is an error.
impl TryFrom<Number> for rust_decimal::Decimal {
    type Error = Error;

    fn try_from(number: Number) -> Result<Self, Error> {
        let parts = fhir_rules::Decimal::parse(&number.to_string()).and_then(fhir_rules::Decimal::digits_and_places);
        let exact = parts.and_then(|(digits, places)| Self::try_from_i128_with_scale(digits, places).ok());
        exact.ok_or_else(|| refusal("the number has more digits than `rust_decimal` can hold", number))
    }
}
