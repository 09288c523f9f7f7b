//! The macros that generated code calls. Each parameter costs one constant, one line of a table and one setter.

/// Names the elements for [`Search::elements`](crate::search::Search::elements) by the fields of a resource or
/// profile: `elements!(Patient { name, birth_date })`.
#[doc(hidden)]
#[macro_export]
macro_rules! __elements {
    ($resource:path { $($field:ident),+ $(,)? }) => {
        $crate::search::Elements::of_fields::<$resource>(
            |resource| { $(let _ = &resource.$field;)+ },
            &[$(stringify!($field)),+],
        )
    };
}

/// The targets of a reference, from the module `types` that is in scope.
#[doc(hidden)]
#[macro_export]
macro_rules! __to {
    () => { () };
    ($first:ident $(, $rest:ident)*) => { (types::$first, $crate::__to![$($rest),*]) };
}

/// Expands in the module `search` of a release.
#[doc(hidden)]
#[macro_export]
macro_rules! __resource_types {
    ($($name:ident)*) => {
        /// A name for each type of resource, whether its feature is on or not. Parameters state their targets in these.
        pub mod types {$(
            #[doc = concat!("The resource type `", stringify!($name), "`.")]
            #[derive(Debug)]
            pub enum $name {}

            impl $crate::search::ResourceType for $name {
                const NAME: &'static str = stringify!($name);
                type Outcome = super::super::OperationOutcome;
            }
        )*}
    };
}

/// One search: its parameters, each with its name in a URL, its setter and its constant, and then its constructors.
#[doc(hidden)]
#[macro_export]
macro_rules! __search {
    (
        $name:ident { $($code:literal $setter:ident $constant:ident: $kind:ty;)* }
        $(fn $constructor:ident($($argument:ident: $argument_kind:ty),*);)*
    ) => {
        #[doc = concat!("A search for resources of the type `", stringify!($name), "`.")]
        ///
        /// A second call of a setter adds a second condition. The trait `Search` has chains, includes and sorting.
        #[derive(Clone, Debug, PartialEq)]
        #[must_use = "a search does nothing until it is sent"]
        pub struct $name($crate::search::Criteria);

        impl $name {
            /// A search with no condition yet.
            pub fn any() -> Self {
                Self(::core::default::Default::default())
            }
            $(
                /// A search that servers are expected to support.
                pub fn $constructor($($argument: impl $crate::search::Value<$argument_kind>),*) -> Self {
                    Self::any()$(.$argument($argument))*
                }
            )*
            $(
                #[doc = concat!("The parameter `", $code, "`.")]
                pub const $constant: $crate::search::Parameter<types::$name, $kind> =
                    $crate::search::Parameter::new($code);

                #[doc = concat!("Adds a condition on `", $code, "`.")]
                pub fn $setter(mut self, value: impl $crate::search::Value<$kind>) -> Self {
                    self.0.add($code, $crate::search::Term::of(value));
                    self
                }
            )*
        }

        impl $crate::search::Search for $name {
            type Type = types::$name;
            const PARAMETERS: &'static [$crate::search::Listed] = &[$($crate::search::Listed::of(Self::$constant)),*];

            #[inline]
            fn __from(criteria: $crate::search::Criteria) -> Self {
                Self(criteria)
            }
            #[inline]
            fn __criteria(&self) -> &$crate::search::Criteria {
                &self.0
            }
            #[inline]
            fn __into(self) -> $crate::search::Criteria {
                self.0
            }
        }
    };
}

/// Lets a search find an enum whose variants are all of one type of resource.
#[doc(hidden)]
#[macro_export]
macro_rules! __found_by_search {
    ($name:ident: $first:ty $(, $other:ty)*) => {
        // With `for<'any>`, a condition that does not hold leaves the impl out, and is no error.
        impl $crate::search::OfType for $name
        where
            for<'any> $first: $crate::search::OfType,
            $(for<'any> $other: $crate::search::OfSameType<$first>,)*
        {
            type Type = <$first as $crate::search::OfType>::Type;
        }
    };
}
