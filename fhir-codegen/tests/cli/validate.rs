//! `validate`.

use std::io::Write;
use std::process::Stdio;

use flate2::write::GzEncoder;
use serde_json::{Value, json};

use crate::project::{ACME, Project, assert_has, broken, profile};

pub const BORN: &str = r#"{"resourceType":"Patient","birthDate":"1970-01-01"}"#;
const UNBORN: &str = r#"{"resourceType":"Patient","active":true}"#;
pub const MISSPELLED: &str = r#"{"resourceType":"Patient","birthDate":"1 Jan 1970"}"#;

pub struct Said {
    pub out: String,
    pub err: String,
}

#[track_caller]
pub fn validate(project: &Project, arguments: &str, status: i32) -> Said {
    let output = project.command(&format!("validate {arguments}")).output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert_eq!(output.status.code(), Some(status), "{out}{err}");
    Said { out, err }
}

pub fn gzip(text: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(text.as_ref()).unwrap();
    encoder.finish().unwrap()
}

fn claiming(name: &str) -> Value {
    json!({ "resourceType": "Patient", "meta": { "profile": [format!("{ACME}/{name}")] } })
}

#[test]
fn a_folder_of_every_format_is_checked_in_order_with_places_and_no_data() {
    let project = Project::new();
    project.write(
        "data/a.json",
        "{\n  \"resourceType\": \"Patient\",\n  \"name\": [{\"family\": \"Ünal\", \"use\": \"secret\"}]\n}",
    );
    project.write(
        "data/b.xml",
        "<Patient xmlns=\"http://hl7.org/fhir\">\n  <birthDate value=\"1 Jan 1970\"/>\n</Patient>",
    );
    project.write("data/c/d.ndjson", format!("{BORN}\n\n{MISSPELLED}\n{{\"resourceType\":\"Basic\",\n"));
    std::fs::write(project.path("data/e.ndjson.gz"), gzip(format!("{BORN}\r\n{MISSPELLED}"))).unwrap();
    std::fs::write(project.path("data/f.json.gz"), gzip(BORN)).unwrap();
    project.write("data/notes.txt", "passed over");
    let Said { out, .. } = validate(&project, "data", 1);
    let errors = out.lines().filter_map(|line| Some(line.split_once(": error: ")?.0.replace('\\', "/")));
    let expected =
        ["data/a.json:3:38", "data/b.xml:2:3", "data/c/d.ndjson:3:39", "data/c/d.ndjson:4:25", "data/e.ndjson.gz:2:39"];
    assert_eq!(errors.collect::<Vec<_>>(), expected, "{out}");
    assert_has(&out, &["3 error format Patient.birthDate\n", "1 error binding", "8 resources: 3 valid, 5 invalid\n"]);
    assert!(!out.contains("secret") && !out.contains("Jan"), "{out}");
    assert_has(&validate(&project, "data --show-values", 1).out, &["found \"secret\"", "found \"1 Jan 1970\""]);
}

#[test]
fn many_files_and_lines_keep_their_order() {
    let project = Project::new();
    (0..300).for_each(|index| project.write(&format!("data/{index:03}.json"), MISSPELLED));
    project.write("data/lines.ndjson", [MISSPELLED; 5000].join("\n"));
    let Said { out, .. } = validate(&project, "data", 1);
    let places = out.lines().filter_map(|line| line.split_once(":39: error: ")?.0.get("data/".len()..));
    let files = (0..300).map(|index| format!("{index:03}.json:1"));
    assert!(places.eq(files.chain((1..=5000).map(|line| format!("lines.ndjson:{line}")))));
}

#[test]
fn a_profile_comes_from_the_option_or_from_the_resource() {
    let project = Project::new();
    project.write("born.json", BORN);
    project.write("unborn.json", UNBORN);
    project.write("claims.json", claiming("Member"));
    validate(&project, "born.json --source guide --profile Member", 0);
    let missing = "Patient.birthDate: required, but missing [cardinality]";
    assert_has(&validate(&project, &format!("unborn.json --source guide --profile {ACME}/Member"), 1).out, &[missing]);
    project.write("fhir.toml", "[[module]]\npath = \"acme\"\nsources = [\"guide\"]\n");
    let Said { out, .. } = validate(&project, "unborn.json claims.json", 1);
    assert_has(&out, &[&format!("claims.json:1:1: error: {missing}"), "1 valid, 1 invalid"]);
}

#[test]
fn a_waived_rule_is_a_warning() {
    let project = Project::new();
    let period = json!({ "period": { "start": "2020", "end": "2010" } });
    project.write("a.json", json!({ "resourceType": "Patient", "name": [period], "address": [period] }));
    assert_has(&validate(&project, "a.json --waive per-1", 0).out, &["2 warning per-1"]);
    assert_has(&validate(&project, "a.json --waive per-1@Patient.name", 1).out, &["1 error per-1 Patient.address[0]"]);
}

#[test]
fn a_rule_that_a_struct_would_hold_can_be_waived_too() {
    let project = Project::new();
    project.write("a.json", json!({ "resourceType": "Basic", "created": "today" }));
    assert_has(&validate(&project, "a.json --waive cardinality", 1).out, &["1 warning cardinality", "1 error format"]);
}

#[test]
fn a_waiver_leaves_the_other_rules_of_its_element() {
    let project = Project::new();
    let elements = json!([
        { "id": "Patient.gender", "path": "Patient.gender", "fixedCode": "female" },
        { "id": "Patient.birthDate", "path": "Patient.birthDate", "maxLength": 4 },
    ]);
    project.write("strict.json", profile("Strict", "Patient", elements));
    project.write("a.json", json!({ "resourceType": "Patient", "gender": "F", "birthDate": "01/04/1990" }));
    let out = validate(&project, "a.json --source strict.json --profile Strict --waive format --waive binding", 1).out;
    assert_has(&out, &["1 error fixed Patient.gender", "1 error length Patient.birthDate"]);
}

#[test]
fn a_waiver_of_no_known_rule_gets_one_warning() {
    let project = Project::new();
    project.write("a.ndjson", format!("{BORN}\n{BORN}"));
    let waivers = "--waive per-1 --waive vs-1 --waive slice:VSCat --waive code --waive per1 --waive per1@Patient";
    let err = validate(&project, &format!("a.ndjson {waivers}"), 0).err;
    assert_eq!(err, "warning: the waiver of `per1` matches no rule that can be waived\n");
}

#[test]
fn primitives_follow_the_release() {
    let project = Project::new();
    project.write("a.json", json!({ "resourceType": "Patient", "deceasedDateTime": "2020-01-01+10:00" }));
    validate(&project, "a.json --fhir-version 5.0.0", 0);
    validate(&project, "a.json --fhir-version 4.0.1", 1);
}

#[test]
fn a_reference_to_another_type_is_in_no_slice_that_its_target_would_decide() {
    let project = Project::new();
    let slicing = json!({ "discriminator": [{ "type": "value", "path": "resolve().active" }], "rules": "closed" });
    let target = json!([{ "code": "Reference", "targetProfile": [format!("{ACME}/Active")] }]);
    let path = "Patient.generalPractitioner";
    let rows = json!([{ "path": path, "slicing": slicing }, { "path": path, "sliceName": "active", "type": target }]);
    project.write("guide/attended.json", profile("Attended", "Patient", rows));
    let active = json!([{ "path": "Practitioner.active", "min": 1, "fixedBoolean": true }]);
    project.write("guide/active.json", profile("Active", "Practitioner", active));
    let patient = |to| json!({ "resourceType": "Patient", "generalPractitioner": [{ "reference": to }] });
    project.write("a.ndjson", format!("{}\n{}", patient("Practitioner/1"), patient("Organization/1")));
    let Said { out, .. } = validate(&project, "a.ndjson --source guide --profile Attended", 1);
    assert_has(&out, &["a.ndjson:2:25: error: Patient.generalPractitioner[0]", "1 valid, 1 invalid"]);
}

#[test]
fn json_is_one_valid_outcome_for_each_resource() {
    let project = Project::new();
    project.write("a.ndjson", [r#"{"resourceType":"Parameters"}"#, MISSPELLED, "[1]"].join("\n"));
    let Said { out, err } = validate(&project, "a.ndjson --format json", 1);
    let outcomes: Vec<Value> = out.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let first =
        |outcome: &Value| json!([outcome["issue"][0]["severity"], outcome["issue"][0]["extension"][0]["valueInteger"]]);
    assert_eq!(Value::from_iter(outcomes.iter().map(first)), json!([["information", 1], ["error", 2], ["error", 3]]));
    assert_eq!(outcomes[1]["issue"][0]["expression"], json!(["Patient.birthDate"]));
    assert!(!out.contains("Jan"));
    assert_has(&err, &["3 resources: 1 valid, 2 invalid"]);
    project.write("outcomes.ndjson", out);
    validate(&project, "outcomes.ndjson", 0);
}

#[test]
fn the_standard_input_is_told_by_its_content() {
    let project = Project::new();
    for (input, count) in [(format!("\n{BORN}\n{BORN}"), "2 resources"), (BORN.replace(',', ",\n"), "1 resource")] {
        let mut child = project.command("validate -").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        child.stdin.take().unwrap().write_all(&gzip(&input)).unwrap();
        let output = child.wait_with_output().unwrap();
        assert!(output.status.success());
        assert_has(&String::from_utf8_lossy(&output.stdout), &[count]);
    }
}

#[test]
fn what_is_no_resource_is_invalid() {
    let project = Project::new();
    let texts = ["", "[]", "{}", r#"{"resourceType":"Patinet"}"#, "<Patinet/>", "<", &format!("{BORN} {BORN}")];
    texts.iter().enumerate().for_each(|(index, text)| project.write(&format!("data/{index}.json"), text));
    let Said { out, .. } = validate(&project, "data", 1);
    assert_has(&out, &["the input is empty", "did you mean `Patient`?", "7 resources: 0 valid, 7 invalid"]);
}

#[test]
fn what_cannot_be_checked_gives_status_2_and_stops_nothing_else() {
    let project = Project::new();
    let long = json!({ "resourceType": "Patient", "name": [{ "text": "a".repeat(200) }] });
    project.write("a.ndjson", format!("{long}\n{BORN}"));
    project.write("b.json", &long);
    let Said { out, .. } = validate(&project, "a.ndjson b.json --max-size 100", 2);
    let limits =
        ["a.ndjson:1:1: error: the line is longer than 100 bytes", "b.json:1:1: error: the document is longer"];
    assert_has(&out, &[limits[0], limits[1], "1 valid, 0 invalid, 2 past a limit"]);

    let whole = gzip([BORN; 100].join("\n"));
    std::fs::write(project.path("cut.ndjson.gz"), &whole[..whole.len() - 6]).unwrap();
    std::fs::create_dir(project.path("empty")).unwrap();
    let Said { out, err } = validate(&project, "absent.json cut.ndjson.gz empty b.json", 2);
    assert_has(&err, &["absent.json: cannot read: ", "cut.ndjson.gz: line ", "empty: the folder has no .json"]);
    assert_has(&out, &["0 invalid; 3 inputs could not be read"]);

    project.write("none.ndjson", "\n");
    assert_has(&validate(&project, "none.ndjson", 2).err, &["no resource to check"]);
}

#[test]
fn a_profile_that_cannot_be_used_gives_status_2() {
    let project = Project::new();
    project.write("guide/broken.json", broken());
    project.write("guide/any.json", profile("Any", "Resource", json!([{ "path": "Resource.id", "min": 1 }])));
    project.write("a.json", claiming("Broken"));
    for (arguments, message) in [
        ("--source guide --profile Membre", "no profile has the URL, name or id `Membre`; did you mean `Member`?"),
        ("--source guide --profile Any", "abstract type"),
        ("--source guide", "Patient.shoeSize"),
        ("--source absent.tgz", "absent.tgz"),
    ] {
        assert_has(&validate(&project, &format!("a.json {arguments}"), 2).err, &[message]);
    }
    assert_has(&validate(&project, "a.json --source guide --keep-going", 0).err, &["warning: ", "Patient.shoeSize"]);
}
