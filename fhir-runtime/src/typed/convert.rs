//! Conversions between a profile and its base type.

use super::Fhir;
use crate::check;
use crate::check::Mode;
use crate::issue::Error;
use crate::support::opaque;
use crate::table::{Described, Item, Kind, Node, NodeMut, Obj, ObjMut, Object, Shape};
use crate::view::copy::{copy, copy_object};
use crate::view::transfer::into_profile;

#[doc(hidden)]
#[inline(never)]
pub fn widen<P: Described, B: Described>(profile: &P) -> B {
    opaque(move || {
        let mut base = B::blank();
        copy_object(Obj { data: profile, shape: P::shape() }, ObjMut { data: &mut base, shape: B::shape() });
        base
    })
}

#[doc(hidden)]
#[inline(never)]
pub fn narrow<B: Described, P: Described>(mut base: B) -> Result<P, Error> {
    opaque(move || {
        let mut profile = P::blank();
        narrow_into(&mut base, &mut profile, P::shape(), Mode::BUILD).map(|()| profile)
    })
}

pub(crate) fn narrow_into(
    base: &mut dyn Object,
    profile: &mut dyn Object,
    shape: &'static Shape,
    mode: Mode,
) -> Result<(), Error> {
    let base = ObjMut { data: base, shape: shape.base() };
    let checked = check::check(Node::Object(base.view()), Some(shape), mode);
    Error::unless_valid(checked.issues.finish())?;
    into_profile(base, ObjMut { data: profile, shape }, &checked.placements);
    Ok(())
}

/// Copies a value into a blank one of its base type, or of a profile of that.
pub(crate) fn copy_checked(source: Node<'_>, target: NodeMut<'_>) -> Result<(), Error> {
    match (source, target) {
        (Node::Object(source), NodeMut::Object(target)) if target.shape.is_profile() => {
            let mut base = (target.shape.base().table.new)();
            copy_object(source, ObjMut { data: &mut *base, shape: target.shape.base() });
            narrow_into(&mut *base, target.data, target.shape, Mode::BUILD)
        }
        (source, target) => {
            copy(source, target);
            Ok(())
        }
    }
}

/// A copy of a node that [`fits`] the struct `T`.
pub(crate) fn copy_as<T: Item>(node: Node<'_>) -> Result<T, Error> {
    let mut value = T::blank(0);
    copy_checked(node, value.node_mut()).map(|()| value)
}

/// Whether a node can be copied into a value of this kind, which the same name in another release cannot.
pub(crate) fn fits(node: Node<'_>, kind: Kind) -> bool {
    match (node, kind) {
        (Node::Object(object), Kind::Object(shape)) => std::ptr::eq(object.layout(), shape.layout()),
        (Node::Leaf(_), Kind::Leaf { extras, .. }) => {
            node.object().is_none_or(|element| std::ptr::eq(element.layout(), extras.layout()))
        }
        (_, Kind::Other) => node.is_resource(),
        _ => false,
    }
}

/// `None` if the resource is not of the base type of `T`.
#[doc(hidden)]
pub fn resource_as<T: Fhir>(resource: Node<'_>) -> Result<Option<T>, Error> {
    match T::kind() {
        Kind::Object(shape) if shape.type_name() != resource.type_name() => Ok(None),
        kind if fits(resource, kind) => copy_as(resource).map(Some),
        // A custom resource, or one of another release.
        _ => T::from_json(crate::format::json::to_string(resource)).map(Some),
    }
}
