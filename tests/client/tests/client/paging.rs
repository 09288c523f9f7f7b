//! Results from servers with awkward habits.

use fhir_profiles::client::{Client, Results};
use fhir_profiles::prelude::*;
use fhir_profiles::r4::{OperationOutcome, Organization, Patient, Reference, Resource, search};
use fhir_profiles::us_core::v6_1_0::UsCorePatientProfile;
use fhir_profiles::{Options, instant};
use serde_json::{Value, json};

use crate::mock::*;

/// The id of each match, and the kind of each error.
fn listed(results: Results<Patient>) -> Vec<String> {
    results.map(|item| item.map_or_else(|error| kind(&error), |it| it.id.value().unwrap().to_owned())).collect()
}

fn found(client: &Client) -> Vec<String> {
    listed(client.search(search::Patient::any().name(SECRET)))
}

fn found_in(replies: impl IntoIterator<Item = Reply>) -> Vec<String> {
    found(&serve(replies).0)
}

fn with_total(total: usize, mut bundle: Value) -> Reply {
    bundle["total"] = total.into();
    fhir(200, bundle)
}

#[test]
fn a_page_is_asked_for_when_it_is_needed() {
    let (client, mock) = serve([page(&["a", "b"], Some("?page=2")), page(&[], Some("?page=3")), page(&["c"], None)]);
    let mut results = client.search::<Patient>(search::Patient::any());
    assert_eq!(mock.lines().len(), 0);
    assert_eq!((results.by_ref().take(2).count(), mock.lines().len()), (2, 1));
    assert_eq!(listed(results), ["c"]);
    assert_eq!(mock.headers("prefer"), ["handling=strict", "-", "-"]);
}

#[test]
fn links_are_followed_as_they_are_given() {
    for (link, expected) in [
        ("https://ehr.example/fhir?t=a%2Fb%3D+c&code=x|y,z", "~?t=a%2Fb%3D+c&code=x|y,z"),
        ("https://ehr.example:443/fhir/2", "https://ehr.example:443/fhir/2"),
        ("//ehr.example/fhir/2#top", "~/2"),
        ("/pages/2?at=10:00", "https://ehr.example/pages/2?at=10:00"),
        ("?page=2", "~/Patient?page=2"),
        ("Patient?page=2", "~/Patient?page=2"),
        ("../fhir/_page/2", "~/_page/2"),
        ("Patient?name=a b\u{e9}", "~/Patient?name=a%20b%C3%A9"),
    ] {
        let (client, mock) = serve([page(&["a"], Some(link)), page(&["b"], None)]);
        assert_eq!(found(&client), ["a", "b"], "{link}");
        assert_eq!(mock.lines()[1], format!("GET {expected}"));
        assert_eq!(mock.headers("authorization")[1], format!("Bearer {SECRET}"));
    }
}

#[test]
fn a_search_by_post_has_no_value_in_its_url() {
    let (client, mock) = serve([reply(503, &[], ""), page(&["a"], Some("Patient?page=2")), page(&["b"], None)]);
    assert_eq!(found(&client.post_searches(true)), ["a", "b"]);
    assert_eq!(mock.lines(), ["POST ~/Patient/_search", "POST ~/Patient/_search", "GET ~/Patient?page=2"]);
    assert_eq!(mock.requests()[0].body(), format!("name={SECRET}").as_bytes());
    assert_eq!(mock.headers("content-type")[0], "application/x-www-form-urlencoded");
}

#[test]
fn another_origin_gets_no_request() {
    for origin in [
        "https://other.example",
        "http://ehr.example",
        "https://ehr.example:8443",
        "//ehr.example.other.example",
        "https://ehr.example@other.example",
        "file://",
    ] {
        let link = format!("{origin}/fhir?name={SECRET}");
        for second in [None, Some(reply(302, &[("location", &link)], ""))] {
            let (count, next) = if second.is_some() { (2, "?page=2") } else { (1, &*link) };
            let (client, mock) = serve([page(&["a"], Some(next))].into_iter().chain(second));
            let results = found(&client);
            assert!(
                results.len() == 2 && (results[1] == "OtherOrigin" || origin == "file://"),
                "{origin}: {results:?}"
            );
            assert_eq!(mock.lines().len(), count);
        }
    }
}

#[test]
fn a_further_origin_gets_credentials_only_if_it_is_trusted() {
    let script =
        || serve([page(&["a"], Some("https://other.example/2")), page(&["b"], Some(BASE)), page(&["c"], None)]);
    let (client, mock) = script();
    assert_eq!(found(&client.header("x-api-key", "k").allow_origin("https://other.example")), ["a", "b", "c"]);
    assert_eq!(mock.headers("x-api-key"), ["k", "-", "k"]);
    assert_eq!(mock.headers("authorization")[1], "-");
    let (client, mock) = script();
    assert_eq!(found(&client.header("x-api-key", "k").trust_origin("https://other.example")), ["a", "b", "c"]);
    assert_eq!(mock.headers("x-api-key"), ["k", "k", "k"]);
}

#[test]
fn results_never_end_early_in_silence() {
    let no_url = json!({ "resourceType": "Bundle", "link": [{ "relation": "next" }] });
    let json = [("content-type", "application/fhir+json")];
    for (second, expected) in [
        (fhir(410, outcome("error", "expired")), "Failed"),
        (fhir(200, outcome("error", SECRET)), "Failed"),
        (fhir(200, outcome("information", "informational")), "Failed"),
        (reply(401, &[], SECRET), "Failed"),
        (login_page(), "NotFhir"),
        (reply(200, &json, ""), "NotFhir"),
        (reply(204, &[], ""), "NotFhir"),
        (reply(200, &json, r#"{"resourceType": "Bundle", "entry": [{"resource": {"id": "#), "NotFhir"),
        (reply(200, &json, r#"{"error": "sign in"}"#), "NotFhir"),
        (reply(200, &json, format!(r#"{{"resourceType": "Bundle", "link": {}"#, "[".repeat(100_000))), "NotFhir"),
        (fhir(200, patient("b")), "Unexpected"),
        (fhir(200, no_url), "Unexpected"),
        (fhir(200, json!({ "resourceType": "Bundle", "link": ["?page=3"] })), "Unexpected"),
        (with_total(5, searchset(vec![], None)), "Incomplete"),
        (fhir(200, searchset(vec![entry("outcome", outcome("warning", "too-costly"))], None)), "Incomplete"),
    ] {
        assert_eq!(found_in([page(&["a"], Some("?page=2")), second]), ["a", expected]);
    }
    let to_login = reply(302, &[("location", "/login")], "");
    assert_eq!(found_in([page(&["a"], Some("?page=2")), to_login, login_page()]), ["a", "NotFhir"]);
}

#[test]
fn a_total_that_is_met_or_not_promised_is_no_error() {
    let one = |id, next| searchset(vec![entry("match", patient(id))], next);
    assert_eq!(found_in([with_total(3, one("a", Some("?2"))), with_total(2, one("b", None))]), ["a", "b"]);
    let with_remark =
        searchset(vec![entry("match", patient("a")), entry("outcome", outcome("warning", "processing"))], None);
    assert_eq!(found_in([with_total(2, with_remark)]), ["a"]);
    let (client, _) = serve([with_total(7, searchset(vec![], None))]);
    let pages = client.search::<Patient>(search::Patient::any().total_only()).pages();
    assert_eq!(pages.map(|page| page.unwrap().total()).collect::<Vec<_>>(), [Some(7)]);
}

#[test]
fn a_loop_is_an_error_and_repeats_no_match() {
    assert_eq!(found_in([page(&["a"], Some(&format!("?name={SECRET}")))]), ["a", "Loop"]);
    assert_eq!(
        found_in([page(&["a"], Some("?2")), page(&["b"], Some("?3")), page(&["c"], Some("?2"))]),
        ["a", "b", "c", "Loop"]
    );
    assert_eq!(found_in([page(&["a", "b"], Some("?2")), page(&["a", "b"], Some("?3"))]), ["a", "b", "Loop"]);
    assert_eq!(found_in((0..1000).map(|number| page(&[], Some(&format!("?{number}"))))), ["Loop"]);
    assert_eq!(found_in((0..6).map(|_| reply(307, &[("location", "again")], ""))), ["Loop"]);
}

#[test]
fn a_faulty_entry_is_one_error() {
    let entries = vec![
        entry("match", patient("a")),
        entry("match", json!({ "resourceType": "Patient", "id": "b", "gender": SECRET })),
        entry("match", json!({ "id": "c" })),
        entry("match", json!({ "resourceType": "Patient", "id": "d", "name": [{ "family": "M@ller" }] })),
        entry("match", json!({ "resourceType": "Patient", "id": "e", "active": "broken" })),
        entry("match", json!({ "resourceType": "Device" })),
        json!({ "fullUrl": "urn:x" }),
        Value::Null,
        entry("outcome", outcome("error", "timeout")),
        entry("match", json!({ "resourceType": "Patient", "id": "f", "name": [{ "text": "}\\\"{" }] })),
    ];
    let text = format!("\u{feff}{:#}", searchset(entries, Some("?2"))).replace("\"broken\"", "tru");
    let latin1: Vec<u8> = text.bytes().map(|byte| if byte == b'@' { 0xFC } else { byte }).collect();
    let expected =
        ["a", "Invalid", "Invalid", "Invalid", "Invalid", "Unexpected", "Unexpected", "Unexpected", "Failed", "f", "g"];
    assert_eq!(found_in([reply(200, &[("content-type", "text/plain")], latin1), page(&["g"], None)]), expected);
}

#[test]
fn a_match_is_held_to_its_profile_unless_the_client_is_tolerant() {
    let (client, _) = serve([page(&["a"], None)]);
    let error = client.search::<UsCorePatientProfile>(search::Patient::any()).next().unwrap().unwrap_err();
    assert!(error.to_string().starts_with("page 1, entry[0]: Patient."), "{error}");
    assert!(error.issues().iter().any(|issue| issue.path() == "Patient.identifier"));
    assert_eq!(Patient::from_json(error.body().unwrap()).unwrap().id.value(), Some("a"));

    let faulty = json!({ "resourceType": "Patient", "id": "b", "birthDate": "soon" });
    let (client, _) = serve([fhir(200, searchset(vec![entry("match", patient("a")), entry("match", faulty)], None))]);
    let results = client.options(Options::new().tolerant(true)).search::<Patient>(search::Patient::any());
    assert_eq!(results.with_warnings().map(|item| item.unwrap().warnings.len()).collect::<Vec<_>>(), [0, 1]);
}

#[test]
fn matches_are_told_from_includes_and_outcomes_with_or_without_modes() {
    let organization =
        json!({ "resourceType": "Organization", "id": "o", "name": "Clinic", "meta": { "versionId": "2" } });
    let resources = [organization, patient("a"), outcome("warning", "suppressed")];
    for modes in [["include", "match", "outcome"], ["match"; 3], [""; 3]] {
        let entry = |(resource, mode): (&Value, &str)| match mode {
            "" => json!({ "resource": resource }),
            mode => entry(mode, resource.clone()),
        };
        let (client, _) = serve([fhir(200, searchset(resources.iter().zip(modes).map(entry).collect(), None))]);
        let search = search::Patient::any().include(search::Patient::ORGANIZATION);
        let page = client.search::<Patient>(search).pages().next().unwrap().unwrap();
        assert_eq!(page.matches().map(|item| item.unwrap().id).collect::<Vec<_>>(), [Some("a".into())]);
        assert_eq!((page.included::<Resource>().count(), page.included::<Patient>().count()), (1, 0));
        assert_eq!(page.outcomes::<OperationOutcome>().flatten().count(), 1);
        let resolves = |url: &str| page.resolve::<Organization>(&Reference::to(url)).unwrap().is_some();
        assert!(
            ["Organization/o", "Organization/o/_history/2", &format!("{BASE}/Organization/o")]
                .into_iter()
                .all(resolves)
        );
        assert!(
            !["Organization/o/_history/1", "https://other.example/Organization/o", "Patient/a"]
                .into_iter()
                .any(resolves)
        );
    }
}

#[test]
fn an_include_of_the_searched_type_is_no_match_or_else_that_doubt_is_reported() {
    let linked = || search::Patient::any().include(search::Patient::LINK);
    let (client, _) = serve([
        fhir(200, searchset(vec![json!({ "resource": patient("a") }), entry("include", patient("b"))], None)),
        fhir(200, searchset(vec![json!({ "resource": patient("a") }), json!({ "resource": patient("b") })], None)),
    ]);
    assert_eq!(listed(client.search(linked())), ["a"]);
    assert_eq!(listed(client.search(linked())), ["a", "b", "Unexpected"]);
}

#[test]
fn xml_is_paged_whatever_its_prefixes() {
    let xml = "\u{feff}<?xml version='1.0'?><!-- x --><f:Bundle xmlns:f='http://hl7.org/fhir'><f:total value='3'/>
        <f:link><f:relation value='next'/><f:url value='?a=1&amp;b=2'/></f:link>
        <f:entry><f:resource> <f:Patient><f:id value='a'/></f:Patient> </f:resource></f:entry>
        <f:entry><f:resource><Patient xmlns='http://hl7.org/fhir'><colour value='red'/></Patient></f:resource></f:entry>
        </f:Bundle>";
    let (client, mock) = serve([reply(200, &[("content-type", "application/fhir+xml")], xml), page(&["c"], None)]);
    assert_eq!(found(&client.xml()), ["a", "Invalid", "c"]);
    assert_eq!(mock.lines()[1], "GET ~/Patient?a=1&b=2");
    assert_eq!(mock.headers("accept"), ["application/fhir+xml"; 2]);
}

#[test]
fn a_history_has_versions_and_deletions() {
    let deletion = json!({ "request": { "method": "DELETE", "url": "Patient/a" } });
    let history = || with_total(2, searchset(vec![deletion.clone(), json!({ "resource": patient("a") })], None));
    let (client, mock) = serve([history(), history()]);
    assert_eq!(listed(client.history("a")), ["a"]);
    let page =
        client.history_since::<Resource>(&instant!("2024-01-01T00:00:00+01:00")).pages().next().unwrap().unwrap();
    assert_eq!(page.deletions().collect::<Vec<_>>(), ["Patient/a"]);
    assert_eq!(mock.lines(), ["GET ~/Patient/a/_history", "GET ~/_history?_since=2024-01-01T00:00:00%2B01:00"]);
}

#[test]
fn a_search_is_taken_up_from_its_link() {
    let (client, mock) = serve([page(&["a"], Some("?page=2")), page(&["b"], None)]);
    let first = client.search::<Patient>(search::Patient::any()).pages().next().unwrap().unwrap();
    assert_eq!(listed(client.resume(first.next_link().unwrap())), ["b"]);
    assert_eq!(listed(client.resume("https://other.example/2")), ["OtherOrigin"]);
    assert_eq!(listed(client.search(search::Patient::any().name(""))), ["Request"]);
    assert_eq!(mock.lines().len(), 2);
}
