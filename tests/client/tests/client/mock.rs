//! A server that plays a script, with no socket and no clock.

use std::collections::VecDeque;
use std::io;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use fhir_profiles::client::{Client, Error, Limits, Transport};
use fhir_profiles::http::{Request, Response};
use serde_json::{Value, json};

pub const BASE: &str = "https://ehr.example/fhir";
/// It stands for patient data and for credentials.
pub const SECRET: &str = "s3cr3t";

pub type Reply = io::Result<Response<Vec<u8>>>;

#[derive(Default)]
struct State {
    replies: VecDeque<Reply>,
    requests: Vec<Request<Vec<u8>>>,
    pauses: Vec<Duration>,
}

#[derive(Clone)]
pub struct Mock(Arc<Mutex<State>>);

impl Transport for Mock {
    fn send(&self, request: Request<Vec<u8>>, _: Limits) -> Reply {
        let mut state = self.0.lock().unwrap();
        state.requests.push(request);
        state.replies.pop_front().expect("the script has no more replies")
    }

    fn sleep(&self, duration: Duration) {
        self.0.lock().unwrap().pauses.push(duration);
    }
}

impl Mock {
    pub fn requests(&self) -> Vec<Request<Vec<u8>>> {
        self.0.lock().unwrap().requests.clone()
    }

    /// The method and URL of each request, with `~` for the base.
    pub fn lines(&self) -> Vec<String> {
        let line = |request: &Request<_>| format!("{} {}", request.method(), request.uri()).replace(BASE, "~");
        self.requests().iter().map(line).collect()
    }

    /// One header of each request, or `-`.
    pub fn headers(&self, name: &str) -> Vec<String> {
        let value =
            |request: &Request<_>| request.headers().get(name).map_or("-", |it| it.to_str().unwrap()).to_owned();
        self.requests().iter().map(value).collect()
    }

    pub fn pauses(&self) -> Vec<Duration> {
        self.0.lock().unwrap().pauses.clone()
    }
}

pub fn serve(replies: impl IntoIterator<Item = Reply>) -> (Client, Mock) {
    let mock = Mock(Arc::new(Mutex::new(State { replies: replies.into_iter().collect(), ..State::default() })));
    (Client::with_transport(BASE, mock.clone()).unwrap().bearer(SECRET), mock)
}

pub fn reply(status: u16, headers: &[(&str, &str)], body: impl Into<Vec<u8>>) -> Reply {
    let head =
        headers.iter().fold(Response::builder().status(status), |head, (name, value)| head.header(*name, *value));
    Ok(head.body(body.into()).unwrap())
}

pub fn fhir(status: u16, body: Value) -> Reply {
    reply(status, &[("content-type", "application/fhir+json")], body.to_string())
}

pub fn login_page() -> Reply {
    reply(200, &[("content-type", "text/html")], format!("<html><body>Sign in, {SECRET}</body></html>"))
}

pub fn patient(id: &str) -> Value {
    json!({ "resourceType": "Patient", "id": id })
}

pub fn outcome(severity: &str, code: &str) -> Value {
    json!({ "resourceType": "OperationOutcome", "issue": [{ "severity": severity, "code": code, "diagnostics": SECRET }] })
}

pub fn entry(mode: &str, resource: Value) -> Value {
    json!({ "resource": resource, "search": { "mode": mode } })
}

pub fn searchset(entries: Vec<Value>, next: Option<&str>) -> Value {
    let links: Vec<_> = next.iter().map(|url| json!({ "relation": "next", "url": url })).collect();
    json!({ "resourceType": "Bundle", "type": "searchset", "entry": entries, "link": links })
}

/// A page of patients.
pub fn page(ids: &[&str], next: Option<&str>) -> Reply {
    fhir(200, searchset(ids.iter().map(|id| entry("match", patient(id))).collect(), next))
}

/// The name of its kind, once it is seen to give nothing away.
pub fn kind(error: &Error) -> String {
    let shown = format!("{error} {error:?} {error:#?}");
    assert!(!shown.contains(SECRET) && std::error::Error::source(error).is_none(), "{shown}");
    format!("{:?}", error.kind())
}
