//! What the caller makes known to the checker.

use std::any::Any;
use std::hash::{Hash, Hasher};

use super::catalog::Catalog;
use super::hooks::{CodeHook, CodeQuestion, ReferenceHook, ReferenceQuestion};
use crate::issue::{Attached, Options};
use crate::support::Interner;
use crate::table::codes::CodeSet;
use crate::table::{Described, Shape};

/// Definitions by their canonical URL, which has no `|version`. It is asked often, from any thread.
#[doc(hidden)]
pub trait Definitions: Sync {
    /// A profile or an extension.
    fn structure(&self, url: &str) -> Option<&'static Shape>;

    /// Every code of a code system. One that is only known in part is not given.
    fn code_system(&self, url: &str) -> Option<&'static CodeSet>;
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Knowledge {
    /// A later source wins.
    sources: Vec<Same<dyn Definitions>>,
    code_hook: Option<Same<CodeHook>>,
    reference_hook: Option<Same<ReferenceHook>>,
}

impl Knowledge {
    pub const NONE: &'static Self = &Self { sources: Vec::new(), code_hook: None, reference_hook: None };

    pub fn of(options: &Options) -> &'static Self {
        options.knowledge.and_then(|attached| (attached.0 as &dyn Any).downcast_ref()).unwrap_or(Self::NONE)
    }

    pub fn structure(&self, url: &str) -> Option<&'static Shape> {
        self.sources.iter().rev().find_map(|source| source.0.structure(url))
    }

    pub fn code_system(&self, url: &str) -> Option<&'static CodeSet> {
        self.sources.iter().rev().find_map(|source| source.0.code_system(url))
    }

    pub fn ask_code(&self, question: CodeQuestion<'_>) -> Option<bool> {
        self.code_hook.as_ref()?.0(question)
    }

    pub fn has_reference_hook(&self) -> bool {
        self.reference_hook.is_some()
    }

    pub fn ask_reference(&self, question: ReferenceQuestion<'_>) -> Option<bool> {
        self.reference_hook.as_ref()?.0(question)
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
        self.definitions(catalog.index())
    }

    /// Asks `hook` about each code that no known definition settles: `Some(true)` accepts it, `Some(false)` refuses
    /// it, and `None` leaves it open.
    ///
    /// Options own nothing, so a hook lasts as long as the program: `Box::leak` one that captures, once.
    pub fn code_hook(self, hook: &'static (dyn Fn(CodeQuestion<'_>) -> Option<bool> + Sync)) -> Self {
        self.learn(|knowledge| knowledge.code_hook = Some(Same(hook)))
    }

    /// Asks `hook` about each reference whose target is neither contained nor in the same Bundle. It answers as a
    /// [`code_hook`](Self::code_hook) does.
    pub fn reference_hook(self, hook: &'static (dyn Fn(ReferenceQuestion<'_>) -> Option<bool> + Sync)) -> Self {
        self.learn(|knowledge| knowledge.reference_hook = Some(Same(hook)))
    }

    #[doc(hidden)]
    pub fn definitions(self, source: &'static dyn Definitions) -> Self {
        self.learn(|knowledge| {
            knowledge.sources.retain(|known| *known != Same(source));
            knowledge.sources.push(Same(source));
        })
    }

    fn learn(mut self, change: impl FnOnce(&mut Knowledge)) -> Self {
        static ALL: Interner<Knowledge> = Interner::new();
        let mut knowledge = Knowledge::of(&self).clone();
        change(&mut knowledge);
        self.knowledge = Some(Attached(ALL.get(knowledge)));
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
