//! Saved expansions: when they are written, read and passed over.

use std::sync::atomic::{AtomicUsize, Ordering};

use serde_json::json;

use crate::project::{Project, assert_has};
use crate::run;
use crate::server::Server;
use crate::terminology::*;

const OFFLINE: &str = "generate guide --out out";

fn project() -> Project {
    let project = Project::new();
    define(&project, "parts", json!({ "include": [kinds_of("small")] }));
    project
}

/// It gives the code of the filter, among others.
fn server() -> Server {
    expander(|asked| {
        let include = &asked.one("valueSet")["compose"]["include"][0];
        all_of(&["nut", include["filter"][0]["value"].as_str().unwrap()])
    })
}

#[test]
fn later_runs_need_no_option_and_no_server() {
    let (server, project) = (server(), project());
    run(&project, &generate(&server), &[]).succeeds();
    let (files, _) = (project.files(""), server.requests());
    assert_eq!(reason(&project, "parts"), None);
    std::fs::remove_dir_all(project.path("out")).unwrap();
    // The saved file lies inside the second source, and has the URL of a value set in it.
    for arguments in [OFFLINE, "generate . --out out", &generate(&server)] {
        run(&project, arguments, &[]).succeeds();
        assert_eq!(project.files(""), files, "{arguments}");
    }
    assert!(server.requests().is_empty());
}

#[test]
fn the_files_do_not_change_with_the_servers_order_times_or_messages() {
    let count = AtomicUsize::new(0);
    let server = expander(move |asked| {
        let count = count.fetch_add(1, Ordering::Relaxed);
        let codes = contains(if count < 2 { &["nut", "pin"] } else { &["pin", "nut"] });
        match asked.subject() {
            "parts" => expansion(json!({ "total": 2, "timestamp": format!("203{count}"), "contains": codes })),
            _ => refusal(422, "processing", &format!("Cannot apply Filter@7ef{count}")),
        }
    });
    let project = project();
    bind(&project, "refused");
    run(&project, &generate(&server), &[]).succeeds();
    let files = project.files("");
    let saved = project.files(FOLDER).into_keys().find(|name| name.starts_with("ValueSet-parts-")).unwrap();
    std::fs::remove_file(project.path(FOLDER).join(saved)).unwrap();
    run(&project, &generate(&server), &[]).succeeds();
    assert_eq!((project.files(""), asked(&server).len()), (files, 4));

    run(&project, &generate(&expander(|_| all_of(&["nut"]))), &[]).succeeds();
    assert_eq!(reason(&project, "refused"), None, "another server is asked again");
}

#[test]
fn checking_and_working_offline_contact_nothing_and_save_nothing() {
    let (server, project) = (server(), project());
    assert_has(&run(&project, &format!("{} --offline", generate(&server)), &[]).succeeds(), &["no saved expansion"]);
    run(&project, &format!("{} --check", generate(&server)), &[]).succeeds();
    assert!(reason(&project, "parts").is_some());
    assert!(server.requests().is_empty() && !project.path(FOLDER).exists());
}

#[test]
fn an_expansion_is_stale_once_the_rules_behind_it_change() {
    let (server, project) = (server(), project());
    define(&project, "outer", json!({ "include": [{ "valueSet": [url("parts")] }] }));
    run(&project, &generate(&server), &[]).succeeds();
    assert_eq!(asked(&server).len(), 1);

    let rule = r#"<filter><value value="small"/><op value="is-a"/><property value="concept"/></filter>"#;
    let start = format!(r#"<ValueSet xmlns="http://hl7.org/fhir"><url value="{}"/><version value="2"/>"#, url("parts"));
    let compose = format!(r#"<compose><include><system value="{PARTS}"/>{rule}</include></compose>"#);
    std::fs::remove_file(project.path("guide/parts.json")).unwrap();
    project.write("guide/parts.xml", format!(r#"{start}<title value="New"/>{compose}</ValueSet>"#));
    run(&project, &format!("{OFFLINE} --strict"), &[]).succeeds();

    project.write("guide/parts.xml", format!("{start}{}</ValueSet>", compose.replace("small", "large")));
    assert_has(&run(&project, OFFLINE, &[]).succeeds(), &["ValueSet-parts-", "the value set has changed"]);
    for name in ["parts", "outer"] {
        assert_has(&reason(&project, name).unwrap(), &["its saved expansion is stale"]);
    }
    run(&project, &generate(&server), &[]).succeeds();
    assert_eq!((saved_codes(&project, "outer"), project.files(FOLDER).len()), (vec!["large".into(), "nut".into()], 2));
}

#[test]
fn two_versions_of_a_guide_share_the_folder_of_the_settings() {
    let (server, project) = (server(), project());
    std::fs::rename(project.path("guide"), project.path("old")).unwrap();
    define(&project, "parts", json!({ "include": [kinds_of("large")] }));
    let modules = "[[module]]\npath = 'old'\nsources = ['old']\n[[module]]\npath = 'new'\nsources = ['guide']";
    let server_url = format!("{}/fhir", server.url);
    project.write("fhir.toml", format!("out = 'out'\nterminology = '{server_url}'\nexpansions = 'tx'\n{modules}"));
    run(&project, "generate --strict", &[]).succeeds();
    assert_eq!((project.files("tx").len(), asked(&server).len()), (2, 2));
    run(&project, "generate --strict --check", &[]).succeeds();
}

#[test]
fn a_damaged_file_is_an_error() {
    let (server, project) = (server(), project());
    run(&project, &generate(&server), &[]).succeeds();
    let (name, text) = project.files(FOLDER).pop_first().unwrap();
    let mut shortened = saved(&project, "parts");
    shortened["expansion"]["contains"] = contains(&["nut"]);
    project.write(&format!("{FOLDER}/{name}"), shortened);
    run(&project, OFFLINE, &[]).fails(&[&name, "the expansion is only one page"]);
    project.write(&format!("{FOLDER}/{name}"), &text[..text.len() / 2]);
    run(&project, OFFLINE, &[]).fails(&[&name, "line", "delete it"]);
}

/// Not a test by itself: it is the build script of the next one, which reads what it prints.
#[test]
#[ignore = "it is run by another test"]
fn build_script() {
    if std::env::var_os("IS_BUILD_SCRIPT").is_some() {
        fhir_codegen::Config::from_file("fhir.toml").unwrap().build_script("out").unwrap();
    }
}

#[test]
fn a_build_script_reads_the_folder_and_has_cargo_watch_it() {
    let (server, project) = (server(), project());
    let build = || {
        let mut command = std::process::Command::new(std::env::current_exe().unwrap());
        command.args(["--ignored", "--exact", "expansions::build_script", "--nocapture"]).current_dir(project.path(""));
        let output = command.env("IS_BUILD_SCRIPT", "1").env("OUT_DIR", project.path("")).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    };
    let watched = format!("cargo::rerun-if-changed={FOLDER}\n");
    project.write("fhir.toml", "sources = ['guide']");
    assert!(!build().contains(&watched));
    project.write("fhir.toml", format!("sources = ['guide']\nterminology = '{}/fhir'", server.url));
    assert_has(&build(), &[&watched, "cargo::warning=some value sets have no saved expansion"]);
    assert!(server.requests().is_empty() && reason(&project, "parts").is_some());

    run(&project, "generate --out elsewhere", &[]).succeeds();
    project.write("fhir.toml", "sources = ['guide']");
    assert_has(&build(), &[&watched]);
    assert_eq!(reason(&project, "parts"), None);
}
