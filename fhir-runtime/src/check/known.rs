//! The definitions and hooks that options hold, which last as long as the program.

use std::any::Any;
use std::hash::{Hash, Hasher};
use std::ops::Deref;

use super::catalog::{Catalog, Index};
use super::definitions::{CodeHook, CodeQuestion, Definitions, Layered, ReferenceQuestion, layered_definitions};
use crate::issue::{Attached, Options};
use crate::support::Interner;
use crate::table::Described;

type CodeFn = dyn Fn(CodeQuestion<'_>) -> Option<bool> + Sync;
type ReferenceFn = dyn Fn(ReferenceQuestion<'_>) -> Option<bool> + Sync;

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Known {
    /// A later one wins.
    catalogs: Vec<Same<Index>>,
    code_hook: Option<CodeHook<Same<CodeFn>>>,
    reference_hook: Option<Same<ReferenceFn>>,
}

impl Known {
    pub fn of(options: &Options) -> Option<&'static Self> {
        (options.known?.0 as &dyn Any).downcast_ref()
    }

    pub fn has_rule(&self, name: &str) -> bool {
        self.catalogs.iter().any(|catalog| catalog.has_rule(name))
    }
}

impl Layered for Known {
    fn sources(&self) -> impl DoubleEndedIterator<Item = &dyn Definitions> {
        let catalogs = self.catalogs.iter().map(|catalog| catalog.0 as &dyn Definitions);
        let code_hook = self.code_hook.iter().map(|hook| hook as &dyn Definitions);
        catalogs.chain(code_hook).chain(self.reference_hook.iter().map(|hook| hook as &dyn Definitions))
    }
}

layered_definitions!(Known);

impl Definitions for Same<ReferenceFn> {
    fn accepts_target(&self, question: ReferenceQuestion<'_>) -> Option<bool> {
        self.0(question)
    }
}

/// What thorough checks can draw on. Without [`thorough`](Self::thorough), `validate_with` gives the findings as
/// warnings.
impl Options {
    /// Makes a profile known to `meta.profile`, or an extension known wherever it is used.
    pub fn know<P: Described>(self) -> Self {
        self.know_all(Catalog::new(const { &[Catalog::entry::<P>()] }, ""))
    }

    /// Makes all profiles, extensions and code systems of a generated module known. At one URL, the last call wins.
    pub fn know_all(self, catalog: Catalog) -> Self {
        let index = Same(catalog.index());
        self.learn(|known| {
            known.catalogs.retain(|other| *other != index);
            known.catalogs.push(index);
        })
    }

    /// Asks `hook` about each code that no known definition lists: `Some(true)` accepts it, `Some(false)` refuses
    /// it, and `None` leaves it open.
    ///
    /// Options own nothing, so a hook lasts as long as the program. A
    /// [`ValidationContext`](crate::ValidationContext) takes one that borrows.
    pub fn code_hook(self, hook: &'static (dyn Fn(CodeQuestion<'_>) -> Option<bool> + Sync)) -> Self {
        self.learn(|known| known.code_hook = Some(CodeHook(Same(hook))))
    }

    /// Asks `hook` about each reference whose target is neither contained nor in the same Bundle. It answers as a
    /// [`code_hook`](Self::code_hook) does.
    pub fn reference_hook(self, hook: &'static (dyn Fn(ReferenceQuestion<'_>) -> Option<bool> + Sync)) -> Self {
        self.learn(|known| known.reference_hook = Some(Same(hook)))
    }

    fn learn(mut self, change: impl FnOnce(&mut Known)) -> Self {
        static ALL: Interner<Known> = Interner::new();
        let mut known = Known::of(&self).cloned().unwrap_or_default();
        change(&mut known);
        self.known = Some(Attached(ALL.get(known)));
        self
    }
}

/// A reference that equals only itself. Values of no size share an address, so the type counts too.
struct Same<T: ?Sized + 'static>(&'static T);

impl<T: ?Sized> Clone for Same<T> {
    fn clone(&self) -> Self {
        Self(self.0)
    }
}

impl<T: ?Sized> Deref for Same<T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.0
    }
}

impl<T: ?Sized> PartialEq for Same<T> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl<T: ?Sized> Eq for Same<T> {}

impl<T: ?Sized> Hash for Same<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::ptr::from_ref(self.0).cast::<()>().hash(state);
    }
}
