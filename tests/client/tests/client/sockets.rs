//! Both transports, against a server on loopback.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpListener;
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use fhir_profiles::client::{AsyncClient, Client, Error};
use fhir_profiles::prelude::*;
use fhir_profiles::r4::{Patient, search};
use flate2::{Compression, write::GzEncoder};

use crate::mock::{SECRET, entry, kind, patient, searchset};

/// After a reply that ends so, the server falls silent.
const STALL: &[u8] = b"...";
const LIMIT: usize = 10_000;

/// Sends each reply on a connection of its own, and hands over the heads of the requests. An empty reply is silence.
pub fn listen(replies: Vec<Vec<u8>>) -> (String, Receiver<String>) {
    let (listener, (sender, heads)) = (TcpListener::bind("127.0.0.1:0").unwrap(), channel());
    let base = format!("http://{}/fhir", listener.local_addr().unwrap());
    std::thread::spawn(move || {
        for (reply, stream) in replies.into_iter().zip(listener.incoming()) {
            let mut stream = BufReader::new(stream.unwrap());
            let head: Vec<_> =
                stream.by_ref().lines().map(Result::unwrap).take_while(|line| !line.is_empty()).collect();
            sender.send(head.join("\n")).ok();
            stream.get_mut().write_all(&reply).ok();
            if reply.is_empty() || reply.ends_with(STALL) {
                stream.read_to_end(&mut Vec::new()).ok();
            }
        }
    });
    (base, heads)
}

pub fn reply(status: &str, headers: &str, body: &[u8]) -> Vec<u8> {
    [format!("HTTP/1.1 {status}\r\nconnection: close\r\n{headers}\r\n").as_bytes(), body].concat()
}

pub fn gzip(text: &str) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(text.as_bytes()).unwrap();
    encoder.finish().unwrap()
}

fn page(id: &str, next: Option<&str>) -> String {
    searchset(vec![entry("match", patient(id))], next).to_string()
}

pub fn shown(item: Result<Patient, Error>) -> String {
    item.map_or_else(|error| kind(&error), |patient| patient.id.value().unwrap().to_owned())
}

/// Runs one search with each client, and checks its results. Gives the requests of both.
#[track_caller]
fn search_with_both(replies: &[Vec<u8>], retries: u32, expected: &[&str]) -> [Vec<String>; 2] {
    let search = || search::Patient::any().name(SECRET);
    let timeout = Duration::from_millis(if expected == ["Timeout"] { 300 } else { 60_000 });

    let (base, blocking) = listen(replies.to_vec());
    let client = Client::new(base).unwrap().bearer(SECRET).retries(retries).timeout(timeout).max_response_size(LIMIT);
    assert_eq!(client.search::<Patient>(search()).map(shown).collect::<Vec<_>>(), expected, "ureq");

    let (base, not_blocking) = listen(replies.to_vec());
    let client =
        AsyncClient::new(base).unwrap().bearer(SECRET).retries(retries).timeout(timeout).max_response_size(LIMIT);
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
    // Spawning shows that the futures are `Send`.
    let task = runtime.spawn(async move {
        let (mut results, mut found) = (client.search::<Patient>(search()), Vec::new());
        while let Some(item) = results.next().await {
            found.push(shown(item));
        }
        found
    });
    assert_eq!(runtime.block_on(task).unwrap(), expected, "reqwest");
    [blocking, not_blocking].map(|heads| heads.try_iter().collect())
}

#[test]
fn pages_come_through_gzip_chunks_retries_and_redirects() {
    let last = page("b", None);
    let replies = [
        reply("200 OK", "content-encoding: gzip\r\n", &gzip(&page("a", Some("?t=a%2Fb+c|d")))),
        reply("503 Busy", "retry-after: 0\r\n", b""),
        reply("302 Found", "location: /fhir/2\r\n", b""),
        reply(
            "200 OK",
            "transfer-encoding: chunked\r\n",
            format!("{:x}\r\n{last}\r\n0\r\n\r\n", last.len()).as_bytes(),
        ),
    ];
    for heads in search_with_both(&replies, 1, &["a", "b"]) {
        assert!(heads[2].starts_with("GET /fhir/Patient?t=a%2Fb+c|d HTTP/1.1\n"), "{heads:?}");
        assert!(
            heads[3].contains(&format!("authorization: Bearer {SECRET}")) && heads[3].contains("accept-encoding: gzip")
        );
    }
}

#[test]
fn a_transport_follows_no_redirect_by_itself() {
    let (other, heads) = listen(vec![reply("200 OK", "", page("a", None).as_bytes()); 2]);
    search_with_both(&[reply("302 Found", &format!("location: {other}\r\n"), b"")], 0, &["OtherOrigin"]);
    assert_eq!(heads.try_iter().count(), 0);
}

#[test]
fn limits_hold() {
    let large = page("a", None) + &" ".repeat(LIMIT);
    search_with_both(&[reply("200 OK", "", large.as_bytes())], 0, &["TooLarge"]);
    search_with_both(
        &[reply("200 OK", &format!("content-length: {}\r\n", large.len()), large.as_bytes())],
        0,
        &["TooLarge"],
    );
    search_with_both(&[reply("200 OK", "content-encoding: gzip\r\n", &gzip(&large))], 0, &["TooLarge"]);
    search_with_both(&[Vec::new()], 0, &["Timeout"]);
    search_with_both(&[reply("200 OK", "content-length: 999\r\n", STALL)], 0, &["Timeout"]);
}

#[test]
fn a_response_that_is_cut_off_is_an_error() {
    let whole = page("a", None);
    search_with_both(&[reply("200 OK", "content-length: 999\r\n", whole.as_bytes())], 0, &["Connection"]);
    search_with_both(&[reply("200 OK", "content-encoding: gzip\r\n", &gzip(&whole)[..40])], 0, &["NotFhir"]);
    search_with_both(&[b"no HTTP\r\n\r\n".to_vec()], 0, &["Connection"]);
}
