//! HAPI's client calls the example server on loopback.

use std::process::Command;

use anyhow::Result;

use crate::process::{self, Peer};
use crate::session::Session;

pub fn run(session: &Session<'_>) -> Result<()> {
    let mut server = Peer::start(Command::new(&session.judges.driver.server).arg("--serve"))?;
    let calls = process::output(session.java.command("Client.java").arg(server.read_line()?))?;
    println!("\n### client\n\n{calls}");
    Ok(())
}
