//! The box around each variant of `Resource`.

use std::fmt;
use std::ops::{Deref, DerefMut};
use std::panic::{AssertUnwindSafe, RefUnwindSafe, UnwindSafe};

use crate::table::{About, Item, Kind, Node, NodeMut};

/// A resource on the heap. It dereferences to the resource, and [`into_inner`](Indirect::into_inner) takes that out.
// Every resource can contain any other. With a plain `Box`, each codegen unit would repeat the debug information and
// the drop code of all of them. The compiler looks no further than a `dyn`.
pub type Boxed<T> = Indirect<dyn Holds<T>>;

/// What [`Boxed`] stands for. Name it by that alias.
pub struct Indirect<H: ?Sized>(Box<H>);

#[doc(hidden)]
pub trait Holds<T>: Send + Sync + UnwindSafe + RefUnwindSafe {
    fn get(&self) -> &T;
    fn get_mut(&mut self) -> &mut T;
    fn take(self: Box<Self>) -> T;
}

impl<T: Item> Holds<T> for AssertUnwindSafe<T> {
    fn get(&self) -> &T {
        &self.0
    }
    fn get_mut(&mut self) -> &mut T {
        &mut self.0
    }
    fn take(self: Box<Self>) -> T {
        self.0
    }
}

impl<T> Boxed<T> {
    /// The resource itself.
    pub fn into_inner(self) -> T {
        self.0.take()
    }
}

impl<T: Item> From<T> for Boxed<T> {
    fn from(value: T) -> Self {
        Self(Box::new(AssertUnwindSafe(value)))
    }
}

impl<T> Deref for Boxed<T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.0.get()
    }
}

impl<T> DerefMut for Boxed<T> {
    fn deref_mut(&mut self) -> &mut T {
        self.0.get_mut()
    }
}

impl<T: Item + Clone> Clone for Boxed<T> {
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
        Self::from(T::blank(variant))
    }
    fn is_blank(&self) -> bool {
        self.0.get().is_blank()
    }
    fn node(&self) -> Node<'_> {
        self.0.get().node()
    }
    fn node_mut(&mut self) -> NodeMut<'_> {
        self.0.get_mut().node_mut()
    }
}
