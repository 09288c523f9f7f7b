//! A client for FHIR servers, which gives what they answer as resources and profiles.
//!
//! [`Client`] blocks, and [`AsyncClient`] has the same methods as `async` functions. The feature `ureq` gives the first
//! a transport, and `reqwest` the second. [`Transport`] and [`AsyncTransport`] take any other.
//!
//! Neither knows a release of FHIR: the type that a call asks for decides.

// Each interaction is written once, as an `async` function of `AsyncClient`. `Client` runs the same function over a
// transport that has always finished when it returns. What decides on pages, links and retries does no I/O.

mod address;
mod answer;
mod blocking;
#[cfg(feature = "bulk")]
pub mod bulk;
mod connection;
mod error;
mod interactions;
mod outline;
mod page;
mod pager;
mod patch;
mod results;
mod retry;
mod settings;
#[cfg(feature = "smart")]
pub mod smart;
mod transaction;
mod transport;
mod written;

pub use blocking::Client;
pub use error::{Error, ErrorKind};
pub use interactions::AsyncClient;
pub use page::Page;
pub use patch::Patch;
pub use results::{AsyncResults, Results};
pub use transaction::Answers;
#[cfg(feature = "reqwest")]
pub use transport::reqwest::Reqwest;
#[cfg(feature = "bulk")]
pub use transport::stream::AsyncBody;
pub use transport::{AsyncTransport, Limits, Transport};
pub use written::Written;

type Result<T> = std::result::Result<T, Error>;
