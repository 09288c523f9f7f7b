//! Conversions between a profile and its base type.

use crate::check::{self, Mode};
use crate::reflect::copy::{copy, copy_object};
use crate::reflect::transfer::into_profile;
use crate::reflect::{Described, Kind, Node, NodeMut, Obj, ObjMut, Object, Shape};
use crate::{Error, Fhir};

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

/// Copies a value into a blank one of its base type, or of a profile of that.
pub(crate) fn copy_checked(source: Node<'_>, target: NodeMut<'_>) -> Result<(), Error> {
    match (source, target) {
        (Node::Object(source), NodeMut::Object(target)) if target.shape.is_profile() => {
            let mut base = (target.shape.base().table.new)();
            copy_object(source, ObjMut { data: &mut *base, shape: target.shape.base() });
            narrow_into(&mut *base, target.data, target.shape)
        }
        (source, target) => {
            copy(source, target);
            Ok(())
        }
    }
}

/// `None` if the resource is not of the base type of `T`.
pub(crate) fn resource_as<T: Fhir>(resource: Node<'_>) -> Result<Option<T>, Error> {
    match (T::kind(), resource) {
        (Kind::Object(shape), _) if shape.type_name() != resource.type_name() => Ok(None),
        (Kind::Object(shape), Node::Object(object)) if std::ptr::eq(object.layout(), shape.layout()) => {
            let mut value = T::blank(0);
            copy_checked(resource, value.node_mut()).map(|()| Some(value))
        }
        // A custom resource, or one of another release.
        _ => T::from_json(crate::json::to_string(resource)).map(Some),
    }
}
