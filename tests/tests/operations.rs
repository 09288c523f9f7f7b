//! Operations over HTTP: what a client builds, a server reads back, and the other way round.

#[path = "operations/cql.rs"]
mod cql;
#[path = "operations/definitions.rs"]
mod definitions;
#[path = "operations/errors.rs"]
mod errors;
#[path = "operations/forms.rs"]
mod forms;
#[path = "operations/guides.rs"]
mod guides;
#[path = "operations/terminology.rs"]
mod terminology;

use fhir_profiles::http::{Call, Invocation, Request, Response};
use fhir_profiles::level::Safe;
use fhir_profiles::prelude::*;
use serde_json::Value;

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Nothing is sent: these tests only pass messages from one side to the other.
const BASE: &str = "http://example.org/fhir";
const FHIR_JSON: &str = "application/fhir+json";

fn get(path: &str) -> Request<String> {
    Request::get(format!("/fhir/{path}")).body(String::new()).unwrap()
}

fn post(path: &str, content_type: &str, body: impl ToString) -> Request<String> {
    Request::post(format!("/fhir/{path}")).header("content-type", content_type).body(body.to_string()).unwrap()
}

fn response(status: u16, content_type: &str, body: impl ToString) -> Response<String> {
    Response::builder().status(status).header("content-type", content_type).body(body.to_string()).unwrap()
}

fn json_of(body: &[u8]) -> Value {
    serde_json::from_slice(body).unwrap()
}

#[track_caller]
fn received<O: Operation>(request: &Request<Vec<u8>>, input: &O::Input) -> Invocation<O> {
    let invocation = O::decode("/fhir", request).unwrap();
    assert_eq!(&invocation.input, input);
    invocation
}

/// Checks that the input arrives by GET and by POST, and gives the GET's URL below the base.
#[track_caller]
fn by_get<O: Operation + Safe>(call: &Call<O>, input: &O::Input) -> String {
    let request = call.get(input).unwrap();
    assert_eq!(received::<O>(&request, input).target, received::<O>(&call.post(input).unwrap(), input).target);
    request.uri().to_string().strip_prefix(BASE).unwrap().to_owned()
}

/// Checks that the input arrives by POST and that the output comes back, and gives both bodies.
#[track_caller]
fn exchange<O: Operation>(call: &Call<O>, input: &O::Input, output: &O::Output) -> (Value, Value) {
    let request = call.post(input).unwrap();
    let response = received::<O>(&request, input).respond(output);
    assert_eq!(&call.output(&response).unwrap(), output);
    let read = |body: &[u8]| if body.is_empty() { Value::Null } else { json_of(body) };
    (read(request.body()), read(response.body()))
}
