//! Operations as requests and responses of the `http` crate, for any client or server.
//!
//! A client starts with [`Operation::on_type`] or its kin, which give a [`Call`]. A server starts with
//! [`Operation::decode`], which gives an [`Invocation`].

mod answer;
pub(crate) mod binary;
mod body;
mod call;
mod media;
mod query;
mod rejection;
mod respond;
mod server;
mod signature;
mod target;

#[doc(no_inline)]
pub use ::http::{Request, Response, StatusCode, Uri};
pub use answer::{Answer, ResponseError};
pub use call::Call;
pub use rejection::Rejection;
pub use server::Invocation;
pub use target::Target;

use crate::issue::{Issue, IssueKind, Location};
#[cfg(doc)]
use crate::operation::Operation;

/// An issue with the HTTP message as a whole.
fn issue(kind: IssueKind, message: impl Into<String>) -> Issue {
    Issue::error(Location::NOWHERE, kind, message)
}
