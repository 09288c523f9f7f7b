//! `--search`.

use serde_json::{Value, json};

use crate::project::{Project, assert_has, member};

const DEFINITIONS: &str = "http://hl7.org/fhir/StructureDefinition/capabilitystatement";

fn parameter(code: &str, kind: &str, expression: &str) -> Value {
    json!({
        "resourceType": "SearchParameter", "url": format!("http://acme.example/{code}"), "code": code,
        "base": ["Patient"], "type": kind, "expression": expression,
    })
}

fn expectation(code: &str) -> Value {
    json!({ "url": format!("{DEFINITIONS}-expectation"), "valueCode": code })
}

fn listed(name: &str, kind: &str, expected: &str) -> Value {
    json!({ "name": name, "type": kind, "extension": [expectation(expected)] })
}

fn combination(expected: &str, names: &[&str]) -> Value {
    let required = names.iter().map(|name| json!({ "url": "required", "valueString": name }));
    let parts: Vec<_> = required.chain([expectation(expected)]).collect();
    json!({ "url": format!("{DEFINITIONS}-search-parameter-combination"), "extension": parts })
}

fn statement(mode: &str, resource: Value) -> Value {
    json!({ "resourceType": "CapabilityStatement", "rest": [{ "mode": mode, "resource": [resource] }] })
}

fn lines_with<'t>(text: &'t str, start: &str) -> Vec<&'t str> {
    text.lines().map(str::trim).filter(|line| line.starts_with(start)).collect()
}

#[test]
fn a_search_has_what_its_server_lists_and_a_constructor_for_each_smallest_combination() {
    let project = Project::new();
    let parameters = [
        listed("name", "string", "SHALL"),
        listed("gender", "token", "MAY"),
        listed("birthdate", "date", "MAY"),
        listed("link", "reference", "MAY"),
        listed("count", "number", "MAY"),
        listed("telecom", "token", "SHOULD-NOT"),
        listed("_include", "special", "SHALL"),
    ];
    let combinations = [
        combination("SHALL", &["gender", "name"]),
        combination("SHOULD", &["gender", "birthdate"]),
        combination("SHALL", &["birthdate", "gender"]),
        combination("MAY", &["link"]),
        combination("SHALL", &["link", "colour"]),
    ];
    let patient = json!({ "type": "Patient", "searchParam": parameters, "extension": combinations });
    project.write("guide/server.json", statement("server", patient));
    let device = json!({ "type": "Device", "searchParam": [listed("type", "token", "SHALL")] });
    project.write("guide/client.json", statement("client", device));

    assert_has(&project.run("generate guide --out out --search"), &["needs `colour`, which nothing defines"]);
    let source = project.read("out/search.rs");
    let setters = [
        r#""name" name NAME: Text;"#,
        r#""gender" gender GENDER: Coded<r4::codes::AdministrativeGender>;"#,
        r#""birthdate" birthdate BIRTHDATE: Date;"#,
        r#""link" link LINK: Reference<to![Patient, RelatedPerson]>;"#,
        r#""count" count_ COUNT: Number;"#,
    ];
    assert_eq!(lines_with(&source, "\""), setters);
    let constructors: Vec<_> = lines_with(&source, "fn ").iter().filter_map(|line| line.split('(').next()).collect();
    assert_eq!(constructors, ["fn by_name", "fn by_gender_and_birthdate"]);
    let report: Value = serde_json::from_str(&project.read("out/report.json")).unwrap();
    assert_eq!(report["leastFeatures"], json!(["patient", "r4", "search"]));
}

#[test]
fn without_a_statement_a_guides_parameters_add_to_the_cores() {
    let project = Project::new();
    project.write("guide/use.json", parameter("name-use", "token", "Patient.name.use"));
    project.write("fhir.toml", "sources = [\"guide\"]\nout = \"out\"\nsearch = true");
    project.run("generate");
    let expected =
        ["name_use NAME_USE: Coded<r4::codes::NameUse>;", "active ACTIVE: Boolean;", r#""_id" id ID: Token;"#];
    assert_has(&project.read("out/search.rs"), &expected);
}

#[test]
fn a_broken_parameter_matters_only_with_the_option() {
    let project = Project::new();
    project.write("guide/member.json", member());
    project.write("guide/colour.json", parameter("colour", "paint", "Patient.id"));
    project.run("generate guide --out out");
    assert!(!project.files("out").keys().any(|name| name.contains("search")));
    project.fails("generate guide --out out --search", "colour.json: a SearchParameter needs a `code`, and one of");
}
