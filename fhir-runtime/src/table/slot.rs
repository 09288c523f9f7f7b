//! The traits through which the runtime reaches into typed values.

use std::any::Any;
use std::mem::replace;

use fhir_rules::Scalar;

use super::{About, Field, Kind, Mask, Node, NodeMut, Obj, ObjMut, Parts, Rest, Shape, Table};
use crate::tree::Json;

/// A struct, as its fields by index.
#[doc(hidden)]
pub trait Object: Any + Send + Sync {
    fn present(&self) -> Mask;
    fn slot(&self, field: usize) -> &dyn Slot;
    fn slot_mut(&mut self, field: usize) -> &mut dyn Slot;
    fn rest(&self) -> Option<&Rest> {
        None
    }
    fn set_rest(&mut self, _rest: Rest) {}
}

/// A struct with a table.
#[doc(hidden)]
pub trait Described: Object + Sized {
    const ABOUT: &'static About;
    const TABLE: &'static Table;
    const IS_PROFILE: bool = Self::TABLE.base.is_some();
    const FIELDS: &'static [Field] = Self::TABLE.fields;
    fn shape() -> &'static Shape;
    fn blank() -> Self;
}

/// A primitive.
#[doc(hidden)]
pub trait Leaf: Send + Sync {
    fn parts(&self) -> Parts<'_>;
    /// False if the type cannot hold the value. Text is stored unchecked.
    fn set(&mut self, value: Scalar<'_>) -> bool;
    fn extras_mut(&mut self) -> ObjMut<'_>;
    /// Stores text that `set` has refused and a waiver excuses, if it can, so that the other rules see it.
    #[cfg(feature = "dynamic")]
    fn set_unfit(&mut self, _text: &str) {}
    /// Notes that the `integer64` which has just been set is written with a `+`.
    fn keep_plus_sign(&mut self) {}
    /// What a tolerant reader could not put into the struct that has this primitive.
    fn unread(&self) -> Option<&Json> {
        None
    }
    /// False if it has no room for that.
    fn keep_unread(&mut self, _unread: Json) -> bool {
        false
    }
}

/// One item of a field: a struct, a primitive or a choice.
///
/// A blank item stands in a required field until a parser or builder fills it. A profile or a resource is never
/// blank, since it is written even with no field set.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a FHIR type",
    note = "use a type of `fhir_profiles`, such as `r4::FhirString`, or one that derives `Profile`"
)]
#[doc(hidden)]
pub trait Item: Sized + Send + Sync + 'static {
    const ABOUT: &'static About;
    fn kind() -> Kind;
    /// `variant` picks among the types of a choice.
    fn blank(variant: usize) -> Self;
    fn is_blank(&self) -> bool;
    fn node(&self) -> Node<'_>;
    fn node_mut(&mut self) -> NodeMut<'_>;
}

/// A field: `T`, `Option<T>` or `Vec<T>`.
// Each function that these call is compiled once more for each type of field, so they match where they could call.
#[doc(hidden)]
pub trait Slot: Any + Send + Sync {
    fn count(&self) -> usize;
    fn item(&self, index: usize) -> Node<'_>;
    fn item_mut(&mut self, index: usize) -> NodeMut<'_>;
    /// Adds a blank item. A field for one item loses the one that it had.
    fn add(&mut self, variant: usize) -> NodeMut<'_>;
    /// Gives back a list's spare room.
    fn trim(&mut self) {}
    /// Moves here the contents of a field of the same Rust type, which is then only fit to be dropped. False if the type
    /// differs.
    fn take_from(&mut self, other: &mut dyn Any) -> bool;
}

/// A list with no items, as a constant.
#[doc(hidden)]
pub trait Empty {
    const EMPTY: Self;
}

impl<T> Empty for Vec<T> {
    const EMPTY: Self = Vec::new();
}

pub fn boxed_blank<T: Described>() -> Box<dyn Object> {
    Box::new(T::blank())
}

#[diagnostic::do_not_recommend]
impl<T: Described> Item for T {
    const ABOUT: &'static About = <T as Described>::ABOUT;

    fn kind() -> Kind {
        Kind::Object(T::shape())
    }
    fn blank(_: usize) -> Self {
        <T as Described>::blank()
    }
    fn is_blank(&self) -> bool {
        !T::IS_PROFILE && !<T as Described>::ABOUT.is_resource && self.present().0 == 0
    }
    fn node(&self) -> Node<'_> {
        Node::Object(Obj { data: self, shape: T::shape() })
    }
    fn node_mut(&mut self) -> NodeMut<'_> {
        NodeMut::Object(ObjMut { data: self, shape: T::shape() })
    }
}

impl<T: Described> Described for Box<T> {
    const ABOUT: &'static About = <T as Described>::ABOUT;
    const TABLE: &'static Table = T::TABLE;

    fn shape() -> &'static Shape {
        T::shape()
    }
    fn blank() -> Self {
        Box::new(<T as Described>::blank())
    }
}

impl<T: Described> Object for Box<T> {
    fn present(&self) -> Mask {
        T::present(self)
    }
    fn slot(&self, field: usize) -> &dyn Slot {
        T::slot(self, field)
    }
    fn slot_mut(&mut self, field: usize) -> &mut dyn Slot {
        T::slot_mut(self, field)
    }
    fn rest(&self) -> Option<&Rest> {
        T::rest(self)
    }
    fn set_rest(&mut self, rest: Rest) {
        T::set_rest(self, rest);
    }
}

#[diagnostic::do_not_recommend]
impl<T: Item> Slot for T {
    fn count(&self) -> usize {
        usize::from(!self.is_blank())
    }
    fn item(&self, _: usize) -> Node<'_> {
        self.node()
    }
    fn item_mut(&mut self, _: usize) -> NodeMut<'_> {
        self.node_mut()
    }
    fn add(&mut self, variant: usize) -> NodeMut<'_> {
        *self = T::blank(variant);
        self.node_mut()
    }
    fn take_from(&mut self, other: &mut dyn Any) -> bool {
        let Some(other) = other.downcast_mut() else { return false };
        *self = replace(other, T::blank(0));
        true
    }
}

impl<T: Item> Slot for Option<T> {
    fn count(&self) -> usize {
        match self {
            Some(_) => 1,
            None => 0,
        }
    }
    fn item(&self, _: usize) -> Node<'_> {
        match self {
            Some(item) => item.node(),
            None => no_such_index(),
        }
    }
    fn item_mut(&mut self, _: usize) -> NodeMut<'_> {
        match self {
            Some(item) => item.node_mut(),
            None => no_such_index(),
        }
    }
    fn add(&mut self, variant: usize) -> NodeMut<'_> {
        *self = Some(T::blank(variant));
        self.item_mut(0)
    }
    #[expect(clippy::mem_replace_option_with_none, reason = "`take` is one more function for each type")]
    fn take_from(&mut self, other: &mut dyn Any) -> bool {
        let Some(other) = other.downcast_mut() else { return false };
        *other = replace(self, replace(other, None));
        true
    }
}

impl<T: Item> Slot for Vec<T> {
    fn count(&self) -> usize {
        self.len()
    }
    fn item(&self, index: usize) -> Node<'_> {
        // Indexing a slice is built in, while indexing a `Vec` is several functions for each type.
        self.as_slice()[index].node()
    }
    fn item_mut(&mut self, index: usize) -> NodeMut<'_> {
        self.as_mut_slice()[index].node_mut()
    }
    fn add(&mut self, variant: usize) -> NodeMut<'_> {
        let index = self.len();
        // Most lists hold one item, and `push` would make room for four.
        if index == 0 {
            self.reserve_exact(1);
        }
        self.push(T::blank(variant));
        self.item_mut(index)
    }
    fn trim(&mut self) {
        self.shrink_to_fit();
    }
    fn take_from(&mut self, other: &mut dyn Any) -> bool {
        let Some(other) = other.downcast_mut() else { return false };
        // What was here goes to the other field, so that no drop code is needed in this place.
        *other = replace(self, replace(other, Self::EMPTY));
        true
    }
}

#[cold]
pub fn no_such_index() -> ! {
    unreachable!("indexes come from the type's own table and counts")
}
