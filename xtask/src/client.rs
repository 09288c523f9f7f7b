//! Has a real server judge searches and the client: HAPI's JPA server, on loopback. The checks are in tests/client.

use std::process::Command;

use anyhow::{Result, ensure};

use crate::{hapi, published};

pub fn run() -> Result<()> {
    let export = published::path("instances/synthea")?;
    let (_server, url) = hapi::start(&crate::workspace_root().join("target/client"), &[])?;
    let mut checks = Command::new(env!("CARGO"));
    checks.current_dir(crate::workspace_root()).args(["run", "--quiet", "--package", "fhir-client-tests", "--", &url]);
    ensure!(checks.arg(export).status()?.success(), "the client and the server disagree");
    Ok(())
}
