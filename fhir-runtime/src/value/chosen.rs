//! The answer to a question that has options.

use std::fmt;
use std::marker::PhantomData;
use std::ops::Deref;

use crate::table::codes::CodeEnum;
use crate::table::{About, Item, Kind, Node, NodeMut};

/// An answer of the type `T` that is one of the options `E`. It dereferences to the answer as it was given.
///
/// A variant of `E` converts into it, so the setter of a question takes its own options and no others.
#[derive(Clone, PartialEq)]
pub struct Chosen<E, T> {
    answer: T,
    options: PhantomData<E>,
}

impl<E, T> Chosen<E, T> {
    pub(crate) fn new(answer: T) -> Self {
        Self { answer, options: PhantomData }
    }
}

impl<E, T> Deref for Chosen<E, T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.answer
    }
}

impl<E, T: fmt::Debug> fmt::Debug for Chosen<E, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.answer.fmt(f)
    }
}

impl<E: CodeEnum, T: Item> Item for Chosen<E, T> {
    const ABOUT: &'static About = T::ABOUT;

    fn kind() -> Kind {
        T::kind()
    }
    fn blank(variant: usize) -> Self {
        Self::new(T::blank(variant))
    }
    fn is_blank(&self) -> bool {
        self.answer.is_blank()
    }
    fn node(&self) -> Node<'_> {
        self.answer.node()
    }
    fn node_mut(&mut self) -> NodeMut<'_> {
        self.answer.node_mut()
    }
}
