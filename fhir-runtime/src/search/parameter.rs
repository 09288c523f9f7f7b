//! The names of parameters and elements, as values that know their resource.

use std::fmt;
use std::marker::PhantomData;

use super::kind::{Reference, RefersTo};
use super::{OfType, ResourceType, Search};
use crate::table::Described;

/// A parameter of the kind `K` on the resource type `T`. Each search has a constant for each, such as
/// `Observation::SUBJECT`.
pub struct Parameter<T, K> {
    pub(super) name: &'static str,
    /// The one target that a reference was narrowed to.
    pub(super) target: Option<&'static str>,
    types: PhantomData<fn() -> (T, K)>,
}

impl<T, K> Parameter<T, K> {
    #[doc(hidden)]
    pub const fn new(name: &'static str) -> Self {
        Self { name, target: None, types: PhantomData }
    }

    /// Its name in a URL.
    pub fn name(self) -> &'static str {
        self.name
    }
}

impl<T, To> Parameter<T, Reference<To>> {
    /// The same reference with one of its targets, for an include: `CareTeam::PARTICIPANT.to::<Practitioner, _>()`. `S` is
    /// a search for that type.
    pub fn to<S: Search, Place>(self) -> Parameter<T, Reference<(S::Type, ())>>
    where
        To: RefersTo<S::Type, Place>,
    {
        Parameter { name: self.name, target: Some(S::Type::NAME), types: PhantomData }
    }
}

impl<T, K> Clone for Parameter<T, K> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T, K> Copy for Parameter<T, K> {}

impl<T, K> fmt::Debug for Parameter<T, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Parameter").field(&self.name).finish()
    }
}

/// Top-level elements of the resource type `T`. [`elements!`](super::elements) makes them.
#[derive(Debug)]
pub struct Elements<T> {
    pub(super) names: Vec<&'static str>,
    resource_type: PhantomData<fn() -> T>,
}

impl<T> Elements<T> {
    /// The function only shows that `R` has the fields.
    #[doc(hidden)]
    pub fn of_fields<R: OfType<Type = T> + Described>(_: fn(&R), fields: &[&'static str]) -> Self {
        let element = |name: &&'static str| {
            let name = name.trim_start_matches("r#");
            let field = R::FIELDS.iter().find(|field| field.name.trim_start_matches("r#") == name);
            field.map_or(name, |field| field.element.trim_end_matches("[x]"))
        };
        Self { names: fields.iter().map(element).collect(), resource_type: PhantomData }
    }
}
