//! Reads a `.tgz` within limits.

use std::io::{self, Read};
use std::path::{Component, Path};

use flate2::read::MultiGzDecoder;

/// Sizes are in bytes, unpacked.
#[derive(Clone, Copy)]
pub(crate) struct Limits {
    pub total: u64,
    pub file: u64,
    pub entries: usize,
}

pub(crate) const LIMITS: Limits = Limits { total: 4 << 30, file: 512 << 20, entries: 500_000 };

/// Calls `visit` with the parts of each file's path, none of which can lead out of a folder.
pub(crate) fn each_file(
    compressed: impl Read,
    limits: Limits,
    visit: impl FnMut(&[&str], &mut dyn Read) -> io::Result<()>,
) -> io::Result<()> {
    let mut stream = MultiGzDecoder::new(compressed).take(limits.total + 1);
    // The checksum of gzip comes after the last entry, so a damaged archive shows only at its very end.
    let result = visit_entries(&mut stream, limits, visit).and_then(|()| io::copy(&mut stream, &mut io::sink()));
    if stream.limit() == 0 {
        return Err(io::Error::other(format!("it unpacks to more than {} bytes", limits.total)));
    }
    result.map(drop)
}

fn visit_entries(
    stream: impl Read,
    limits: Limits,
    mut visit: impl FnMut(&[&str], &mut dyn Read) -> io::Result<()>,
) -> io::Result<()> {
    for (count, entry) in tar::Archive::new(stream).entries()?.enumerate() {
        let mut entry = entry?;
        let path = String::from_utf8_lossy(&entry.path_bytes()).replace('\\', "/");
        let parts: Vec<_> = path.split('/').filter(|part| !matches!(*part, "" | ".")).collect();
        let kind = entry.header().entry_type();
        let refusal = if count >= limits.entries {
            format!("it has more than {} entries", limits.entries)
        } else if path.starts_with('/') || !parts.iter().all(|part| is_file_name(part)) {
            format!("`{path}` leads outside the package")
        } else if kind.is_symlink() || kind.is_hard_link() {
            format!("`{path}` is a link")
        } else if entry.size() > limits.file {
            format!("`{path}` is larger than {} bytes", limits.file)
        } else {
            if kind.is_file() && !path.ends_with('/') {
                visit(&parts, &mut entry)?;
            }
            continue;
        };
        return Err(io::Error::other(refusal));
    }
    Ok(())
}

fn is_file_name(part: &str) -> bool {
    Path::new(part).components().all(|component| matches!(component, Component::Normal(_)))
}
