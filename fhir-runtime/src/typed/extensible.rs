//! Getting and setting typed extensions on any element.

use std::any::Any;

use super::Profile;
use super::convert::{copy_as, fits, narrow_into};
use crate::check::Mode;
use crate::issue::{Error, Issue, IssueKind, Location};
use crate::table::{Item, Node, NodeMut, ObjMut, Shape};
use crate::view::copy::copy_object;

/// Typed extensions on any resource, element or primitive.
///
/// A modifier extension goes to `modifierExtension`, and is looked for there.
pub trait Extensible: Item {
    /// The first extension of type `E`. It is an error if that one breaks the rules of `E`.
    fn get_extension<E: Profile>(&self) -> Result<Option<E>, Error> {
        found(self.node(), E::shape()).next().map(typed).transpose()
    }

    /// Every extension of type `E`.
    fn get_extensions<E: Profile>(&self) -> Result<Vec<E>, Error> {
        found(self.node(), E::shape()).map(typed).collect()
    }

    /// Adds an extension in place of any others of its type.
    ///
    /// It is an error if the element takes no such extension. On a profile, all rules are checked again, and an error
    /// leaves the value as it was.
    fn set_extension<E: Profile>(&mut self, extension: E) -> Result<(), Error> {
        put(self, extension, true)
    }

    /// Adds an extension after any others of its type. It fails as [`set_extension`](Self::set_extension) does.
    fn push_extension<E: Profile>(&mut self, extension: E) -> Result<(), Error> {
        put(self, extension, false)
    }

    /// [`set_extension`](Self::set_extension), for a chain of calls.
    fn with_extension<E: Profile>(mut self, extension: E) -> Result<Self, Error> {
        self.set_extension(extension).map(|()| self)
    }
}

impl<T: Item> Extensible for T {}

fn element_name(extension: &Shape) -> &'static str {
    if extension.table.modifier { "modifierExtension" } else { "extension" }
}

fn has_url_of(item: Node<'_>, extension: &Shape) -> bool {
    extension.table.fixed.iter().any(|fixed| fixed.key == "url" && item.text_of("url") == Some(fixed.value))
}

fn found<'a>(holder: Node<'a>, extension: &'static Shape) -> impl Iterator<Item = Node<'a>> {
    holder.child(element_name(extension)).filter(|item| has_url_of(*item, extension))
}

fn typed<E: Profile>(item: Node<'_>) -> Result<E, Error> {
    if !fits(item, E::kind()) {
        let message = "the element is of another release, or is not compiled in";
        return Err(Issue::error(Location::NOWHERE, IssueKind::Type, message).into());
    }
    copy_as(item)
}

fn put<T: Item, E: Profile>(holder: &mut T, extension: E, replace: bool) -> Result<(), Error> {
    let object = match holder.node_mut() {
        NodeMut::Object(object) => object,
        NodeMut::Leaf(leaf) => leaf.extras_mut(),
        NodeMut::Raw(_) => {
            return Err(
                Issue::error(Location::NOWHERE, IssueKind::Type, "the resource's type is not compiled in").into()
            );
        }
    };
    let shape = object.shape;
    if !shape.is_profile() {
        return put_in_base(object, extension, replace);
    }
    let (mut base, mut changed) = ((shape.base().table.new)(), (shape.table.new)());
    copy_object(object.view(), ObjMut { data: &mut *base, shape: shape.base() });
    put_in_base(ObjMut { data: &mut *base, shape: shape.base() }, extension, replace)?;
    narrow_into(&mut *base, &mut *changed, shape, Mode::BUILD)?;
    for field in 0..shape.table.fields.len() {
        object.data.slot_mut(field).take_from(changed.slot_mut(field));
    }
    object.data.set_rest(changed.rest().cloned().unwrap_or_default());
    Ok(())
}

fn put_in_base<E: Profile>(object: ObjMut<'_>, extension: E, replace: bool) -> Result<(), Error> {
    let (layout, name) = (object.shape.layout(), element_name(E::shape()));
    let slot = layout.index_of(name).map(|element| object.data.slot_mut(element) as &mut dyn Any);
    let Some(list) = slot.and_then(|slot| slot.downcast_mut::<Vec<E::Base>>()) else {
        let message = format!("`{}` cannot go into `{name}` here", E::shape().table.rust_name);
        return Err(Issue::error(Location::parse(layout.shape.table.path), IssueKind::Structure, message).into());
    };
    list.retain(|item| !(replace && has_url_of(item.node(), E::shape())));
    list.push(extension.into());
    Ok(())
}
