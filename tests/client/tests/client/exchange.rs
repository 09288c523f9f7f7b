//! SMART, exports and imports over both transports, against servers on loopback.

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpListener;
use std::sync::mpsc::channel;
use std::time::Duration;

use fhir_profiles::client::bulk::{Export, Job};
use fhir_profiles::client::smart::{BackendService, Key, jwks};
use fhir_profiles::client::{AsyncClient, Client, Error};
use fhir_profiles::r4::{Parameters, Patient};
use ring::rand::SystemRandom;
use ring::signature::{ECDSA_P384_SHA384_FIXED_SIGNING, EcdsaKeyPair};
use serde_json::json;

use crate::bulk_server::{BulkServer, CLIENT_ID};
use crate::export::lines;
use crate::mock::kind;
use crate::smart::{EC, RSA};
use crate::sockets::{gzip, listen, reply, shown};

/// Spawning shows that the future is `Send`.
fn spawn<T: Send + 'static>(future: impl Future<Output = T> + Send + 'static) -> T {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
    runtime.block_on(runtime.spawn(future)).unwrap()
}

fn registered(pem: &str) -> (BulkServer, BackendService) {
    let key = Key::from_pem(pem).unwrap();
    let server = BulkServer::start(&jwks([&key]), vec![("Patient".into(), lines(&["a", "b"]))]);
    (server, BackendService::new(CLIENT_ID, key, "system/*.read"))
}

#[test]
fn the_blocking_client_exports_and_imports_with_rs384() {
    let ((server, service), folder) = (registered(RSA), tempfile::tempdir().unwrap());
    let client = Client::new(&server.base).unwrap().smart(service);
    let job = Job::at(client.start_export(Export::group("uds")).unwrap().url());
    let saved = client.download_all(&client.wait_for_export(&job, |_| {}).unwrap(), &folder, |_| {}).unwrap();
    assert_eq!(fs::read_to_string(&saved.output[0]).unwrap(), lines(&["a", "b"]));
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    client.cancel(&job).unwrap();
    client
        .wait_for_import(&client.start_import(&Parameters::builder().id("m").build().unwrap()).unwrap(), |_| {})
        .unwrap();
    assert_eq!(server.imported(), [json!({ "resourceType": "Parameters", "id": "m" })]);
}

#[test]
fn the_async_client_exports_and_imports_with_es384() {
    let ((server, service), folder) = (registered(EC), tempfile::tempdir().unwrap());
    let (client, out) = (AsyncClient::new(&server.base).unwrap().smart(service), folder.path().to_owned());
    let saved = spawn(async move {
        let manifest = client.wait_for_export(&client.start_export(Export::system()).await?, |_| {}).await?;
        client.wait_for_import(&client.start_import(&Parameters::builder().build()?).await?, |_| {}).await?;
        client.download_all(&manifest, out, |_| {}).await
    });
    assert_eq!(fs::read_to_string(&saved.unwrap().output[0]).unwrap(), lines(&["a", "b"]));
    assert_eq!(server.imported().len(), 1);
}

#[test]
fn the_server_of_these_tests_refuses_another_key() {
    let (server, _) = registered(EC);
    let other = EcdsaKeyPair::generate_pkcs8(&ECDSA_P384_SHA384_FIXED_SIGNING, &SystemRandom::new());
    let other = base64::Engine::encode(&base64::engine::general_purpose::STANDARD, other.unwrap());
    let other = Key::from_pem(format!("-----BEGIN PRIVATE KEY-----\n{other}\n-----END PRIVATE KEY-----\n")).unwrap();
    let service = BackendService::new(CLIENT_ID, other.with_id(Key::from_pem(EC).unwrap().id()), "system/*.read");
    let error = Client::new(&server.base).unwrap().smart(service).start_export(Export::system()).unwrap_err();
    assert!(error.to_string().ends_with("invalid_client"), "{error}");
}

fn manifest(url: &str) -> Vec<u8> {
    reply("200 OK", "", json!({ "output": [{ "type": "Patient", "url": url }] }).to_string().as_bytes())
}

/// The items that each client reads from this reply, with a limit that is far below the size of a large file.
fn read_with_both(file: &[u8]) -> [Vec<String>; 2] {
    let [blocking, not_blocking] = [(); 2].map(|()| listen(vec![manifest("1"), file.to_vec()]).0);
    let client = Client::new(&blocking).unwrap().max_response_size(1000);
    let manifest = client.wait_for_export(&Job::at(blocking), |_| {}).unwrap();
    let first = client.read_file(&manifest.output[0]).unwrap().map(shown).collect();
    let second = spawn(async move {
        let client = AsyncClient::new(&not_blocking)?.max_response_size(1000);
        let manifest = client.wait_for_export(&Job::at(not_blocking), |_| {}).await?;
        let (mut patients, mut found) = (client.read_file(&manifest.output[0]).await?, Vec::new());
        while let Some(item) = patients.next().await {
            found.push(shown(item));
        }
        Ok::<_, Error>(found)
    });
    [first, second.unwrap()]
}

#[test]
fn a_file_may_be_larger_than_a_response() {
    let ids: Vec<_> = (0..5000).map(|id| id.to_string()).collect();
    let text = lines(&ids.iter().map(String::as_str).collect::<Vec<_>>());
    for file in [reply("200 OK", "", text.as_bytes()), reply("200 OK", "content-encoding: gzip\r\n", &gzip(&text))] {
        assert!(read_with_both(&file).iter().all(|found| *found == ids));
    }
}

#[test]
fn a_connection_that_ends_between_two_lines_is_an_error() {
    let line = lines(&["a"]);
    let chunk = format!("{:x}\r\n{line}\r\n", line.len());
    for file in [
        reply("200 OK", "content-length: 999\r\n", line.as_bytes()),
        reply("200 OK", "transfer-encoding: chunked\r\n", chunk.as_bytes()),
    ] {
        assert_eq!(read_with_both(&file).map(|mut found| found.pop().unwrap()), ["Connection"; 2]);
    }
}

#[test]
fn a_line_comes_before_the_file_ends_and_a_stalled_file_times_out() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let store = format!("http://{}", listener.local_addr().unwrap());
    let (keep, _open_connections) = channel();
    std::thread::spawn(move || {
        for stream in listener.incoming().take(2) {
            let mut stream = BufReader::new(stream.unwrap());
            stream.by_ref().lines().map_while(Result::ok).take_while(|line| !line.is_empty()).for_each(drop);
            stream.get_mut().write_all(&reply("200 OK", "", lines(&["a"]).as_bytes())).unwrap();
            keep.send(stream).unwrap();
        }
    });
    let (base, timeout) = (listen(vec![manifest(&store)]).0, Duration::from_secs(2));
    let client = Client::new(&base).unwrap().allow_origin(&store);
    let file = client.wait_for_export(&Job::at(&base), |_| {}).unwrap().output.remove(0);
    assert_eq!(client.timeout(timeout).read_file(&file).unwrap().map(shown).collect::<Vec<_>>(), ["a", "Timeout"]);
    spawn(async move {
        let client = AsyncClient::new(store).unwrap().timeout(timeout);
        let mut patients = client.read_file::<Patient>(&file).await.unwrap();
        assert_eq!(shown(patients.next().await.unwrap()), "a");
        assert_eq!(kind(&patients.next().await.unwrap().unwrap_err()), "Timeout");
    });
}
