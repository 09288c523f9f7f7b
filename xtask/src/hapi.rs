//! HAPI's JPA server, on loopback.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use fhir_interop::{Java, Peer};

/// A server that has stored these resources, and its base URL. It ends when it is dropped.
pub fn start(folder: &Path, resources: &[PathBuf]) -> Result<(Peer, String)> {
    fs::create_dir_all(folder)?;
    let java = Java::new(crate::workspace_root().join("xtask/hapi-server"), folder)?;
    // Java then knows no other name, so nothing in the server can find a host on the web.
    fs::write(folder.join("hosts"), "127.0.0.1 localhost\n")?;
    let (mut command, log) = (java.command("Server.java"), folder.join("server.log"));
    command.current_dir(folder).env("JDK_JAVA_OPTIONS", "-Djdk.net.hosts.file=hosts");
    let mut server = Peer::start(command.args(resources).stderr(fs::File::create(&log)?))?;
    let url = server.read_line().with_context(|| format!("see {}", log.display()))?;
    Ok((server, url))
}
