//! What all searches can do, and how a search is tied to the resources that it finds.

use ::http::Request;

use super::criteria::CURSOR;
use super::kind::{Kind, Reference, RefersTo, Targets};
use super::{Criteria, Criterion, Elements, Listed, Parameter, decode, read};
use crate::issue::Error;
use crate::table::Item;
use crate::typed::{Fhir, Profile};
use crate::wire::Rejection;

/// A type of resource in one release, such as `r4::search::types::Patient`. Only generated code implements it.
pub trait ResourceType: 'static {
    /// Its name in a URL.
    const NAME: &'static str;
    #[doc(hidden)]
    type Outcome: Fhir + for<'e> From<&'e Error>;
}

/// A resource of a core, a profile of one, or an enum of those that are all of one type.
#[diagnostic::on_unimplemented(message = "`{Self}` is not a resource, nor a profile of one")]
pub trait OfType: Fhir {
    /// Its type of resource.
    type Type: ResourceType;
}

#[diagnostic::do_not_recommend]
impl<P: Profile<Base: OfType>> OfType for P {
    type Type = <P::Base as OfType>::Type;
}

/// For the variants of an enum of profiles.
#[doc(hidden)]
pub trait OfSameType<Other> {}

impl<T: OfType, Other: OfType<Type = T::Type>> OfSameType<Other> for T {}

/// A search whose results can be read as `T`, which is its resource or a profile of that.
#[diagnostic::on_unimplemented(
    message = "the search `{Self}` does not find `{T}`",
    label = "this searches another type of resource, or another release"
)]
pub trait Finds<T>: Search {}

#[diagnostic::do_not_recommend]
impl<S: Search, T: OfType> Finds<T> for S where S::Type: Is<T::Type> {}

/// With an equation in its place, the compiler would not give the message of `Finds`.
pub trait Is<T> {}
impl<T> Is<T> for T {}

/// A search for one type of resource. Only generated code implements it.
///
/// Its methods take the constants of any search for the right type. So a guide's search can sort or include by a
/// parameter that only the core has.
pub trait Search: Sized {
    /// The type of resource that it searches.
    type Type: ResourceType;

    #[doc(hidden)]
    const PARAMETERS: &'static [Listed];
    #[doc(hidden)]
    fn __from(criteria: Criteria) -> Self;
    #[doc(hidden)]
    fn __criteria(&self) -> &Criteria;
    #[doc(hidden)]
    fn __into(self) -> Criteria;

    /// Adds a pair that has no setter. It is percent-encoded, but `,`, `|` and `$` keep their meaning in FHIR.
    fn raw(self, name: &str, value: &str) -> Self {
        changed(self, |criteria| criteria.add_raw(name, value))
    }

    /// Adds the conditions of a search on the target of a reference: `subject:Patient.name=…`.
    ///
    /// Where a reference repeats, a server may meet each condition with another target.
    fn chain<To: RefersTo<S::Type, Place>, Place, S: Search>(
        self,
        reference: Parameter<Self::Type, Reference<To>>,
        target: S,
    ) -> Self {
        let (name, target_type) = (reference.name, S::Type::NAME);
        let is_implied = To::COUNT == 1 && reference.target.is_none();
        let way = if is_implied { format!("{name}.") } else { format!("{name}:{target_type}.") };
        changed(self, |criteria| criteria.nest(&way, target.__criteria()))
    }

    /// Adds the conditions of a search on resources that refer to this one: `_has:Observation:patient:code=…`.
    ///
    /// A server may meet each condition with another of those resources.
    fn has<To: RefersTo<Self::Type, Place>, Place, S: Search>(
        self,
        reference: Parameter<S::Type, Reference<To>>,
        source: S,
    ) -> Self {
        let way = format!("_has:{}:{}:", S::Type::NAME, reference.name);
        changed(self, |criteria| criteria.nest(&way, source.__criteria()))
    }

    /// `_include`: also gives the targets of this reference.
    fn include<To: Targets>(self, reference: Parameter<Self::Type, Reference<To>>) -> Self {
        with_include(self, "_include", reference, To::has(Self::Type::NAME))
    }

    /// `_revinclude`: also gives the resources that refer to a match in this way.
    fn rev_include<From: ResourceType, To: RefersTo<Self::Type, Place>, Place>(
        self,
        reference: Parameter<From, Reference<To>>,
    ) -> Self {
        with_include(self, "_revinclude", reference, From::NAME == Self::Type::NAME)
    }

    /// `_include:iterate`: also follows this reference from resources that are included.
    fn include_iterate<From: ResourceType, To: Targets>(self, reference: Parameter<From, Reference<To>>) -> Self {
        with_include(self, "_include:iterate", reference, To::has(Self::Type::NAME))
    }

    /// `_revinclude:iterate`: also gives the resources that refer in this way to those that are included.
    fn rev_include_iterate<From: ResourceType, To: Targets>(self, reference: Parameter<From, Reference<To>>) -> Self {
        with_include(self, "_revinclude:iterate", reference, From::NAME == Self::Type::NAME)
    }

    /// `_sort`, in ascending order. A later call orders the results that are equal so far.
    fn sort<K>(self, parameter: Parameter<Self::Type, K>) -> Self {
        changed(self, |criteria| criteria.append("_sort", parameter.name))
    }

    /// `_sort`, in descending order.
    fn sort_descending<K>(self, parameter: Parameter<Self::Type, K>) -> Self {
        changed(self, |criteria| criteria.append("_sort", &format!("-{}", parameter.name)))
    }

    /// `_count`: how many matches a page has at most. It does not limit the search as a whole.
    fn count(self, page_size: u32) -> Self {
        changed(self, |criteria| criteria.replace("_count", &page_size.to_string()))
    }

    /// `_summary=count`: a page with the total and no matches.
    fn total_only(self) -> Self {
        changed(self, |criteria| criteria.replace("_summary", "count"))
    }

    /// `_elements`: results need only have these. They may then break their profile, so read them as the base type.
    fn elements(self, elements: Elements<Self::Type>) -> Self {
        changed(self, |criteria| elements.names.iter().for_each(|name| criteria.append("_elements", name)))
    }

    /// The query of its URL, without `?`. It is an error if a value is empty, since servers ignore such a parameter.
    fn query(&self) -> Result<String, Error> {
        Ok(self.__criteria().checked()?.encoded())
    }

    /// Each name, with any modifier, and its value with FHIR's escapes.
    fn pairs(&self) -> impl Iterator<Item = (&str, &str)> {
        self.__criteria().query.pairs()
    }

    /// Reads a search by GET or POST on a server. `base_path` leads to the FHIR API, such as `/fhir`.
    ///
    /// It rejects a value or modifier that does not fit its parameter. It rejects a parameter that this type lacks too,
    /// unless the request has `Prefer: handling=lenient`, which drops it.
    fn decode(base_path: &str, request: &Request<impl AsRef<[u8]>>) -> Result<Self, Rejection> {
        let (parts, body) = ((request.method(), request.uri(), request.headers()), request.body().as_ref());
        let reject = |refused: decode::Refused| {
            let outcome = <Self::Type as ResourceType>::Outcome::from(&refused.error);
            Rejection::new(refused.error, outcome.node(), refused.negotiation, decode::ALLOWED)
        };
        decode::search(Self::Type::NAME, Self::PARAMETERS, base_path, parts, body).map(Self::__from).map_err(reject)
    }

    /// The conditions on one parameter. A match meets all of them.
    fn values_of<K: Kind>(&self, parameter: Parameter<Self::Type, K>) -> Vec<Criterion<K::Read>> {
        self.pairs()
            .filter_map(|(name, value)| read::criterion::<K>(name.strip_prefix(parameter.name)?, value))
            .collect()
    }

    /// Its `_count`.
    fn page_size(&self) -> Option<usize> {
        self.__criteria().value_of("_count")?.parse().ok()
    }

    /// Where its page starts: what a server gave to `next_page` of its searchset.
    fn cursor(&self) -> Option<&str> {
        self.__criteria().value_of(CURSOR)
    }
}

fn changed<S: Search>(search: S, change: impl FnOnce(&mut Criteria)) -> S {
    let mut criteria = search.__into();
    change(&mut criteria);
    S::__from(criteria)
}

fn with_include<S: Search, T: ResourceType, K>(search: S, name: &str, reference: Parameter<T, K>, is_own: bool) -> S {
    changed(search, |criteria| {
        let parts: Vec<&str> = [T::NAME, reference.name].into_iter().chain(reference.target).collect();
        criteria.add_raw(name, &parts.join(":"));
        criteria.includes_own_type |= is_own;
    })
}
