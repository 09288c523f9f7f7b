//! A resource that is kept as JSON, because no type for it is compiled in.

use crate::format::json;
use crate::table::{Node, NodeMut};
use crate::tree::Json;
use crate::view::to_tree;

/// What an `OtherResource` holds.
#[doc(hidden)]
#[derive(Clone, PartialEq)]
// Boxed, or it would be the largest variant of `Resource`.
pub struct Untyped(Box<Json>);

impl Untyped {
    pub fn blank() -> Self {
        Self(Box::new(Json::Null))
    }

    /// `None` if the value is no resource.
    pub fn of(value: Node<'_>) -> Option<Self> {
        value.is_resource().then(|| Self(Box::new(to_tree(value))))
    }

    pub fn to_json(&self) -> String {
        json::to_string(self.node())
    }

    #[inline]
    pub fn node(&self) -> Node<'_> {
        Node::Raw(&self.0)
    }

    #[inline]
    pub fn node_mut(&mut self) -> NodeMut<'_> {
        NodeMut::Raw(&mut self.0)
    }
}
