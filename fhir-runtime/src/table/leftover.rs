//! What a reader leaves to the checker, by base type.
//!
//! A value moves while it is read, so there is no address to note. Types whose numbers are 64 apart share their notes,
//! which only ever leaves the checker more to do.

use super::layout::Element;
use super::{Layout, Mask};

const TYPES: usize = u64::BITS as usize;

/// The types of the objects that may hold a primitive with an id or extensions, or one without a value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Irregular(u64);

impl Irregular {
    pub const NONE: Self = Self(0);
    pub const ALL: Self = Self(u64::MAX);

    /// Adds the type that has this element.
    pub fn add(&mut self, element: &Element) {
        self.0 |= 1 << (element.holder % TYPES);
    }

    #[inline(always)]
    pub fn has(self, layout: &Layout) -> bool {
        self.0 >> (layout.number % TYPES) & 1 == 1
    }
}

/// The elements in or below which an item may break a rule of its base type.
pub(crate) struct Unproved([Mask; TYPES]);

impl Unproved {
    pub const NONE: Self = Self([Mask::NONE; TYPES]);
    pub const ALL: &'static Self = &Self([Mask::ALL; TYPES]);

    #[inline(always)]
    pub fn add(&mut self, element: &Element) {
        let of_holder = &mut self.0[element.holder % TYPES];
        *of_holder = of_holder.or(element.bit);
    }

    #[inline(always)]
    pub fn has(&self, element: &Element) -> bool {
        self.0[element.holder % TYPES].intersects(element.bit)
    }

    /// Those of one type, with the ones that no reader judges.
    #[inline(always)]
    pub fn of(&self, layout: &Layout) -> Mask {
        self.0[layout.number % TYPES].or(layout.left_to_checker)
    }
}
