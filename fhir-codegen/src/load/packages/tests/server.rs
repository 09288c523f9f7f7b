//! A package registry on loopback.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Mutex};

use ring::digest::{SHA1_FOR_LEGACY_USE_ONLY, digest};
use serde_json::{Value, json};

#[derive(Clone, Copy)]
pub enum Mishap {
    Unavailable,
    CutOff,
    Altered,
}

#[derive(Default)]
struct State {
    archives: BTreeMap<(String, String), Vec<u8>>,
    /// What goes wrong with the next downloads.
    mishaps: Vec<Mishap>,
    downloads: Vec<String>,
}

pub struct Server {
    pub url: String,
    state: Arc<Mutex<State>>,
}

impl Server {
    pub fn start() -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let server = Self { url: format!("http://{}", listener.local_addr().unwrap()), state: Arc::default() };
        let state = Arc::clone(&server.state);
        std::thread::spawn(move || listener.incoming().for_each(|stream| answer(stream.unwrap(), &state)));
        server
    }

    pub fn publish(&self, name: &str, version: &str, archive: Vec<u8>) {
        self.state.lock().unwrap().archives.insert((name.to_owned(), version.to_owned()), archive);
    }

    pub fn suffer(&self, mishaps: &[Mishap]) {
        self.state.lock().unwrap().mishaps = mishaps.to_vec();
    }

    /// The archives asked for since the last call.
    pub fn downloads(&self) -> Vec<String> {
        std::mem::take(&mut self.state.lock().unwrap().downloads)
    }
}

fn answer(mut stream: TcpStream, state: &Mutex<State>) {
    let head: Vec<_> =
        BufReader::new(&stream).lines().map(Result::unwrap).take_while(|line| !line.is_empty()).collect();
    let path = &head[0].split(' ').nth(1).unwrap()[1..];
    let mut state = state.lock().unwrap();
    let (body, mishap) = match path.split_once('/') {
        None => (listing(&state, path), None),
        Some((name, version)) => {
            state.downloads.push(path.to_owned());
            (state.archives.get(&(name.to_owned(), version.to_owned())).cloned(), state.mishaps.pop())
        }
    };
    let mut status = if body.is_some() { 200 } else { 404 };
    let mut body = body.unwrap_or_default();
    let length = body.len();
    match mishap {
        Some(Mishap::Unavailable) => status = 503,
        Some(Mishap::CutOff) => body.truncate(length / 2),
        // The time in the header of gzip, which only the registry's checksum covers.
        Some(Mishap::Altered) => body[4] ^= 1,
        None => {}
    }
    let head = format!("HTTP/1.1 {status} -\r\nContent-Length: {length}\r\nConnection: close\r\n\r\n");
    // The client may hang up on an error status without reading the body.
    stream.write_all(&[head.as_bytes(), &body].concat()).ok();
}

fn listing(state: &State, wanted: &str) -> Option<Vec<u8>> {
    let versions: BTreeMap<_, Value> = (state.archives.iter().filter(|((name, _), _)| name == wanted))
        .map(|((_, version), bytes)| (version, json!({ "dist": { "shasum": sha1(bytes) } })))
        .collect();
    (!versions.is_empty()).then(|| json!({ "name": wanted, "versions": versions }).to_string().into_bytes())
}

fn sha1(bytes: &[u8]) -> String {
    digest(&SHA1_FOR_LEGACY_USE_ONLY, bytes).as_ref().iter().map(|byte| format!("{byte:02x}")).collect()
}
