//! What a profile keeps beside its fields.

use std::sync::Arc;

use super::Object;

/// What a profile's fields cannot hold, so that it is written back as it was read: the order of items
/// across slices, ids on fixed values, and elements that the struct does not mention.
///
/// Every profile has one field of this type. It is a null pointer when there is nothing to keep.
#[derive(Clone, Default)]
pub struct Rest(Option<Arc<Contents>>);

#[doc(hidden)]
pub const NO_REST: Rest = Rest(None);

struct Contents {
    /// A value of the base type with the elements that no field holds, the fixed ones too.
    kept: Option<Box<dyn Object>>,
    orders: Vec<Order>,
    /// The fields in which `build()` put a pattern's code beside another code of the same system.
    completed: Vec<usize>,
}

/// An element, and where each of its items went.
#[derive(Clone)]
pub(crate) struct Order {
    pub element: usize,
    pub placements: Box<[Placement]>,
}

/// Where one item of a sliced element is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Placement {
    Field(u32),
    /// Its slice could not be told, and there is no field for other items.
    Kept,
}

impl Rest {
    pub(crate) fn new(kept: Option<Box<dyn Object>>, orders: Vec<Order>) -> Self {
        Self::with_completed(kept, orders, Vec::new())
    }

    pub(crate) fn with_completed(kept: Option<Box<dyn Object>>, orders: Vec<Order>, completed: Vec<usize>) -> Self {
        Self(Some(Arc::new(Contents { kept, orders, completed })))
    }

    pub(crate) fn completed(&self) -> &[usize] {
        self.0.as_ref().map_or(&[], |contents| &contents.completed)
    }

    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    #[inline]
    pub(crate) fn kept(&self) -> Option<&dyn Object> {
        self.0.as_ref()?.kept.as_deref()
    }

    pub(crate) fn order(&self, element: usize) -> Option<&[Placement]> {
        self.0.as_ref()?.orders.iter().find(|order| order.element == element).map(|order| &*order.placements)
    }

    pub(crate) fn orders(&self) -> &[Order] {
        self.0.as_ref().map_or(&[], |contents| &contents.orders)
    }
}

impl std::fmt::Debug for Rest {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Rest").finish_non_exhaustive()
    }
}
