//! The one trait through which the checker learns what is not in a value's own type.

use std::fmt;

use crate::table::codes::CodeSet;
use crate::table::{Described, Node, Shape, Slot};

/// A source of profiles, value sets and resources, such as a server's store or the guides of one tenant.
///
/// Lend it to a [`ValidationContext`](crate::ValidationContext). Every method may say that it does not know, and does
/// so by default. They are called on the checking thread, as often as the data asks, so cache expensive answers.
pub trait Definitions {
    /// The profile or extension with this canonical URL, which has no `|version`.
    fn structure(&self, url: &str) -> Option<Structure> {
        let _ = url;
        None
    }

    /// Whether a value set or a code system has a code. It is asked about those whose codes are not listed.
    fn has_code(&self, question: CodeQuestion<'_>) -> Option<bool> {
        let _ = question;
        None
    }

    /// The target of a reference that leads out of the document, or the resource with a canonical URL, such as a
    /// Questionnaire.
    fn resource(&self, reference: &str) -> Lookup {
        let _ = reference;
        Lookup::Unknown
    }

    /// Every code of a code system. One that is only known in part is not given.
    ///
    /// `url|version` asks for that version alone, and `url|*` for any that is known by its number.
    #[doc(hidden)]
    fn code_system(&self, _url: &str) -> Option<&'static CodeSet> {
        None
    }

    /// The canonicals of the profiles that every resource of this type must meet, by `ImplementationGuide.global`.
    #[doc(hidden)]
    fn global_profiles(&self, _resource_type: &str) -> Vec<String> {
        Vec::new()
    }

    /// The answer of [`Options::reference_hook`](crate::Options::reference_hook).
    #[doc(hidden)]
    fn accepts_target(&self, _question: ReferenceQuestion<'_>) -> Option<bool> {
        None
    }

    /// What only `fhir-codegen validate` knows.
    #[cfg(feature = "dynamic")]
    #[doc(hidden)]
    fn guides(&self) -> Option<&dyn super::guides::Guides> {
        None
    }

    /// False if it is of no use to ask about references. That spares looking for each one in the document first.
    #[doc(hidden)]
    fn knows_references(&self) -> bool {
        true
    }

    /// The same for one reference, where that is quick to tell.
    #[doc(hidden)]
    fn may_know(&self, _reference: &str) -> bool {
        self.knows_references()
    }
}

/// A profile or an extension, as the checker holds values to it.
#[derive(Clone, Copy)]
pub struct Structure(#[doc(hidden)] pub &'static Shape);

impl Structure {
    /// That of a type, which may be generated or written by hand.
    pub fn of<P: Described>() -> Self {
        Self(P::shape())
    }
}

impl fmt::Debug for Structure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Structure").field(&self.0.table.url.unwrap_or(self.0.table.rust_name)).finish()
    }
}

/// The answer to [`Definitions::resource`].
#[derive(Debug)]
#[non_exhaustive]
pub enum Lookup {
    /// The resource, which is then checked as one in the same Bundle would be. [`Lookup::found`] makes this.
    Found(KnownResource),
    /// There is no such resource. That is an error of the thorough checks.
    Missing,
    /// It may exist elsewhere.
    Unknown,
}

/// A resource of any type, or a profile of one. `Debug` shows only its type.
pub struct KnownResource(pub(crate) Held);

pub(crate) enum Held {
    Owned(Box<dyn Slot>),
    /// One of a `Validator`'s sources, which is read once.
    #[cfg(feature = "dynamic")]
    Shared(std::sync::Arc<dyn crate::table::Object>, &'static Shape),
}

impl KnownResource {
    pub(super) fn node(&self) -> Option<Node<'_>> {
        match &self.0 {
            Held::Owned(slot) => (slot.count() > 0).then(|| slot.item(0)).filter(|node| node.is_resource()),
            #[cfg(feature = "dynamic")]
            Held::Shared(data, shape) => Some(Node::Object(crate::table::Obj { data: &**data, shape })),
        }
    }
}

impl fmt::Debug for KnownResource {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("KnownResource").field(&self.node().map_or("", Node::type_name)).finish()
    }
}

/// A code that no known definition lists. See [`Options::code_hook`](crate::Options::code_hook).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CodeQuestion<'q> {
    /// The canonical URL of the value set that must have it. Without one, the question is whether its system has it.
    pub value_set: Option<&'q str>,
    /// Its code system. An element of type `code` has none.
    pub system: Option<&'q str>,
    /// The version of that system, if the coding states one.
    pub version: Option<&'q str>,
    /// The code.
    pub code: &'q str,
}

/// A reference whose target is not in the document. See [`Options::reference_hook`](crate::Options::reference_hook).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReferenceQuestion<'q> {
    /// The text of `Reference.reference`.
    pub reference: &'q str,
    /// The canonical URLs of the profiles of which the target must meet one. Without any, it only has to exist.
    pub profiles: &'q [&'q str],
}

/// Several sources as one. Of those that know, the last answers.
pub(crate) trait Layered {
    fn sources(&self) -> impl DoubleEndedIterator<Item = &dyn Definitions>;
}

/// Implements [`Definitions`] for a type that is [`Layered`].
macro_rules! layered_definitions {
    ($type:ty) => {
        const _: () = {
            use $crate::check::{CodeQuestion, Definitions, Layered, Lookup, ReferenceQuestion, Structure};

            impl Definitions for $type {
                fn structure(&self, url: &str) -> Option<Structure> {
                    self.sources().rev().find_map(|source| source.structure(url))
                }

                fn has_code(&self, question: CodeQuestion<'_>) -> Option<bool> {
                    self.sources().rev().find_map(|source| source.has_code(question))
                }

                fn resource(&self, reference: &str) -> Lookup {
                    let mut answers = self.sources().rev().map(|source| source.resource(reference));
                    answers.find(|answer| !matches!(answer, Lookup::Unknown)).unwrap_or(Lookup::Unknown)
                }

                fn code_system(&self, url: &str) -> Option<&'static $crate::table::codes::CodeSet> {
                    self.sources().rev().find_map(|source| source.code_system(url))
                }

                fn global_profiles(&self, resource_type: &str) -> Vec<String> {
                    self.sources().flat_map(|source| source.global_profiles(resource_type)).collect()
                }

                fn accepts_target(&self, question: ReferenceQuestion<'_>) -> Option<bool> {
                    self.sources().rev().find_map(|source| source.accepts_target(question))
                }

                #[cfg(feature = "dynamic")]
                fn guides(&self) -> Option<&dyn $crate::check::guides::Guides> {
                    self.sources().rev().find_map(|source| source.guides())
                }

                fn knows_references(&self) -> bool {
                    self.sources().any(|source| source.knows_references())
                }

                fn may_know(&self, reference: &str) -> bool {
                    self.sources().any(|source| source.may_know(reference))
                }
            }
        };
    };
}
pub(crate) use layered_definitions;

/// A closure that answers [`Definitions::has_code`].
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct CodeHook<F>(pub F);

impl<F: std::ops::Deref<Target: Fn(CodeQuestion<'_>) -> Option<bool>>> Definitions for CodeHook<F> {
    fn has_code(&self, question: CodeQuestion<'_>) -> Option<bool> {
        (*self.0)(question)
    }

    fn knows_references(&self) -> bool {
        false
    }
}
