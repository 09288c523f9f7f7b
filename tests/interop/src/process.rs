//! Runs other programs.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

use anyhow::{Context, Result, ensure};
use serde::de::DeserializeOwned;
use serde_json::Value;

/// What a command prints, if it succeeds.
pub fn output(command: &mut Command) -> Result<String> {
    let name = command.get_program().to_string_lossy().into_owned();
    let output = command.stderr(Stdio::inherit()).output().with_context(|| format!("cannot run {name}"))?;
    let printed = String::from_utf8_lossy(&output.stdout).into_owned();
    ensure!(output.status.success(), "{name} failed\n{printed}");
    Ok(printed)
}

/// A program that runs until its standard input ends.
pub struct Peer {
    name: String,
    child: Child,
    lines: std::io::Lines<BufReader<ChildStdout>>,
}

impl Peer {
    /// Starts it with pipes to its standard input and output.
    pub fn start(command: &mut Command) -> Result<Self> {
        let name = command.get_program().to_string_lossy().into_owned();
        let started = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
        let mut child = started.with_context(|| format!("cannot run {name}"))?;
        let lines = BufReader::new(child.stdout.take().expect("it is piped")).lines();
        Ok(Self { name, child, lines })
    }

    /// The next line that it prints.
    pub fn read_line(&mut self) -> Result<String> {
        Ok(self.lines.next().with_context(|| format!("{} ended without an answer", self.name))??)
    }

    /// Sends a line of JSON, and reads one.
    pub fn ask<T: DeserializeOwned>(&mut self, question: &Value) -> Result<T> {
        let input = self.child.stdin.as_mut().expect("it is piped");
        input.write_all(format!("{question}\n").as_bytes()).with_context(|| format!("{} has ended", self.name))?;
        Ok(serde_json::from_str(&self.read_line()?)?)
    }
}

impl Drop for Peer {
    fn drop(&mut self) {
        // This closes its input first. A failure has shown as a missing answer.
        self.child.wait().ok();
    }
}
