//! `$export`: its start, the wait, the manifest and its files.

use std::fs;
use std::time::Duration;

use fhir_profiles::client::Client;
use fhir_profiles::client::bulk::{Export, Job, Manifest};
use fhir_profiles::prelude::*;
use fhir_profiles::r4::{Patient, search};
use fhir_profiles::us_core::v6_1_0::UsCorePatientProfile;
use serde_json::{Value, json};

use crate::mock::{BASE, Reply, SECRET, fhir, kind, login_page, outcome, patient, reply, serve};
use crate::sockets::{gzip, shown};

fn job() -> Job {
    Job::at(format!("{BASE}/status?{SECRET}"))
}

fn accepted() -> Reply {
    reply(202, &[("content-location", "/status/1")], "")
}

fn file(name: &str, url: &str) -> Value {
    json!({ "type": name, "url": url })
}

fn manifest(json: Value) -> Manifest {
    serve([fhir(200, json)]).0.wait_for_export(&job(), |_| {}).unwrap()
}

pub fn lines(ids: &[&str]) -> String {
    ids.iter().map(|id| format!("{}\n", patient(id))).collect()
}

fn read(client: &Client, manifest: &Manifest) -> Vec<String> {
    client.read_file(&manifest.output[0]).map_or_else(|error| vec![kind(&error)], |items| items.map(shown).collect())
}

#[test]
fn an_export_starts_at_each_level() {
    let (client, mock) = serve([accepted(), accepted(), accepted(), reply(202, &[], "")]);
    let job = client.start_export(Export::system()).unwrap();
    let recent = Export::patients().since(&instant!("2025-01-01T00:00:00+01:00")).types(["Patient", "Condition"]);
    let _ = client.start_export(recent).unwrap();
    let _ = client.start_export(Export::group("a/b").filter(search::Patient::any().active(true).name("a&b"))).unwrap();
    client.cancel(&job).unwrap();
    assert_eq!(
        mock.lines(),
        [
            "GET ~/$export",
            "GET ~/Patient/$export?_since=2025-01-01T00:00:00%2B01:00&_type=Patient%2CCondition",
            "GET ~/Group/a%2Fb/$export?_typeFilter=Patient%3Factive%3Dtrue%26name%3Da%2526b",
            "DELETE https://ehr.example/status/1",
        ]
    );
    assert_eq!(mock.headers("prefer")[..3], ["respond-async"; 3]);
    assert_eq!(mock.headers("accept")[..3], ["application/fhir+json"; 3]);
}

#[test]
fn a_start_that_fails_is_not_repeated() {
    for (answer, expected) in [
        (reply(503, &[], ""), "Failed"),
        (Err(std::io::ErrorKind::ConnectionReset.into()), "Connection"),
        (fhir(400, outcome("error", "not-supported")), "Failed"),
        (reply(202, &[], ""), "Unexpected"),
        (login_page(), "NotFhir"),
    ] {
        assert_eq!(kind(&serve([answer]).0.start_export(Export::system()).unwrap_err()), expected);
    }
    for unfit in [Export::group(""), Export::system().types([""; 0])] {
        assert_eq!(kind(&serve([]).0.start_export(unfit).unwrap_err()), "Request");
    }
}

#[test]
fn polling_keeps_to_retry_after_and_outlasts_transient_errors() {
    let (client, mock) = serve([
        reply(202, &[], ""),
        reply(202, &[("x-progress", "50% complete"), ("retry-after", "120")], ""),
        fhir(500, outcome("error", "transient")),
        reply(429, &[("retry-after", "600")], ""),
        reply(202, &[("retry-after", "0")], ""),
        fhir(200, json!({ "transactionTime": "2025-01-01T00:00:00Z", "output": [file("Patient", SECRET)] })),
    ]);
    let mut shown = Vec::new();
    let manifest = client.wait_for_export(&job(), |progress| shown.push(progress.to_string())).unwrap();
    assert_eq!(mock.pauses(), [1, 120, 4, 600, 1].map(Duration::from_secs));
    assert_eq!(shown[..2], ["not done yet; asking again in 1 s", "50% complete; asking again in 120 s"]);
    assert_eq!(manifest.transaction_time, Some(instant!("2025-01-01T00:00:00Z")));
    assert_eq!(manifest.output[0].url(), format!("{BASE}/{SECRET}"));
    assert!(!format!("{manifest:?} {:?}", job()).contains(SECRET));
}

#[test]
fn a_wait_that_gives_no_manifest_is_an_error() {
    let looping = || fhir(200, json!({ "output": [], "link": [{ "relation": "next", "url": "2" }] }));
    for (replies, expected) in [
        (vec![fhir(500, outcome("error", "processing"))], "Failed"),
        ((0..4).map(|_| fhir(500, outcome("error", "exception"))).collect(), "Failed"),
        (vec![fhir(404, outcome("error", "not-found"))], "Failed"),
        (vec![fhir(200, outcome("information", "informational"))], "Unexpected"),
        (vec![reply(200, &[], r#"{"output": ["#)], "Unexpected"),
        (vec![fhir(200, json!({ "output": [{ "type": "Patient" }] }))], "Unexpected"),
        (vec![fhir(200, json!({ "output": [file("../x", "1")] }))], "Unexpected"),
        (vec![fhir(200, json!({ "output": [], "error": "1" }))], "Unexpected"),
        (vec![login_page()], "NotFhir"),
        (vec![looping(), looping()], "Loop"),
        (vec![reply(202, &[("retry-after", "99999999999999999999")], "")], "Timeout"),
    ] {
        assert_eq!(kind(&serve(replies).0.wait_for_export(&job(), |_| {}).unwrap_err()), expected);
    }
    let error =
        serve([reply(202, &[("retry-after", "7")], "")]).0.wait_for_export(&job().max_wait(Duration::ZERO), |_| {});
    assert_eq!(error.unwrap_err().retry_after(), Some(Duration::from_secs(7)));
    assert_eq!(
        kind(&serve([]).0.wait_for_export(&Job::at("https://other.example/1"), |_| {}).unwrap_err()),
        "OtherOrigin"
    );
}

#[test]
fn a_file_gets_the_token_only_if_it_needs_it_and_its_origin_is_trusted() {
    const STORE: &str = "https://store.example";
    let token = &*format!("Bearer {SECRET}");
    type Setting = fn(Client, &str) -> Client;
    let (none, allow, trust): (Setting, Setting, Setting) =
        (|client, _| client, Client::allow_origin, Client::trust_origin);
    for (needs_token, origin, setting, expected) in [
        (json!(true), BASE, none, Some(token)),
        (json!(false), BASE, none, Some("-")),
        (Value::Null, BASE, none, Some("-")),
        (json!(false), STORE, none, None),
        (json!(false), STORE, allow, Some("-")),
        (json!(false), STORE, trust, Some("-")),
        (json!(true), STORE, none, None),
        (json!(true), STORE, allow, None),
        (json!(true), STORE, trust, Some(token)),
    ] {
        let output = [file("Patient", &format!("{origin}/1?{SECRET}"))];
        let manifest = manifest(json!({ "requiresAccessToken": needs_token, "output": output }));
        let (client, mock) = serve([reply(200, &[], lines(&["a"]))]);
        assert_eq!(read(&setting(client, STORE), &manifest), [expected.map_or("OtherOrigin", |_| "a")]);
        assert_eq!(mock.headers("authorization"), expected.as_slice());
    }

    let manifest = manifest(json!({ "requiresAccessToken": true, "output": [file("Patient", "1")] }));
    let (client, mock) = serve([reply(302, &[("location", STORE)], ""), reply(200, &[], lines(&["a"]))]);
    assert_eq!(read(&client.allow_origin(STORE), &manifest), ["a"]);
    assert_eq!(mock.headers("authorization"), [token, "-"]);
}

#[test]
fn each_line_is_checked_and_a_faulty_one_is_named() {
    let manifest = manifest(json!({ "output": [file("Patient", "1")] }));
    let body = format!("\u{feff}{}\r\n\r\n{{\"{SECRET}\n{}", patient("a"), patient("b"));
    let (client, _) = serve((0..3).map(|_| reply(200, &[], body.clone())));
    let items: Vec<_> = client.read_file::<Patient>(&manifest.output[0]).unwrap().collect();
    assert!(items[1].as_ref().unwrap_err().to_string().starts_with("line 3: "));
    assert_eq!(items.into_iter().map(shown).collect::<Vec<_>>(), ["a", "Invalid", "b"]);

    assert_eq!(client.read_file::<UsCorePatientProfile>(&manifest.output[0]).unwrap().flatten().count(), 0);
    let tolerant = client.options(fhir_profiles::Options::new().tolerant(true));
    let mut patients = tolerant.read_file::<UsCorePatientProfile>(&manifest.output[0]).unwrap();
    assert!(patients.next().unwrap().is_ok() && !patients.warnings().is_empty());
}

#[test]
fn a_file_that_is_cut_at_any_byte_is_an_error() {
    let whole = lines(&["a", "b"]);
    let counted = manifest(json!({ "output": [{ "type": "Patient", "url": "1", "count": 2 }] }));
    let uncounted = manifest(json!({ "output": [file("Patient", "1")] }));
    let (plain, packed) = (whole.trim_end().as_bytes(), gzip(&whole));
    for (manifest, body, shortest) in [(&counted, plain, 0), (&uncounted, &packed[..], 1)] {
        let read = |length: usize| read(&serve([reply(200, &[], &body[..length])]).0, manifest);
        assert_eq!(read(body.len()), ["a", "b"]);
        for length in shortest..body.len() {
            assert!(matches!(&*read(length).pop().unwrap(), "Incomplete" | "NotFhir"), "{length}");
        }
    }
    let members = [gzip(&lines(&["a"])), gzip(&lines(&["b"]))].concat();
    assert_eq!(read(&serve([reply(200, &[], members)]).0, &counted), ["a", "b"]);
}

#[test]
fn all_pages_are_saved_with_their_errors_and_deletions() {
    let next = [json!({ "relation": "next", "url": "2" })];
    let outcomes = format!("{}\n{}\n", outcome("error", "processing"), outcome("warning", "informational"));
    let (client, _) = serve([
        fhir(200, json!({ "output": [file("Patient", "1")], "deleted": [file("Bundle", "4")], "link": next })),
        fhir(200, json!({ "output": [file("Patient", "2")], "error": [file("OperationOutcome", "3")] })),
        reply(200, &[("content-encoding", "gzip")], gzip(&lines(&["a"]))),
        reply(200, &[], lines(&["b"])),
        reply(200, &[], outcomes.clone()),
        reply(200, &[], ""),
    ]);
    let (folder, mut shown) = (tempfile::tempdir().unwrap(), String::new());
    let (manifest, out) = (client.wait_for_export(&job(), |_| {}).unwrap(), folder.path().join("new/out"));
    let saved = client.download_all(&manifest, &out, |progress| shown = progress.to_string()).unwrap();
    let paths = [saved.output, saved.errors, saved.deleted].concat();
    let names =
        ["Patient.001.ndjson", "Patient.002.ndjson", "error/OperationOutcome.001.ndjson", "deleted/Bundle.001.ndjson"];
    assert_eq!(paths, names.map(|name| out.join(name)));
    let contents: Vec<_> = paths.iter().map(|path| fs::read_to_string(path).unwrap()).collect();
    assert_eq!(contents, [lines(&["a"]), lines(&["b"]), outcomes, String::new()]);
    #[cfg(unix)]
    assert_eq!(std::os::unix::fs::MetadataExt::mode(&fs::metadata(&paths[0]).unwrap()) & 0o077, 0);
    assert_eq!((saved.failures, &*shown), (1, "4 of 4 files, 0.0 MB"));
    assert_eq!(kind(&client.download_all(&manifest, &out, |_| {}).unwrap_err()), "Disk");
}

#[test]
fn a_download_that_fails_leaves_nothing() {
    let manifest = manifest(json!({ "output": [file("Patient", "1"), file("Patient", "2")] }));
    type Fault = fn() -> Reply;
    let faults: [(Fault, &str); 6] = [
        (|| reply(200, &[], &lines(&["a", "b"])[..50]), "Incomplete"),
        (|| reply(206, &[], lines(&["a"])), "Unexpected"),
        (|| fhir(410, outcome("error", "expired")), "Failed"),
        (|| fhir(200, outcome("error", "expired")), "Unexpected"),
        (|| reply(200, &[], gzip(&" ".repeat(2000))), "TooLarge"),
        (login_page, "NotFhir"),
    ];
    for (fault, expected) in faults {
        let folder = tempfile::tempdir().unwrap();
        let client = serve([reply(200, &[], lines(&["a"])), fault(), fault()]).0.max_response_size(1000);
        let error = client.download_all(&manifest, folder.path().join("out"), |_| {}).unwrap_err();
        assert_eq!(kind(&error), expected);
        assert!(error.to_string().starts_with("Patient.002.ndjson: "), "{error}");

        let old = folder.path().join("old");
        fs::write(&old, "old").unwrap();
        assert_eq!(kind(&client.download(&manifest.output[1], &old).unwrap_err()), expected);
        assert_eq!((&*fs::read_to_string(old).unwrap(), fs::read_dir(&folder).unwrap().count()), ("old", 1));
    }
}
