//! Which key came after which. A sender keeps to its habits, and testing for one key is quicker than looking one up.

use std::cell::Cell;

use crate::table::Layout;
use crate::table::layout::Key;
use crate::tree::lexer::Lexer;

const PLACES: usize = 2048;

/// For each place, the id of the key that was last found there. Places may collide, as this is only ever a guess.
pub(super) struct Habits([Cell<u16>; PLACES]);

thread_local! {
    // Threads that shared it would slow each other with every wrong guess.
    pub(super) static HABITS: Habits = const { Habits([const { Cell::new(0) }; PLACES]) };
}

/// The start of an object of some type, or one of its keys.
#[derive(Clone, Copy)]
pub(super) struct Place(usize);

impl Place {
    #[inline(always)]
    pub fn start_of(layout: &Layout) -> Self {
        Self(layout.spellings.start)
    }
}

impl Habits {
    /// Passes over the next key and its colon, if it is one of the type's and has no escape. `place` moves on to it.
    #[inline(always)]
    pub fn next_key(&self, lexer: &mut Lexer<'_>, layout: &Layout, place: &mut Place) -> Option<Key> {
        let habit = &self.0[place.0 % PLACES];
        let key = match layout.spellings.all.get(usize::from(habit.get())) {
            Some(expected) if lexer.eat_prefix(&expected.text) => expected.key,
            _ => lexer.known_key(|name| layout.key(name)).inspect(|key| habit.set(key.id as u16))?,
        };
        *place = Place(layout.spellings.start + 1 + key.id);
        Some(key)
    }
}
