//! Which version of a definition a reference gets.

use std::rc::Rc;

use serde_json::{Value, json};

use super::World;
use crate::definition::{Definition, Kind, Lookup, Origin};
use crate::load::tests::{archive, assert_fails, definition, manifest, with};
use crate::load::{Library, Request};

const ROLE: &str = "http://acme.example/base/StructureDefinition/role";
const SIZES: &str = "http://acme.example/base/ValueSet/sizes";
const OTHER: &str = "http://zeta.example/StructureDefinition/other";
const IDENTIFIER_TYPES: &str = "http://terminology.hl7.org/CodeSystem/v2-0203";
const BIRTH_PLACE: &str = "http://hl7.org/fhir/StructureDefinition/patient-birthPlace";
const PATIENT: &str = "http://hl7.org/fhir/StructureDefinition/Patient";

/// A definition of the type that its URL names.
fn at(url: &str, version: &str) -> Value {
    with(definition(url.rsplit('/').nth(1).unwrap(), url), json!({ "version": version }))
}

fn package(id: &str, dependencies: Value, definitions: &[Value]) -> Vec<u8> {
    let (name, version) = id.split_once('@').unwrap();
    let manifest = manifest(name, version, dependencies);
    let names: Vec<_> = (0..definitions.len()).map(|index| format!("package/{index}.json")).collect();
    let files = names.iter().map(String::as_str).zip(definitions).chain([("package/package.json", &manifest)]);
    archive(&files.collect::<Vec<_>>())
}

impl World {
    fn publish_all(&self, id: &str, dependencies: Value, definitions: &[Value]) -> &Self {
        let (name, version) = id.split_once('@').unwrap();
        self.server.publish(name, version, package(id, dependencies, definitions));
        self
    }

    /// Two versions of `acme.base`, and a guide that builds on the older.
    fn with_two_versions() -> Self {
        let world = Self::new();
        for version in ["3.1.1", "6.1.0"] {
            world.publish_all(&format!("acme.base@{version}"), json!({}), &[at(ROLE, version), at(SIZES, version)]);
        }
        world.publish_all("zeta.guide@1.0.0", json!({ "acme.base": "3.1.1" }), &[at(OTHER, "1.0.0")]);
        world
    }

    fn guide(&self, dependencies: Value) -> Library {
        self.guide_with(dependencies, &[])
    }

    fn guide_with(&self, declared: Value, given: &[&str]) -> Library {
        self.project.write("guide.tgz", package("my.guide@1.0.0", declared, &[definition("ValueSet", "urn:mine")]));
        let dependencies = given.iter().map(Into::into).collect();
        Library::load(&Request { dependencies, ..self.request("guide.tgz") }).unwrap()
    }
}

fn find(library: &Library, canonical: &str) -> Rc<Definition> {
    library.find(kind(canonical), canonical).unwrap()
}

fn kind(canonical: &str) -> Kind {
    crate::load::resource::kind_of(canonical.rsplit('/').nth(1).unwrap()).unwrap()
}

fn version(library: &Library, canonical: &str) -> String {
    find(library, canonical).version.clone().unwrap()
}

/// The version that `from` gets.
fn version_for(library: &Library, from: &Definition, canonical: &str) -> String {
    version(library, &library.pinned(from, kind(canonical), canonical))
}

#[test]
fn a_version_is_searched_behind_aliases_stubs_and_other_guides() {
    let world = World::with_two_versions();
    world.publish_all("acme.base.v311@3.1.1", json!({ "acme.base": "3.1.1" }), &[]);
    for older in [
        json!({ "old@npm:acme.base": "3.1.1" }),
        json!({ "old": "npm:acme.base@3.1.1" }),
        json!({ "acme.base.v311": "3.1.1" }),
        json!({ "zeta.guide": "1.0.0" }),
    ] {
        // The newer version is declared, and then given as well.
        for given in [&[][..], &["acme.base@6.1.0"]] {
            let library = world.guide_with(with(json!({ "acme.base": "6.1.0" }), older.clone()), given);
            for url in [ROLE, SIZES] {
                let versions = ["|3.1.1", "", "|6.1.0", "|3.1"].map(|end| version(&library, &format!("{url}{end}")));
                assert_eq!(versions, ["3.1.1", "6.1.0", "6.1.0", "3.1.1"], "{older}");
            }
            assert_eq!(library.warnings(), [""; 0]);
        }
    }
}

#[test]
fn another_version_comes_with_a_warning() {
    let world = World::with_two_versions();
    world.publish_all("acme.base@7.0.0-ballot", json!({}), &[at(ROLE, "7.0.0-ballot")]);
    let library = world.guide(json!({ "acme.base": "7.0.0-ballot" }));
    assert_eq!(version(&library, &format!("{ROLE}|7.0.0")), "7.0.0-ballot");
    let home = "acme.base#7.0.0-ballot/package/0.json";
    assert_eq!(
        library.warnings(),
        [format!("{ROLE}|7.0.0 is not available: version 7.0.0-ballot is used in its place, from {home}")]
    );
}

#[test]
fn a_url_resolves_within_its_package_and_its_dependencies_first() {
    let world = World::with_two_versions();
    for given in [&[][..], &["acme.base@3.1.1", "acme.base@6.1.0", "zeta.guide@1.0.0"]] {
        let library = world.guide_with(json!({ "acme.base": "6.1.0", "zeta.guide": "1.0.0" }), given);
        assert_eq!(library.pinned(&library.sources()[0], Kind::Structure, ROLE), ROLE);
        assert_eq!(library.pinned(&find(&library, OTHER), Kind::Structure, ROLE), format!("{ROLE}|3.1.1"));
        assert_eq!(version_for(&library, &find(&library, &format!("{ROLE}|3.1.1")), SIZES), "3.1.1");
        assert_eq!(library.pinned(&find(&library, ROLE), Kind::ValueSet, SIZES), SIZES);
        assert_eq!(library.warnings(), [""; 0]);
    }
}

#[test]
fn what_the_user_gives_stands_in_for_what_a_package_declares() {
    let world = World::with_two_versions();
    world.project.json("patch.json", &at(ROLE, "9"));
    for (given, expected) in [("acme.base@6.1.0", "6.1.0"), ("patch.json", "9")] {
        let library = world.guide_with(json!({ "zeta.guide": "1.0.0" }), &[given]);
        assert_eq!(version_for(&library, &find(&library, OTHER), ROLE), expected);
    }
    assert_eq!(world.server.downloads(), ["acme.base/6.1.0", "zeta.guide/1.0.0"]);
}

#[test]
fn declared_terminology_wins_over_the_copy_in_the_core() {
    let world = World::with_two_versions();
    // Its version is lower than that of some of the core's copies, and yet it is newer.
    world.publish_all("hl7.terminology.r4@7.0.1", json!({}), &[at(IDENTIFIER_TYPES, "1.0.0")]);
    let library = world.guide(json!({ "hl7.terminology.r4": "7.0.1", "acme.base": "6.1.0", "acme.gender": "1.0.0" }));
    let gender = library.pinned(&library.sources()[0], Kind::CodeSystem, "http://hl7.org/fhir/administrative-gender");
    assert_eq!(library.find(Kind::CodeSystem, &gender).unwrap().origin, Origin::Core);
    assert_eq!(world.server.downloads(), [""; 0]);
    let versions = ["", "|2.9", "|4.0.1"].map(|end| version(&library, &format!("{IDENTIFIER_TYPES}{end}")));
    assert_eq!(versions, ["1.0.0", "2.9", "2.9"]);
    assert_eq!(world.server.downloads(), ["hl7.terminology.r4/7.0.1"]);
    assert_eq!(library.warnings(), [""; 0]);
    assert_eq!(version(&library.without_sources(), IDENTIFIER_TYPES), "2.9");
}

#[test]
fn a_dependency_gets_the_terminology_that_it_declares() {
    let world = World::new();
    world.publish_all("hl7.terminology.r4@5.0.0", json!({}), &[at(IDENTIFIER_TYPES, "4.0.0")]);
    world.publish_all("zeta.guide@1.0.0", json!({ "hl7.terminology.r4": "5.0.0" }), &[at(OTHER, "1.0.0")]);
    let library = world.guide(json!({ "zeta.guide": "1.0.0" }));
    assert_eq!(version_for(&library, &find(&library, OTHER), IDENTIFIER_TYPES), "4.0.0");
    assert_eq!(library.warnings(), [""; 0]);
    // HL7's value sets name versions that their package does not have. The core's copy is no substitute then.
    assert_eq!(version_for(&library, &find(&library, OTHER), &format!("{IDENTIFIER_TYPES}|2.0.0")), "4.0.0");
    // This version is not that of FHIR.
    let library = world.guide(json!({ "hl7.terminology.r4": "5.0.0" }));
    assert_eq!(version(&library, &format!("{IDENTIFIER_TYPES}|4.0.0")), "4.0.0");
}

#[test]
fn a_newer_extension_wins_if_its_rules_differ_and_a_base_type_never_does() {
    let rows = |types: Value| {
        json!({ "baseDefinition": "http://hl7.org/fhir/StructureDefinition/Extension",
            "context": [{ "type": "element", "expression": "Patient" }],
            "differential": { "element": [
                { "id": "Extension", "path": "Extension", "short": "Reworded", "min": 0, "max": "1" },
                { "id": "Extension.extension", "path": "Extension.extension", "max": "0" },
                { "id": "Extension.url", "path": "Extension.url", "fixedUri": BIRTH_PLACE },
                { "id": "Extension.value[x]", "path": "Extension.value[x]", "min": 1, "type": types }] } })
    };
    for (types, expected) in [(json!([{ "code": "Address" }]), "4.0.1"), (json!([{ "code": "string" }]), "5.2.0")] {
        let world = World::new();
        let definitions = [with(at(BIRTH_PLACE, "5.2.0"), rows(types)), at(PATIENT, "5.2.0"), at(OTHER, "5.2.0")];
        world.publish_all("hl7.fhir.uv.extensions.r4@5.2.0", json!({}), &definitions);
        let library = world.guide(json!({ "hl7.fhir.uv.extensions.r4": "5.2.0" }));
        assert_eq!(version_for(&library, &library.sources()[0], BIRTH_PLACE), expected);
        assert_eq!(version_for(&library, &library.sources()[0], PATIENT), "4.0.1");
        assert_eq!(version(&library, &format!("{PATIENT}|5.2.0")), "4.0.1");
    }
}

#[test]
fn no_definition_of_a_declared_package_is_skipped_in_silence() {
    let (world, folder) = (World::new(), "cache/acme.base#1.0.0/package");
    let xml = format!(r#"<ValueSet xmlns="http://hl7.org/fhir"><url value="{SIZES}"/><version value="1"/></ValueSet>"#);
    world
        .project
        .json(&format!("{folder}/package.json"), &manifest("acme.base", "1.0.0", json!({})))
        .write(&format!("{folder}/sizes.xml"), xml)
        .write(&format!("{folder}/ValueSet-early.json"), "{ oops")
        .write(
            &format!("{folder}/late.json"),
            format!(r#"{{"resourceType": "StructureDefinition", "url": "{ROLE}", oops"#),
        );
    let library = world.guide(json!({ "acme.base": "1.0.0" }));
    assert_eq!(version(&library, SIZES), "1");
    assert!(
        matches!(&library.warnings()[..], [only] if only.starts_with("acme.base#1.0.0/package/ValueSet-early.json: line 1"))
    );
    assert!(library.find(Kind::Structure, ROLE).is_none());
    assert_fails(library.finish(false), &["acme.base#1.0.0/package/late.json: line 1", "--keep-going"]);
    assert_eq!(library.unloaded()[0].url, ROLE);
}
