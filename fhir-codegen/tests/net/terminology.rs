//! What is asked of a terminology server, and which of its answers become checks.

use serde_json::{Value, json};

use crate::project::{ACME, Project, assert_has, profile};
use crate::run;
use crate::server::{Request, Response, Server};

/// A code system that only the server has.
pub const PARTS: &str = "http://national.example/parts";
pub const FOLDER: &str = "fhir-expansions";

pub fn url(name: &str) -> String {
    format!("{ACME}/ValueSet/{name}")
}

pub fn value_set(name: &str, compose: Value) -> Value {
    json!({ "resourceType": "ValueSet", "url": url(name), "version": "1", "status": "active", "compose": compose })
}

pub fn kinds_of(code: &str) -> Value {
    json!({ "system": PARTS, "filter": [{ "property": "concept", "op": "is-a", "value": code }] })
}

/// Adds a profile with a required binding.
pub fn bind(project: &Project, name: &str) {
    let binding = json!({ "strength": "required", "valueSet": url(name) });
    let elements = json!([{ "path": "Patient.maritalStatus", "binding": binding }]);
    let id: String = name.chars().filter(char::is_ascii_alphanumeric).collect();
    project.write(&format!("guide/bound-{id}.json"), profile(&format!("Bound{id}"), "Patient", elements));
}

/// Adds a value set, and a profile that is bound to it.
pub fn define(project: &Project, name: &str, compose: Value) {
    project.write(&format!("guide/{name}.json"), value_set(name, compose));
    bind(project, name);
}

/// The parameters of an `$expand`.
pub struct Asked(Vec<Value>);

impl Asked {
    pub fn of(request: &Request) -> Option<Self> {
        (request.target == "/fhir/ValueSet/$expand").then(|| {
            let parameters: Value = serde_json::from_str(&request.body).unwrap();
            assert_eq!(request.header("content-type"), Some("application/fhir+json"));
            Self(parameters["parameter"].as_array().unwrap().clone())
        })
    }

    pub fn all(&self, name: &str) -> Vec<&Value> {
        let named = self.0.iter().filter(|parameter| parameter["name"] == name);
        named
            .flat_map(|parameter| parameter.as_object().unwrap())
            .filter(|(key, _)| *key != "name")
            .map(|(_, v)| v)
            .collect()
    }

    pub fn one(&self, name: &str) -> &Value {
        self.all(name).first().unwrap_or(&&Value::Null)
    }

    pub fn offset(&self) -> usize {
        self.one("offset").as_u64().unwrap() as usize
    }

    /// The end of the URL of the value set, or else the value of its first filter.
    pub fn subject(&self) -> &str {
        let sent = self.one("valueSet");
        let names = [self.one("url"), &sent["url"], &sent["compose"]["include"][0]["filter"][0]["value"]];
        names.into_iter().find_map(Value::as_str).unwrap().rsplit('/').next().unwrap()
    }
}

pub fn expander(answer: impl Fn(&Asked) -> Response + Send + 'static) -> Server {
    Server::start(move |request| Asked::of(request).map_or_else(|| Response::new(404, ""), |asked| answer(&asked)))
}

/// The expansions that were asked for since the last call.
pub fn asked(server: &Server) -> Vec<Asked> {
    server.requests().iter().filter_map(Asked::of).collect()
}

pub fn contains(codes: &[&str]) -> Value {
    codes.iter().map(|code| json!({ "system": PARTS, "code": code })).collect()
}

pub fn expansion(expansion: Value) -> Response {
    Response::new(200, json!({ "resourceType": "ValueSet", "expansion": expansion }).to_string())
}

pub fn all_of(codes: &[&str]) -> Response {
    expansion(json!({ "total": codes.len(), "contains": contains(codes) }))
}

pub fn refusal(status: u16, code: &str, text: &str) -> Response {
    let issue = json!({ "severity": "error", "code": code, "details": { "text": text } });
    Response::new(status, json!({ "resourceType": "OperationOutcome", "issue": [issue] }).to_string())
}

pub fn generate(server: &Server) -> String {
    format!("generate guide --out out --terminology {}/fhir", server.url)
}

pub fn saved(project: &Project, name: &str) -> Value {
    let files = project.files(FOLDER).into_values().map(|text| serde_json::from_str::<Value>(&text).unwrap());
    files.into_iter().find(|file| file["url"] == url(name)).unwrap()
}

pub fn saved_codes(project: &Project, name: &str) -> Vec<String> {
    let saved = saved(project, name);
    let contains = saved["expansion"]["contains"].as_array().unwrap_or_else(|| panic!("{saved}"));
    contains.iter().map(|entry| entry["code"].as_str().unwrap().to_owned()).collect()
}

/// Why the binding to a value set is unenforced.
pub fn reason(project: &Project, name: &str) -> Option<String> {
    let report: Value = serde_json::from_str(&project.read("out/report.json")).unwrap();
    let item = report["items"].as_array().unwrap().iter().find(|item| item["url"] == format!("{ACME}/Bound{name}"));
    let unenforced = item.unwrap()["unenforced"].as_array().unwrap();
    unenforced.iter().find(|rule| rule["rule"] == "binding").map(|rule| rule["reason"].as_str().unwrap().to_owned())
}

#[test]
fn pages_are_joined_with_the_versions_of_the_first() {
    const CODES: [&str; 5] = ["nut", "bolt", "rivet", "washer", "screw"];
    let server = expander(|asked| {
        let page = contains(&CODES[asked.offset()..CODES.len().min(asked.offset() + 2)]);
        let used = json!([{ "name": "used-codesystem", "valueUri": format!("{PARTS}|7") }]);
        let total = (asked.subject() == "counted").then_some(CODES.len());
        expansion(json!({ "total": total, "offset": asked.offset(), "parameter": used, "contains": page }))
    });
    let project = Project::new();
    bind(&project, "counted|3");
    bind(&project, "uncounted");
    run(&project, &format!("{} --strict", generate(&server)), &[]).succeeds();
    let (counted, uncounted): (Vec<_>, Vec<_>) = asked(&server).into_iter().partition(|a| a.subject() == "counted");
    assert_eq!(counted.iter().map(Asked::offset).collect::<Vec<_>>(), [0, 2, 4]);
    assert_eq!(uncounted.iter().map(Asked::offset).collect::<Vec<_>>(), [0, 2, 4, 5]);
    assert_eq!((counted[0].one("valueSetVersion"), counted[0].one("count")), (&json!("3"), &json!(1000)));
    assert_eq!(counted[2].all("system-version"), [&json!(format!("{PARTS}|7"))]);
    for name in ["counted", "uncounted"] {
        assert_eq!(saved_codes(&project, name), ["bolt", "nut", "rivet", "screw", "washer"]);
    }
    assert_has(&project.files("out").into_values().collect::<String>(), &["pub enum Counted", "Washer,"]);
}

#[test]
fn a_server_that_nests_and_does_not_page_is_understood() {
    let server = expander(|_| {
        let group =
            json!({ "system": PARTS, "code": "small", "abstract": true, "contains": contains(&["nut", "pin"]) });
        let parent = json!({ "system": PARTS, "code": "bolt", "contains": contains(&["pin"]) });
        expansion(json!({ "contains": [{ "display": "Fasteners", "contains": [group, parent] }] }))
    });
    let project = Project::new();
    bind(&project, "nested");
    run(&project, &generate(&server), &[]).succeeds();
    assert_eq!(saved_codes(&project, "nested"), ["bolt", "nut", "pin"]);
}

#[test]
fn only_what_a_rule_needs_is_asked_for() {
    let (server, project) = (expander(|_| all_of(&["nut"])), Project::new());
    let mut pinned = kinds_of("small");
    pinned["version"] = "7".into();
    define(&project, "needed", json!({ "include": [pinned], "inactive": false }));
    define(&project, "known", json!({ "include": [{ "system": PARTS, "concept": [{ "code": "pin" }] }] }));
    define(&project, "endless", json!({ "include": [{ "system": "http://unitsofmeasure.org" }] }));
    project.write("guide/unbound.json", value_set("unbound", json!({ "include": [kinds_of("large")] })));
    let loose =
        json!([{ "path": "Patient.maritalStatus", "binding": { "strength": "extensible", "valueSet": url("loose") } }]);
    project.write("guide/loose.json", profile("Loose", "Patient", loose));
    run(&project, &generate(&server), &[]).succeeds();
    let [needed] = &asked(&server)[..] else { panic!("one value set is needed") };
    assert_eq!(needed.one("valueSet")["url"], url("needed"));
    assert_eq!(needed.one("valueSet")["compose"], json!({ "include": [pinned], "inactive": false }));
    assert_eq!(needed.one("system-version"), &json!(format!("{PARTS}|7")));
    assert_eq!((reason(&project, "needed"), project.files(FOLDER).len()), (None, 1));
}

fn colours() -> Value {
    json!({ "resourceType": "CodeSystem", "url": format!("{ACME}/colours"), "status": "active", "content": "complete",
        "caseSensitive": true, "concept": [{ "code": "red" }, { "code": "blue" }] })
}

#[test]
fn the_server_needs_none_of_the_guides_definitions() {
    let server = expander(|asked| match asked.subject() {
        "small" => all_of(&["nut", "pin"]),
        "imported" => all_of(&["bolt", "pin"]),
        "foreign" => all_of(&["bolt", "girder"]),
        other => panic!("{other} is known offline"),
    });
    let project = Project::new();
    project.write("guide/colours.json", colours());
    project.write("guide/imported.json", value_set("imported", json!({ "include": [kinds_of("long")] })));
    let include =
        json!([{ "system": colours()["url"] }, kinds_of("small"), { "valueSet": [url("imported"), url("foreign")] }]);
    define(
        &project,
        "mixed",
        json!({ "include": include, "exclude": [{ "system": PARTS, "concept": [{ "code": "nut" }] }] }),
    );
    run(&project, &generate(&server), &[]).succeeds();
    assert_eq!(saved_codes(&project, "mixed"), ["blue", "red", "bolt", "pin"]);
    assert_eq!(asked(&server).len(), 3);
}

#[test]
fn where_a_rule_is_too_costly_the_whole_is_sent_with_what_it_needs() {
    let server = expander(|asked| match asked.subject() {
        "anything" => refusal(422, "too-costly", "Too many"),
        _ => expansion(
            json!({ "total": 2, "contains": [contains(&["nut"])[0], { "system": colours()["url"], "code": "red" }] }),
        ),
    });
    let project = Project::new();
    let listed = value_set("listed", json!({ "include": [{ "system": PARTS, "concept": [{ "code": "nut" }] }] }));
    project.write("guide/colours.json", colours());
    project.write("guide/listed.json", &listed);
    let mut common = kinds_of("anything");
    common["valueSet"] = json!([url("listed")]);
    define(&project, "narrow", json!({ "include": [common, { "system": colours()["url"] }] }));
    run(&project, &generate(&server), &[]).succeeds();
    assert_eq!(asked(&server)[1].all("tx-resource"), [&listed, &colours()]);
    assert_eq!(saved_codes(&project, "narrow"), ["red", "nut"]);
}

#[test]
fn the_servers_copy_stands_in_only_if_it_is_the_same() {
    let server = expander(|asked| {
        if asked.one("url").is_null() {
            return refusal(400, "not-supported", "Only stored value sets");
        }
        let mut stored = value_set(asked.subject(), json!({ "include": [kinds_of("small")] }));
        stored["expansion"] = json!({ "total": 1, "contains": contains(&["nut"]) });
        Response::new(200, stored.to_string())
    });
    let project = Project::new();
    define(&project, "same", json!({ "include": [kinds_of("small")] }));
    define(&project, "other", json!({ "include": [kinds_of("large")] }));
    bind(&project, "later|2");
    run(&project, &generate(&server), &[]).succeeds();
    assert_eq!(saved_codes(&project, "same"), ["nut"]);
    assert_has(&reason(&project, "other").unwrap(), &["refused it: Only stored value sets"]);
    assert_has(&reason(&project, "later2").unwrap(), &["expanded version 1 in place of 2"]);
}

fn faulty(asked: &Asked) -> Response {
    let (offset, two) = (asked.offset(), contains(&["nut", "pin"]));
    let marked = |mark: &str| {
        let mark = json!({ "url": format!("http://hl7.org/fhir/StructureDefinition/{mark}"), "valueBoolean": true });
        expansion(json!({ "extension": [mark], "total": 2, "contains": two }))
    };
    let used = |version: usize| json!([{ "name": "version", "valueUri": format!("{PARTS}|{version}") }]);
    let fresh = contains(&[&format!("a{offset}"), &format!("b{offset}")]);
    let full = json!([{ "name": "count", "valueInteger": 2 }]);
    match asked.subject() {
        "costly" => refusal(422, "too-costly", "More than\n1000 codes"),
        "forbidden" => refusal(403, "too-costly", "Far too many"),
        "unknown" => refusal(500, "processing", "Unable to expand ValueSet because CodeSystem could not be found"),
        "unclosed" => marked("valueset-unclosed"),
        "trimmed" => marked("valueset-toocostly"),
        "limited" => {
            expansion(json!({ "parameter": [{ "name": "limitedExpansion", "valueBoolean": true }], "contains": two }))
        }
        "short" => expansion(json!({ "total": 3, "contains": if offset == 0 { two } else { json!([]) } })),
        "stuck" => expansion(json!({ "total": 4, "contains": two })),
        "capped" => expansion(json!({ "parameter": full, "contains": two })),
        "miscounted" => expansion(json!({ "total": 2, "parameter": full, "contains": fresh })),
        "growing" => expansion(json!({ "total": 4 + offset, "contains": fresh })),
        "updated" => expansion(json!({ "total": 4, "parameter": used(offset), "contains": fresh })),
        "huge" => expansion(json!({ "total": 350_000, "contains": fresh })),
        "empty" => all_of(&[]),
        "homeless" => expansion(json!({ "total": 1, "contains": [{ "code": "nut" }] })),
        "edition" => expansion(json!({ "total": 2, "parameter": used(8), "contains": two })),
        "dropped" => all_of(&["nut"]),
        other => panic!("{other}"),
    }
}

#[test]
fn a_list_that_may_not_be_whole_is_no_check_and_its_reason_is_kept() {
    let (server, project) = (expander(faulty), Project::new());
    let faults = [
        ("costly", "refused it: More than 1000 codes"),
        ("forbidden", "refused it: Far too many"),
        ("unknown", "refused it: Unable to expand"),
        ("unclosed", "is unclosed"),
        ("trimmed", "cut short as too costly"),
        ("limited", "limitedExpansion"),
        ("short", "ends after 2 of its 3 codes"),
        ("stuck", "pages that do not follow each other"),
        ("capped", "pages that do not follow each other"),
        ("miscounted", "goes on after its 2 codes"),
        ("growing", "changed between its pages"),
        ("updated", "changed between its pages"),
        ("huge", "has more than 100000 codes"),
        ("empty", "is empty"),
        ("homeless", "a code without a system"),
        ("edition", "in place of 7"),
        ("dropped", "has no code of urn:other"),
    ];
    faults.iter().for_each(|(name, _)| bind(&project, name));
    define(&project, "edition", json!({ "include": [{ "system": PARTS, "version": "7" }] }));
    define(&project, "dropped", json!({ "include": [{ "system": PARTS }, { "system": "urn:other" }] }));
    assert_has(&run(&project, &generate(&server), &[]).succeeds(), &["did not expand every value set"]);
    for (name, fault) in faults {
        let reason = reason(&project, name).unwrap_or_else(|| panic!("{name} is enforced"));
        assert_has(&reason, &[", and the terminology server ", fault]);
    }
    run(&project, "generate guide --out out --check", &[]).succeeds();
}

#[test]
fn a_fragment_on_the_server_is_no_check() {
    let server = Server::start(|request| match Asked::of(request) {
        Some(_) => all_of(&["nut"]),
        None => {
            let entry = json!({ "resource": { "resourceType": "CodeSystem", "url": PARTS, "content": "fragment" } });
            Response::new(200, json!({ "resourceType": "Bundle", "entry": [entry] }).to_string())
        }
    });
    let project = Project::new();
    define(&project, "all", json!({ "include": [{ "system": PARTS }] }));
    run(&project, &generate(&server), &[]).succeeds();
    assert_has(&reason(&project, "all").unwrap(), &[&format!("has only a part of {PARTS}")]);
}

#[test]
fn a_server_that_does_not_answer_fails_the_run() {
    let project = Project::new();
    bind(&project, "first");
    bind(&project, "second");
    for (server, message, attempts) in [
        (Server::broken(), "the request failed (attempt 3 of 3)", 3),
        (expander(|_| refusal(500, "timeout", "Busy")), "(attempt 3 of 3): http status: 500", 3),
        (expander(|_| refusal(401, "login", "Who?")), "put it into FHIR_TOKEN_127_0_0_1_", 1),
        (expander(|_| Response::new(404, "<html>")), "http status: 404", 1),
        (expander(|_| Response::new(200, "<html>")), "is this the base URL of a FHIR server?", 1),
        (expander(|_| Response::redirect("/elsewhere")), "give the URL that the server redirects to", 1),
    ] {
        run(&project, &format!("{} --keep-going", generate(&server)), &[]).fails(&["/ValueSet/$expand: ", message]);
        assert_eq!(server.requests().len(), attempts, "{message}");
        assert!(!project.path("out").exists() && !project.path(FOLDER).exists());
    }
}

#[test]
fn the_token_is_sent_and_not_kept_even_if_the_server_repeats_it() {
    let server = Server::start(|request| refusal(404, "not-found", request.header("authorization").unwrap()));
    let project = Project::new();
    bind(&project, "absent");
    let printed = run(&project, &generate(&server), &[(&server.token_variable(), "s3cr3t")]).succeeds();
    assert_has(&reason(&project, "absent").unwrap(), &["refused it: Bearer ***"]);
    assert!(project.files("").into_values().chain([printed]).all(|text| !text.contains("s3cr3t")));
}

#[test]
fn the_version_that_a_rule_names_comes_from_the_server_if_another_is_available() {
    let server =
        expander(|_| expansion(json!({ "total": 1, "contains": [{ "system": colours()["url"], "code": "teal" }] })));
    let project = Project::new();
    project.write("guide/colours.json", colours());
    define(&project, "later", json!({ "include": [{ "system": colours()["url"], "version": "2" }] }));
    run(&project, &format!("{} --strict", generate(&server)), &[]).succeeds();
    assert!(asked(&server)[0].all("tx-resource").is_empty());
    let enums: String = project.files("out").into_values().collect();
    assert!(enums.contains("Teal,") && !enums.contains("Blue,"), "{enums}");
}

#[test]
fn validate_takes_the_servers_codes_whichever_profile_comes_first() {
    let teal = json!({ "system": colours()["url"], "code": "teal" });
    let codes = json!({ "total": 1, "contains": [teal] });
    let (server, project) = (expander(move |_| expansion(codes.clone())), Project::new());
    project.write("guide/colours.json", colours());
    define(&project, "later", json!({ "include": [{ "system": colours()["url"], "version": "2" }] }));
    // It only offers the codes, and takes those of the version that is available.
    let loose =
        json!([{ "path": "Patient.maritalStatus", "binding": { "strength": "extensible", "valueSet": url("later") } }]);
    project.write("guide/loose.json", profile("Loose", "Patient", loose));
    let status = json!({ "coding": [{ "system": colours()["url"], "code": "blue" }] });
    let patient = json!({ "resourceType": "Patient", "maritalStatus": status }).to_string();
    let config = fhir_codegen::Config::new().source(project.path("guide")).terminology(format!("{}/fhir", server.url));
    let validator = config.validator().unwrap();
    let is_valid = |profile| validator.clone().profile(profile).unwrap().check(&patient).is_valid();
    assert_eq!([is_valid("Loose"), is_valid("Boundlater")], [true, false]);
}
