//! Operations as requests and responses of the `http` crate, for any client or server.
//!
//! A client starts with [`Operation::on_type`] or its kin, which give a [`Call`]. A server starts with
//! [`Operation::decode`], which gives an [`Invocation`].

mod answer;
mod body;
mod call;
mod server;
mod signature;
mod target;
mod url_input;

#[doc(no_inline)]
pub use ::http::{Request, Response, StatusCode, Uri};
pub use answer::{Answer, ResponseError};
pub use call::Call;
pub use server::Invocation;
pub use target::Target;

pub use crate::wire::{Rejection, respond};

#[cfg(doc)]
use crate::operation::Operation;
