//! The binary and the library, run as users run them.
#![cfg(feature = "cli")]

mod codes;
mod features;
mod formats;
mod generate;
mod inputs;
mod inspect;
mod library;
mod loading;
mod names;
mod project;
mod search;
mod validate;
mod whole_crate;
