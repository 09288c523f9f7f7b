//! The calls that the derive's builders forward to. In each `_as` form, `wrap` makes an item of what the setter takes.

use std::any::Any;
use std::convert::identity;
use std::ops::Deref;

pub use super::draft::{Builds, Draft, Same};
pub use super::entries;
pub use super::primitives::*;
use super::setter::Sealed;
pub use super::setter::{BaseOf, IntoField, IntoListField, IntoOptionalField, Narrows, TakesRef, Wraps, WrapsList};
pub use super::targets::{Targets, checked};
use crate::check::Mode;
use crate::issue::{Error, Options};
use crate::support::opaque;
use crate::table::{Described, Shape};
pub use crate::value::list::Fits;
use crate::value::slice::Slice;
use crate::view::defaults;

fn typed<T: 'static>(slot: &mut dyn Any) -> &mut T {
    slot.downcast_mut().expect("a setter takes the type of its field")
}

fn replace<S, After, T: 'static>(draft: Draft<S>, field: usize, value: Result<T, Error>) -> Draft<After> {
    draft.forget(field).put(field, value, |slot, value| *typed(slot) = value)
}

/// Sets a `T`.
#[inline(never)]
pub fn set<S, After, T: 'static, How>(draft: Draft<S>, field: usize, value: impl IntoField<T, How>) -> Draft<After> {
    set_as(draft, field, value, identity::<T>)
}

#[inline(never)]
pub fn set_as<S, After, V, T: 'static, How>(
    draft: Draft<S>,
    field: usize,
    value: impl IntoField<V, How>,
    wrap: fn(V) -> T,
) -> Draft<After> {
    opaque(move || replace(draft, field, value.into_field(Sealed).map(wrap)))
}

/// Sets an `Option<T>`.
#[inline(never)]
pub fn set_optional<S, After, T: 'static, How>(
    draft: Draft<S>,
    field: usize,
    value: impl IntoOptionalField<T, How>,
) -> Draft<After> {
    set_optional_as(draft, field, value, identity::<T>)
}

#[inline(never)]
pub fn set_optional_as<S, After, V, T: 'static, How>(
    draft: Draft<S>,
    field: usize,
    value: impl IntoOptionalField<V, How>,
    wrap: fn(V) -> T,
) -> Draft<After> {
    opaque(move || replace(draft, field, value.into_optional_field(Sealed).map(|value| value.map(wrap))))
}

/// Sets a `Vec<T>`.
#[inline(never)]
pub fn set_all<S, After, T: 'static, How>(
    draft: Draft<S>,
    field: usize,
    values: impl IntoIterator<Item: IntoField<T, How>>,
) -> Draft<After> {
    set_all_as(draft, field, values, identity::<T>)
}

#[inline(never)]
pub fn set_all_as<S, After, V, T: 'static, How>(
    draft: Draft<S>,
    field: usize,
    values: impl IntoIterator<Item: IntoField<V, How>>,
    wrap: fn(V) -> T,
) -> Draft<After> {
    opaque(move || {
        let items = values.into_iter().map(|value| value.into_field(Sealed).map(wrap));
        replace(draft, field, items.collect::<Result<Vec<T>, Error>>())
    })
}

/// Sets a list that has bounds. The runtime sees it as a `Vec<T>`.
#[inline(never)]
pub fn set_list<S, After, T: 'static, How, const MIN: usize, const MAX: usize>(
    draft: Draft<S>,
    field: usize,
    values: impl IntoListField<T, MIN, MAX, How>,
) -> Draft<After> {
    set_list_as(draft, field, values, identity::<T>)
}

#[inline(never)]
pub fn set_list_as<S, After, V, T: 'static, How, const MIN: usize, const MAX: usize>(
    draft: Draft<S>,
    field: usize,
    values: impl IntoListField<V, MIN, MAX, How>,
    wrap: fn(V) -> T,
) -> Draft<After> {
    opaque(move || {
        let items = values.into_list_field(Sealed).map(|values| values.into_iter().map(wrap).collect::<Vec<T>>());
        replace(draft, field, items)
    })
}

/// Adds to a list.
#[inline(never)]
pub fn push<S, After, T: 'static, How>(draft: Draft<S>, field: usize, value: impl IntoField<T, How>) -> Draft<After> {
    push_as(draft, field, value, identity::<T>)
}

#[inline(never)]
pub fn push_as<S, After, V, T: 'static, How>(
    draft: Draft<S>,
    field: usize,
    value: impl IntoField<V, How>,
    wrap: fn(V) -> T,
) -> Draft<After> {
    opaque(move || draft.put(field, value.into_field(Sealed), |slot, value| typed::<Vec<T>>(slot).push(wrap(value))))
}

pub fn carry<T>(value: T) -> Slice<T> {
    value.into()
}

/// The extension whose only field is this value.
pub fn around<V: 'static, T: Described + Deref<Target = V>>(value: V) -> T {
    let mut extension = T::blank();
    *typed(extension.slot_mut(0)) = value;
    extension
}

#[inline(never)]
pub fn simple<V: 'static, T: Described + Deref<Target = V>>(value: impl Into<V>) -> Result<T, Error> {
    opaque(move || build(resume::<(), T>(around(value.into()))))
}

/// A blank value with its defaults.
#[inline(never)]
pub fn start<T: Described, S>() -> Draft<S> {
    opaque(move || blank(T::shape()).in_state())
}

fn blank(shape: &'static Shape) -> Draft<()> {
    let mut draft = Draft::new((shape.table.new)(), shape);
    defaults::fill_all(draft.object());
    draft
}

#[inline(never)]
pub fn resume<S, T: Described>(value: T) -> Draft<S> {
    Draft::new(Box::new(value), T::shape())
}

/// Gives an optional field its fixed value.
#[inline(never)]
pub fn fill<S>(mut draft: Draft<S>, field: usize) -> Draft<S> {
    opaque(move || {
        defaults::fill(draft.object(), field);
        draft
    })
}

#[inline(never)]
pub fn build<S, T: Described>(draft: Draft<S>) -> Result<T, Error> {
    opaque(move || draft.into_checked(Mode::BUILD).map(Draft::into_value))
}

#[inline(never)]
pub fn build_with<S, T: Described>(draft: Draft<S>, options: &Options) -> Result<T, Error> {
    opaque(move || draft.into_checked(Mode::BUILD.with(options)).map(Draft::into_value))
}
