//! What a version stands for, and the lock file.

use std::fs;

use serde_json::json;

use super::{SIZES, World};
use crate::Config;
use crate::definition::{Kind, Lookup};
use crate::load::packages::PackageId;
use crate::load::tests::archives::{SIMPLIFIER, long_name, with_long_name};
use crate::load::tests::{archive, assert_fails, definition, manifest, urls};
use crate::load::{Library, Request};

impl World {
    fn empty_the_cache(&self) {
        fs::remove_dir_all(self.project.0.path().join("cache")).unwrap();
    }

    fn offline(&self, source: &str) -> Request {
        Request { offline: true, ..self.request(source) }
    }
}

#[test]
fn a_version_without_a_patch_is_its_latest_patch() {
    let world = World::new();
    for version in ["3.1.0", "3.1.2", "3.1.3-ballot", "3.10.0", "4.2", "4.2.1", "5.0.0-ballot"] {
        world.publish(&format!("acme.base@{version}"), &format!("urn:{version}"), json!({}));
    }
    for (wanted, expected) in [("3.1", "urn:3.1.2"), ("4.2", "urn:4.2"), ("latest", "urn:4.2.1")] {
        let source = format!("acme.base@{wanted}");
        assert_eq!(urls(&world.load(&source).unwrap()), [expected]);
        assert_eq!(urls(&Library::load(&world.offline(&source)).unwrap()), [expected]);
    }
}

#[test]
fn latest_is_the_highest_release_whatever_is_tagged() {
    let latest = PackageId::new("a", "latest").unwrap();
    let choose = |listed: &[&str], tagged| latest.choose(listed.iter().copied(), Some(tagged)).unwrap().version;
    assert_eq!(choose(&["1.0.0", "1.1.0", "2.0.0-ballot"], "2.0.0-ballot"), "1.1.0");
    assert_eq!(choose(&["1.0.0", "1.1.0"], "1.0.0"), "1.1.0");
    assert_eq!(choose(&[], "2.0.0-ballot"), "2.0.0-ballot");
}

#[test]
fn ranges_mean_what_they_do_in_npm() {
    let all = ["0.0.3", "0.0.4", "0.2.1", "0.2.5", "0.3.0", "1.1.0", "1.2.3", "1.2.9", "1.9.0", "2.0.0"];
    for (range, admitted) in [("^1.2.3", 6..9), ("~1.2.3", 6..8), ("^1", 5..9), ("^0.2.1", 2..4), ("^0.0.3", 0..1)] {
        let id = PackageId::new("a", range).unwrap();
        assert_eq!(Vec::from_iter(all.into_iter().filter(|version| id.admits(version))), all[admitted], "{range}");
    }
}

#[test]
fn the_manifest_of_a_package_for_one_release_may_lack_the_suffix() {
    let (world, sizes) = (World::new(), definition("ValueSet", SIZES));
    let bytes =
        archive(&[("package/package.json", &manifest("acme.base", "1.0.0", json!({}))), ("package/a.json", &sizes)]);
    world.server.publish("acme.base.r4", "1.0.0", bytes.clone());
    world.server.publish("acme.base.extra", "1.0.0", bytes);
    world.load("acme.base.r4@1.0.0").unwrap().finish(true).unwrap();
    assert_fails(world.load("acme.base.extra@1.0.0"), &["holds acme.base@1.0.0"]);
    // As HL7's tools leave it in the cache.
    world.project.json("cache/acme.base.r4#1.0.0/package/package.json", &manifest("acme.base.r4", "1.0.0", json!({})));
    assert_eq!(urls(&world.load("acme.base.r4@1.0.0").unwrap()), [SIZES]);
}

#[test]
fn offline_a_pinned_package_must_be_there_and_fetch_gets_it() {
    let world = World::new();
    world.publish("acme.base@1.0.0", SIZES, json!({}));
    world.project.json("guide/package.json", &manifest("my.guide", "1.0.0", json!({ "acme.base": "1.0.x" })));
    world.project.json("guide/a.json", &definition("ValueSet", "urn:mine"));
    let needs_it = |request: &Request| {
        let library = Library::load(request)?;
        library.find(Kind::ValueSet, SIZES);
        library.finish(true)
    };
    needs_it(&world.request("guide")).unwrap();
    world.empty_the_cache();
    let message = ["acme.base@1.0.0 is pinned", "run `fhir-codegen fetch`"];
    assert_fails(needs_it(&world.offline("guide")), &message);
    assert_fails(
        needs_it(&Request { dependencies: vec!["acme.base@1.0.0".into()], ..world.offline("guide") }),
        &message,
    );

    let lock = world.read("fhir.lock");
    world.publish("acme.base@1.0.1", SIZES, json!({}));
    let config = Config { request: world.offline("guide"), ..Config::default() };
    assert_eq!(config.fetch().unwrap(), "acme.base@1.0.0 is in the cache.");
    needs_it(&world.offline("guide")).unwrap();
    assert_eq!(world.read("fhir.lock"), lock);

    world.empty_the_cache();
    world.publish("acme.base@1.0.0", "urn:replaced", json!({}));
    assert_fails(config.fetch(), &["the checksum of"]);
}

#[test]
fn without_a_lock_file_fetch_pins_what_the_sources_need() {
    let world = World::new();
    world.publish("acme.base@1.0.0", SIZES, json!({}));
    Config { request: world.request("acme.base@1.x"), ..Config::default() }.fetch().unwrap();
    assert!(world.read("fhir.lock").unwrap().contains("version = \"1.0.0\""));
    assert_eq!(world.cached(), ["acme.base#1.0.0"]);
}

/// What the first release wrote for the archive of `with_long_name(SIMPLIFIER, ..)`, of which it lost that file.
const RELEASED_LOCK: &str = r#"# Written by fhir-codegen. Remove a package's entry to let its version move.
version = 1

[[package]]
name = "a.b"
version = "1.0.0"
checksum = "sha256:c6530e69d0ae72819d8b36882a714d8fc1ce97537347eb94525a359baa3e0485"
"#;

#[test]
fn a_pin_and_a_cache_that_lost_a_long_name_still_serve() {
    let world = World::new();
    world.server.publish("a.b", "1.0.0", with_long_name(SIMPLIFIER, tar::EntryType::GNULongName));
    world.project.write("fhir.lock", RELEASED_LOCK);
    let assert_whole = |warning: &str| {
        let library = world.load("a.b@1.0.0").unwrap();
        library.finish(true).unwrap();
        assert_eq!(urls(&library), ["urn:long", "urn:short"]);
        assert!(matches!(&library.warnings()[..], [only] if only.contains(warning)), "{:?}", library.warnings());
        assert_eq!(world.read("fhir.lock").unwrap(), RELEASED_LOCK);
    };
    assert_whole("does not cover ValueSet-");
    let (folder, name) = (world.project.0.path().join("cache/a.b#1.0.0"), long_name());
    fs::rename(folder.join(&name), folder.join(&name[..100])).unwrap();
    assert_whole("this name was cut off");
    fs::write(folder.join("package/short.json"), "{}").unwrap();
    assert_fails(world.load("a.b@1.0.0"), &["the checksum of"]);
}
