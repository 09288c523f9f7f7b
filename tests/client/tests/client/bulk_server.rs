//! A server on loopback that gives tokens for signed assertions, exports files and takes imports as HRSA does.
//!
//! It uses nothing of the client, so other tests can include this file alone.

use std::collections::{HashMap, HashSet};
use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Mutex};
use std::time::SystemTime;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use ring::signature::{ECDSA_P384_SHA384_FIXED, RSA_PKCS1_2048_8192_SHA384, RsaPublicKeyComponents, UnparsedPublicKey};
use serde_json::{Value, json};

pub const CLIENT_ID: &str = "health-center";

pub struct BulkServer {
    pub base: String,
    state: Arc<Mutex<State>>,
}

impl BulkServer {
    /// `jwks` is what the client has registered. Each file is a type of resource with its NDJSON.
    pub fn start(jwks: &str, files: Vec<(String, String)>) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let base = format!("http://{}/fhir", listener.local_addr().unwrap());
        let state = State { base: base.clone(), jwks: serde_json::from_str(jwks).unwrap(), files, ..State::default() };
        let state = Arc::new(Mutex::new(state));
        let shared = Arc::clone(&state);
        std::thread::spawn(move || {
            for stream in listener.incoming().flatten() {
                serve(&stream, &shared).ok();
            }
        });
        Self { base, state }
    }

    /// The manifests of the imports that a client has polled to their end.
    pub fn imported(&self) -> Vec<Value> {
        self.state.lock().unwrap().imported.clone()
    }
}

#[derive(Default)]
struct State {
    base: String,
    jwks: Value,
    files: Vec<(String, String)>,
    used_assertions: HashSet<String>,
    tokens: HashSet<String>,
    /// Each job is in progress at its first poll.
    was_polled: bool,
    importing: Option<Value>,
    imported: Vec<Value>,
}

struct Request {
    method: String,
    path: String,
    headers: HashMap<String, String>,
    body: String,
}

struct Reply {
    status: u16,
    headers: String,
    body: String,
}

fn reply(status: u16, headers: &str, body: impl ToString) -> Reply {
    Reply { status, headers: headers.to_owned(), body: body.to_string() }
}

fn serve(mut stream: &TcpStream, state: &Mutex<State>) -> io::Result<()> {
    let (mut input, mut body) = (BufReader::new(stream), String::new());
    let head: Vec<_> = input.by_ref().lines().map_while(Result::ok).take_while(|line| !line.is_empty()).collect();
    let mut words = head.first().ok_or(io::ErrorKind::UnexpectedEof)?.split([' ', '?']).map(str::to_owned);
    let headers = head.iter().filter_map(|line| line.split_once(": "));
    let headers: HashMap<_, _> = headers.map(|(name, value)| (name.to_ascii_lowercase(), value.to_owned())).collect();
    input.take(headers.get("content-length").map_or(0, |length| length.parse().unwrap())).read_to_string(&mut body)?;
    let request = Request { method: words.next().unwrap(), path: words.next().unwrap(), headers, body };
    let Reply { status, headers, body } = state.lock().unwrap().answer(&request);
    write!(stream, "HTTP/1.1 {status} -\r\nconnection: close\r\ncontent-length: {}\r\n{headers}\r\n{body}", body.len())
}

impl State {
    fn answer(&mut self, request: &Request) -> Reply {
        let header = |name: &str| request.headers.get(name).map_or("", String::as_str);
        let (base, path) = (self.base.clone(), request.path.trim_start_matches("/fhir/"));
        match (request.method.as_str(), path) {
            ("GET", ".well-known/smart-configuration") => {
                let mut configuration = json!({ "token_endpoint": format!("{base}/token") });
                configuration["token_endpoint_auth_signing_alg_values_supported"] = json!(["RS384", "ES384"]);
                reply(200, "", configuration)
            }
            ("POST", "token") => match self.grant(request) {
                Some(token) => {
                    reply(200, "", json!({ "access_token": token, "token_type": "bearer", "expires_in": 300 }))
                }
                None => reply(400, "", json!({ "error": "invalid_client" })),
            },
            _ if !header("authorization").strip_prefix("Bearer ").is_some_and(|token| self.tokens.contains(token)) => {
                reply(401, "", "")
            }
            ("GET", _) if path.ends_with("$export") && header("prefer") == "respond-async" => {
                self.was_polled = false;
                reply(202, &format!("content-location: {base}/export-status\r\n"), "")
            }
            ("GET", "export-status") if !std::mem::replace(&mut self.was_polled, true) => {
                reply(202, "x-progress: 50% complete\r\nretry-after: 1\r\n", "")
            }
            ("GET", "export-status") => reply(200, "", self.manifest()),
            ("DELETE", "export-status") => reply(202, "", ""),
            ("POST", "$import") => {
                (self.importing, self.was_polled) = (serde_json::from_str(&request.body).ok(), false);
                reply(201, &format!("content-location: {base}/import-status\r\n"), "")
            }
            ("GET", "import-status") if !std::mem::replace(&mut self.was_polled, true) => {
                reply(200, "x-progress: 0% complete\r\n", "")
            }
            ("GET", "import-status") => {
                self.imported.extend(self.importing.take());
                let issue = json!({ "severity": "information", "code": "informational" });
                reply(
                    200,
                    "x-progress: 100% complete\r\n",
                    json!({ "resourceType": "OperationOutcome", "issue": [issue] }),
                )
            }
            _ => match path.strip_prefix("file/").and_then(|index| self.files.get(index.parse::<usize>().ok()?)) {
                Some((_, ndjson)) => reply(200, "content-type: application/fhir+ndjson\r\n", ndjson),
                None => reply(404, "", ""),
            },
        }
    }

    fn manifest(&self) -> Value {
        let entry = |(index, (name, _)): (usize, &(String, String))| json!({ "type": name, "url": format!("{}/file/{index}", self.base) });
        let output: Vec<_> = self.files.iter().enumerate().map(entry).collect();
        json!({ "transactionTime": "2025-01-01T00:00:00Z", "requiresAccessToken": true, "output": output, "error": [] })
    }

    /// A new token, if the request meets SMART Backend Services.
    fn grant(&mut self, request: &Request) -> Option<String> {
        let form: HashMap<_, _> = request.body.split('&').filter_map(|pair| pair.split_once('=')).collect();
        let (signed, signature) = form.get("client_assertion")?.rsplit_once('.')?;
        let parse = |part| serde_json::from_slice::<Value>(&URL_SAFE_NO_PAD.decode(part).ok()?).ok();
        let (header, claims) = signed.split_once('.').and_then(|(header, claims)| parse(header).zip(parse(claims)))?;
        let key = self.jwks["keys"].as_array()?.iter().find(|key| key["kid"] == header["kid"])?;
        verify(header["alg"].as_str()?, key, signed.as_bytes(), &URL_SAFE_NO_PAD.decode(signature).ok()?)?;

        let now = SystemTime::UNIX_EPOCH.elapsed().ok()?.as_secs();
        let is_valid = request.headers.get("content-type")? == "application/x-www-form-urlencoded"
            && form.get("grant_type")? == &"client_credentials"
            && form.get("client_assertion_type")?.replace("%3A", ":")
                == "urn:ietf:params:oauth:client-assertion-type:jwt-bearer"
            && form.get("scope")?.starts_with("system")
            && header["typ"] == "JWT"
            && claims["iss"] == CLIENT_ID
            && claims["sub"] == CLIENT_ID
            && claims["aud"] == format!("{}/token", self.base)
            && (now + 1..=now + 300).contains(&claims["exp"].as_u64()?)
            && self.used_assertions.insert(claims["jti"].as_str()?.to_owned());
        let token = is_valid.then(|| format!("token-{}", self.tokens.len()))?;
        self.tokens.insert(token.clone());
        Some(token)
    }
}

fn verify(algorithm: &str, key: &Value, message: &[u8], signature: &[u8]) -> Option<()> {
    let bytes = |name: &str| URL_SAFE_NO_PAD.decode(key[name].as_str()?).ok();
    match (algorithm, key["kty"].as_str()?) {
        ("RS384", "RSA") => RsaPublicKeyComponents { n: bytes("n")?, e: bytes("e")? }
            .verify(&RSA_PKCS1_2048_8192_SHA384, message, signature)
            .ok(),
        ("ES384", "EC") => {
            let point = [vec![4], bytes("x")?, bytes("y")?].concat();
            UnparsedPublicKey::new(&ECDSA_P384_SHA384_FIXED, point).verify(message, signature).ok()
        }
        _ => None,
    }
}
