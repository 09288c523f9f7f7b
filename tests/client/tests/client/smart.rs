//! Keys, discovery, and the life of a token.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use fhir_profiles::client::Client;
use fhir_profiles::client::smart::{BackendService, Key, jwks};
use fhir_profiles::r4::Patient;
use serde_json::{Value, json};

use crate::mock::{Mock, Reply, SECRET, fhir, kind, login_page, patient, reply, serve};

pub const EC: &str = include_str!("keys/ec.pem");
pub const RSA: &str = include_str!("keys/rsa.pem");
const TOKEN_URL: &str = "https://ehr.example/token";

fn service() -> BackendService {
    BackendService::new("client", Key::from_pem(EC).unwrap(), "system/Patient.rs system/*.read")
}

fn smart(replies: impl IntoIterator<Item = Reply>) -> (Client, Mock) {
    let (client, mock) = serve(replies);
    (client.smart(service()), mock)
}

fn configuration(endpoint: &str) -> Reply {
    fhir(200, json!({ "token_endpoint": endpoint }))
}

fn token(token: &str, seconds: impl Into<Value>) -> Reply {
    fhir(200, json!({ "access_token": token, "token_type": "Bearer", "expires_in": seconds.into() }))
}

fn found() -> Reply {
    fhir(200, patient("a"))
}

/// The header or the claims of the assertion in a request.
fn assertion(mock: &Mock, request: usize, part: usize) -> Value {
    let form = String::from_utf8(mock.requests()[request].body().clone()).unwrap();
    let part = form.split("client_assertion=").nth(1).unwrap().split('.').nth(part).unwrap();
    serde_json::from_slice(&URL_SAFE_NO_PAD.decode(part).unwrap()).unwrap()
}

#[test]
fn each_form_of_a_key_gives_the_public_key_and_thumbprint_that_node_gives() {
    for (pems, private, algorithm) in [
        ([RSA, include_str!("keys/rsa-pkcs1.pem")], include_str!("keys/rsa.json"), "RS384"),
        ([EC, include_str!("keys/ec-sec1.pem")], include_str!("keys/ec.json"), "ES384"),
    ] {
        let mut public: Value = serde_json::from_str(private).unwrap();
        public.as_object_mut().unwrap().retain(|name, _| ["kty", "kid", "n", "e", "crv", "x", "y"].contains(&&**name));
        let set = format!(r#"{{"keys":[{public},{private}]}}"#);
        (public["alg"], public["use"]) = (algorithm.into(), "sig".into());
        let windows = pems[0].replace('\n', "\r\n");
        for key in [
            Key::from_pem(pems[0]),
            Key::from_pem(pems[1]),
            Key::from_pem(windows),
            Key::from_jwk(private),
            Key::from_jwk(set),
        ] {
            let key = key.unwrap();
            assert_eq!(serde_json::from_str::<Value>(&jwks([&key])).unwrap(), json!({ "keys": [public] }));
            assert_eq!(format!("{key:?}"), format!("Key {{ algorithm: {algorithm:?}, id: {}, .. }}", public["kid"]));
        }
    }
}

#[test]
fn an_unfit_key_is_refused_and_not_shown() {
    let public = jwks([&Key::from_pem(EC).unwrap()]);
    for (key, expected) in [
        (Key::from_pem(include_str!("keys/p256.pem")), "P-384"),
        (Key::from_pem(EC.replace("PRIVATE", "ENCRYPTED PRIVATE")), "encrypted"),
        (Key::from_pem(format!("-----BEGIN {SECRET}")), "no private key"),
        (Key::from_pem(&EC[..100]), "no private key"),
        (Key::from_jwk(public), "private JWK"),
        (Key::from_jwk(json!({ "kty": "EC", "d": SECRET }).to_string()), "P-384"),
    ] {
        let error = key.unwrap_err();
        assert_eq!(kind(&error), "Request");
        assert!(error.to_string().contains(expected), "{error}");
    }
}

#[test]
fn a_token_is_shared_by_clones_and_renewed_when_it_has_expired() {
    let (client, mock) =
        smart([configuration(TOKEN_URL), token("one", "0"), found(), token(SECRET, 300), found(), found()]);
    for client in [client.clone(), client.clone(), client.clone().retries(1)] {
        client.read::<Patient>("a").unwrap();
    }
    let (post, get, second) = ("POST https://ehr.example/token", "GET ~/Patient/a", &*format!("Bearer {SECRET}"));
    assert_eq!(mock.lines(), ["GET ~/.well-known/smart-configuration", post, get, post, get, get]);
    assert_eq!(mock.headers("authorization"), ["-", "-", "Bearer one", "-", second, second]);
    assert!(!format!("{client:?} {:?}", mock.requests()[5]).contains(SECRET));
}

#[test]
fn a_refused_token_is_replaced_once() {
    let refused = || reply(401, &[], "");
    let (client, mock) = smart([configuration(TOKEN_URL), token("one", 300), refused(), token("two", 300), refused()]);
    let error = client.create(&Patient::builder().build().unwrap()).unwrap_err();
    assert_eq!(error.status().unwrap(), 401);
    assert_eq!(mock.headers("authorization")[2..], ["Bearer one", "-", "Bearer two"]);
}

#[test]
fn each_attempt_has_an_assertion_of_its_own() {
    let (client, mock) = serve([reply(503, &[], ""), token("one", 300), found()]);
    let service = service().token_endpoint("https://auth.example/token").jwks_url("https://client.example/jwks");
    client.header("x-key", SECRET).smart(service).read::<Patient>("a").unwrap();
    assert_ne!(assertion(&mock, 0, 1)["jti"], assertion(&mock, 1, 1)["jti"]);
    assert_eq!(assertion(&mock, 1, 1)["aud"], "https://auth.example/token");
    assert_eq!(assertion(&mock, 1, 0)["jku"], "https://client.example/jwks");
    assert_eq!(mock.headers("x-key"), ["-", "-", SECRET]);
}

#[test]
fn assertions_and_tokens_go_only_where_they_may() {
    let error = |client: Client| kind(&client.read::<Patient>("a").unwrap_err());
    // The script has no reply for a request that must not be sent.
    assert_eq!(error(smart([configuration("https://auth.example/token")]).0), "OtherOrigin");
    assert_eq!(
        error(smart([configuration("http://auth.example/token")]).0.allow_origin("http://auth.example")),
        "Request"
    );
    assert_eq!(error(smart([configuration(TOKEN_URL), reply(307, &[("location", "/other")], "")]).0), "Failed");

    let moved = reply(302, &[("location", "https://auth.example/Patient/a")], "");
    let (client, mock) = smart([configuration("https://auth.example/token"), token("one", 300), moved, found()]);
    client.allow_origin("https://auth.example").read::<Patient>("a").unwrap();
    assert_eq!(mock.headers("authorization"), ["-", "-", "Bearer one", "-"]);
}

#[test]
fn a_failure_names_its_step_and_shows_no_text_of_the_server() {
    let only_rsa =
        json!({ "token_endpoint": TOKEN_URL, "token_endpoint_auth_signing_alg_values_supported": ["RS384"] });
    let then = |reply| vec![configuration(TOKEN_URL), reply];
    for (replies, expected) in [
        (vec![reply(404, &[], "")], "SMART discovery: the server answered 404 Not Found"),
        (vec![login_page()], "may be a login page"),
        (vec![fhir(200, json!({}))], "no `token_endpoint`"),
        (vec![fhir(200, only_rsa)], "lacks the key's, ES384"),
        (
            then(fhir(400, json!({ "error": "invalid_scope", "error_description": SECRET }))),
            "400 Bad Request: invalid_scope",
        ),
        (then(fhir(400, json!({ "error": SECRET }))), "the request for a token: the server answered 400 Bad Request"),
        (then(fhir(200, json!({ "access_token": SECRET, "token_type": "mac" }))), "no bearer token"),
        (then(token(&format!("{SECRET}\r\nx: y"), 300)), "no bearer token"),
    ] {
        let error = smart(replies).0.read::<Patient>("a").unwrap_err();
        assert!(error.to_string().ends_with(expected) && error.body().is_none(), "{}: {error}", kind(&error));
    }
}
