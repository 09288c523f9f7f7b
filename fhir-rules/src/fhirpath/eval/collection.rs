//! Collections that do not allocate for one item, and sets that are hashed once they grow.

use std::borrow::Cow;
use std::cell::{OnceCell, RefCell};
use std::collections::HashMap;
use std::hash::{BuildHasher, Hasher};
use std::ops::Deref;
use std::rc::Rc;

use super::item::Item;
use super::lookup::TextIndex;
use crate::fhirpath::node::{Fault, Node, Outcome};
use crate::fhirpath::system::Atom;

/// Up to this many items, comparing with each is cheaper than hashing.
pub const FEW: usize = 8;

#[derive(Clone)]
pub enum Items<'a, N> {
    Empty,
    One(Item<'a, N>),
    Many(Vec<Item<'a, N>>),
    Shared(Rc<Indexed<'a, N>>),
}

impl<'a, N> Deref for Items<'a, N> {
    type Target = [Item<'a, N>];

    fn deref(&self) -> &[Item<'a, N>] {
        match self {
            Items::Empty => &[],
            Items::One(item) => std::slice::from_ref(item),
            Items::Many(items) => items,
            Items::Shared(shared) => &shared.items,
        }
    }
}

impl<'a, N: Node<'a>> From<Option<Atom<'a>>> for Items<'a, N> {
    fn from(atom: Option<Atom<'a>>) -> Self {
        atom.map_or(Items::Empty, |atom| Items::One(Item::Atom(atom)))
    }
}

impl<'a, N: Node<'a>> FromIterator<Item<'a, N>> for Items<'a, N> {
    fn from_iter<I: IntoIterator<Item = Item<'a, N>>>(source: I) -> Self {
        let mut items = Items::Empty;
        source.into_iter().for_each(|item| items.push(item));
        items
    }
}

impl<'a, N: Node<'a>> Items<'a, N> {
    #[inline]
    pub fn push(&mut self, item: Item<'a, N>) {
        match self {
            // An assignment would call the drop code of a whole collection.
            Items::Empty => std::mem::forget(std::mem::replace(self, Items::One(item))),
            Items::Many(items) => items.push(item),
            _ => {
                let mut items = Vec::with_capacity(FEW);
                items.extend_from_slice(self);
                items.push(item);
                *self = Items::Many(items);
            }
        }
    }

    /// Fails rather than let an expression multiply a collection without end.
    pub fn append(&mut self, more: &[Item<'a, N>]) -> Outcome<()> {
        if self.len() + more.len() > 1 << 24 {
            return Err(Fault::Failed("a collection grows beyond 16 million items"));
        }
        more.iter().for_each(|item| self.push(item.clone()));
        Ok(())
    }

    pub fn filtered(&self, keep: &mut dyn FnMut(&Item<'a, N>) -> bool) -> Self {
        self.iter().filter(|item| keep(item)).cloned().collect()
    }

    pub fn distinct(&self) -> Self {
        let mut set = Set::default();
        self.iter().for_each(|item| _ = set.insert(item));
        set.items
    }

    /// A form that is cheap to clone and to search.
    pub fn shared(self) -> Self {
        match self {
            Items::Many(items) => {
                Items::Shared(Rc::new(Indexed { items, set: OnceCell::new(), by_path: RefCell::default() }))
            }
            other => other,
        }
    }

    pub fn has(&self, wanted: &Item<'a, N>) -> bool {
        match self {
            Items::Shared(shared) if shared.items.len() > FEW => shared.set().has(wanted),
            _ => self.iter().any(|item| item.is_same(wanted)),
        }
    }

    pub fn is_distinct(&self) -> bool {
        match self {
            Items::Shared(shared) => shared.set().items.len() == self.len(),
            _ => self.len() < 2 || self.has_distinct_texts().unwrap_or_else(|| self.distinct().len() == self.len()),
        }
    }

    /// `None` unless all items are text, which sorts sooner than it hashes.
    fn has_distinct_texts(&self) -> Option<bool> {
        let mut texts = Vec::with_capacity(self.len());
        for item in self.iter() {
            texts.push(match item {
                Item::Atom(Atom::Text(text)) => Cow::Borrowed(&**text),
                _ => match item.atom()? {
                    Atom::Text(text) => text,
                    _ => return None,
                },
            });
        }
        texts.sort_unstable_by(|left, right| (left.len(), left).cmp(&(right.len(), right)));
        Some(texts.windows(2).all(|pair| pair[0] != pair[1]))
    }
}

pub struct Indexed<'a, N> {
    items: Vec<Item<'a, N>>,
    set: OnceCell<Set<'a, N>>,
    /// By the address of the path that gives each item's text.
    pub by_path: RefCell<HashMap<usize, TextIndex>>,
}

impl<'a, N: Node<'a>> Indexed<'a, N> {
    fn set(&self) -> &Set<'a, N> {
        self.set.get_or_init(|| {
            let mut set = Set::default();
            self.items.iter().for_each(|item| _ = set.insert(item));
            set
        })
    }
}

/// Distinct items in the order of their arrival.
pub struct Set<'a, N> {
    pub items: Items<'a, N>,
    /// Positions by hash, where a collision takes the next free hash.
    positions: Option<HashMap<u64, usize>>,
}

impl<N> Default for Set<'_, N> {
    fn default() -> Self {
        Set { items: Items::Empty, positions: None }
    }
}

impl<'a, N: Node<'a>> Set<'a, N> {
    /// The hash under which `item` belongs, or `None` if it is there already.
    fn vacancy(items: &[Item<'a, N>], positions: &HashMap<u64, usize>, item: &Item<'a, N>) -> Option<u64> {
        let mut hasher = positions.hasher().build_hasher();
        item.feed(&mut hasher);
        let mut hash = hasher.finish();
        while let Some(&position) = positions.get(&hash) {
            if items[position].is_same(item) {
                return None;
            }
            hash = hash.wrapping_add(1);
        }
        Some(hash)
    }

    fn has(&self, item: &Item<'a, N>) -> bool {
        match &self.positions {
            Some(positions) => Self::vacancy(&self.items, positions, item).is_none(),
            None => self.items.has(item),
        }
    }

    /// Tells whether the item is new.
    pub fn insert(&mut self, item: &Item<'a, N>) -> bool {
        if self.positions.is_none() && self.items.len() == FEW {
            let few = std::mem::replace(self, Set { items: Items::Empty, positions: Some(HashMap::new()) });
            few.items.iter().for_each(|item| _ = self.insert(item));
        }
        if let Some(positions) = &mut self.positions {
            let Some(hash) = Self::vacancy(&self.items, positions, item) else { return false };
            positions.insert(hash, self.items.len());
        } else if self.items.has(item) {
            return false;
        }
        self.items.push(item.clone());
        true
    }
}
