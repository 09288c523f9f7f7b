//! The forms of tar that publishers write.

use std::io::Write;

use flate2::{Compression, write::GzEncoder};
use serde_json::json;
use tar::{EntryType, Header};

use super::{Project, archive, assert_fails, definition, manifest, urls};

/// The magic and version in a header.
type Magic = &'static [u8; 8];

pub(crate) const SIMPLIFIER: Magic = b"ustar\0 \0";
const GNU: Magic = b"ustar  \0";
const POSIX: Magic = b"ustar\x0000";
const NONE: Magic = &[0; 8];

struct Tar {
    magic: Magic,
    bytes: Vec<u8>,
}

impl Tar {
    fn package(magic: Magic) -> Self {
        Self { magic, bytes: Vec::new() }.file("package/package.json", &manifest("a.b", "1.0.0", json!({})).to_string())
    }

    fn file(self, name: &str, content: &str) -> Self {
        self.entry(EntryType::Regular, "", name, content)
    }

    fn entry(mut self, kind: EntryType, prefix: &str, name: &str, content: &str) -> Self {
        let (mut header, name) = (Header::new_old(), &name.as_bytes()[..name.len().min(100)]);
        header.as_mut_bytes()[..name.len()].copy_from_slice(name);
        header.as_mut_bytes()[257..265].copy_from_slice(self.magic);
        header.as_mut_bytes()[345..345 + prefix.len()].copy_from_slice(prefix.as_bytes());
        header.set_entry_type(kind);
        header.set_size(content.len() as u64);
        header.set_cksum();
        self.bytes.extend(header.as_bytes().iter().chain(content.as_bytes()));
        self.bytes.resize(self.bytes.len().next_multiple_of(512), 0);
        self
    }

    /// The entry that gives the next one its name.
    fn naming(self, kind: EntryType, name: &str) -> Self {
        match kind {
            // A record states its length, whose three digits count too.
            EntryType::XHeader => self.entry(kind, "", "PaxHeader/a", &format!("{} path={name}\n", name.len() + 10)),
            _ => self.entry(kind, "", "././@LongLink", &format!("{name}\0")),
        }
    }

    fn finish(self) -> Vec<u8> {
        let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
        encoder.write_all(&[&self.bytes[..], &[0; 1024]].concat()).unwrap();
        encoder.finish().unwrap()
    }
}

fn value_set(url: &str) -> String {
    definition("ValueSet", url).to_string()
}

pub(crate) fn long_name() -> String {
    format!("package/ValueSet-{}.json", "long".repeat(25))
}

pub(crate) fn with_long_name(magic: Magic, kind: EntryType) -> Vec<u8> {
    let tar = Tar::package(magic).naming(kind, &long_name()).file(&long_name(), &value_set("urn:long"));
    tar.file("package/short.json", &value_set("urn:short")).finish()
}

#[test]
fn long_names_are_whole_under_any_magic() {
    let project = Project::new();
    for magic in [SIMPLIFIER, GNU, POSIX, NONE] {
        for kind in [EntryType::GNULongName, EntryType::XHeader] {
            let library = project.write("a.tgz", with_long_name(magic, kind)).load(&["a.tgz"]).unwrap();
            let files: Vec<_> = library.sources().iter().map(|definition| definition.file.clone()).collect();
            assert_eq!(files, [format!("a.tgz/{}", long_name()), "a.tgz/package/short.json".to_owned()]);
        }
    }
}

#[test]
fn a_prefix_and_an_unusual_type_hide_no_file() {
    for magic in [SIMPLIFIER, POSIX] {
        let tar = Tar::package(magic)
            .entry(EntryType::XGlobalHeader, "", "/tmp/GlobalHead", "13 comment=a\n")
            .entry(EntryType::Regular, "package", "a.json", &value_set("urn:a"))
            .entry(EntryType::Continuous, "", "./package/b.json", &value_set("urn:b"));
        assert_eq!(urls(&Project::new().write("a.tgz", tar.finish()).load(&["a.tgz"]).unwrap()), ["urn:a", "urn:b"]);
    }
}

#[test]
fn a_long_name_is_held_to_the_same_rules() {
    let project = Project::new();
    let outside =
        Tar::package(SIMPLIFIER).naming(EntryType::GNULongName, "package/../../a.json").file("package/a.json", "");
    assert_fails(project.write("a.tgz", outside.finish()).load(&["a.tgz"]), &["leads outside"]);
    let cut = Tar::package(SIMPLIFIER).naming(EntryType::GNULongName, "package/a.json");
    assert_fails(project.write("a.tgz", cut.finish()).load(&["a.tgz"]), &["it ends before `package/a.json`"]);
}

#[test]
fn the_top_folder_may_have_any_name_and_a_later_entry_replaces_an_earlier() {
    let (old, new) = (definition("ValueSet", "urn:old"), definition("ValueSet", "urn:new"));
    let files =
        [("a.b/a.json", &old), ("a.b/package.json", &manifest("a.b", "1.0.0", json!({}))), ("a.b/a.json", &new)];
    assert_eq!(urls(&Project::new().write("a.tgz", archive(&files)).load(&["a.tgz"]).unwrap()), ["urn:new"]);
}
