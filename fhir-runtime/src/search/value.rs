//! What each type of parameter takes, and its text.

use super::kind::{self, Coded, Composite, Reference};
use crate::table::codes::CodeEnum;
use crate::value::{Canonical, Code, Date, DateTime, Decimal, Id, Instant, Uri, Url};

/// A value for a search parameter of the [kind](kind) `K`. [The module](super) lists them.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a value for a search parameter of the kind `{K}`",
    label = "this parameter takes other values",
    note = "the documentation of `fhir_profiles::search` lists the values, prefixes and modifiers of each kind"
)]
pub trait Value<K> {
    /// Keeps a list out of a list, and a prefix from a prefix.
    #[doc(hidden)]
    type Form;
    #[doc(hidden)]
    fn write(&self, term: &mut Term);
}

/// The form of one value without a prefix.
pub enum Single {}
pub enum WithPrefix {}
pub enum List {}
pub enum WithModifier {}

#[diagnostic::on_unimplemented(message = "a list or a modifier cannot be part of another value")]
pub trait IsOne {}
impl IsOne for Single {}
impl IsOne for WithPrefix {}

/// The value of one parameter, while it is written.
#[derive(Default)]
pub struct Term {
    pub(super) modifier: Option<&'static str>,
    pub(super) text: String,
    /// A part that must be there is empty. Servers ignore such a parameter, and then find too much.
    pub(super) has_gap: bool,
}

#[doc(hidden)]
impl Term {
    pub fn of<K>(value: impl Value<K>) -> Self {
        let mut term = Self::default();
        value.write(&mut term);
        term
    }

    /// Adds text that stays one part of one value.
    pub fn push(&mut self, text: &str) {
        self.has_gap |= text.trim().is_empty();
        for character in text.chars() {
            if matches!(character, '\\' | ',' | '$' | '|') {
                self.text.push('\\');
            }
            self.text.push(character);
        }
    }

    /// The code of a `Coding` or the value of an `Identifier`, which must be there. Without a system it matches only
    /// what has none, since the same number in another system is another patient's.
    pub fn push_token(&mut self, system: Option<&str>, code: Option<&str>) {
        system.iter().for_each(|system| self.push(system));
        self.text.push('|');
        self.push(code.unwrap_or_default());
    }

    /// A float that is not finite is no number.
    fn push_number(&mut self, text: &str) {
        self.has_gap |= text.parse::<Decimal>().is_err();
        self.push(text);
    }

    fn push_parts<'p>(&mut self, parts: impl IntoIterator<Item = &'p str>) {
        self.push_each(parts, '|', |term, part| term.push(part));
    }

    fn push_each<T>(&mut self, items: impl IntoIterator<Item = T>, separator: char, write: impl Fn(&mut Self, T)) {
        for (index, item) in items.into_iter().enumerate() {
            self.text.extend((index > 0).then_some(separator));
            write(self, item);
        }
    }
}

/// A code or an identifier, with what is demanded of its system.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Token {
    pub(super) system: System,
    pub(super) code: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum System {
    Any,
    Absent,
    Is(String),
}

impl Token {
    /// The system that it must have. `Some("")` means that it must have none, and `None` that any will do.
    pub fn system(&self) -> Option<&str> {
        match &self.system {
            System::Any => None,
            System::Absent => Some(""),
            System::Is(system) => Some(system),
        }
    }

    /// The code, or the value of an identifier. `None` means that any will do.
    pub fn code(&self) -> Option<&str> {
        self.code.as_deref()
    }

    fn write(&self, term: &mut Term) {
        if let System::Is(system) = &self.system {
            term.push(system);
        }
        term.text.extend((self.system != System::Any).then_some('|'));
        self.code.iter().for_each(|code| term.push(code));
    }
}

/// A code, or the value of an identifier, in one system: `system|code`.
pub fn code(system: impl Into<String>, code: impl Into<String>) -> Token {
    Token { system: System::Is(system.into()), code: Some(code.into()) }
}

/// Any code or identifier of a system: `system|`.
pub fn any_code_of(system: impl Into<String>) -> Token {
    Token { system: System::Is(system.into()), code: None }
}

/// A code or identifier that has no system: `|code`.
pub fn without_system(code: impl Into<String>) -> Token {
    Token { system: System::Absent, code: Some(code.into()) }
}

/// A number, and perhaps its unit.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Quantity {
    /// Its digits say how close a match must be.
    pub number: Decimal,
    /// Without it, the unit matches as a code or as text.
    pub system: Option<String>,
    /// Without it, any unit matches.
    pub unit: Option<String>,
}

impl Quantity {
    fn write(&self, term: &mut Term) {
        term.push_number(self.number.as_str());
        if let Some(unit) = &self.unit {
            term.text.push('|');
            self.system.iter().for_each(|system| term.push(system));
            term.text.push('|');
            term.push(unit);
        }
    }
}

/// `5.4|http://unitsofmeasure.org|mg`. With an empty system, the unit matches as a code or as text.
pub fn quantity(number: impl Value<kind::Number, Form = Single>, system: &str, unit: &str) -> Quantity {
    let number = Term::of(number).text.parse().unwrap_or(Decimal::__checked_literal(""));
    let system = (!system.is_empty()).then(|| system.to_owned());
    Quantity { number, system, unit: Some(unit.to_owned()) }
}

/// A canonical URL with a version. See [`versioned`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Versioned([String; 2]);

/// One version of a definition: `url|version`.
pub fn versioned(url: impl Into<String>, version: impl Into<String>) -> Versioned {
    Versioned([url.into(), version.into()])
}

/// The value of the modifier `of-type`, which is its own kind.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TypedIdentifier(pub(super) [String; 3]);

/// Each line gives a kind, the types that it takes by value or by reference, and how one is written.
macro_rules! values {
    ($([$($generic:ident)?] $kind:ty: $types:tt => |$value:ident, $term:ident| $write:expr;)*) => {
        $(values!(@each [$($generic)?] $kind, $types, |$value, $term| $write);)*
    };
    (@each $generic:tt $kind:ty, [$($type:ty),*], |$value:ident, $term:ident| $write:expr) => {$(
        values!(@one $generic $kind, $type, |$value, $term| $write);
        values!(@one $generic $kind, &$type, |$value, $term| $write);
    )*};
    (@one [$($generic:ident)?] $kind:ty, $type:ty, |$value:ident, $term:ident| $write:expr) => {
        #[diagnostic::do_not_recommend]
        impl<$($generic)?> Value<$kind> for $type {
            type Form = Single;

            fn write(&self, $term: &mut Term) {
                let $value = self;
                $write
            }
        }
    };
}

values! {
    [] kind::Text: [&str, String] => |text, term| term.push(text);
    [] kind::Token: [&str, String] => |text, term| term.push(text);
    [] kind::Token: [Code, Id, bool] => |value, term| term.push(&value.to_string());
    [] kind::Token: [Token] => |token, term| Token::write(token, term);
    [] kind::Boolean: [bool] => |value, term| term.push(&value.to_string());
    [] kind::Date: [Date, DateTime, Instant] => |date, term| term.push(date.as_str());
    [] kind::Number: [i32, i64, u32, f64, Decimal] => |number, term| term.push_number(&number.to_string());
    [] kind::Quantity: [i32, i64, u32, f64, Decimal] => |number, term| term.push_number(&number.to_string());
    [] kind::Quantity: [Quantity] => |quantity, term| Quantity::write(quantity, term);
    [] kind::Uri: [&str, String] => |text, term| term.push(text);
    [] kind::Uri: [Canonical, Uri, Url] => |uri, term| term.push_parts(uri.as_str().splitn(2, '|'));
    [] kind::Uri: [Versioned] => |url, term| term.push_parts(url.0.iter().map(String::as_str));
    [To] Reference<To>: [&str, String] => |text, term| term.push(text);
    [To] Reference<To>: [Canonical, Id] => |text, term| term.push_parts(text.as_str().splitn(2, '|'));
    [To] Reference<To>: [Versioned] => |url, term| term.push_parts(url.0.iter().map(String::as_str));
    [] kind::Special: [&str, String] => |text, term| term.text.push_str(text.trim());
    [] TypedIdentifier: [TypedIdentifier] => |value, term| term.push_parts(value.0.iter().map(String::as_str));
}

#[diagnostic::do_not_recommend]
impl<C: CodeEnum> Value<kind::Token> for C {
    type Form = Single;

    fn write(&self, term: &mut Term) {
        term.push_token(Some(self.system()), Some(self.code()));
    }
}

#[diagnostic::do_not_recommend]
impl<C: CodeEnum> Value<Coded<C>> for C {
    type Form = Single;

    /// Many servers do not know the system of a plain `code`, so it is sent only where the code is ambiguous.
    fn write(&self, term: &mut Term) {
        let is_ambiguous = C::CONCEPTS.iter().filter(|concept| concept.code == self.code()).count() > 1;
        term.push_parts(is_ambiguous.then(|| self.system()).into_iter().chain([self.code()]));
    }
}

macro_rules! lists {
    ($([$($length:tt)*] $list:ty;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<K, V: Value<K, Form: IsOne>, $($length)*> Value<K> for $list {
            type Form = List;

            fn write(&self, term: &mut Term) {
                term.push_each(self.iter(), ',', |term, value| value.write(term));
            }
        }
    )*};
}

lists! {
    [const N: usize] [V; N];
    [] Vec<V>;
    [] &Vec<V>;
    [] &[V];
}

macro_rules! tuples {
    ($(($($kind:ident $value:ident $index:tt),*))*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($kind, $value: Value<$kind, Form: IsOne>),*> Value<Composite<($($kind,)*)>> for ($($value,)*) {
            type Form = Single;

            fn write(&self, term: &mut Term) {
                let parts: &[&dyn Fn(&mut Term)] = &[$(&|term| self.$index.write(term)),*];
                term.push_each(parts, '$', |term, write| write(term));
            }
        }
    )*};
}

tuples! {
    (A U 0, B V 1)
    (A U 0, B V 1, C W 2)
    (A U 0, B V 1, C W 2, D X 3)
    (A U 0, B V 1, C W 2, D X 3, E Y 4)
    (A U 0, B V 1, C W 2, D X 3, E Y 4, F Z 5)
}
