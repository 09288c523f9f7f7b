//! The built-in definitions of each FHIR version.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use fhir_definitions::File;

use super::batch::{Batch, SearchDefinition};
use super::json;
use super::resource::{Found, kind_of};
use super::shelf::Shelf;
use crate::FhirVersion;
use crate::definition::{Definition, Origin, Root, unversioned};
use crate::error::{Error, Result};

thread_local! {
    /// Lifting needs the R4 core before the version of a run is known, and `diff` loads two libraries.
    static PARSED: RefCell<HashMap<FhirVersion, Rc<Shelf>>> = RefCell::default();
}

pub(super) fn of(version: FhirVersion) -> Result<Rc<Shelf>> {
    if let Some(core) = PARSED.with_borrow(|parsed| parsed.get(&version).cloned()) {
        return Ok(core);
    }
    let mut definitions = Vec::new();
    for file in files(version) {
        for text in entries(file.json) {
            definitions
                .push(unparsed(file.name, text).ok_or_else(|| Error::in_file(file.name, "an entry is damaged"))?);
        }
    }
    let core = Rc::new(Shelf::new(definitions));
    PARSED.with_borrow_mut(|parsed| parsed.insert(version, Rc::clone(&core)));
    Ok(core)
}

fn files(version: FhirVersion) -> &'static [File] {
    match version {
        FhirVersion::R4 => fhir_definitions::R4,
        FhirVersion::R4b => fhir_definitions::R4B,
        FhirVersion::R5 => fhir_definitions::R5,
    }
}

/// The resources of a built-in Bundle, which has each entry on a line, with its resource last.
fn entries(bundle: &str) -> impl Iterator<Item = &str> {
    let mut start = 0;
    memchr::memchr_iter(b'\n', bundle.as_bytes()).filter_map(move |end| {
        let line = &bundle[std::mem::replace(&mut start, end + 1)..end];
        let resource = memchr::memchr(b'{', line.as_bytes().get(1..)?)? + 1;
        line[resource..].trim_end_matches(['\r', ',']).strip_suffix('}')
    })
}

/// A run reads few of a core's value sets and code systems, which are most of its text, so parsing waits.
fn unparsed(file: &str, text: &'static str) -> Option<Definition> {
    let mut header = json::header(text, &["resourceType", "url", "version"]).ok()?;
    let parse = |text: &str| json::parse(text, &mut Vec::new()).expect("a test parses all of each core");
    Some(Definition {
        kind: kind_of(header.get("resourceType")?)?,
        url: unversioned(header.get("url")?).to_owned(),
        version: header.remove("version"),
        root: Root::unparsed(text, parse),
        file: file.to_owned(),
        origin: Origin::Core,
        package: None,
        notes: Vec::new(),
    })
}

/// The SearchParameters of a core. Only a run that generates searches reads them.
pub(crate) fn searches(version: FhirVersion) -> Result<Vec<SearchDefinition>> {
    let files = match version {
        FhirVersion::R4 => fhir_definitions::R4_SEARCHES,
        FhirVersion::R4b => fhir_definitions::R4B_SEARCHES,
        FhirVersion::R5 => fhir_definitions::R5_SEARCHES,
    };
    let mut batch = Batch::new(Origin::Core);
    batch.extras.searches = true;
    files.iter().for_each(|file| batch.add_file(file.name, file.json.as_bytes(), Found::ByName));
    Error::collect(batch.unloaded.into_iter().map(|unloaded| unloaded.error)).map(|()| batch.searches)
}

#[test]
fn a_core_is_what_the_ordinary_loader_reads() {
    for version in [FhirVersion::R4, FhirVersion::R4b, FhirVersion::R5] {
        let mut batch = Batch::new(Origin::Core);
        files(version).iter().for_each(|file| batch.add_file(file.name, file.json.as_bytes(), Found::ByName));
        assert!(batch.unloaded.is_empty() && batch.contained.is_empty() && batch.warnings.is_empty());
        let (core, expected) = (of(version).unwrap(), Shelf::new(batch.definitions));
        assert_eq!(core.all().len(), expected.all().len());
        for (found, wanted) in core.all().iter().zip(expected.all()) {
            let name = |it: &Definition| (it.kind, it.url.clone(), it.version.clone(), it.file.clone());
            assert_eq!((name(found), &*found.root), (name(wanted), &*wanted.root));
            if let Some(url) = wanted.root.text("valueSet") {
                let system = |shelf: &Shelf| shelf.by_implicit_value_set(url).map(|it| name(it));
                assert_eq!(system(&core), system(&expected));
            }
        }
    }
}

#[test]
fn a_checkout_may_have_changed_the_line_endings() {
    let bundle = "{\"entry\":[\n{\"resource\":{\"id\":\"a\"}},\n{\"resource\":{}}\n]}\n";
    for text in [bundle.to_owned(), bundle.replace('\n', "\r\n")] {
        assert_eq!(Vec::from_iter(entries(&text)), [r#"{"id":"a"}"#, "{}"]);
    }
}
