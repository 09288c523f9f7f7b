//! Real definitions and packages.

use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::FhirVersion;
use crate::definition::{Kind, Lookup};
use crate::document::Node;
use crate::load::{Library, Request, folder};

pub(crate) fn shared() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared")
}

fn request(source: &Path) -> Request {
    let (sources, cache_dir) = (vec![source.into()], Some(shared().join("no-cache")));
    Request { sources, cache_dir, offline: true, ..Request::default() }
}

fn load(request: &Request) -> Library {
    Library::load(request).unwrap_or_else(|error| panic!("{error}"))
}

fn assert_current(library: &Library) {
    assert!(!library.sources().is_empty());
    for definition in library.sources() {
        assert_eq!(definition.notes, [""; 0], "{} was lifted", definition.file);
    }
}

#[test]
#[ignore = "needs published material: see .ci/run"]
fn packages_and_loose_folders_load_as_they_are() {
    for folder::FolderItem { path, .. } in
        ["packages", "loose"].iter().flat_map(|name| folder::entries(&shared().join(name)).unwrap())
    {
        let library = load(&request(&path));
        assert_current(&library);
        assert_eq!(library.warnings(), [""; 0]);
    }
    assert_eq!(load(&request(&shared().join("packages/hl7.fhir.us.core-6.1.0.tgz"))).sources().len(), 101);
}

#[test]
#[ignore = "needs published material: see .ci/run"]
fn guides_of_other_countries_and_current_sources_load() {
    let folders = ["world", "world/snapshots"].iter().flat_map(|name| folder::entries(&shared().join(name)).unwrap());
    let archives = folders.filter(|entry| entry.name.ends_with(".tgz")).map(|entry| entry.path);
    for path in archives.chain(["cql-2.0.0", "uds-plus-2.0.0"].map(|name| shared().join("current").join(name))) {
        assert_eq!(load(&request(&path)).warnings(), [""; 0]);
    }
    // GNU tar unpacks as many definitions. One has a long name under an unusual magic.
    assert_eq!(load(&request(&shared().join("world/de.basisprofil.r4-1.3.2.tgz"))).sources().len(), 159);
}

#[test]
#[ignore = "needs published material: see .ci/run"]
fn every_suite_group_loads_as_it_is() {
    let base_dir = shared().join("suites");
    for folder::FolderItem { path: suite, .. } in folder::files(&base_dir).unwrap() {
        for group in serde_json::from_slice::<Vec<Value>>(&folder::read(&suite).unwrap()).unwrap() {
            let list = |key: &str| serde_json::from_value(group[key].clone()).unwrap_or_default();
            assert_current(&load(&Request {
                sources: list("sources"),
                dependencies: list("dependencies"),
                fhir_version: group["fhirVersion"].as_str().map(|version| version.parse().unwrap()),
                base_dir: base_dir.clone(),
                ..request(&suite)
            }));
        }
    }
}

#[test]
#[ignore = "needs published material: see .ci/run"]
fn the_legacy_folder_is_lifted() {
    let library = load(&request(&shared().join("legacy")));
    assert_eq!((library.fhir_version(), library.sources().len()), (FhirVersion::R4, 8));
    let element = |root: &Node, list: &str, id: &str| {
        root.one(list).unwrap().all("element").find(|element| element.text("id") == Some(id)).unwrap().clone()
    };

    let trigger = library.find(Kind::Structure, "http://hl7.org/fhir/StructureDefinition/TriggerDefinition").unwrap();
    assert_eq!(trigger.notes, ["Lifted from STU3. It stands on R4 data types."]);
    assert_eq!(
        (trigger.root.text("kind"), trigger.root.text("type")),
        (Some("complex-type"), Some("TriggerDefinition"))
    );
    let timing = element(&trigger.root, "snapshot", "TriggerDefinition.eventTiming[x]");
    assert!(timing.all("type").nth(1).unwrap().text("targetProfile").unwrap().ends_with("/Schedule"));

    let source = library.find(Kind::Structure, "http://hl7.org/fhir/tools/extensions#issue-source").unwrap();
    let value = element(&source.root, "differential", "Extension.value[x]");
    let values = library.find(Kind::ValueSet, value.one("binding").unwrap().text("valueSet").unwrap()).unwrap();
    let system = values.root.one("compose").unwrap().one("include").unwrap().text("system").unwrap();
    assert_eq!(library.find(Kind::CodeSystem, system).unwrap().root.all("concept").count(), 6);

    for file in ["dstu1-operation-valueset-expand.xml", "dstu2-ballot-operation-valueset-expand.json"] {
        let library = load(&request(&shared().join("legacy").join(file)));
        let expand = &library.sources()[0].root;
        assert_eq!((expand.text("resource"), expand.text("type")), (Some("ValueSet"), Some("true")));
        assert_eq!(expand.all("parameter").count(), 6);
    }
}
