//! Tells the test whether this is the compiler whose messages are pinned.

use std::process::Command;

fn main() -> std::io::Result<()> {
    let rustc = Command::new(std::env::var_os("RUSTC").expect("cargo sets it")).arg("--version").output()?;
    let version = String::from_utf8_lossy(&rustc.stdout).split(' ').nth(1).unwrap_or_default().to_owned();
    println!("cargo::rerun-if-changed=rust-toolchain.toml");
    println!("cargo::rustc-check-cfg=cfg(other_toolchain)");
    if !std::fs::read_to_string("rust-toolchain.toml")?.contains(&format!("channel = \"{version}\"")) {
        println!("cargo::rustc-cfg=other_toolchain");
    }
    Ok(())
}
