//! An outage of a terminology server is tried again, and then fails the run. It is never saved.

use std::sync::atomic::{AtomicBool, Ordering};

use serde_json::json;

use crate::project::Project;
use crate::run;
use crate::server::{Response, Server};
use crate::terminology::{
    Asked, FOLDER, PARTS, all_of, bind, contains, define, expander, expansion, generate, reason, refusal, saved_codes,
};

fn project() -> Project {
    let project = Project::new();
    define(&project, "all", json!({ "include": [{ "system": PARTS }] }));
    project
}

#[track_caller]
fn assert_fails(server: &Server, message: &str) {
    let project = project();
    run(&project, &format!("{} --keep-going", generate(server)), &[]).fails(&[message]);
    assert!(!project.path("out").exists() && !project.path(FOLDER).exists());
}

#[test]
fn an_outcome_about_the_server_is_no_refusal() {
    for (status, code) in [(500, "exception"), (500, "processing"), (422, "exception"), (200, "timeout")] {
        let server = expander(move |_| refusal(status, code, "No database"));
        assert_fails(&server, &format!("(attempt 3 of 3): http status: {status}: No database"));
    }
}

#[test]
fn validate_gives_no_verdict_without_the_server() {
    let (server, project) = (expander(|_| refusal(500, "exception", "No database")), project());
    let status = json!({ "coding": [{ "system": PARTS, "code": "nope" }] });
    project.write("a.json", json!({ "resourceType": "Patient", "maritalStatus": status }));
    let arguments = format!("validate a.json --source guide --profile Boundall --terminology {}/fhir", server.url);
    assert_eq!(project.command(&arguments).output().unwrap().status.code(), Some(2));
}

/// The first page has no total, and less than was asked for.
fn then(second_page: impl Fn() -> Response + Send + 'static) -> Server {
    expander(move |asked| match asked.offset() {
        0 => expansion(json!({ "contains": contains(&["nut", "pin"]) })),
        _ => second_page(),
    })
}

#[test]
fn only_a_refused_offset_is_the_end_of_an_expansion() {
    assert_fails(&then(|| refusal(500, "exception", "No database")), "No database");
    for (code, is_end) in [("invalid", true), ("too-costly", false), ("not-supported", false)] {
        let project = Project::new();
        bind(&project, "all");
        run(&project, &generate(&then(move || refusal(400, code, "No"))), &[]).succeeds();
        assert_eq!(reason(&project, "all").is_none(), is_end, "{code}");
    }
}

#[test]
fn an_outage_that_passes_loses_no_code() {
    let has_failed = AtomicBool::new(false);
    let server = expander(move |asked| match asked.offset() {
        0 => expansion(json!({ "contains": contains(&["nut"]) })),
        1 if !has_failed.swap(true, Ordering::Relaxed) => refusal(500, "exception", "No database"),
        1 => expansion(json!({ "contains": contains(&["pin"]) })),
        _ => expansion(json!({})),
    });
    let project = project();
    run(&project, &generate(&server), &[]).succeeds();
    assert_eq!(saved_codes(&project, "all"), ["nut", "pin"]);
}

#[test]
fn the_search_for_fragments_must_be_answered_or_refused() {
    let searching = |status| {
        Server::start(move |request| {
            Asked::of(request).map_or_else(|| Response::new(status, "<html>"), |_| all_of(&["nut"]))
        })
    };
    for status in [200, 429, 503] {
        assert_fails(&searching(status), "/CodeSystem");
    }
    for status in [400, 501] {
        let project = project();
        run(&project, &generate(&searching(status)), &[]).succeeds();
        assert_eq!(saved_codes(&project, "all"), ["nut"]);
    }
}
