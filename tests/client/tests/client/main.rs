//! Searches, the client and the helpers for servers. `cargo xtask client` runs them against a real server too.

mod bulk_server;
mod exchange;
mod export;
mod facade;
mod import;
mod mock;
mod paging;
mod retries;
mod searches;
mod smart;
mod sockets;
mod writes;
