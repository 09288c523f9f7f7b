//! Reads a `.tgz` within limits.

use std::io::{self, Read};
use std::ops::Range;
use std::path::{Component, Path};

use flate2::read::MultiGzDecoder;
use tar::{Entry, EntryType, PaxExtensions};

/// Fields of a header.
const MAGIC: Range<usize> = 257..263;
const PREFIX: Range<usize> = 345..500;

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
    let mut long_name = None;
    for (count, entry) in tar::Archive::new(stream).entries()?.enumerate() {
        let mut entry = entry?;
        let path = long_name.clone().unwrap_or_else(|| path_of(&entry));
        let path = String::from_utf8_lossy(&path).replace('\\', "/");
        let parts: Vec<_> = path.split('/').filter(|part| !matches!(*part, "" | ".")).collect();
        let kind = entry.header().entry_type();
        let refusal = if count >= limits.entries {
            format!("it has more than {} entries", limits.entries)
        } else if entry.size() > limits.file {
            format!("`{path}` is larger than {} bytes", limits.file)
        } else if describes_next(kind) {
            long_name = name_in(&mut entry)?.or(long_name);
            continue;
        } else if path.starts_with('/') || !parts.iter().all(|part| is_file_name(part)) {
            format!("`{path}` leads outside the package")
        } else if kind.is_symlink() || kind.is_hard_link() {
            format!("`{path}` is a link")
        } else {
            if has_content(kind) && !path.ends_with('/') {
                visit(&parts, &mut entry)?;
            }
            long_name = None;
            continue;
        };
        return Err(io::Error::other(refusal));
    }
    long_name
        .map_or(Ok(()), |name| Err(io::Error::other(format!("it ends before `{}`", String::from_utf8_lossy(&name)))))
}

/// The crate `tar` applies such entries only under GNU's or POSIX's exact magic, and hands the others on.
/// Simplifier writes a third magic, which npm and GNU tar accept.
fn describes_next(kind: EntryType) -> bool {
    matches!(kind, EntryType::GNULongName | EntryType::GNULongLink | EntryType::XHeader | EntryType::XGlobalHeader)
}

/// As in GNU tar, an entry of an unknown type is a file.
fn has_content(kind: EntryType) -> bool {
    !matches!(kind, EntryType::Directory | EntryType::Char | EntryType::Block | EntryType::Fifo)
}

/// The path that this entry gives to the next one.
fn name_in(entry: &mut Entry<impl Read>) -> io::Result<Option<Vec<u8>>> {
    let mut content = Vec::new();
    entry.read_to_end(&mut content)?;
    match entry.header().entry_type() {
        EntryType::GNULongName => Ok(Some(until_nul(&content).to_vec())),
        EntryType::XHeader => {
            let records = PaxExtensions::new(&content).collect::<io::Result<Vec<_>>>()?;
            Ok(records.iter().rfind(|record| record.key_bytes() == b"path").map(|record| record.value_bytes().to_vec()))
        }
        _ => Ok(None),
    }
}

/// With POSIX's magic the header has a prefix for the name, whatever version follows the magic.
fn path_of(entry: &Entry<impl Read>) -> Vec<u8> {
    let (header, path) = (entry.header(), entry.path_bytes());
    let prefix = until_nul(&header.as_bytes()[PREFIX]);
    let is_unjoined = header.as_bytes()[MAGIC] == *b"ustar\0" && header.as_ustar().is_none() && !prefix.is_empty();
    if is_unjoined && path == header.path_bytes() { [prefix, b"/", &path].concat() } else { path.into_owned() }
}

fn until_nul(bytes: &[u8]) -> &[u8] {
    bytes.split(|byte| *byte == 0).next().unwrap_or(bytes)
}

/// Which of the top folders that have a manifest is the package. npm takes one of any name.
pub(crate) fn package_folder(with_manifest: &[String]) -> Option<&str> {
    match with_manifest {
        [only] => Some(only),
        _ => with_manifest.iter().map(String::as_str).find(|name| *name == "package"),
    }
}

/// How much of a file's name in `package/` fits into a header. Earlier releases lost the rest in some archives.
pub(crate) const SHORT_NAME: usize = 100 - "package/".len();

fn is_file_name(part: &str) -> bool {
    Path::new(part).components().all(|component| matches!(component, Component::Normal(_)))
}
