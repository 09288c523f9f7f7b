//! Answers `%resource.item.where(key = %context.link)` from an index, since such a rule runs for many contexts.

use std::collections::HashMap;

use super::collection::{FEW, Items};
use super::run::{Run, Scope};
use crate::fhirpath::node::Node;
use crate::fhirpath::syntax::{Expr, Logic, Op};
use crate::fhirpath::system::Atom;

/// The positions of a collection's items, by a text of each.
pub type TextIndex = HashMap<String, Vec<usize>>;

impl<'a, N: Node<'a>> Run<'_, 'a, N> {
    /// The positions, in order, of all items that may meet the criterion.
    pub fn positions_to_try(
        &mut self,
        input: &Items<'a, N>,
        criterion: &'a Expr,
        scope: &Scope<'_, 'a, N>,
    ) -> impl Iterator<Item = usize> + use<N> {
        let candidates = self.candidates(input, criterion, scope);
        let all = 0..if candidates.is_some() { 0 } else { input.len() };
        all.chain(candidates.into_iter().flatten())
    }

    /// `None` if no index helps.
    fn candidates(
        &mut self,
        input: &Items<'a, N>,
        criterion: &'a Expr,
        scope: &Scope<'_, 'a, N>,
    ) -> Option<Vec<usize>> {
        let (Items::Shared(shared), true, [left, right]) = (input, input.len() > FEW, &*criterion.operands) else {
            return None;
        };
        match (&criterion.op, &right.op) {
            (Op::Logic(Logic::Or), _) => {
                let mut either = self.candidates(input, left, scope)?;
                either.extend(self.candidates(input, right, scope)?);
                either.sort_unstable();
                either.dedup();
                Some(either)
            }
            (Op::Equal(true), Op::Shared(_)) if left.is_plain_path => {
                let Some(first) = self.items(right, scope).ok()?.first().cloned() else { return Some(Vec::new()) };
                let Atom::Text(wanted) = first.atom()? else { return None };
                let mut indexes = shared.by_path.borrow_mut();
                let index = indexes.entry(std::ptr::from_ref(left).addr()).or_insert_with(|| self.index(input, left));
                Some(index.get(&*wanted).cloned().unwrap_or_default())
            }
            _ => None,
        }
    }

    /// Collections are equal only if their first items are, and text is equal to nothing but text.
    fn index(&mut self, input: &Items<'a, N>, path: &'a Expr) -> TextIndex {
        let mut index = TextIndex::new();
        for (position, item) in input.iter().enumerate() {
            let first = self.items(path, &Scope::of(Some(item))).ok().and_then(|found| found.first()?.atom());
            if let Some(Atom::Text(text)) = first {
                index.entry(text.to_string()).or_default().push(position);
            }
        }
        index
    }
}
