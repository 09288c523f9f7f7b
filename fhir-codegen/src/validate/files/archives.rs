//! Goes through the files of a zip or tar archive. Nothing is unpacked to the disk.

use std::fs::File;
use std::io::{self, Read};
use std::ops::ControlFlow;

use flate2::read::DeflateDecoder;
use rawzip::{CompressionMethod, RECOMMENDED_BUFFER_SIZE, ZipArchive};

pub(super) enum Member<'a> {
    File(&'a mut dyn Read),
    /// A link or a device.
    Special,
    Unreadable(io::Error),
}

/// It gets each member with its path, in the order of the archive.
pub(super) type Visit<'a> = &'a mut dyn FnMut(&str, Member<'_>) -> ControlFlow<()>;

pub(super) fn each_in_tar(mut content: impl Read, visit: Visit<'_>) -> io::Result<ControlFlow<()>> {
    let mut archive = tar::Archive::new(&mut content);
    // Archives that were joined have empty blocks between them.
    archive.set_ignore_zeros(true);
    for entry in archive.entries()? {
        let mut entry = entry?;
        let (path, kind) = (String::from_utf8_lossy(&entry.path_bytes()).into_owned(), entry.header().entry_type());
        let member = match () {
            () if kind.is_dir() || kind.is_pax_global_extensions() => continue,
            () if kind.is_file() || kind.is_contiguous() || kind.is_gnu_sparse() => Member::File(&mut entry),
            () => Member::Special,
        };
        if visit(&path, member).is_break() {
            return Ok(ControlFlow::Break(()));
        }
    }
    // The checksum of gzip comes at its very end.
    io::copy(&mut content, &mut io::sink()).map(|_| ControlFlow::Continue(()))
}

pub(super) fn each_in_zip(file: File, visit: Visit<'_>) -> io::Result<ControlFlow<()>> {
    let (mut unread, mut buffer) = (file.metadata()?.len(), vec![0; RECOMMENDED_BUFFER_SIZE]);
    let archive = ZipArchive::from_file(file, &mut buffer).map_err(io::Error::other)?;
    let (mut records, mut count) = (archive.entries(&mut buffer), 0);
    while let Some(record) = records.next_entry().map_err(io::Error::other)? {
        count += 1;
        if record.is_dir() {
            continue;
        }
        // Entries that share their bytes let a small archive unpack without end.
        unread = (unread.checked_sub(record.compressed_size_hint()))
            .ok_or_else(|| io::Error::other("its entries overlap"))?;
        let path = String::from_utf8_lossy(record.file_path().as_ref()).into_owned();
        let entry = archive.get_entry(record.wayfinder()).map_err(io::Error::other)?;
        let refuse = |cause: &str| Member::Unreadable(io::Error::other(cause));
        let flow = match record.compression_method() {
            _ if record.mode().is_symlink() => visit(&path, Member::Special),
            _ if record.flags().is_encrypted() => visit(&path, refuse("it is encrypted: unpack the archive first")),
            CompressionMethod::STORE => visit(&path, Member::File(&mut entry.verifying_reader(entry.reader()))),
            CompressionMethod::DEFLATE => {
                visit(&path, Member::File(&mut entry.verifying_reader(DeflateDecoder::new(entry.reader()))))
            }
            _ => visit(&path, refuse("it is compressed by another method than Deflate: unpack the archive first")),
        };
        if flow.is_break() {
            return Ok(flow);
        }
    }
    if count < archive.entries_hint() {
        return Err(io::Error::other("its list of entries is damaged"));
    }
    Ok(ControlFlow::Continue(()))
}
