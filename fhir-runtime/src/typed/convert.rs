//! Conversions between a profile and its base type.

use std::any::Any;

use super::parse::resource_types;
use super::{Fhir, one_of, tolerate};
use crate::check::{self, Checked, Lent, Mode};
use crate::issue::{Error, Issue, Options, Parsed};
use crate::support::opaque;
use crate::table::layout::Types;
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
        kind if is_one_of(kind) => Ok(resource_with(resource, &Options::new())?.map(|parsed| parsed.value)),
        // A custom resource, or one of another release.
        _ => T::from_json(crate::format::json::to_string(resource)).map(Some),
    }
}

/// The same, with the checks and the tolerance of reading with these options.
#[doc(hidden)]
pub fn resource_with<T: Fhir>(resource: Node<'_>, options: &Options) -> Result<Option<Parsed<T>>, Error> {
    resource_checked_by(resource, options, &|profile, mode| check::check(resource, profile, mode))
}

/// Checks one resource, against a profile too if there is one.
pub(super) type Check<'c> = dyn Fn(Option<&'static Shape>, Mode) -> Checked + 'c;

pub(super) fn is_one_of(kind: Kind) -> bool {
    resource_types(kind).is_some_and(|types| !types.takes_any_resource())
}

/// Those of an enum of resources are cached. A struct's one type is kept in `own`.
pub(super) fn types_of(kind: Kind, own: &mut Option<Types>) -> &Types {
    resource_types(kind).unwrap_or_else(|| own.insert(Types::of(kind)))
}

pub(super) fn resource_checked_by<T: Fhir>(
    resource: Node<'_>,
    options: &Options,
    check: &Check<'_>,
) -> Result<Option<Parsed<T>>, Error> {
    let mut own = None;
    let types = types_of(T::kind(), &mut own);
    let Some(variant) = types.find(resource.type_name()) else { return Ok(None) };
    let Some(source) = resource.object().filter(|_| fits(resource, types.variants[variant].kind)) else {
        // It is untyped, a custom resource, or one of another release.
        return T::from_json_with(crate::format::json::to_string(resource), options).map(Some);
    };
    let mut value = T::blank(variant);
    let fill = |target: ObjMut<'_>, options: &Options| copy_with(source, target, options, check);
    let warnings = one_of::choose(resource, &mut value, types, options, &fill)?;
    Ok(Some(Parsed { value, warnings }))
}

/// Copies a value into a blank one of its base type or of a profile, and gives the warnings.
fn copy_with(
    source: Obj<'_>,
    mut target: ObjMut<'_>,
    options: &Options,
    check: &Check<'_>,
) -> Result<Vec<Issue>, Error> {
    let (profile, mut mode) = (Some(target.shape).filter(|shape| shape.is_profile()), Mode::BUILD.with(options));
    let Checked { issues, placements, .. } = check(profile, mode);
    let is_usable = !issues.has_errors() && !issues.has_waived_structure();
    let warnings = tolerate::excuse(issues, options)?;
    let Some(profile) = profile else {
        copy_object(source, target);
        return Ok(warnings);
    };
    let mut data = (profile.base().table.new)();
    let mut base = ObjMut { data: &mut *data, shape: profile.base() };
    copy_object(source, base.reborrow());
    if is_usable {
        into_profile(base, target, &placements);
    } else if !tolerate::hold_placed(base.view(), target.reborrow(), &placements)
        && !tolerate::fill_profile(base.view(), target, options, Lent::NOTHING)
    {
        mode.policy.waives_structure = false;
        return Err(tolerate::cannot_hold(Error::of(check(Some(profile), mode).issues.finish()), profile));
    }
    Ok(warnings)
}

/// The first item of an element, if it is a `T`.
#[doc(hidden)]
pub fn child_as<'a, T: Described>(holder: Node<'a>, name: &str) -> Option<&'a T> {
    (holder.first(name)?.object()?.data as &dyn Any).downcast_ref()
}
