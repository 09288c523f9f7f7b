//! `validate --terminology` asks `$validate-code` about what no expansion holds.

use serde_json::{Value, json};

use crate::project::Project;
use crate::run;
use crate::server::{Request, Response, Server};

fn answer(parameters: &Value) -> Value {
    let code = parameters["parameter"].as_array().unwrap().iter().find(|it| it["name"] == "code").unwrap();
    let (result, message) = match code["valueCode"].as_str().unwrap() {
        "1-8" | "2-6" => (true, ""),
        "local" => (false, "A definition for CodeSystem 'urn:example:local' could not be found"),
        _ => (false, "Unknown code"),
    };
    let parameters = json!([{"name": "result", "valueBoolean": result}, {"name": "message", "valueString": message}]);
    json!({"resourceType": "Parameters", "parameter": parameters})
}

fn serve(request: &Request, takes_batches: bool) -> Response {
    let body: Value = serde_json::from_str(&request.body).unwrap();
    let answer = match body["entry"].as_array() {
        None => answer(&body),
        Some(_) if !takes_batches => return Response::new(405, ""),
        Some(entries) => {
            let entries: Value = entries.iter().map(|entry| json!({"resource": answer(&entry["resource"])})).collect();
            json!({"resourceType": "Bundle", "type": "batch-response", "entry": entries})
        }
    };
    Response::new(200, answer.to_string())
}

/// Two lines with the same three codes, and a third with a code that LOINC lacks.
fn project() -> Project {
    let loinc = |code: &str| json!({"system": "http://loinc.org", "code": code, "display": "Secret"});
    let line =
        |codings: Value| json!({"resourceType": "Basic", "id": "secret", "code": {"coding": codings}}).to_string();
    let good = line(json!([loinc("1-8"), loinc("2-6"), {"system": "urn:example:local", "code": "local"}]));
    let project = Project::new();
    project.write("data.ndjson", [good.clone(), good, line(json!([loinc("9-9")]))].join("\n"));
    project
}

#[test]
fn each_code_is_asked_about_once_and_nothing_else_is_sent() {
    for (takes_batches, expected) in [(true, 2), (false, 5)] {
        let server = Server::start(move |request| serve(request, takes_batches));
        let arguments = format!("validate data.ndjson --terminology {}", server.url);
        run(&project(), &arguments, &[]).fails(&["data.ndjson:3", "its code system has no such code", "2 valid"]);
        let requests = server.requests();
        assert_eq!(requests.len(), expected);
        assert!(requests.iter().all(|request| !request.body.to_lowercase().contains("secret")));
    }
}

#[test]
fn the_server_of_the_settings_gets_no_code() {
    let (server, project) = (Server::start(|request| serve(request, true)), project());
    project.write("fhir.toml", format!("version = 1\nterminology = \"{}\"", server.url));
    run(&project, "validate data.ndjson", &[]).succeeds();
    assert!(server.requests().is_empty());
}

#[test]
fn a_server_that_gives_no_answer_fails_the_run() {
    let server = Server::start(|_| Response::new(200, "<html>Log in</html>"));
    run(&project(), &format!("validate data.ndjson --terminology {}", server.url), &[]).fails(&["has no `result`"]);
}

#[test]
fn a_server_that_only_expands_leaves_the_verdict_as_it_is_offline() {
    let server = Server::start(|_| Response::new(200, r#"{"resourceType": "ValueSet", "status": "active"}"#));
    run(&project(), &format!("validate data.ndjson --terminology {}", server.url), &[]).succeeds();
    assert!(!server.requests().is_empty());
}
