//! Modifiers, and the types of parameter that take each.

use std::marker::PhantomData;

use super::kind::{self, Coded, Reference};
use super::value::{List, Single, Term, TypedIdentifier, Value, WithModifier};

/// A value, or a list of them, with the modifier `M`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Modified<M, V> {
    value: V,
    modifier: PhantomData<M>,
}

/// The modifier applies to parameters of the kind `K`.
pub trait Modifies<K> {
    const CODE: &'static str;
    /// The kind of the values that go with it.
    type Values;
}

pub trait IsUnmodified {}
impl IsUnmodified for Single {}
impl IsUnmodified for List {}

#[diagnostic::do_not_recommend]
impl<K, M: Modifies<K>, V: Value<M::Values, Form: IsUnmodified>> Value<K> for Modified<M, V> {
    type Form = WithModifier;

    fn write(&self, term: &mut Term) {
        term.modifier = Some(M::CODE);
        self.value.write(term);
    }
}

fn modified<M, V>(value: V) -> Modified<M, V> {
    Modified { value, modifier: PhantomData }
}

macro_rules! modifiers {
    ($($marker:ident = $code:literal: $([$($generic:ident)?] $kind:ty => $values:ty),*;)*) => {$(
        #[derive(Clone, Debug, PartialEq, Eq)]
        pub enum $marker {}

        $(impl<$($generic)?> Modifies<$kind> for $marker {
            const CODE: &'static str = $code;
            type Values = $values;
        })*
    )*};
}

modifiers! {
    Exact = "exact": [] kind::Text => kind::Text;
    Contains = "contains": [] kind::Text => kind::Text;
    Not = "not": [] kind::Token => kind::Token, [] kind::Boolean => kind::Boolean, [C] Coded<C> => Coded<C>;
    Text = "text": [] kind::Token => kind::Text, [C] Coded<C> => kind::Text;
    In = "in": [] kind::Token => kind::Uri, [C] Coded<C> => kind::Uri;
    NotIn = "not-in": [] kind::Token => kind::Uri, [C] Coded<C> => kind::Uri;
    OfType = "of-type": [] kind::Token => TypedIdentifier;
    Identifier = "identifier": [To] Reference<To> => kind::Token;
    // A hierarchy belongs to a system, so a bound code goes with its system here.
    Above = "above":
        [] kind::Token => kind::Token, [C] Coded<C> => kind::Token, [] kind::Uri => kind::Uri,
        [To] Reference<To> => Reference<To>;
    Below = "below":
        [] kind::Token => kind::Token, [C] Coded<C> => kind::Token, [] kind::Uri => kind::Uri,
        [To] Reference<To> => Reference<To>;
    Missing = "missing":
        [] kind::Number => kind::Boolean, [] kind::Date => kind::Boolean, [] kind::Text => kind::Boolean,
        [] kind::Token => kind::Boolean, [] kind::Boolean => kind::Boolean, [C] Coded<C> => kind::Boolean,
        [] kind::Quantity => kind::Boolean, [] kind::Uri => kind::Boolean, [] kind::Special => kind::Boolean,
        [To] Reference<To> => kind::Boolean;
}

/// `:exact`: the whole text, with its case and accents.
pub fn exact<V>(text: V) -> Modified<Exact, V> {
    modified(text)
}

/// `:contains`: anywhere in the text, and not only at its start.
pub fn contains<V>(text: V) -> Modified<Contains, V> {
    modified(text)
}

/// `:not`: resources that do not have the code, also those that have no code at all.
pub fn not<V>(code: V) -> Modified<Not, V> {
    modified(code)
}

/// `:text`: by the text or display that goes with a code.
pub fn text<V>(text: V) -> Modified<Text, V> {
    modified(text)
}

/// `:in`: any code of the value set at this URL.
pub fn in_value_set<V>(url: V) -> Modified<In, V> {
    modified(url)
}

/// `:not-in`: no code of the value set at this URL.
pub fn not_in_value_set<V>(url: V) -> Modified<NotIn, V> {
    modified(url)
}

/// `:of-type`: an identifier by the system and code of its `type`, and its value.
pub fn of_type(system: &str, code: &str, value: &str) -> Modified<OfType, TypedIdentifier> {
    modified(TypedIdentifier([system, code, value].map(str::to_owned)))
}

/// `:identifier`: by the `identifier` that the reference itself has. A [chain](super::Search::chain) goes by that of its
/// target.
pub fn identifier<V>(identifier: V) -> Modified<Identifier, V> {
    modified(identifier)
}

/// `:above`: this code, URI or resource, or one above it in its hierarchy.
pub fn above<V>(value: V) -> Modified<Above, V> {
    modified(value)
}

/// `:below`: this code, URI or resource, or one below it in its hierarchy.
pub fn below<V>(value: V) -> Modified<Below, V> {
    modified(value)
}

/// `:missing`: resources that have no value for the parameter, or with `false` those that have one.
pub fn missing(is_missing: bool) -> Modified<Missing, bool> {
    modified(is_missing)
}
