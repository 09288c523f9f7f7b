//! FHIR's types of search parameter. They appear in the signatures of setters, and have no values.

use std::marker::PhantomData;

use super::read::{self, split};
use super::{Prefixed, ResourceType};
use crate::table::codes::CodeEnum;
use crate::value::{DateTime, Decimal};

mod sealed {
    pub trait Sealed {}
}

/// A type of search parameter.
pub trait Kind: sealed::Sealed {
    /// One value, as a server reads it.
    type Read;

    /// FHIR's name for it.
    #[doc(hidden)]
    const NAME: &'static str;
    /// Those that any release defines, without `missing`.
    #[doc(hidden)]
    const MODIFIERS: &'static [&'static str];
    /// `text` has FHIR's escapes.
    #[doc(hidden)]
    fn read(text: &str) -> Option<Self::Read>;
    #[doc(hidden)]
    fn may_refer_to(_resource_type: &str) -> bool {
        false
    }
}

const TOKEN_MODIFIERS: &[&str] =
    &["not", "text", "above", "below", "in", "not-in", "of-type", "code-text", "text-advanced"];

macro_rules! kinds {
    ($($(#[$doc:meta])* $kind:ident = $name:literal, $modifiers:expr, $read:path => $value:ty;)*) => {$(
        $(#[$doc])*
        #[derive(Debug)]
        pub enum $kind {}

        impl sealed::Sealed for $kind {}

        impl Kind for $kind {
            type Read = $value;
            const NAME: &'static str = $name;
            const MODIFIERS: &'static [&'static str] = $modifiers;

            fn read(text: &str) -> Option<$value> {
                $read(text)
            }
        }
    )*};
}

kinds! {
    /// `number`
    Number = "number", &[], read::prefixed => Prefixed<Decimal>;
    /// `date`
    Date = "date", &[], read::date => Prefixed<DateTime>;
    /// `string`
    Text = "string", &["exact", "contains", "text"], read::text => String;
    /// `token`
    Token = "token", TOKEN_MODIFIERS, read::token => super::Token;
    /// A `token` on an element that is a boolean.
    Boolean = "boolean", &["not"], read::boolean => bool;
    /// `quantity`
    Quantity = "quantity", &[], read::quantity => Prefixed<super::Quantity>;
    /// `uri`
    Uri = "uri", &["above", "below", "contains"], read::text => String;
    /// `special`, whose syntax is the parameter's own.
    Special = "special", &[], read::verbatim => String;
}

/// A `token` on an element with a required binding, whose codes are those of `C`.
#[derive(Debug)]
pub struct Coded<C>(PhantomData<C>);

impl<C> sealed::Sealed for Coded<C> {}

impl<C: CodeEnum> Kind for Coded<C> {
    type Read = C;
    const NAME: &'static str = "code of its value set";
    const MODIFIERS: &'static [&'static str] = TOKEN_MODIFIERS;

    fn read(text: &str) -> Option<C> {
        let token = read::token(text)?;
        token.system().map_or(C::from_code(token.code()?), |system| C::from_coding(system, token.code()?))
    }
}

/// `reference`. Its targets are [`Any`], or a list such as `(Group, (Patient, ()))`.
#[derive(Debug)]
pub struct Reference<To = Any>(PhantomData<To>);

impl<To> sealed::Sealed for Reference<To> {}

impl<To: Targets> Kind for Reference<To> {
    type Read = String;
    const NAME: &'static str = "reference";
    const MODIFIERS: &'static [&'static str] = &["identifier", "above", "below", "text", "code-text", "text-advanced"];

    fn read(text: &str) -> Option<String> {
        read::text(text)
    }

    fn may_refer_to(resource_type: &str) -> bool {
        To::has(resource_type)
    }
}

/// `composite`, with a tuple of the kinds of its components.
#[derive(Debug)]
pub struct Composite<Components>(PhantomData<Components>);

impl<Components> sealed::Sealed for Composite<Components> {}

macro_rules! composites {
    ($(($($kind:ident)*))*) => {$(
        impl<$($kind: Kind),*> Kind for Composite<($($kind,)*)> {
            type Read = ($($kind::Read,)*);
            const NAME: &'static str = "composite";
            const MODIFIERS: &'static [&'static str] = &[];

            fn read(text: &str) -> Option<Self::Read> {
                let mut parts = split(text, '$').into_iter();
                let value = ($($kind::read(parts.next()?)?,)*);
                parts.next().is_none().then_some(value)
            }
        }
    )*};
}

composites!((A B) (A B C) (A B C D) (A B C D E) (A B C D E F));

/// As the targets of a [`Reference`]: any type of resource.
#[derive(Debug)]
pub enum Any {}

/// The types of resource that a [`Reference`] can lead to.
pub trait Targets: sealed::Sealed {
    #[doc(hidden)]
    const COUNT: usize;
    #[doc(hidden)]
    fn has(resource_type: &str) -> bool;
}

impl sealed::Sealed for Any {}
impl sealed::Sealed for () {}
impl<First, Rest> sealed::Sealed for (First, Rest) {}

impl Targets for Any {
    const COUNT: usize = usize::MAX;

    fn has(resource_type: &str) -> bool {
        resource_type.starts_with(|first: char| first.is_ascii_uppercase())
    }
}

impl Targets for () {
    const COUNT: usize = 0;

    fn has(_: &str) -> bool {
        false
    }
}

impl<First: ResourceType, Rest: Targets> Targets for (First, Rest) {
    const COUNT: usize = 1 + Rest::COUNT;

    fn has(resource_type: &str) -> bool {
        First::NAME == resource_type || Rest::has(resource_type)
    }
}

/// `T` is among these targets. The compiler works out `Place`, which only keeps the implementations apart.
#[diagnostic::on_unimplemented(
    message = "this parameter cannot refer to `{T}`",
    label = "its definition has other targets"
)]
pub trait RefersTo<T, Place>: Targets {}

#[diagnostic::do_not_recommend]
impl<T> RefersTo<T, ()> for Any {}
#[diagnostic::do_not_recommend]
impl<T: ResourceType, Rest: Targets> RefersTo<T, ()> for (T, Rest) {}
#[diagnostic::do_not_recommend]
impl<T, First: ResourceType, Rest: RefersTo<T, Place>, Place> RefersTo<T, (Place,)> for (First, Rest) {}
