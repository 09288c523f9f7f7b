//! The calls that the derive's builders forward to.

use std::any::Any;
use std::convert::identity;
use std::marker::PhantomData;
use std::ops::Deref;

use crate::check::Mode;
use crate::issue::{Error, Options};
use crate::support::opaque;
use crate::table::{Described, Node, ObjMut, Object, Shape};
use crate::typed::fhir::check_as_its_type;
use crate::value::list::List;
use crate::view::defaults;

/// The value in a builder whose required fields have the states `S`.
// Its type is erased. Otherwise the compiler lays out the whole struct anew for each setter, as each is generic.
pub struct Draft<S>(Box<dyn Object>, PhantomData<S>);

impl<S> Draft<S> {
    fn into_value<T: 'static>(self) -> T {
        *(self.0 as Box<dyn Any>).downcast().expect("a builder holds a value of the type that it builds")
    }

    fn edited<After>(mut self, edit: impl FnOnce(&mut dyn Object)) -> Draft<After> {
        edit(&mut *self.0);
        Draft(self.0, PhantomData)
    }
}

fn typed<T: 'static>(slot: &mut dyn Any) -> &mut T {
    slot.downcast_mut().expect("a setter takes the type of its field")
}

/// Sets a `T` or an `Option<T>`.
#[inline(never)]
pub fn set<S, After, T: 'static>(draft: Draft<S>, field: usize, value: impl Into<T>) -> Draft<After> {
    set_as(draft, field, value, identity::<T>)
}

/// Sets a list.
#[inline(never)]
pub fn set_all<S, After, T: 'static>(
    draft: Draft<S>,
    field: usize,
    values: impl IntoIterator<Item: Into<T>>,
) -> Draft<After> {
    set_all_as(draft, field, values, identity::<T>)
}

/// Sets a list that has bounds.
#[inline(never)]
pub fn set_list<S, After, T: 'static, const MIN: usize, const MAX: usize>(
    draft: Draft<S>,
    field: usize,
    values: List<T, MIN, MAX>,
) -> Draft<After> {
    set_list_as(draft, field, values, identity)
}

/// Adds to a list.
#[inline(never)]
pub fn push<S, After, T: 'static>(draft: Draft<S>, field: usize, value: impl Into<T>) -> Draft<After> {
    push_as(draft, field, value, identity::<T>)
}

/// `wrap` makes an item of what the setter takes.
#[inline(never)]
pub fn set_as<S, After, V, T: 'static>(
    draft: Draft<S>,
    field: usize,
    value: impl Into<V>,
    wrap: fn(V) -> T,
) -> Draft<After> {
    opaque(move || {
        draft.edited(|target| {
            let (slot, item): (&mut dyn Any, T) = (target.slot_mut(field), wrap(value.into()));
            match slot.downcast_mut() {
                Some(required) => *required = item,
                None => *typed(slot) = Some(item),
            }
        })
    })
}

#[inline(never)]
pub fn set_all_as<S, After, V, T: 'static>(
    draft: Draft<S>,
    field: usize,
    values: impl IntoIterator<Item: Into<V>>,
    wrap: fn(V) -> T,
) -> Draft<After> {
    opaque(move || {
        let items: Vec<T> = values.into_iter().map(|value| wrap(value.into())).collect();
        draft.edited(|target| *typed(target.slot_mut(field)) = items)
    })
}

#[inline(never)]
pub fn set_list_as<S, After, V, T: 'static, const MIN: usize, const MAX: usize>(
    draft: Draft<S>,
    field: usize,
    values: List<V, MIN, MAX>,
    wrap: fn(V) -> T,
) -> Draft<After> {
    set_all_as(draft, field, values, wrap)
}

#[inline(never)]
pub fn push_as<S, After, V, T: 'static>(
    draft: Draft<S>,
    field: usize,
    value: impl Into<V>,
    wrap: fn(V) -> T,
) -> Draft<After> {
    opaque(move || draft.edited(|target| typed::<Vec<T>>(target.slot_mut(field)).push(wrap(value.into()))))
}

pub fn carry<T>(value: T) -> crate::value::slice::Slice<T> {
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
    opaque(move || finish(around::<V, T>(value.into()), Mode::BUILD))
}

/// A blank value with its defaults.
#[inline(never)]
pub fn start<T: Described, S>() -> Draft<S> {
    opaque(move || {
        let shape = T::shape();
        let mut data = (shape.table.new)();
        defaults::fill_all(ObjMut { data: &mut *data, shape });
        Draft(data, PhantomData)
    })
}

#[inline(never)]
pub fn resume<S>(value: impl Object) -> Draft<S> {
    Draft(Box::new(value), PhantomData)
}

/// Gives an optional field its fixed value.
#[inline(never)]
pub fn fill<S>(draft: Draft<S>, shape: &'static Shape, field: usize) -> Draft<S> {
    opaque(move || draft.edited(|data| defaults::fill(ObjMut { data, shape }, field)))
}

#[inline(never)]
pub fn build<S, T: Described>(draft: Draft<S>) -> Result<T, Error> {
    opaque(move || finish(draft.into_value(), Mode::BUILD))
}

#[inline(never)]
pub fn build_with<S, T: Described>(draft: Draft<S>, options: &Options) -> Result<T, Error> {
    opaque(move || finish(draft.into_value(), Mode::BUILD.with(options)))
}

fn finish<T: Described>(mut value: T, mode: Mode) -> Result<T, Error> {
    complete(ObjMut { data: &mut value, shape: T::shape() }, mode).map(|()| value)
}

fn complete(mut object: ObjMut<'_>, mode: Mode) -> Result<(), Error> {
    if object.shape.is_profile() {
        defaults::complete_patterns(object.reborrow());
        defaults::claim_profile(object.reborrow());
    }
    Error::unless_valid(check_as_its_type(Node::Object(object.view()), mode)).map(drop)
}
