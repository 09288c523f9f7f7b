//! A slice that only carries one value.

use std::fmt;
use std::ops::{Deref, DerefMut};

use crate::table::{About, Item, Kind, Mask, Node, NodeMut, Obj, ObjMut, Object, Rest, Shape, Slot, Table};

/// An item of a slice that only carries one value, such as a named parameter or a part of an extension.
///
/// It dereferences to the value. The name or URL is fixed, and anything else that the item came with is kept.
#[derive(Clone)]
pub struct Slice<T> {
    value: T,
    rest: Rest,
}

pub(crate) const NAME: &str = "Slice";

/// Stands in until the field that holds the slice gives the item's real shape.
static UNPLACED: Shape = Shape::new(Table {
    rust_name: NAME,
    ..Table::empty(|| &UNPLACED, || unreachable!("a slice is made by the field that holds it"))
});

impl<T> Slice<T> {
    /// An item with this value.
    pub fn new(value: impl Into<T>) -> Self {
        Self { value: value.into(), rest: Rest::default() }
    }

    /// The value alone.
    pub fn into_inner(self) -> T {
        self.value
    }
}

impl<T> Deref for Slice<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T> DerefMut for Slice<T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.value
    }
}

impl<T> From<T> for Slice<T> {
    fn from(value: T) -> Self {
        Self::new(value)
    }
}

/// Compares the values.
impl<T: PartialEq> PartialEq for Slice<T> {
    fn eq(&self, other: &Self) -> bool {
        self.value == other.value
    }
}

impl<T: fmt::Display> fmt::Display for Slice<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.value.fmt(f)
    }
}

impl<T: fmt::Debug> fmt::Debug for Slice<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.value.fmt(f)
    }
}

impl<T: Item> Object for Slice<T> {
    fn present(&self) -> Mask {
        Mask(u64::from(!self.value.is_blank()))
    }
    fn slot(&self, _: usize) -> &dyn Slot {
        &self.value
    }
    fn slot_mut(&mut self, _: usize) -> &mut dyn Slot {
        &mut self.value
    }
    fn rest(&self) -> Option<&Rest> {
        Some(&self.rest)
    }
    fn set_rest(&mut self, rest: Rest) {
        self.rest = rest;
    }
}

impl<T: Item> Item for Slice<T> {
    const ABOUT: &'static About = T::ABOUT;

    fn kind() -> Kind {
        Kind::Carried(crate::table::Link::Call(T::kind))
    }
    fn blank(_: usize) -> Self {
        Self { value: T::blank(0), rest: Rest::default() }
    }
    fn is_blank(&self) -> bool {
        false
    }
    fn node(&self) -> Node<'_> {
        Node::Object(Obj { data: self, shape: &UNPLACED })
    }
    fn node_mut(&mut self) -> NodeMut<'_> {
        NodeMut::Object(ObjMut { data: self, shape: &UNPLACED })
    }
}
