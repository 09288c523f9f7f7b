//! The types of the values that primitives hold.

use std::fmt;
use std::str::FromStr;

use compact_str::CompactString;
use fhir_rules::Scalar;
use fhir_rules::lexical::Kind;

use super::primitive::Primitive;
use crate::issue::{Error, Issue, Location};
use crate::table::codes::{CodeEnum, CodeSet, Concept};

/// What a [`Primitive`] can hold: the types of this module, `bool`, `i32`, `i64` and code enums.
pub trait Value: Stored {
    /// How it is read: `&str` for text, else a number, a `bool` or the enum.
    type View<'a>;

    #[doc(hidden)]
    fn view(&self) -> Self::View<'_>;
}

pub(crate) use stored::Stored;

mod stored {
    use super::{CodeSet, Concept, Kind, Scalar};

    #[doc(hidden)]
    pub trait Stored: Clone + Send + Sync + 'static {
        const KIND: Kind;
        const CODES: &'static [Concept] = &[];
        fn codes() -> Option<&'static CodeSet> {
            None
        }
        fn scalar(&self) -> Scalar<'_>;
        fn from_scalar(value: Scalar<'_>) -> Option<Self>;
    }
}

macro_rules! text_values {
    ($($(#[$doc:meta])* $name:ident = $kind:ident;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, PartialEq, Eq, Hash)]
        pub struct $name(pub(super) CompactString);

        impl $name {
            /// The text as it was given.
            pub fn as_str(&self) -> &str {
                &self.0
            }

            #[doc(hidden)]
            pub const fn __checked_literal(text: &'static str) -> Self {
                Self(CompactString::const_new(text))
            }
        }

        impl FromStr for $name {
            type Err = Error;

            fn from_str(text: &str) -> Result<Self, Error> {
                if Kind::$kind.accepts(text) {
                    Ok(Self(text.into()))
                } else {
                    Err(Issue::lexical(Location::NOWHERE, Kind::$kind, text).into())
                }
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(&self.0)
            }
        }

        impl fmt::Debug for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.0.fmt(f)
            }
        }

        impl Value for $name {
            type View<'a> = &'a str;

            fn view(&self) -> &str {
                &self.0
            }
        }

        impl Stored for $name {
            const KIND: Kind = Kind::$kind;

            #[inline]
            fn scalar(&self) -> Scalar<'_> {
                Scalar::Text(&self.0)
            }
            #[inline]
            fn from_scalar(value: Scalar<'_>) -> Option<Self> {
                match value {
                    Scalar::Text(text) => Some(Self(text.into())),
                    _ => None,
                }
            }
        }

        unchecked_from!($name: &str, String, &String);

        impl<X> PartialEq<&str> for Primitive<$name, X> {
            fn eq(&self, text: &&str) -> bool {
                self.value() == Some(text)
            }
        }
    )*};
}

macro_rules! unchecked_from {
    ($name:ident: $($source:ty),*) => {$(
        /// The text is checked by `build()` and `validate()`.
        impl<X> From<$source> for Primitive<$name, X> {
            fn from(text: $source) -> Self {
                $name(text.into()).into()
            }
        }
    )*};
}

text_values! {
    /// Bytes in base 64.
    Base64Binary = Base64Binary;
    /// The canonical URL of a definition, perhaps with `|version`.
    Canonical = Canonical;
    /// A code that no enum stands for.
    Code = Code;
    /// A year, a month or a day: `2024`, `2024-05`, `2024-05-31`.
    Date = Date;
    /// A date, or a moment with its zone: `2024-05-31T10:00:00+02:00`.
    DateTime = DateTime;
    /// A decimal number with the precision that it was written in.
    Decimal = Decimal;
    /// A resource's id: up to 64 letters, digits, `-` and `.`.
    Id = Id;
    /// A moment, to the second at least, with its zone.
    Instant = Instant;
    /// Text in Markdown.
    Markdown = Markdown;
    /// An OID as a URI: `urn:oid:1.2.3`.
    Oid = Oid;
    /// FHIR's `string`: text that is not empty.
    Text = String;
    /// A time of day: `10:00:00`.
    Time = Time;
    /// A URI.
    Uri = Uri;
    /// A URL.
    Url = Url;
    /// A UUID as a URI: `urn:uuid:…`.
    Uuid = Uuid;
    /// A narrative's `div`.
    Xhtml = Xhtml;
}

impl Instant {
    /// The system's clock in UTC, to the millisecond. It converts into a `dateTime` too.
    ///
    /// # Panics
    ///
    /// On `wasm32-unknown-unknown`, which has no clock, as `SystemTime::now` does.
    pub fn now() -> Self {
        Self(fhir_rules::utc_now().into())
    }
}

macro_rules! decimal_from {
    ($($number:ty),*) => {$(
        /// A number that is not finite is refused by `build()` and `validate()`.
        impl<X> From<$number> for Primitive<Decimal, X> {
            fn from(number: $number) -> Self {
                number.to_string().into()
            }
        }
    )*};
}

decimal_from!(i32, u32, i64, f64);

impl<X> Primitive<Decimal, X> {
    /// The nearest `f64`.
    pub fn to_f64(&self) -> Option<f64> {
        self.value()?.parse().ok()
    }
}

macro_rules! counts {
    ($($(#[$doc:meta])* $name:ident;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(u32);

        impl Value for $name {
            type View<'a> = u32;

            fn view(&self) -> u32 {
                self.0
            }
        }

        impl Stored for $name {
            const KIND: Kind = Kind::$name;

            fn scalar(&self) -> Scalar<'_> {
                Scalar::Integer(self.0.into())
            }
            fn from_scalar(value: Scalar<'_>) -> Option<Self> {
                whole_number(value).map(Self)
            }
        }

        /// The range is checked by `build()` and `validate()`.
        impl<X> From<u32> for Primitive<$name, X> {
            fn from(number: u32) -> Self {
                $name(number).into()
            }
        }
    )*};
}

counts! {
    /// A whole number from 1 to 2,147,483,647.
    PositiveInt;
    /// A whole number from 0 to 2,147,483,647.
    UnsignedInt;
}

fn whole_number<T: TryFrom<i64>>(value: Scalar<'_>) -> Option<T> {
    match value {
        Scalar::Integer(number) => number.try_into().ok(),
        _ => None,
    }
}

macro_rules! plain_values {
    ($($type:ty = $kind:ident, $scalar:ident, $from:expr;)*) => {$(
        impl Value for $type {
            type View<'a> = Self;

            fn view(&self) -> Self {
                *self
            }
        }

        impl Stored for $type {
            const KIND: Kind = Kind::$kind;

            fn scalar(&self) -> Scalar<'_> {
                Scalar::$scalar((*self).into())
            }
            fn from_scalar(value: Scalar<'_>) -> Option<Self> {
                $from(value)
            }
        }

        impl<X> PartialEq<$type> for Primitive<$type, X> {
            fn eq(&self, value: &$type) -> bool {
                self.value() == Some(*value)
            }
        }
    )*};
}

plain_values! {
    bool = Boolean, Boolean, |value| if let Scalar::Boolean(value) = value { Some(value) } else { None };
    i32 = Integer, Integer, whole_number;
    i64 = Integer64, Integer, whole_number;
}

impl<C: CodeEnum> Value for C {
    type View<'a> = C;

    fn view(&self) -> C {
        *self
    }
}

impl<C: CodeEnum> Stored for C {
    const KIND: Kind = Kind::Code;
    const CODES: &'static [Concept] = C::CONCEPTS;

    fn codes() -> Option<&'static CodeSet> {
        Some(C::code_set())
    }
    fn scalar(&self) -> Scalar<'_> {
        Scalar::Text(self.code())
    }
    fn from_scalar(value: Scalar<'_>) -> Option<Self> {
        match value {
            Scalar::Text(code) => C::from_code(code),
            _ => None,
        }
    }
}

impl<C: CodeEnum, X> PartialEq<C> for Primitive<C, X> {
    fn eq(&self, code: &C) -> bool {
        self.value().is_some_and(|held| held.index() == code.index())
    }
}

impl<C: CodeEnum, X> From<C> for Primitive<Code, X> {
    fn from(code: C) -> Self {
        Code::__checked_literal(code.code()).into()
    }
}

impl<X> From<Date> for Primitive<DateTime, X> {
    fn from(date: Date) -> Self {
        DateTime(date.0).into()
    }
}

impl<X> From<Instant> for Primitive<DateTime, X> {
    fn from(instant: Instant) -> Self {
        DateTime(instant.0).into()
    }
}
