//! The accessors of choices.

/// An enum that the derive has made a choice.
#[doc(hidden)]
pub trait IsChoice {}

/// A choice that has the variant `Name`.
#[doc(hidden)]
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no variant for this type",
    label = "the choice does not allow it"
)]
pub trait HasVariant<Name> {
    type Value;
    fn variant(&self) -> Option<&Self::Value>;
}

impl<C: IsChoice> IsChoice for Option<C> {}

impl<C: HasVariant<Name>, Name> HasVariant<Name> for Option<C> {
    type Value = C::Value;
    fn variant(&self) -> Option<&C::Value> {
        self.as_ref()?.variant()
    }
}

impl<C: IsChoice> Choice for C {}

// A trait, since methods on the enums would clash with those that a program has written for its own.
macro_rules! accessors {
    ($($name:ident $method:ident,)*) => {
        #[doc(hidden)]
        pub mod variants {
            $(pub struct $name;)*
        }

        /// The value of a choice, if it is of one type. An `Option` of a choice has these too.
        ///
        /// One for a type that the choice does not allow is a compile error.
        ///
        /// ```
        /// use fhir_profiles::prelude::*;
        /// use fhir_profiles::r4;
        ///
        /// let extension = r4::Extension::from_json(r#"{"url": "urn:example:dose", "valueQuantity": {"value": 5}}"#)?;
        /// assert_eq!(extension.value.as_quantity().and_then(|dose| dose.value.value()), Some("5"));
        /// assert!(extension.value.as_string().is_none());
        /// # Ok::<(), fhir_profiles::Error>(())
        /// ```
        pub trait Choice: IsChoice {$(
            #[doc = concat!("The value of the variant `", stringify!($name), "`.")]
            fn $method(&self) -> Option<&<Self as HasVariant<variants::$name>>::Value>
            where
                Self: HasVariant<variants::$name>,
            {
                HasVariant::<variants::$name>::variant(self)
            }
        )*}
    };
}

fhir_rules::choice_types!(accessors);
