//! Packages from a registry of the test's own.

mod pins;
mod resolution;
pub(super) mod server;

use std::fs;

use serde_json::{Value, json};

use self::server::{Mishap, Server};
use crate::definition::{Kind, Lookup};
use crate::error::Result;
use crate::load::tests::{Project, archive, assert_fails, definition, manifest, published, urls};
use crate::load::{Library, Request, folder};

const SIZES: &str = "http://acme.example/base/ValueSet/sizes";

struct World {
    project: Project,
    server: Server,
}

impl World {
    fn new() -> Self {
        Self { project: Project::new(), server: Server::start() }
    }

    /// A package with one definition, of the type that its URL names.
    fn publish(&self, id: &str, url: &str, dependencies: Value) -> &Self {
        let (name, version) = id.split_once('@').unwrap();
        let resource_type = if url.contains("/StructureDefinition/") { "StructureDefinition" } else { "ValueSet" };
        let (manifest, definition) = (manifest(name, version, dependencies), definition(resource_type, url));
        let files = [("package/package.json", &manifest), ("package/a.json", &definition)];
        self.server.publish(name, version, archive(&files));
        self
    }

    fn request(&self, source: &str) -> Request {
        let (registries, lock_file) = (vec![self.server.url.clone().into()], Some("fhir.lock".into()));
        Request { registries, lock_file, offline: false, ..self.project.request(&[source]) }
    }

    fn load(&self, source: &str) -> Result<Library> {
        Library::load(&self.request(source))
    }

    fn cached(&self) -> Vec<String> {
        folder::entries(&self.project.0.path().join("cache")).into_iter().flatten().map(|entry| entry.name).collect()
    }

    fn read(&self, name: &str) -> Option<String> {
        fs::read_to_string(self.project.0.path().join(name)).ok()
    }
}

#[test]
fn a_package_is_downloaded_once_into_the_standard_layout() {
    let world = World::new();
    world.publish("acme.base@1.0.0", SIZES, json!({}));
    for source in ["acme.base@1.0.0", "acme.base#1.0.0"] {
        assert_eq!(urls(&world.load(source).unwrap()), [SIZES]);
    }
    assert_eq!(world.server.downloads(), ["acme.base/1.0.0"]);
    assert_eq!(world.cached(), ["acme.base#1.0.0"]);
    assert!(world.read("cache/acme.base#1.0.0/package/.index.json").unwrap().contains(SIZES));
    assert_fails(world.load("acme.base@2.0.0"), &["acme.base@2.0.0 is not in the registry"]);
    assert_fails(world.load("acme.base@>=1"), &["is not a package"]);
}

#[test]
fn a_range_follows_the_registry_until_it_is_pinned() {
    let world = World::new();
    for version in ["1.0.2", "1.0.10", "1.0.11-ballot", "1.1.0"] {
        world.publish(&format!("acme.base@{version}"), &format!("urn:{version}"), json!({}));
    }
    world.load("acme.base@1.0.2").unwrap().finish(false).unwrap();
    assert_eq!(world.read("fhir.lock"), None);
    assert_eq!(urls(&world.load("acme.base@latest").unwrap()), ["urn:1.1.0"]);
    world.load("acme.base@1.0.x").unwrap().finish(true).unwrap();
    let lock = world.read("fhir.lock").unwrap();
    assert!(lock.contains("version = 1\n") && lock.contains("\"1.0.10\"") && lock.contains("sha256:"), "{lock}");
    world.publish("acme.base@1.0.12", "urn:1.0.12", json!({}));
    assert_eq!(urls(&world.load("acme.base@1.0.x").unwrap()), ["urn:1.0.10"]);
}

#[test]
fn the_lock_file_refuses_other_content() {
    let world = World::new();
    world.publish("acme.base@1.0.0", SIZES, json!({})).load("acme.base@1.0.0").unwrap().finish(true).unwrap();
    world.project.json("cache/acme.base#1.0.0/package/a.json", &definition("ValueSet", "urn:edited"));
    assert_fails(world.load("acme.base@1.0.0"), &["fhir.lock: acme.base@1.0.0: the checksum of"]);

    fs::remove_dir_all(world.project.0.path().join("cache")).unwrap();
    world.publish("acme.base@1.0.0", "urn:replaced", json!({}));
    assert_fails(world.load("acme.base@1.0.0"), &["the checksum of http://127.0.0.1"]);
    assert_eq!(world.cached(), [""; 0]);

    world.project.write("fhir.lock", "version = 2\npackage = 'other'");
    assert_fails(world.load("acme.base@1.0.0"), &["fhir.lock: has format version 2"]);
}

#[test]
fn a_bad_download_is_tried_again_and_leaves_nothing() {
    let world = World::new();
    world.publish("acme.base@1.0.0", SIZES, json!({}));
    for (mishap, cause) in [(Mishap::CutOff, "attempt 3 of 3"), (Mishap::Altered, "but the registry lists")] {
        world.server.suffer(&[mishap; 3]);
        assert_fails(world.load("acme.base@1.0.0"), &[cause]);
        assert_eq!(world.cached(), [""; 0]);
    }
    world.server.suffer(&[Mishap::Unavailable, Mishap::CutOff]);
    assert_eq!(urls(&world.load("acme.base@1.0.0").unwrap()), [SIZES]);
}

#[test]
fn a_bad_archive_leaves_nothing() {
    let (world, right) = (World::new(), manifest("acme.base", "1.0.0", json!({})));
    let outside = world.project.0.path().join("outside.json");
    let other = manifest("acme.other", "1.0.0", json!({}));
    for (path, content, cause) in [
        ("package/../../../../outside.json", &right, "leads outside"),
        ("..\\..\\..\\outside.json", &right, "leads outside"),
        (outside.to_str().unwrap(), &right, "leads outside"),
        ("package/package.json", &other, "holds acme.other@1.0.0"),
    ] {
        world.server.publish("acme.base", "1.0.0", archive(&[("package/package.json", &right), (path, content)]));
        assert_fails(world.load("acme.base@1.0.0"), &[cause]);
        assert!(world.cached().is_empty() && !outside.exists());
    }
}

fn with_dependencies() -> World {
    let world = World::new();
    let needs =
        json!({ "hl7.fhir.r4.core": "4.0.1", "us.nlm.vsac": "0.1.0", "acme.base": "1.0.x", "zeta.wrap": "1.0.0" });
    world
        .publish("my.guide@1.0.0", "urn:mine", needs)
        .publish("us.nlm.vsac@0.1.0", "http://cts.nlm.nih.gov/fhir/ValueSet/1", json!({}))
        .publish("acme.base@1.0.3", SIZES, json!({ "my.guide": "1.0.0" }))
        .publish("zeta.wrap@1.0.0", "http://loinc.org/vs/LL1", json!({ "deep.one": "1.0.0" }))
        .publish("deep.one@1.0.0", "http://elsewhere.example/StructureDefinition/a", json!({}));
    world
}

#[test]
fn dependencies_are_fetched_when_a_lookup_needs_them() {
    let world = with_dependencies();
    let library = world.load("my.guide@1.0.0").unwrap();
    for url in
        ["http://snomed.info/sct/731000124108", "http://loinc.org/vs", "http://www.nlm.nih.gov/research/umls/rxnorm"]
    {
        assert!(library.find(Kind::ValueSet, url).is_none());
    }
    assert_eq!(world.server.downloads(), ["my.guide/1.0.0"]);
    assert!(library.find(Kind::ValueSet, SIZES).is_some());
    assert_eq!(world.server.downloads(), ["acme.base/1.0.3"]);
    assert!(library.find(Kind::Structure, "http://elsewhere.example/StructureDefinition/a").is_some());
    assert_eq!(world.server.downloads(), ["zeta.wrap/1.0.0", "deep.one/1.0.0"]);
    // Its package is in the cache by now, which must not change the answer.
    assert!(library.find(Kind::ValueSet, "http://loinc.org/vs/LL1").is_none());
    assert!(library.find(Kind::ValueSet, "http://cts.nlm.nih.gov/fhir/ValueSet/1|2020").is_some());
    library.finish(true).unwrap();
    assert_eq!(world.read("fhir.lock").unwrap().matches("[[package]]").count(), 5);
}

#[test]
fn a_missing_dependency_warns_offline_and_a_failed_one_fails_the_run() {
    let world = with_dependencies();
    let online = world.load("my.guide@1.0.0").unwrap();
    let offline = Library::load(&Request { offline: true, ..world.request("my.guide@1.0.0") }).unwrap();
    assert!(offline.find(Kind::ValueSet, SIZES).is_none());
    assert!(
        matches!(&offline.warnings()[..], [only] if only.starts_with("acme.base@1.0.x is not in the package cache"))
    );
    assert_eq!((offline.finish(false), world.server.downloads().len()), (Ok(()), 1));

    world.server.suffer(&[Mishap::Unavailable; 3]);
    assert!(online.find(Kind::ValueSet, SIZES).is_none());
    assert_fails(online.finish(true), &["/acme.base/1.0.3: the download failed", "503"]);
    assert_eq!(world.read("fhir.lock"), None);
}

#[test]
#[ignore = "needs published material: see .ci/run"]
fn a_published_guide_pulls_in_the_guide_that_it_builds_on() {
    let world = World::new();
    for folder::FolderItem { name: file, path } in folder::entries(&published::shared().join("packages")).unwrap() {
        let (name, version) = file.trim_end_matches(".tgz").rsplit_once('-').unwrap();
        world.server.publish(name, version, fs::read(path).unwrap());
    }
    let library = world.load("fhir.hrsa.uds-plus@1.1.x").unwrap();
    let patient = library.find(Kind::Structure, "http://hl7.org/fhir/us/core/StructureDefinition/us-core-patient");
    assert_eq!(patient.unwrap().version.as_deref(), Some("6.1.0"));
    assert_eq!(world.server.downloads(), ["fhir.hrsa.uds-plus/1.1.0", "hl7.fhir.us.core/6.1.0"]);
    assert!(library.find(Kind::ValueSet, "http://cts.nlm.nih.gov/fhir/ValueSet/1").is_none());
    assert!(library.warnings()[0].starts_with("us.nlm.vsac@0.15.0 is not in the registry"));
    library.finish(true).unwrap();
}
