//! What is sent again, and when.

use std::io;
use std::time::Duration;

use fhir_profiles::client::{Client, Patch};
use fhir_profiles::prelude::*;
use fhir_profiles::r4::{Bundle, Patient, search};

use crate::mock::*;

fn broken() -> Reply {
    Err(io::Error::new(io::ErrorKind::ConnectionReset, format!("GET /Patient?name={SECRET}")))
}

#[test]
fn a_read_is_retried_with_growing_pauses() {
    let (client, mock) = serve([broken(), reply(502, &[], ""), reply(429, &[], ""), fhir(200, patient("a"))]);
    client.read::<Patient>("a").unwrap();
    let pauses: Vec<_> = mock.pauses().iter().map(Duration::as_millis).collect();
    assert!(matches!(pauses[..], [250..500, 500..1000, 1000..2000]), "{pauses:?}");

    let (client, mock) = serve([broken(), broken()]);
    let error = client.retries(1).read::<Patient>("a").unwrap_err();
    assert_eq!((kind(&error), mock.lines().len()), ("Connection".into(), 2));
    assert!(error.transport_error().unwrap().to_string().contains(SECRET));
}

#[test]
fn retry_after_is_kept_to_in_both_forms() {
    let dated = [("retry-after", "Wed, 21 Oct 2015 07:28:09 GMT"), ("date", "Wed, 21 Oct 2015 07:28:00 GMT")];
    let (client, mock) = serve([
        reply(429, &[("retry-after", "7")], ""),
        reply(503, &dated, ""),
        reply(503, &dated[..1], ""),
        fhir(200, patient("a")),
    ]);
    client.read::<Patient>("a").unwrap();
    assert_eq!(mock.pauses(), [7, 9, 0].map(Duration::from_secs));

    let (client, mock) = serve([reply(429, &[("retry-after", "3600")], "")]);
    assert_eq!(client.read::<Patient>("a").unwrap_err().retry_after(), Some(Duration::from_secs(3600)));
    assert!(mock.pauses().is_empty());
}

#[test]
fn a_request_that_is_not_idempotent_is_sent_once() {
    let writes: [fn(&Client) -> bool; 4] = [
        |client| client.create(&Patient::default()).is_ok(),
        |client| client.create_unless(&Patient::default(), search::Patient::any().id("a")).is_ok(),
        |client| client.patch::<Patient>("_search", Patch::json("[]")).is_ok(),
        |client| client.transaction(&Bundle::transaction().build().unwrap()).is_ok(),
    ];
    for write in writes {
        for failure in [broken(), Err(io::ErrorKind::TimedOut.into()), reply(503, &[("retry-after", "1")], "")] {
            let (client, mock) = serve([failure]);
            assert!(!write(&client));
            assert_eq!(mock.lines().len(), 1);
        }
    }
}

#[test]
fn updates_and_deletes_are_retried_and_refusals_are_not() {
    let (client, mock) = serve([broken(), reply(200, &[], ""), broken(), reply(204, &[], ""), reply(400, &[], "")]);
    client.update(&Patient::from_json(patient("a").to_string()).unwrap()).unwrap();
    client.delete::<Patient>("a").unwrap();
    assert_eq!(client.read::<Patient>("a").unwrap_err().status().unwrap(), 400);
    assert_eq!(mock.lines().len(), 5);
}
