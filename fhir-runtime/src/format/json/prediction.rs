//! Key prediction. A sender keeps its keys in one order, and testing for one key is quicker than looking one up.

use std::cell::Cell;

use fhir_rules::FastPath;

use crate::table::Layout;
use crate::table::layout::Key;
use crate::tree::lexer::Lexer;

const PLACES: usize = 2048;

/// For each place, the id of the key that was last found there. Places may collide, as this is only ever a guess.
pub(super) struct KeyPrediction([Cell<u16>; PLACES]);

thread_local! {
    // Threads that shared it would slow each other with every wrong guess.
    pub(super) static KEY_PREDICTION: KeyPrediction = const { KeyPrediction([const { Cell::new(0) }; PLACES]) };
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

impl KeyPrediction {
    /// Passes over the next key and its colon, if it is one of the type's and has no escape. `place` moves on to it.
    #[inline(always)]
    pub fn next_key(&self, lexer: &mut Lexer<'_>, layout: &Layout, place: &mut Place) -> Option<Key> {
        let last = &self.0[place.0 % PLACES];
        let key = match layout.spellings.all.get(usize::from(last.get())) {
            Some(expected) if FastPath::KeyPrediction.is_on() && lexer.eat_prefix(&expected.text) => expected.key,
            _ => lexer.known_key(|name| layout.key(name)).inspect(|key| last.set(key.id as u16))?,
        };
        *place = Place(layout.spellings.start + 1 + key.id);
        Some(key)
    }
}
