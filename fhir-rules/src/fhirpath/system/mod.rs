//! The values of FHIRPath's `System` namespace. Nothing here is generic, so it is compiled once.

mod arithmetic;
mod decimal;
mod encoding;
mod functions;
mod interval;
mod quantity;
mod temporal;
mod unit;

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::hash::{DefaultHasher, Hash};

pub use arithmetic::Arithmetic;
pub use decimal::Decimal;
pub use encoding::unescape;
pub use functions::{AtomFunction, atom_function, replace_matches};
pub use quantity::Quantity;
pub use temporal::{Form, Temporal, clock, utc_now};
pub use unit::{calendar_unit, differ_in_size, measure_different_things};

use crate::fhirpath::node::{Fault, Outcome, Scalar};

/// Stops an expression that doubles a string again and again.
pub fn check_text_length(bytes: usize) -> Outcome<()> {
    if bytes <= 1 << 26 { Ok(()) } else { Err(Fault::Failed("a string grows beyond 64 MB")) }
}

#[derive(Clone, Debug)]
pub enum Atom<'a> {
    Boolean(bool),
    Integer(i64),
    Decimal(Decimal),
    Text(Cow<'a, str>),
    Temporal(Temporal),
    Quantity(Box<Quantity>),
}

impl<'a> From<&'a str> for Atom<'a> {
    #[inline]
    fn from(text: &'a str) -> Self {
        Atom::Text(Cow::Borrowed(text))
    }
}

impl From<String> for Atom<'_> {
    fn from(text: String) -> Self {
        Atom::Text(Cow::Owned(text))
    }
}

impl<'a> Atom<'a> {
    /// The value of a FHIR primitive; `None` if it is beyond what the engine can represent.
    #[inline]
    pub fn of(scalar: Scalar<'a>, type_name: &str) -> Option<Atom<'a>> {
        match (scalar, type_name) {
            (Scalar::Boolean(value), _) => Some(Atom::Boolean(value)),
            (Scalar::Integer(value), _) => Some(Atom::Integer(value)),
            (Scalar::Text(text), "decimal") => Decimal::parse(text).map(Atom::Decimal),
            (Scalar::Text(text), "integer" | "integer64") => text.parse().ok().map(Atom::Integer),
            (Scalar::Text(text), "date") => Temporal::parse(text, Form::Date).map(Atom::Temporal),
            (Scalar::Text(text), "dateTime" | "instant") => Temporal::parse(text, Form::DateTime).map(Atom::Temporal),
            (Scalar::Text(text), "time") => Temporal::parse(text, Form::Time).map(Atom::Temporal),
            (Scalar::Text(text), _) => Some(text.into()),
        }
    }

    /// A copy that shares the text.
    #[inline]
    pub fn borrowed(&self) -> Atom<'_> {
        match self {
            Atom::Text(text) => Atom::from(&**text),
            other => other.clone(),
        }
    }

    pub fn type_name(&self) -> &'static str {
        match self {
            Atom::Boolean(_) => "Boolean",
            Atom::Integer(_) => "Integer",
            Atom::Decimal(_) => "Decimal",
            Atom::Text(_) => "String",
            Atom::Temporal(Temporal { form: Form::Date, .. }) => "Date",
            Atom::Temporal(Temporal { form: Form::DateTime, .. }) => "DateTime",
            Atom::Temporal(Temporal { form: Form::Time, .. }) => "Time",
            Atom::Quantity(_) => "Quantity",
        }
    }

    #[inline]
    pub fn text(&self) -> Outcome<&str> {
        if let Atom::Text(text) = self { Ok(text) } else { Err(Fault::Failed("a string is expected")) }
    }

    pub fn integer(&self) -> Outcome<i64> {
        if let Atom::Integer(value) = self { Ok(*value) } else { Err(Fault::Failed("an integer is expected")) }
    }

    pub fn number(&self) -> Outcome<Decimal> {
        match self {
            Atom::Integer(value) => Ok((*value).into()),
            Atom::Decimal(value) => Ok(*value),
            _ => Err(Fault::Failed("a number is expected")),
        }
    }

    /// `None` if the order is open. Quantities in units that the engine cannot convert are undecided.
    pub fn order(&self, other: &Atom) -> Outcome<Option<Ordering>> {
        match (self, other) {
            (Atom::Integer(left), Atom::Integer(right)) => Ok(Some(left.cmp(right))),
            (Atom::Text(left), Atom::Text(right)) => Ok(Some(left.cmp(right))),
            (Atom::Temporal(left), Atom::Temporal(right)) if left.is_comparable(right) => Ok(left.compare(right)),
            (Atom::Quantity(left), Atom::Quantity(right)) => match left.compare(right) {
                None if !(left.has_known_unit() && right.has_known_unit()) => Err(Fault::Undecided),
                order => Ok(order),
            },
            _ => match (self.number(), other.number()) {
                (Ok(left), Ok(right)) => Ok(Some(left.compare(right))),
                _ => Err(Fault::Failed("values of these types have no order")),
            },
        }
    }

    #[inline]
    pub fn equals(&self, other: &Atom) -> Option<bool> {
        match (self, other) {
            (Atom::Text(left), Atom::Text(right)) => Some(left == right),
            (Atom::Boolean(left), Atom::Boolean(right)) => Some(left == right),
            _ => match self.order(other) {
                Ok(order) => order.map(Ordering::is_eq),
                Err(Fault::Undecided) => None,
                Err(_) => Some(false),
            },
        }
    }

    pub fn is_equivalent(&self, other: &Atom) -> bool {
        let folded = |text: &str| text.to_lowercase().replace(char::is_whitespace, " ");
        match (self, other, self.number(), other.number()) {
            (Atom::Text(left), Atom::Text(right), ..) => folded(left) == folded(right),
            (Atom::Quantity(left), Atom::Quantity(right), ..) => left.is_equivalent(right),
            (.., Ok(left), Ok(right)) => left.is_equivalent(right),
            _ => self.equals(other) == Some(true),
        }
    }

    /// Values that are equal feed the same bytes.
    pub fn feed(&self, hasher: &mut DefaultHasher) {
        match self {
            Atom::Boolean(value) => value.hash(hasher),
            Atom::Integer(value) => Decimal::from(*value).parts().hash(hasher),
            Atom::Decimal(value) => value.parts().hash(hasher),
            Atom::Text(text) => text.hash(hasher),
            Atom::Temporal(value) => value.start().hash(hasher),
            Atom::Quantity(quantity) => quantity.magnitude().to_bits().hash(hasher),
        }
    }
}

impl fmt::Display for Atom<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Atom::Boolean(value) => value.fmt(f),
            Atom::Integer(value) => value.fmt(f),
            Atom::Decimal(value) => value.fmt(f),
            Atom::Text(value) => value.fmt(f),
            Atom::Temporal(value) => value.fmt(f),
            Atom::Quantity(value) => value.fmt(f),
        }
    }
}
