//! Loads Synthea's export into an empty server through the client, and holds each answer against the files.
//!
//! `cargo xtask client` runs it against HAPI's JPA server. Usage: `hapi BASE EXPORT`

mod bulk;
mod core_searches;
mod export;
mod interactions;
mod judge;
mod us_core;

use std::process::ExitCode;
use std::time::Duration;

use fhir_profiles::client::Client;

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

fn main() -> Result<ExitCode> {
    let mut arguments = std::env::args().skip(1);
    let (base, folder) = arguments.next().zip(arguments.next()).ok_or("usage: hapi BASE EXPORT")?;
    let client = Client::new(base)?.timeout(Duration::from_secs(600));
    let data = export::load(&client, folder.as_ref())?;
    println!("Loaded {} resources.", data.len());

    let judge = judge::Judge::new(client, data);
    us_core::run(&judge)?;
    core_searches::run(&judge)?;
    // It comes before the interactions, which change the data.
    bulk::run(&judge)?;
    interactions::run(&judge)?;
    Ok(judge.conclude())
}
