//! What the caller makes known to the checker.

use std::hash::{Hash, Hasher};

use crate::issue::{Attached, Options};
use crate::support::Interner;
use crate::table::Shape;
use crate::table::codes::CodeSet;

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
}

impl Knowledge {
    pub fn of(options: &Options) -> Option<&'static Self> {
        (options.knowledge?.0 as &dyn std::any::Any).downcast_ref()
    }
}

impl Options {
    #[doc(hidden)]
    pub fn definitions(self, source: &'static dyn Definitions) -> Self {
        self.learn(|knowledge| {
            knowledge.sources.retain(|known| *known != Same(source));
            knowledge.sources.push(Same(source));
        })
    }

    fn learn(mut self, change: impl FnOnce(&mut Knowledge)) -> Self {
        static ALL: Interner<Knowledge> = Interner::new();
        let mut knowledge = Knowledge::of(&self).cloned().unwrap_or_default();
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
