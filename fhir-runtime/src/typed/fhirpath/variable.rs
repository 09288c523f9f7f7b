//! The values that a program gives to an expression.

use fhir_rules::Scalar;
use fhir_rules::lexical::Kind;

use crate::value::{Date, DateTime, Decimal, Instant, Stored, Time};

/// What [`Expression::with`](super::Expression::with) takes: a `bool`, an integer, text, or a date, time or decimal
/// of [`value`](crate::value).
#[derive(Clone)]
pub struct Variable {
    pub(super) kind: Kind,
    held: Held,
}

#[derive(Clone)]
enum Held {
    Boolean(bool),
    Integer(i64),
    Text(String),
}

impl Variable {
    pub(super) fn scalar(&self) -> Scalar<'_> {
        match &self.held {
            Held::Boolean(value) => Scalar::Boolean(*value),
            Held::Integer(value) => Scalar::Integer(*value),
            Held::Text(text) => Scalar::Text(text),
        }
    }
}

macro_rules! variables {
    ($($($source:ty),+ => |$value:ident| $kind:expr, $held:expr;)*) => {$($(
        impl From<$source> for Variable {
            fn from($value: $source) -> Self {
                Self { kind: $kind, held: $held }
            }
        }
    )+)*};
}

variables! {
    bool => |value| Kind::Boolean, Held::Boolean(value);
    i32, u32 => |value| Kind::Integer64, Held::Integer(value.into());
    i64 => |value| Kind::Integer64, Held::Integer(value);
    &str, &String => |text| Kind::String, Held::Text(text.to_owned());
    String => |text| Kind::String, Held::Text(text);
    Date, DateTime, Decimal, Instant, Time => |value| kind_of(&value), Held::Text(value.to_string());
}

fn kind_of<V: Stored>(_: &V) -> Kind {
    V::KIND
}

/// Shows the type alone, since the value may be patient data.
impl std::fmt::Debug for Variable {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Variable").field(&self.kind).finish()
    }
}
