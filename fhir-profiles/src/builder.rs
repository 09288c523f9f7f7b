//! What builders and conversions do, once for all types.

use crate::Error;
use crate::check::{self, Mode};
use crate::fhir::check_own;
use crate::reflect::copy::copy_object;
use crate::reflect::transfer::into_profile;
use crate::reflect::{Described, Node, Obj, ObjMut, Object, Shape, defaults};

/// The states of a builder's required fields. They appear in its type and in compiler errors.
pub mod state {
    /// The setter has not been called.
    #[derive(Clone, Copy, Debug)]
    pub struct Unset;

    /// The setter has been called.
    #[derive(Clone, Copy, Debug)]
    pub struct Set;

    /// The value came with `into_builder()`. It may be set anew.
    #[derive(Clone, Copy, Debug)]
    pub struct Kept;

    /// `build()` asks this of each required field.
    pub trait IsSet: sealed::Sealed {}

    /// The setter of a required field asks this.
    pub trait IsUnset: sealed::Sealed {}

    impl IsSet for Set {}
    impl IsSet for Kept {}
    impl IsUnset for Unset {}
    impl IsUnset for Kept {}

    mod sealed {
        pub trait Sealed {}
        impl Sealed for super::Unset {}
        impl Sealed for super::Set {}
        impl Sealed for super::Kept {}
    }
}

/// An extension that only has a value.
#[doc(hidden)]
pub trait Simple<V> {
    fn around(value: V) -> Self;
}

#[doc(hidden)]
pub fn same<T>(value: T) -> T {
    value
}

#[doc(hidden)]
pub fn carry<T>(value: T) -> crate::Slice<T> {
    value.into()
}

/// Sets a `T` or an `Option<T>`. `wrap` makes an item of what the setter takes.
pub fn set<S: Object, V, T: 'static>(mut target: S, field: usize, value: impl Into<V>, wrap: fn(V) -> T) -> S {
    let (slot, mut item) = (target.slot_mut(field), wrap(value.into()));
    if !slot.exchange(&mut item) {
        slot.exchange(&mut Some(item));
    }
    target
}

/// Sets a list.
pub fn set_all<S: Object, V, T: 'static>(
    mut target: S,
    field: usize,
    values: impl IntoIterator<Item: Into<V>>,
    wrap: fn(V) -> T,
) -> S {
    target.slot_mut(field).exchange(&mut values.into_iter().map(|value| wrap(value.into())).collect::<Vec<T>>());
    target
}

/// Adds to a list.
pub fn push<S: Object, V, T: 'static>(mut target: S, field: usize, value: impl Into<V>, wrap: fn(V) -> T) -> S {
    let (slot, mut items) = (target.slot_mut(field), Vec::<T>::new());
    slot.exchange(&mut items);
    items.push(wrap(value.into()));
    slot.exchange(&mut items);
    target
}

/// A blank value with its defaults.
pub fn start<T: Described>() -> T {
    let mut value = T::blank();
    defaults::fill_all(ObjMut { data: &mut value, shape: T::shape() });
    value
}

/// Gives an optional field its fixed value.
pub fn fill<T: Described>(mut value: T, field: usize) -> T {
    defaults::fill(ObjMut { data: &mut value, shape: T::shape() }, field);
    value
}

#[doc(hidden)]
pub fn finish<T: Described>(mut value: T) -> Result<T, Error> {
    complete(ObjMut { data: &mut value, shape: T::shape() }).map(|()| value)
}

fn complete(mut object: ObjMut<'_>) -> Result<(), Error> {
    if object.shape.is_profile() {
        defaults::complete_patterns(object.reborrow());
        defaults::claim_profile(object.reborrow());
    }
    Error::unless_valid(check_own(Node::Object(object.view()), Mode::BUILD)).map(drop)
}

#[doc(hidden)]
pub fn widen<P: Described, B: Described>(profile: &P) -> B {
    let mut base = B::blank();
    copy_object(Obj { data: profile, shape: P::shape() }, ObjMut { data: &mut base, shape: B::shape() });
    base
}

#[doc(hidden)]
pub fn narrow<B: Described, P: Described>(mut base: B) -> Result<P, Error> {
    let mut profile = P::blank();
    narrow_into(&mut base, &mut profile, P::shape()).map(|()| profile)
}

pub(crate) fn narrow_into(base: &mut dyn Object, profile: &mut dyn Object, shape: &'static Shape) -> Result<(), Error> {
    narrow_checking(base, profile, shape, Mode::BUILD)
}

pub(crate) fn narrow_checking(
    base: &mut dyn Object,
    profile: &mut dyn Object,
    shape: &'static Shape,
    mode: Mode,
) -> Result<(), Error> {
    let base = ObjMut { data: base, shape: shape.base() };
    let checked = check::check(Node::Object(base.view()), Some(shape), mode);
    Error::unless_valid(checked.issues)?;
    into_profile(base, ObjMut { data: profile, shape }, &mut checked.placements.iter());
    Ok(())
}
