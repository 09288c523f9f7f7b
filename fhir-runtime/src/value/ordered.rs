//! From the text of a date, a time or a decimal to a value that has an order.

use std::cmp::Ordering;

use fhir_rules::lexical::Kind;

use super::primitive::Primitive;
use super::{Date, DateTime, Decimal, Instant, Moment, Number, Time, TimeOfDay, Value};

/// The values that have `parsed()`: dates, times and decimals, whose text does not sort as they do.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is no date, time or decimal",
    note = "`value()` gives text, whole numbers, booleans and codes"
)]
pub trait Ordered: Value + sealed::Sealed {
    /// [`Moment`], [`TimeOfDay`] or [`Number`].
    type Parsed: PartialOrd;

    #[doc(hidden)]
    fn read(text: Self::View<'_>) -> Option<Self::Parsed>;
}

mod sealed {
    pub trait Sealed {}
}

impl<V: Ordered, X> Primitive<V, X> {
    /// The value, to compare it or take it apart: a [`Moment`] for a `date`, `dateTime` or `instant`, a [`TimeOfDay`]
    /// for a `time`, and a [`Number`] for a `decimal`.
    ///
    /// `None` if there is no value, or if its text is malformed, as it may be after tolerant reading or an assignment.
    /// `None` is less than any `Some`, so compare with `is_some_and`.
    ///
    /// ```
    /// use fhir_profiles::r4::{DateTime, Decimal};
    ///
    /// assert!(Decimal::from("10.2").parsed().is_some_and(|percent| percent > 9));
    /// assert_eq!(DateTime::from("2024-05-31T10:00:00Z").parsed().map(|moment| moment.year()), Some(2024));
    /// ```
    pub fn parsed(&self) -> Option<V::Parsed> {
        V::read(self.value()?)
    }
}

macro_rules! ordered {
    ($($name:ident => $parsed:ident by $read:expr;)*) => {$(
        impl sealed::Sealed for $name {}

        impl Ordered for $name {
            type Parsed = $parsed;

            fn read(text: &str) -> Option<$parsed> {
                $read(text)
            }
        }

        impl $name {
            /// The value, to compare it or take it apart.
            pub fn parsed(&self) -> $parsed {
                Self::read(self.as_str()).expect("the text was checked when the value was made")
            }
        }

        impl From<$name> for $parsed {
            fn from(value: $name) -> Self {
                value.parsed()
            }
        }

        // Not the other way round: with a second `PartialEq`, `date == text.parse()?` would no longer infer its type.
        impl PartialEq<$name> for $parsed {
            fn eq(&self, other: &$name) -> bool {
                *self == other.parsed()
            }
        }

        impl PartialOrd<$name> for $parsed {
            fn partial_cmp(&self, other: &$name) -> Option<Ordering> {
                self.partial_cmp(&other.parsed())
            }
        }
    )*};
}

ordered! {
    Date => Moment by |text| Moment::read(text, Kind::Date);
    DateTime => Moment by |text| Moment::read(text, Kind::DateTime);
    Instant => Moment by |text| Moment::read(text, Kind::Instant);
    Time => TimeOfDay by TimeOfDay::read;
    Decimal => Number by Number::read;
}
