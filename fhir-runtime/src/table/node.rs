//! A reference to a value of any type. `view` has what can be done with one.

use fhir_rules::{Scalar, lexical};

use super::{Leaf, Object, Shape};
use crate::tree::Json;

#[derive(Clone, Copy)]
pub enum Node<'a> {
    Object(Obj<'a>),
    Leaf(&'a dyn Leaf),
    /// A resource whose type is not compiled in, or a part of one.
    Raw(&'a Json),
}

pub enum NodeMut<'a> {
    Object(ObjMut<'a>),
    Leaf(&'a mut dyn Leaf),
    Raw(&'a mut Json),
}

#[derive(Clone, Copy)]
pub struct Obj<'a> {
    pub(crate) data: &'a dyn Object,
    pub(crate) shape: &'static Shape,
}

pub struct ObjMut<'a> {
    pub(crate) data: &'a mut dyn Object,
    pub(crate) shape: &'static Shape,
}

/// What a primitive holds.
#[derive(Clone, Copy)]
pub struct Parts<'a> {
    pub(crate) kind: lexical::Kind,
    pub(crate) value: Option<Scalar<'a>>,
    /// Its id and extensions.
    pub(crate) extras: Option<Obj<'a>>,
    /// It is an `integer64` that was read with a `+`, to be written back the same.
    pub(crate) has_plus_sign: bool,
}
