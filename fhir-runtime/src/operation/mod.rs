//! Operations: what their definitions say, and their parameters by name.

mod by_name;
#[cfg(feature = "http")]
pub mod http;
pub mod level;

pub use by_name::{ByName, FromParameter, Holder};
pub use level::Level;

use crate::issue::Error;
#[cfg(feature = "http")]
use crate::issue::{ParseOptions, Parsed};
#[cfg(feature = "http")]
use crate::operation::http::{Call, Invocation, Rejection, Request, Target};
use crate::table::{Described, Item};
use crate::typed::{Fhir, Profile};

/// An operation, with its parameters as types. Only the derive implements it.
///
/// With the feature `http`, it has the functions that start a call and that decode one.
pub trait Operation: Sized {
    /// What a call holds.
    type Input: Profile<Base = Self::Parameters>;
    /// What the answer holds.
    type Output: Profile<Base = Self::Parameters>;
    /// The `Parameters` of its release.
    type Parameters: Envelope<Outcome = Self::Outcome>;
    /// The `OperationOutcome` of its release.
    type Outcome: Fhir;

    /// The canonical URL of its definition.
    const URL: &'static str;
    /// Its name in a URL, without `$`.
    const CODE: &'static str;
    /// Where it can be called.
    const LEVELS: &'static [Level];
    /// The resource types that it is for. An abstract one, such as `Resource`, stands for many.
    const RESOURCES: &'static [&'static str];
    /// Whether its definition says that it changes the server's state, which rules out GET.
    const AFFECTS_STATE: bool;
    /// Whether it is a named query, which is called as a search with `_query`.
    const IS_QUERY: bool;
    /// No list of resource types limits it.
    #[doc(hidden)]
    const ON_ANY_RESOURCE: bool;
    /// The inputs that only some levels take.
    #[doc(hidden)]
    const SCOPES: &'static [(&'static str, &'static [Level])];

    /// A call of `[base]/$code`.
    #[cfg(feature = "http")]
    fn on_system(base: impl Into<String>) -> Call<Self>
    where
        Self: level::OnSystem,
    {
        Call::new(base.into(), Target::System)
    }

    /// A call of `[base]/[type]/$code`.
    #[cfg(feature = "http")]
    fn on_type(base: impl Into<String>) -> Call<Self>
    where
        Self: level::OnType + level::ImpliesType,
    {
        Self::on_type_of(base, Self::RESOURCES.first().copied().unwrap_or_default())
    }

    /// A call of `[base]/[type]/[id]/$code`.
    #[cfg(feature = "http")]
    fn on_instance(base: impl Into<String>, id: impl Into<String>) -> Call<Self>
    where
        Self: level::OnInstance + level::ImpliesInstanceType,
    {
        Self::on_instance_of(base, Self::RESOURCES.first().copied().unwrap_or_default(), id)
    }

    /// [`on_type`](Self::on_type), for an operation on several resource types.
    #[cfg(feature = "http")]
    fn on_type_of(base: impl Into<String>, resource_type: impl Into<String>) -> Call<Self>
    where
        Self: level::OnType,
    {
        Call::new(base.into(), Target::Type(resource_type.into()))
    }

    /// [`on_instance`](Self::on_instance), for an operation on several resource types.
    #[cfg(feature = "http")]
    fn on_instance_of(base: impl Into<String>, resource_type: impl Into<String>, id: impl Into<String>) -> Call<Self>
    where
        Self: level::OnInstance,
    {
        Call::new(base.into(), Target::Instance(resource_type.into(), id.into()))
    }

    /// A call of `[base]/[type]/[id]/_history/[version]/$code`, which FHIR defines for the operations on `meta`.
    #[cfg(feature = "http")]
    fn on_version_of(
        base: impl Into<String>,
        resource_type: impl Into<String>,
        id: impl Into<String>,
        version: impl Into<String>,
    ) -> Call<Self>
    where
        Self: level::OnInstance,
    {
        Call::new(base.into(), Target::Version(resource_type.into(), id.into(), version.into()))
    }

    /// Reads a request on a server. `base_path` is the part of its path that leads to the FHIR API, such as `/fhir`.
    #[cfg(feature = "http")]
    fn decode(base_path: &str, request: &Request<impl AsRef<[u8]>>) -> Result<Invocation<Self>, Rejection> {
        Self::decode_with(base_path, request, &ParseOptions::new()).map(|parsed| parsed.value)
    }

    /// [`decode`](Self::decode), with other options than the defaults. A server of `$validate` reads with
    /// [`tolerant`](ParseOptions::tolerant), and gets the resource's faults as warnings.
    #[cfg(feature = "http")]
    fn decode_with(
        base_path: &str,
        request: &Request<impl AsRef<[u8]>>,
        options: &ParseOptions,
    ) -> Result<Parsed<Invocation<Self>>, Rejection> {
        Invocation::decode(base_path, request, options)
    }
}

/// A release's `Parameters`, and through it the other types that a call needs.
#[doc(hidden)]
pub trait Envelope: Fhir + Described {
    type Value: Item;
    type Resource: Fhir;
    type Outcome: Fhir;

    fn outcome(error: &Error) -> Self::Outcome;
    fn from_resource(resource: Self::Resource) -> Result<Self, Self::Resource>;
    fn into_resource(self) -> Self::Resource;
    fn push_value(&mut self, name: &str, value: Self::Value);
    fn push_resource(&mut self, name: &str, resource: Self::Resource);
    #[cfg(feature = "http")]
    fn binary(content_type: &str, content: &[u8]) -> Self::Resource;
}
