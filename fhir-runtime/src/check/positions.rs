//! Where a value is in its document, for a check that has reached it by a reference or an expression.

use std::cell::{Cell, OnceCell};
use std::collections::HashMap;

use super::walk::walk;
use crate::issue::{Location, Path};
use crate::table::Node;

/// Each index takes one walk over the document, when it is first needed.
#[derive(Default)]
pub(super) struct Positions<'a> {
    /// The value that is being checked.
    pub top: Cell<Option<Node<'a>>>,
    resources: OnceCell<Index<'a>>,
    elements: OnceCell<Index<'a>>,
}

/// By address and type, since a struct may have the address of its first field.
type Index<'a> = HashMap<(usize, &'a str), Location>;

impl<'a> Positions<'a> {
    /// A value from outside the document is taken for a root.
    pub fn of(&self, node: Node<'a>) -> Location {
        let index = if node.is_resource() { &self.resources } else { &self.elements };
        let index = index.get_or_init(|| {
            let mut index = Index::new();
            if let Some(top) = self.top.get() {
                walk(top, &mut |other, _, path| {
                    if other.is_resource() == node.is_resource() {
                        index.entry((other.identity(), other.type_name())).or_insert_with(|| path.location());
                    }
                });
            }
            index
        });
        let found = index.get(&(node.identity(), node.type_name()));
        found.cloned().unwrap_or_else(|| Path::root(node.type_name()).location())
    }
}
