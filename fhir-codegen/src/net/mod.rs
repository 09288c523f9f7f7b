//! HTTP, as registries and terminology servers are reached.

mod address;
#[cfg(feature = "registry")]
mod client;
#[cfg(feature = "registry")]
mod credential;
#[cfg(any(feature = "registry", feature = "validate"))]
mod progress;
#[cfg(feature = "registry")]
mod proxy;
#[cfg(feature = "registry")]
mod redirect;
#[cfg(feature = "registry")]
mod trust;

pub(crate) use address::Address;
#[cfg(feature = "registry")]
pub(crate) use client::{Client, Failure, Trouble};
#[cfg(any(feature = "registry", feature = "validate"))]
pub(crate) use progress::Progress;

/// An environment variable that is set and not blank.
#[cfg(feature = "registry")]
fn variable(name: &str) -> Option<String> {
    std::env::var(name).ok().map(|value| value.trim().to_owned()).filter(|value| !value.is_empty())
}
