//! Searches as types, and the values of their parameters.
//!
//! Each release and some guides have a module `search`, with a type for each resource that has a setter for each
//! parameter. The trait [`Search`], in the prelude, has what all of them share.
//!
//! | Type of parameter | Values | Prefixes and modifiers |
//! |---|---|---|
//! | string | Text | [`exact`], [`contains`] |
//! | token | Text for a code in any system, [`code`], [`any_code_of`], [`without_system`], a code enum, a `Coding`, an `Identifier` | [`not`], [`text`], [`above`], [`below`], [`in_value_set`], [`not_in_value_set`], [`of_type`] |
//! | token with a required binding | Its enum | The same, without [`of_type`] |
//! | token on a boolean | `bool` | [`not`] |
//! | date | `Date`, `DateTime`, `Instant` | [`ge`], [`lt`] and the other prefixes |
//! | number | Integers, `f64`, `Decimal` | The prefixes |
//! | quantity | [`quantity`], or a number | The prefixes |
//! | reference | An id, `Patient/1` or a URL as text, a `Reference`, [`versioned`] | [`identifier`], [`above`], [`below`] |
//! | uri | Text, [`versioned`] | [`above`], [`below`] |
//! | composite | A tuple of the values of its components | |
//! | special | Text, which is sent with no escapes of FHIR | |
//!
//! All but composites take [`missing`]. An array or a `Vec` of values means "or", and a second call of a setter "and".
//! Text is always one value: a `,`, `|`, `$` or `\` in it is escaped.

mod criteria;
mod decode;
mod define;
pub mod kind;
mod modifier;
mod parameter;
mod prefix;
mod read;
mod traits;
mod value;

#[doc(hidden)]
pub use criteria::Criteria;
#[doc(hidden)]
pub use decode::Listed;
pub use modifier::{
    Modified, above, below, contains, exact, identifier, in_value_set, missing, not, not_in_value_set, of_type, text,
};
pub use parameter::{Elements, Parameter};
pub use prefix::{Prefix, Prefixed, ap, eb, eq, ge, gt, le, lt, ne, sa};
pub use read::Criterion;
#[doc(hidden)]
pub use traits::OfSameType;
pub use traits::{Finds, OfType, ResourceType, Search};
pub use value::{Quantity, Token, Value, Versioned, any_code_of, code, quantity, versioned, without_system};
#[doc(hidden)]
pub use value::{Single, Term};

#[doc(inline)]
pub use crate::__elements as elements;
#[doc(hidden)]
pub use crate::{__resource_types, __search, __to};
