//! Folders, archives, duplicates, versions and lookups.

use serde_json::{Value, json};

use super::{Project, archive, assert_fails, definition, manifest, urls, with};
use crate::FhirVersion;
use crate::definition::{Kind, Lookup, Origin};
use crate::load::packages::archive::{LIMITS, Limits, each_file};
use crate::load::{Library, Request};

fn structure(url: &str, more: Value) -> Value {
    with(definition("StructureDefinition", url), more)
}

#[test]
fn a_folder_yields_its_definitions_and_nothing_else() {
    let (project, stale) = (Project::new(), definition("ValueSet", "urn:stale"));
    let bundle = json!({ "entry": [{ "resource": definition("CodeSystem", "urn:c") }], "resourceType": "Bundle" });
    project
        .write("my guide/sushi-config.yaml", "id: mine")
        .json("my guide/fsh-generated/resources/A.JSON", &definition("ValueSet", "urn:b"))
        .json("my guide/input/z.json", &definition("StructureDefinition", "urn:z"))
        .json("my guide/input/bundle.json", &bundle)
        .json("my guide/output/a.json", &stale)
        .json("my guide/.git/a.json", &stale)
        .json("my guide/a.json.bak", &stale)
        .write("my guide/._ValueSet-a.json", [0, 5, 22, 7])
        .write("my guide/package.json", r#"{"name": "app", "dependencies": {"left-pad": "^1"}}"#)
        .write("my guide/tsconfig.json", "{ // comment")
        .write("my guide/empty.json", "")
        .write("my guide/patient.json", r#"{"resourceType": "Patient", "#)
        .write("my guide/menu.xml", "<!DOCTYPE ul><ul>");
    #[cfg(unix)]
    std::os::unix::fs::symlink("..", project.0.path().join("my guide/input/loop")).unwrap();
    let library = project.load(&["my guide"]).unwrap();
    assert_eq!((urls(&library), library.warnings()), (vec!["urn:z", "urn:b", "urn:c"], vec![]));
    assert!(library.files_read().contains(&project.0.path().join("my guide/input/z.json")));
}

#[test]
fn every_broken_definition_in_a_folder_is_reported() {
    let project = Project::new();
    project
        .write("in/a.json", r#"{"id": "a" "resourceType": "ValueSet"}"#)
        .write("in/ValueSet-b.json", "")
        .json("in/c.json", &json!({ "resourceType": "StructureDefinition", "id": "c" }))
        .json("other/patient.json", &json!({ "resourceType": "Patient" }));
    assert_fails(project.load(&["in"]), &["a.json: line 1, column 12", "ValueSet-b.json: line 1", "`c` has no `url`"]);
    assert_fails(project.load(&["other"]), &["other: found no StructureDefinition"]);
    assert_fails(project.load(&["missing"]), &["missing: no such file"]);
}

#[test]
fn a_package_reads_the_same_packed_and_unpacked() {
    let (project, manifest) = (Project::new(), manifest("a.b", "1.0.0", json!({})));
    let (kept, example) = (definition("ValueSet", "urn:kept"), definition("ValueSet", "urn:example"));
    let files = [("package/a.json", &kept), ("package/example/b.json", &example), ("package/package.json", &manifest)];
    project.write("guide.TGZ", archive(&files));
    for (name, content) in files {
        project.json(&format!("cache/a.b#1.0.0/{name}"), content);
    }
    for source in ["guide.TGZ", "cache/a.b#1.0.0", "cache/a.b#1.0.0/package", "a.b@1.0.0", "a.b#1.0.x"] {
        assert_eq!(urls(&project.load(&[source]).unwrap()), ["urn:kept"]);
    }
    assert!(project.load(&["guide.TGZ"]).unwrap().sources()[0].file.ends_with("guide.TGZ/package/a.json"));
    assert_fails(project.load(&["a.b@2.0.0"]), &["a.b@2.0.0 is not in the package cache", "offline"]);
    let whole = archive(&files);
    assert_fails(project.write("cut.tgz", &whole[..whole.len() - 4]).load(&["cut.tgz"]), &["cut.tgz: cannot read"]);
    assert_fails(project.write("bare.tgz", archive(&files[..1])).load(&["bare.tgz"]), &["not a FHIR package"]);
}

#[test]
fn archives_are_held_to_their_limits() {
    let content = json!("x".repeat(2000));
    let bytes = archive(&[("package/a", &content), ("package/b", &content)]);
    let read = |limits| each_file(&bytes[..], limits, |_, _| Ok(())).map_err(|error| error.to_string());
    assert_eq!(read(LIMITS), Ok(()));
    assert_eq!(read(Limits { total: 3000, ..LIMITS }).unwrap_err(), "it unpacks to more than 3000 bytes");
    assert_eq!(read(Limits { file: 1000, ..LIMITS }).unwrap_err(), "`package/a` is larger than 1000 bytes");
    assert_eq!(read(Limits { entries: 1, ..LIMITS }).unwrap_err(), "it has more than 1 entries");
}

#[test]
fn copies_are_one_definition_and_rivals_are_an_error() {
    let (project, list) = (Project::new(), json!({ "element": [{ "path": "Patient" }] }));
    let xml = r#"<StructureDefinition xmlns="http://hl7.org/fhir"><url value="urn:a"/>
        <differential><element><path value="Patient"/></element></differential></StructureDefinition>"#;
    project
        .write("a.xml", xml)
        .json("b.json", &structure("urn:a", json!({ "differential": list, "snapshot": list })))
        .json("c.json", &structure("urn:a", json!({ "differential": { "element": [{ "path": "Group" }] } })));
    let library = project.load(&["a.xml", "b.json", "a.xml"]).unwrap();
    assert!(matches!(library.sources(), [only] if only.root.has("snapshot")));
    assert_fails(project.load(&["c.json", "a.xml"]), &["a.xml and", "c.json", "`differential.element.path`"]);
}

#[test]
fn a_clash_inside_a_package_is_a_warning() {
    let project = Project::new();
    project
        .json("package/package.json", &manifest("a.b", "1.0.0", json!({})))
        .json("package/a.json", &structure("urn:a", json!({ "version": "9.0.0" })))
        .json("package/b.json", &structure("urn:a", json!({ "version": "10.0.0" })));
    let library = project.load(&["."]).unwrap();
    assert_eq!(library.sources()[0].version.as_deref(), Some("10.0.0"));
    assert!(library.warnings()[0].contains("both define urn:a"));
}

#[test]
fn the_fhir_version_is_asked_for_or_agreed() {
    let project = Project::new();
    for version in ["3.0.1", "4.0.0", "5.0.0", "6.0.0"] {
        project.json(version, &structure(&format!("urn:{version}"), json!({ "fhirVersion": version })));
    }
    project.write("r4.tgz", archive(&[("package/package.json", &manifest("a.b", "1.0.0", json!({})))]));
    let version = |sources: &[&str], fhir_version| {
        Library::load(&Request { fhir_version, ..project.request(sources) }).map(|library| library.fhir_version())
    };
    assert_eq!(version(&["3.0.1"], None), Ok(FhirVersion::R4));
    assert_eq!(version(&["3.0.1", "5.0.0"], None), Ok(FhirVersion::R5));
    assert_eq!(version(&["4.0.0", "6.0.0"], Some(FhirVersion::R5)), Ok(FhirVersion::R5));
    assert_fails(version(&["4.0.0", "5.0.0"], None), &["5.0.0: is for FHIR 5.0.0", "4.0.0 is for FHIR 4.0.0"]);
    assert_fails(version(&["6.0.0"], None), &["not supported"]);
    assert_fails(version(&["5.0.0", "r4.tgz"], Some(FhirVersion::R5)), &["r4.tgz: is for FHIR 4.0.1"]);
}

#[test]
fn sources_win_over_dependencies_over_the_core() {
    let (project, url) = (Project::new(), "http://hl7.org/fhir/StructureDefinition/bp");
    project.json("a", &structure(url, json!({ "version": "1" }))).json("b", &structure(url, json!({ "version": "2" })));
    let dependencies = ["b", "hl7.fhir.r4.core@4.0.1", "not.here@1.0.0"].map(Into::into).into();
    let library = Library::load(&Request { dependencies, ..project.request(&["a"]) }).unwrap();
    let origin = |library: &Library, end| library.find(Kind::Structure, &format!("{url}{end}")).unwrap().origin;
    let origins = ["", "|2", "|4.0.1", "|7"].map(|end| origin(&library, end));
    assert_eq!(origins, [Origin::Source, Origin::Dependency, Origin::Core, Origin::Source]);
    assert_eq!(origin(&library.without_sources(), ""), Origin::Core);
    let [fallback, absence] = &library.warnings()[..] else { panic!("{:?}", library.warnings()) };
    assert_eq!(*fallback, format!("{url}|7 is not available: version 1 is used in its place, from a"));
    assert!(absence.starts_with("not.here@1.0.0 is not in"));
}

#[test]
fn contained_definitions_get_urls() {
    let contained = json!([
        { "resourceType": "ValueSet", "id": "v", "compose": { "include": [{ "system": "#c" }] } },
        { "resourceType": "CodeSystem", "id": "c", "url": "urn:codes" },
    ]);
    let element = json!({ "binding": { "valueSet": "#v" }, "patternCoding": { "system": "#c" } });
    let container = structure("urn:a", json!({ "contained": contained, "differential": { "element": [element] } }));
    let library = Project::new().json("a.json", &container).load(&["a.json"]).unwrap();
    let element = library.sources()[0].root.one("differential").unwrap().one("element").unwrap();
    assert_eq!(element.one("binding").unwrap().text("valueSet"), Some("urn:a#v"));
    assert_eq!(element.one("patternCoding").unwrap().text("system"), Some("#c"));
    let values = library.find(Kind::ValueSet, "urn:a#v").unwrap();
    assert_eq!(values.root.one("compose").unwrap().one("include").unwrap().text("system"), Some("urn:codes"));
    assert_eq!(library.find(Kind::CodeSystem, "urn:codes").unwrap().origin, Origin::Dependency);
}

#[test]
fn a_guide_resource_declares_dependencies() {
    let guide = json!({ "dependsOn": [{ "packageId": "acme.base", "version": "current" }] });
    let (project, url) = (Project::new(), "http://acme.example/StructureDefinition/a");
    project
        .json("in/guide.json", &with(definition("ImplementationGuide", "urn:guide"), guide))
        .json("in/a.json", &definition("ValueSet", "urn:a"))
        .json("cache/acme.base#current/package/package.json", &manifest("acme.base", "0.1.0", json!({})))
        .json("cache/acme.base#current/package/a.json", &definition("StructureDefinition", url));
    assert_eq!(project.load(&["in"]).unwrap().find(Kind::Structure, url).unwrap().origin, Origin::Dependency);
}

#[test]
fn versions_of_terminology_live_side_by_side() {
    let (project, versions) = (Project::new(), ["2019-12-31", "2020", "2020-02-01", "2020-10-01"]);
    project.json("package/package.json", &manifest("a.b", "1.0.0", json!({})));
    for version in versions {
        for folder in ["package", "loose"] {
            project.json(
                &format!("{folder}/{version}.json"),
                &with(definition("CodeSystem", "urn:c"), json!({ "version": version })),
            );
        }
    }
    for source in ["package", "loose"] {
        let library = project.load(&[source]).unwrap();
        let found = |canonical: &str| library.find(Kind::CodeSystem, canonical).unwrap().version.clone().unwrap();
        assert_eq!(versions.map(|version| found(&format!("urn:c|{version}"))), versions);
        assert_eq!((found("urn:c"), library.warnings()), ("2020-10-01".to_owned(), vec![]));
    }
    project.json("rival.json", &with(definition("CodeSystem", "urn:c"), json!({ "version": "2020", "name": "Rival" })));
    assert_fails(project.load(&["loose", "rival.json"]), &["both define urn:c, and differ in `name`"]);
}

#[test]
fn a_null_warns_unless_it_keeps_a_list_in_step() {
    let warnings =
        |more| Project::new().json("a.json", &structure("urn:a", more)).load(&["a.json"]).unwrap().warnings();
    assert_eq!(
        warnings(json!({ "contextInvariant": ["a", null], "_contextInvariant": [null, { "id": "b" }] })),
        [""; 0]
    );
    assert!(
        warnings(json!({ "contextInvariant": ["a", null] }))[0].ends_with("`contextInvariant` (line 1, column 26)")
    );
    assert!(warnings(json!({ "contextInvariant": vec![Value::Null; 7] }))[0].ends_with("and 2 more"));
}

#[test]
fn sources_outside_the_project_are_named_by_as_much_of_their_end_as_tells_them_apart() {
    let project = Project::new();
    project
        .json("one/in/a.json", &definition("ValueSet", "urn:1"))
        .json("two/in/a.json", &definition("ValueSet", "urn:2"));
    let sources = ["one/in", "two/in"].map(|name| project.0.path().join(name)).into();
    let library = Library::load(&Request { sources, ..project.request(&[]) }).unwrap();
    assert_eq!([&library.sources()[0].file, &library.sources()[1].file], ["one/in/a.json", "two/in/a.json"]);
}
