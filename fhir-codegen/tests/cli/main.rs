//! The binary, run as users run it.
#![cfg(feature = "cli")]

mod generate;
mod inspect;
mod project;
mod whole_crate;
