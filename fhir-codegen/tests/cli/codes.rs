//! What `validate` takes from a guide beside its profiles: versions of code systems, and global profiles.

use serde_json::{Value, json};

use crate::project::{ACME, Project, assert_has, profile};
use crate::validate::{BORN, validate};

/// The line and the severity of each issue of a rule.
fn issues(out: &str, rule: &str) -> Vec<String> {
    let lines = out.lines().filter(|line| line.ends_with(&format!("[{rule}]")));
    lines.map(|line| Vec::from_iter(line.split(':'))).map(|parts| [parts[1], parts[3]].concat()).collect()
}

fn status(coding: &Value) -> String {
    json!({ "resourceType": "Patient", "maritalStatus": { "coding": [coding] } }).to_string()
}

#[test]
fn a_code_is_looked_up_in_the_version_that_its_coding_or_value_set_names() {
    let (project, system) = (Project::new(), format!("{ACME}/grain"));
    for (version, code) in [("1", "emmer"), ("2", "spelt"), ("3", "rye")] {
        let system = json!({ "resourceType": "CodeSystem", "url": system, "version": version, "content": "complete",
            "concept": [{ "code": code }] });
        project.write(&format!("guide/grain-{version}.json"), system);
    }
    let include = json!([{ "system": format!("{system}|2"), "concept": [{ "code": "spelt" }] }]);
    let url = format!("{ACME}/old");
    project
        .write("guide/old.json", json!({ "resourceType": "ValueSet", "url": url, "compose": { "include": include } }));
    let binding = json!([{ "path": "Patient.maritalStatus", "binding": { "strength": "required", "valueSet": url } }]);
    project.write("guide/bound.json", profile("Bound", "Patient", binding));
    let codings = [
        (Some("1"), "emmer"),
        (None, "RYE"),
        (None, "spelt"),
        (None, "emmer"),
        (Some("3"), "spelt"),
        (Some("4"), "oat"),
    ];
    let lines = codings.map(|(version, code)| {
        let mut coding = json!({ "system": system, "code": code });
        version.into_iter().for_each(|version| coding["version"] = version.into());
        status(&coding)
    });
    project.write("all.ndjson", lines.join("\n"));
    let out = validate(&project, "all.ndjson --source guide", 1).out;
    assert_eq!(issues(&out, "code"), ["4 error", "5 error"], "{out}");
    assert_eq!(issues(&out, "unchecked"), ["6 warning"], "{out}");
    project.write("one.json", &lines[2]);
    validate(&project, "one.json --source guide --profile Bound", 0);
}

#[test]
fn every_resource_meets_the_global_profile_of_its_type() {
    let project = Project::new();
    let guide = |package: &str, resource_type: &str, name: &str| {
        let global = json!({ "type": resource_type, "profile": format!("{ACME}/{name}") });
        json!({ "resourceType": "ImplementationGuide", "packageId": package, "global": [global] })
    };
    std::fs::rename(project.path("guide"), project.path("package")).unwrap();
    project.write("package/package.json", json!({ "name": "acme.base", "version": "1.0.0" }));
    project.write("package/a.json", guide("acme.base", "Patient", "Member"));
    project.write("package/b.json", guide("acme.base", "Basic", "Absent"));
    project.write("package/c.json", guide("acme.example", "Parameters", "Order"));
    let nested = json!({ "resourceType": "Parameters", "parameter": [{ "name": "p", "resource": { "resourceType": "Patient" } }] });
    let others = [r#"{"resourceType":"Parameters"}"#, r#"{"resourceType":"Basic","code":{"text":"a"}}"#];
    project.write("all.ndjson", [BORN, &nested.to_string(), others[0], others[1]].join("\n"));
    let out = validate(&project, "all.ndjson --source package", 1).out;
    assert_eq!(issues(&out, "cardinality"), ["2 error"], "{out}");
    assert_eq!(issues(&out, "unchecked"), ["4 warning"], "{out}");
    project.run("generate package --out out");
    assert_has(&project.read("out/report.json"), &["every Patient meets this profile"]);
}

#[test]
fn a_source_without_definitions_is_enough_for_validate_but_one_without_resources_is_not() {
    let project = Project::new();
    project.write("a.json", BORN);
    project.write("forms/a.json", json!({ "resourceType": "Questionnaire", "status": "active" }));
    project.write("other/a.json", "{}");
    validate(&project, "a.json --source forms", 0);
    assert_has(&validate(&project, "a.json --source other", 2).err, &["found no StructureDefinition"]);
    project.fails("generate forms --out out", "found no StructureDefinition");
}
