//! What the setters of builders take. The traits are sealed, and the compiler infers their parameter `How`.
//!
//! | For a field of type `T` | Example |
//! |---|---|
//! | Whatever is `Into<T>` | `.family("Chalmers")`, `.gender(AdministrativeGender::Other)` |
//! | A builder of `T` that has its required fields, or of one of its types if `T` is a choice | `.period(Period::builder().start("2024"))` |
//! | A value of the base type, if `T` is a profile or a choice that has one | `.subject(Reference::to("Patient/17"))` |
//! | A [`Ref`] to a type that the field allows | `.subject(Ref::<Patient>::new("17"))` |
//! | The value of the one field that `T` requires, such as a reference, a concept or a flag | `.add_diagnosis(Reference::to("Condition/4"))` |
//! | The answer to a question of a form, or an array of them if it repeats | `.smoker(true)` |
//! | A [`Slice`] or a simple extension, of which it takes the value alone | `.table3a(last_year.table3a)` |
//! | An `Option` of these, if the field is optional. `None` leaves it empty. | `.gender(patient.gender)` |
//!
//! No setter fails. `build()` checks what they were given.

use std::marker::PhantomData;
use std::ops::Deref;

use super::draft::{Builds, Draft};
use super::targets::check_target;
use crate::check::Mode;
use crate::issue::{Error, Options};
use crate::table::{About, Described, Item};
use crate::typed::choice::IsChoice;
use crate::typed::convert::narrow_into;
use crate::typed::lookups::IsReference;
use crate::typed::{Profile, Ref};
use crate::value::list::{Fits, IntoList, List};
use crate::value::slice::Slice;

/// A value for a field or a list item of type `T`. The [module](self) lists them.
#[diagnostic::on_unimplemented(
    message = "a field of type `{T}` cannot be set from `{Self}`",
    label = "this setter takes a `{T}`",
    note = "a struct's field takes that struct or its builder, and a choice takes any of its types",
    note = "for a `Result`, add `?`; for a borrow, add `.clone()`; for an `Option` in a required field, add `.ok_or(..)?`"
)]
pub trait IntoField<T, How>: Sized {
    /// What it points to, if it is a [`Ref`].
    #[doc(hidden)]
    const TARGET: Option<&'static About> = None;
    #[doc(hidden)]
    fn into_field(self, _: Sealed) -> Result<T, Error>;
}

/// A value for a field of type `Option<T>`: what [`IntoField`] takes, or an `Option` of that.
#[diagnostic::on_unimplemented(
    message = "an optional field of type `{T}` cannot be set from `{Self}`",
    label = "this setter takes a `{T}`, or an `Option` of one",
    note = "a struct's field takes that struct or its builder, and a choice takes any of its types",
    note = "for a `Result`, add `?`; for a borrow, add `.clone()`"
)]
pub trait IntoOptionalField<T, How>: Sized {
    #[doc(hidden)]
    const TARGET: Option<&'static About> = None;
    #[doc(hidden)]
    fn into_optional_field(self, _: Sealed) -> Result<Option<T>, Error>;
}

/// The items for a [`List`](crate::List): an array, whose length the compiler checks, a `Vec` or an iterator, whose length `build()`
/// checks, or the list itself.
#[diagnostic::on_unimplemented(
    message = "a list of `{T}` cannot be set from `{Self}`",
    label = "this setter takes an array, a `Vec` or an iterator of `{T}`",
    note = "write `[item]` for one item"
)]
pub trait IntoListField<T, const MIN: usize, const MAX: usize, How>: Sized {
    #[doc(hidden)]
    const TARGET: Option<&'static About> = None;
    #[doc(hidden)]
    fn into_list_field(self, _: Sealed) -> Result<Vec<T>, Error>;
}

/// A struct that needs nothing but the value of one field.
#[doc(hidden)]
pub trait Wraps: Described {
    const FIELD: usize;
    type Base: Described;
    type Value;
    fn around(value: Self::Value) -> Draft<()>;
}

/// A struct that needs nothing but the items of one field.
#[doc(hidden)]
pub trait WrapsList: Described {
    const FIELD: usize;
    type Base: Described;
    type Value;
    fn around(values: Vec<Self::Value>) -> Draft<()>;
}

/// `Reference`, `CodeableReference`, or a choice that has one of them.
#[doc(hidden)]
pub trait TakesRef: Item {}

/// A choice that has a variant for `P`, which is a profile of `B`.
#[doc(hidden)]
pub trait Narrows<B, P>: From<P> {}

#[doc(hidden)]
pub trait BaseOf<P> {}

impl<B, P: Profile<Base = B>> BaseOf<P> for B {}

pub(super) use how::Sealed;
use how::{
    Array, Base, Bounded, Builder, Direct, Dynamic, Each, InChoice, Inner, Iterated, Listed, Maybe, Typed, Unsliced,
    Variant, Via, Wrapped,
};

/// Each way has a marker, since the ways would overlap as impls of one trait. Programs cannot name them.
mod how {
    use super::PhantomData;

    pub struct Sealed;
    pub struct Direct;
    /// Any way but `Direct`.
    pub struct Via<How>(PhantomData<How>);
    pub struct Builder<States>(PhantomData<States>);
    pub struct Typed<How>(PhantomData<How>);
    pub struct Base;
    pub struct InChoice<P>(PhantomData<P>);
    pub struct Variant<States, How>(PhantomData<(States, How)>);
    pub struct Unsliced;
    pub struct Inner;
    pub struct Wrapped<How>(PhantomData<How>);
    pub struct Each<How>(PhantomData<How>);
    pub struct Maybe<How>(PhantomData<How>);
    pub struct Array<How, const N: usize>(PhantomData<How>);
    /// Of a length that the compiler does not know.
    pub struct Dynamic<How>(PhantomData<How>);
    pub struct Listed<How>(PhantomData<How>);
    pub struct Bounded<How>(PhantomData<How>);
    pub struct Iterated<How>(PhantomData<How>);
}

#[diagnostic::do_not_recommend]
impl<T, V: Into<T>> IntoField<T, Direct> for V {
    fn into_field(self, _: Sealed) -> Result<T, Error> {
        Ok(self.into())
    }
}

// This and the impls that lead here lack `do_not_recommend`, which would hide the field that a builder lacks.
impl<T: Described, B: Builds<States, Target = T>, States> IntoField<T, Via<Builder<States>>> for B {
    fn into_field(self, _: Sealed) -> Result<T, Error> {
        self.into_draft().into_part().map(Draft::into_value)
    }
}

impl<T: IsChoice, B, States, How> IntoField<T, Via<Variant<States, How>>> for B
where
    B: Builds<States, Target: Described + IntoField<T, How>>,
{
    fn into_field(self, _: Sealed) -> Result<T, Error> {
        self.into_draft().into_part()?.into_value::<B::Target>().into_field(Sealed)
    }
}

#[diagnostic::do_not_recommend]
impl<P: Profile<Base = B>, B: Described> IntoField<P, Via<Base>> for B {
    fn into_field(mut self, _: Sealed) -> Result<P, Error> {
        let mut profile = <P as Described>::blank();
        let mut narrow = |mode| narrow_into(&mut self, &mut profile, P::shape(), mode);
        // A broken invariant is left for `build()` to find, which knows its whole path and whether it is waived.
        narrow(Mode::BUILD).or_else(|_| narrow(Mode::BUILD.with(&Options::new().invariants(false))))?;
        Ok(profile)
    }
}

#[diagnostic::do_not_recommend]
impl<T: Narrows<B, P>, B: IntoField<P, Via<Base>>, P> IntoField<T, Via<InChoice<P>>> for B {
    fn into_field(self, _: Sealed) -> Result<T, Error> {
        self.into_field(Sealed).map(T::from)
    }
}

macro_rules! typed_references {
    ($($reference:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl<T: TakesRef, R: Described> IntoField<T, Via<Typed<Direct>>> for $reference {
            const TARGET: Option<&'static About> = Some(Ref::<R>::TARGET);
            fn into_field(self, _: Sealed) -> Result<T, Error> {
                self.to_item()
            }
        }

        #[diagnostic::do_not_recommend]
        impl<P: Profile<Base: IsReference>, R: Described> IntoField<P, Via<Typed<Base>>> for $reference {
            const TARGET: Option<&'static About> = Some(Ref::<R>::TARGET);
            fn into_field(self, _: Sealed) -> Result<P, Error> {
                self.to_item()
            }
        }
    )*};
}

typed_references!(Ref<R>, &Ref<R>);

impl<T: Wraps, V: IntoField<T::Value, How>, How> IntoField<T, Via<Wrapped<How>>> for V {
    fn into_field(self, _: Sealed) -> Result<T, Error> {
        const { check_target!(T, T::Base, T::FIELD, <V as IntoField<T::Value, How>>::TARGET) };
        T::around(self.into_field(Sealed)?).into_part().map(Draft::into_value)
    }
}

#[diagnostic::do_not_recommend]
impl<T: WrapsList, I: IntoIterator<Item: IntoField<T::Value, How>>, How> IntoField<T, Via<Each<How>>> for I {
    fn into_field(self, _: Sealed) -> Result<T, Error> {
        const { check_target!(T, T::Base, T::FIELD, <I::Item as IntoField<T::Value, How>>::TARGET) };
        let values = self.into_iter().map(|value| value.into_field(Sealed)).collect::<Result<_, _>>()?;
        T::around(values).into_part().map(Draft::into_value)
    }
}

#[diagnostic::do_not_recommend]
impl<T, V: Into<T>> IntoField<T, Via<Unsliced>> for Slice<V> {
    fn into_field(self, _: Sealed) -> Result<T, Error> {
        Ok(self.into_inner().into())
    }
}

/// A simple extension, or a `Box`.
#[diagnostic::do_not_recommend]
impl<T: Clone, Outer: Described + Deref<Target = T>> IntoField<T, Via<Inner>> for Outer {
    fn into_field(self, _: Sealed) -> Result<T, Error> {
        Ok(T::clone(&self))
    }
}

impl<T, V: IntoField<T, How>, How> IntoOptionalField<T, Via<How>> for V {
    const TARGET: Option<&'static About> = <V as IntoField<T, How>>::TARGET;
    fn into_optional_field(self, _: Sealed) -> Result<Option<T>, Error> {
        self.into_field(Sealed).map(Some)
    }
}

impl<T, V: IntoField<T, How>, How> IntoOptionalField<T, Maybe<How>> for Option<V> {
    const TARGET: Option<&'static About> = <V as IntoField<T, How>>::TARGET;
    fn into_optional_field(self, _: Sealed) -> Result<Option<T>, Error> {
        self.map(|value| value.into_field(Sealed)).transpose()
    }
}

// The marker is the list's own type, which is what a program that spells out the setter's parameter writes.
#[diagnostic::do_not_recommend]
impl<T, L: IntoList<T, MIN, MAX>, const MIN: usize, const MAX: usize> IntoListField<T, MIN, MAX, L> for L {
    fn into_list_field(self, _: Sealed) -> Result<Vec<T>, Error> {
        Ok(self.into_list().into_vec())
    }
}

/// The field's own type, where its items are slices or extensions around the values.
#[diagnostic::do_not_recommend]
impl<T, V: IntoField<T, Via<How>>, How, const MIN: usize, const MAX: usize>
    IntoListField<T, MIN, MAX, Dynamic<Bounded<How>>> for List<V, MIN, MAX>
{
    const TARGET: Option<&'static About> = <V as IntoField<T, Via<How>>>::TARGET;
    fn into_list_field(self, _: Sealed) -> Result<Vec<T>, Error> {
        self.into_iter().map(|value| value.into_field(Sealed)).collect()
    }
}

impl<T, V: IntoField<T, Via<How>>, How, const N: usize, const MIN: usize, const MAX: usize>
    IntoListField<T, MIN, MAX, Array<How, N>> for [V; N]
{
    const TARGET: Option<&'static About> = <V as IntoField<T, Via<How>>>::TARGET;
    fn into_list_field(self, _: Sealed) -> Result<Vec<T>, Error> {
        self.into_iter().map(|value| value.into_field(Sealed)).collect()
    }
}

impl<T, V: IntoField<T, How>, How, const MIN: usize, const MAX: usize> IntoListField<T, MIN, MAX, Dynamic<Listed<How>>>
    for Vec<V>
{
    const TARGET: Option<&'static About> = <V as IntoField<T, How>>::TARGET;
    fn into_list_field(self, _: Sealed) -> Result<Vec<T>, Error> {
        self.into_iter().map(|value| value.into_field(Sealed)).collect()
    }
}

impl<T, I: Iterator<Item: IntoField<T, How>>, How, const MIN: usize, const MAX: usize>
    IntoListField<T, MIN, MAX, Dynamic<Iterated<How>>> for I
{
    const TARGET: Option<&'static About> = <I::Item as IntoField<T, How>>::TARGET;
    fn into_list_field(self, _: Sealed) -> Result<Vec<T>, Error> {
        self.map(|value| value.into_field(Sealed)).collect()
    }
}

impl<How, const N: usize, const MIN: usize, const MAX: usize> Fits<MIN, MAX> for Array<How, N> {
    const FITS: bool = <[(); N] as Fits<MIN, MAX>>::FITS;
}

impl<How, const MIN: usize, const MAX: usize> Fits<MIN, MAX> for Dynamic<How> {
    const FITS: bool = true;
}
