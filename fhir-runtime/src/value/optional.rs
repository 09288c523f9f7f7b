//! Reading the value of an optional primitive in one step.

use std::ops::Deref;

use super::primitive::Primitive;
use super::{Ordered, Value};

/// Gives an optional field the `value()` and `parsed()` that a required one has.
///
/// ```
/// use fhir_profiles::prelude::*;
/// use fhir_profiles::r4::Reference;
///
/// let reference = Reference::to("Patient/17");
/// assert_eq!(reference.reference.value(), Some("Patient/17"));
/// assert_eq!(reference.display.value(), None);
/// ```
pub trait OptionalValue<V: Value>: sealed::Sealed<V> {
    /// `None` if the element is missing, or has only extensions.
    ///
    /// Dates, times and decimals come as text. To compare them or take them apart, use [`parsed`](Self::parsed).
    fn value(&self) -> Option<V::View<'_>>;

    /// As [`Primitive::parsed`], and `None` if the element is missing.
    fn parsed(&self) -> Option<V::Parsed>
    where
        V: Ordered,
    {
        V::read(self.value()?)
    }
}

impl<V: Value, X> OptionalValue<V> for Option<Primitive<V, X>> {
    fn value(&self) -> Option<V::View<'_>> {
        self.as_ref()?.value()
    }
}

/// A slice or a simple extension around a primitive.
impl<V: Value, X: 'static, T: Deref<Target = Primitive<V, X>>> OptionalValue<V> for Option<T> {
    fn value(&self) -> Option<V::View<'_>> {
        self.as_deref()?.value()
    }
}

mod sealed {
    pub trait Sealed<V> {}
    impl<V, X> Sealed<V> for Option<crate::value::primitive::Primitive<V, X>> {}
    impl<V, X, T: std::ops::Deref<Target = crate::value::primitive::Primitive<V, X>>> Sealed<V> for Option<T> {}
}
