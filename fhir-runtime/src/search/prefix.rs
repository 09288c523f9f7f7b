//! The prefixes of dates, numbers and quantities.

use super::kind;
use super::value::{Single, Term, Value, WithPrefix};

/// A value with a comparison.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Prefixed<V> {
    /// `Eq` where a request has none.
    pub prefix: Prefix,
    /// What the element is compared with.
    pub value: V,
}

macro_rules! prefixes {
    ($($(#[$doc:meta])* $variant:ident $name:ident;)*) => {
        /// How an element compares with the value of a parameter.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Prefix {
            $($(#[$doc])* $variant,)*
        }

        impl Prefix {
            pub(super) const ALL: &[Self] = &[$(Self::$variant),*];

            /// Its two letters.
            pub fn code(self) -> &'static str {
                match self {
                    $(Self::$variant => stringify!($name),)*
                }
            }
        }

        $(
            $(#[$doc])*
            pub fn $name<V>(value: V) -> Prefixed<V> {
                Prefixed { prefix: Prefix::$variant, value }
            }
        )*
    };
}

prefixes! {
    /// Equal, to the precision of the value. A value without a prefix means the same.
    Eq eq;
    /// Not equal.
    Ne ne;
    /// Greater, or later.
    Gt gt;
    /// Less, or earlier.
    Lt lt;
    /// Greater or equal.
    Ge ge;
    /// Less or equal.
    Le le;
    /// Starts after.
    Sa sa;
    /// Ends before.
    Eb eb;
    /// Approximately equal.
    Ap ap;
}

pub trait Ordered {}
impl Ordered for kind::Date {}
impl Ordered for kind::Number {}
impl Ordered for kind::Quantity {}

#[diagnostic::do_not_recommend]
impl<K: Ordered, V: Value<K, Form = Single>> Value<K> for Prefixed<V> {
    type Form = WithPrefix;

    fn write(&self, term: &mut Term) {
        term.text.push_str(self.prefix.code());
        self.value.write(term);
    }
}
