//! The box around each variant of `Resource`.

use std::fmt;
use std::mem::ManuallyDrop;
use std::ops::{Deref, DerefMut};

use crate::reflect::{About, Item, Kind, Node, NodeMut};

/// A resource on the heap. It dereferences to the resource, and [`into_inner`](Self::into_inner) takes that out.
// Every resource can contain any other. With a plain `Box`, an optimized build would repeat the code that drops all of
// them in each of its codegen units. This drops out of line, so that code exists once.
pub struct Boxed<T>(ManuallyDrop<Option<Box<T>>>);

const PRESENT: &str = "the value is only taken when the box goes";

impl<T> Boxed<T> {
    /// The resource itself.
    pub fn into_inner(mut self) -> T {
        *self.0.take().expect(PRESENT)
    }
}

impl<T> Drop for Boxed<T> {
    #[inline(never)]
    fn drop(&mut self) {
        *self.0 = None;
    }
}

impl<T> From<T> for Boxed<T> {
    fn from(value: T) -> Self {
        Self(ManuallyDrop::new(Some(Box::new(value))))
    }
}

impl<T> Deref for Boxed<T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.0.as_ref().expect(PRESENT)
    }
}

impl<T> DerefMut for Boxed<T> {
    fn deref_mut(&mut self) -> &mut T {
        self.0.as_mut().expect(PRESENT)
    }
}

impl<T: Clone> Clone for Boxed<T> {
    fn clone(&self) -> Self {
        T::clone(self).into()
    }
}

impl<T: PartialEq> PartialEq for Boxed<T> {
    fn eq(&self, other: &Self) -> bool {
        **self == **other
    }
}

impl<T: fmt::Debug> fmt::Debug for Boxed<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        T::fmt(self, f)
    }
}

impl<T: Item> Item for Boxed<T> {
    const ABOUT: &'static About = T::ABOUT;

    fn kind() -> Kind {
        T::kind()
    }
    #[inline(never)]
    fn blank(variant: usize) -> Self {
        T::blank(variant).into()
    }
    fn is_blank(&self) -> bool {
        T::is_blank(self)
    }
    fn node(&self) -> Node<'_> {
        T::node(self)
    }
    fn node_mut(&mut self) -> NodeMut<'_> {
        T::node_mut(self)
    }
}
