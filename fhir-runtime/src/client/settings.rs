//! The settings, which both clients have.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use ::http::{HeaderName, HeaderValue};

use super::address::Origin;
use super::connection::Connection;
use super::{AsyncClient, Client};
use crate::issue::Options;

impl Connection {
    fn set_header(&mut self, name: &str, value: &str) {
        match (HeaderName::try_from(name), HeaderValue::try_from(value)) {
            (Ok(name), Ok(mut value)) => {
                value.set_sensitive(true);
                self.headers.insert(name, value);
            }
            _ => self.fault = Some("a token or header has a character that HTTP forbids, such as a line break".into()),
        }
    }

    fn add_origin(&mut self, url: &str, is_trusted: bool) {
        match Origin::of_setting(url, "a further origin") {
            Ok(origin) if is_trusted => self.trusted.push(origin),
            Ok(origin) => self.allowed.push(origin),
            Err(error) => self.fault = Some(error.to_string()),
        }
    }
}

macro_rules! settings {
    ($client:ident, $($connection:tt).+) => {
        /// Settings. One that is not valid makes each request fail with [`ErrorKind::Request`](super::ErrorKind::Request).
        impl $client {
            /// The server's base URL, with no slash at its end.
            pub fn base(&self) -> &str {
                &self.$($connection).+.base
            }

            /// Sends this token as `Authorization: Bearer`, to the origin of the base only. It replaces an earlier one.
            pub fn bearer(self, token: impl AsRef<str>) -> Self {
                self.header("authorization", &format!("Bearer {}", token.as_ref().trim()))
            }

            /// Gets tokens by SMART Backend Services when it needs them, and sends them in place of an earlier `bearer`.
            ///
            /// After a 401 it sends the request once more with a new token, even one that is otherwise never sent twice.
            #[cfg(feature = "smart")]
            pub fn smart(self, service: super::smart::BackendService) -> Self {
                self.changed(|connection| {
                    connection.headers.remove(::http::header::AUTHORIZATION);
                    connection.tokens = Some(Arc::new(super::smart::Session::new(service)));
                })
            }

            /// Sends this header, and treats it as a credential. It replaces an earlier one of its name.
            pub fn header(self, name: &str, value: &str) -> Self {
                self.changed(|connection| connection.set_header(name, value))
            }

            /// Follows links and redirects to the origin of this URL too, but sends no token or header there.
            pub fn allow_origin(self, url: &str) -> Self {
                self.changed(|connection| connection.add_origin(url, false))
            }

            /// Treats the origin of this URL like that of the base: it gets the token and the headers.
            pub fn trust_origin(self, url: &str) -> Self {
                self.changed(|connection| connection.add_origin(url, true))
            }

            /// How strictly resources are read. With `tolerant(true)`, one that breaks rules comes with its warnings.
            pub fn options(self, options: Options) -> Self {
                self.changed(|connection| connection.options = options)
            }

            /// Sends XML, and asks for XML. Both formats are read either way.
            #[cfg(feature = "xml")]
            pub fn xml(self) -> Self {
                self.changed(|connection| connection.format = crate::wire::Format::Xml)
            }

            /// Sends searches by POST, which keeps their values out of the logs of servers and proxies. Off by default.
            pub fn post_searches(self, by_post: bool) -> Self {
                self.changed(|connection| connection.posts_searches = by_post)
            }

            /// The time for each attempt, a minute by default. With `ureq`, connecting, sending, waiting and reading
            /// each have this long.
            pub fn timeout(self, timeout: Duration) -> Self {
                self.changed(|connection| connection.limits.timeout = timeout)
            }

            /// How many bytes a response may have, before and after gzip is undone. 128 MiB by default.
            pub fn max_response_size(self, bytes: usize) -> Self {
                self.changed(|connection| connection.limits.max_response_size = bytes)
            }

            /// How often an idempotent request is sent again after a broken connection, a timeout, or the status 408,
            /// 429, 502, 503 or 504. Three times by default.
            pub fn retries(self, count: u32) -> Self {
                self.changed(|connection| connection.retries.count = count)
            }

            /// The longest pause before a retry, a minute by default. A longer `Retry-After` ends the retries.
            pub fn max_retry_pause(self, pause: Duration) -> Self {
                self.changed(|connection| connection.retries.longest_pause = pause)
            }

            fn changed(mut self, change: impl FnOnce(&mut Connection)) -> Self {
                change(Arc::make_mut(&mut self.$($connection).+));
                self
            }
        }

        impl fmt::Debug for $client {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_struct(stringify!($client)).field("base", &self.base()).finish_non_exhaustive()
            }
        }
    };
}

settings!(AsyncClient, connection);
settings!(Client, inner.connection);
