//! Searches, the client and the helpers for servers. `cargo xtask client` runs them against a real server too.

mod facade;
mod mock;
mod paging;
mod retries;
mod searches;
mod sockets;
mod writes;
