//! Registries as companies reach them.

use fhir_codegen::Config;
use flate2::Compression;
use flate2::write::GzEncoder;
use serde_json::json;

use crate::project::{Project, assert_has, member};
use crate::server::{AUTHORITY, Request, Response, Server};
use crate::{Outcome, run};

const SECRET: &str = "s3cr3t";

/// The package acme.base@1.0.0.
fn archive() -> Vec<u8> {
    package(json!({ "name": "acme.base", "version": "1.0.0", "fhirVersions": ["4.0.1"] }), member())
}

fn package(manifest: serde_json::Value, definition: serde_json::Value) -> Vec<u8> {
    let mut archive = tar::Builder::new(GzEncoder::new(Vec::new(), Compression::fast()));
    for (path, content) in [("package/package.json", manifest.to_string()), ("package/a.json", definition.to_string())]
    {
        let mut header = tar::Header::new_gnu();
        header.set_size(content.len() as u64);
        archive.append_data(&mut header, path, content.as_bytes()).unwrap();
    }
    archive.into_inner().unwrap().finish().unwrap()
}

fn listing(link: Option<&str>) -> Response {
    Response::new(200, json!({ "versions": { "1.0.0": { "dist": { "tarball": link } } } }).to_string())
}

fn registry(request: &Request) -> Response {
    match request.target.as_str() {
        "/acme.base" => listing(None),
        "/acme.base/1.0.0" => Response::new(200, archive()),
        _ => Response::new(404, ""),
    }
}

fn fetch(project: &Project, registries: &[&str], variables: &[(&str, &str)]) -> Outcome {
    assert!(!registries.is_empty(), "the public registries must not be reached");
    run(
        project,
        &format!("generate acme.base@1.0.0 --out out --registry {}", registries.join(" --registry ")),
        variables,
    )
}

fn credentials(server: &Server) -> Vec<Option<String>> {
    server.requests().iter().map(|request| request.header("authorization").map(str::to_owned)).collect()
}

fn bearer() -> Option<String> {
    Some(format!("Bearer {SECRET}"))
}

#[test]
fn registries_are_tried_in_order_and_a_token_goes_to_one() {
    let (broken, empty) = (Server::broken(), Server::start(|_| Response::new(404, "")));
    let (full, spare) = (Server::start(registry), Server::start(registry));
    let urls = [&broken, &empty, &full, &spare].map(|server| server.url.as_str());
    let project = Project::new();
    project.write("fhir.toml", format!("sources = ['acme.base@1.0.0']\nout = 'out'\nregistry = {urls:?}"));
    let printed = run(&project, "generate", &[(&empty.token_variable(), SECRET)]).succeeds();
    assert_has(&printed, &[&format!("warning: {}/acme.base: ", broken.url), &format!("{} is used", full.url)]);
    assert_eq!(credentials(&broken), [None, None, None]);
    assert_eq!(credentials(&empty), [bearer(), bearer()]);
    assert_eq!(credentials(&full), [None, None]);
    assert_eq!(credentials(&spare), []);
    assert!(project.files("").into_values().chain([printed]).all(|text| !text.contains(SECRET)));
}

#[test]
fn a_package_is_absent_only_if_every_registry_says_so() {
    let [first, second] = [(); 2].map(|()| Server::start(|_| Response::new(404, "")));
    let absence = format!("acme.base@1.0.0 is not in the registry {}, nor in {}", first.url, second.url);
    fetch(&Project::new(), &[&first.url, &second.url], &[]).fails(&[&absence]);
    let broken = Server::broken();
    let failure = format!("{}/acme.base: the download failed (attempt 3 of 3)", broken.url);
    fetch(&Project::new(), &[&broken.url, &second.url], &[]).fails(&[&failure]);
}

#[test]
fn a_denial_names_the_variable_and_ends_the_search() {
    let (private, public) = (Server::start(|_| Response::new(401, "")), Server::start(registry));
    let (urls, variable) = ([private.url.as_str(), &public.url], private.token_variable());
    fetch(&Project::new(), &urls, &[]).fails(&["401", &format!("put it into {variable}")]);
    let refused = format!("did not accept the token in {variable}");
    assert!(!fetch(&Project::new(), &urls, &[(&variable, SECRET)]).fails(&[&refused]).contains(SECRET));
    let unfit = fetch(&Project::new(), &urls, &[(&variable, "s3cr3t\nmore")]).fails(&[&variable, "does not allow"]);
    assert!(!unfit.contains(SECRET));
    assert_eq!(credentials(&public), []);
}

#[test]
fn a_token_follows_no_redirect_and_no_link_to_another_server() {
    let storage = Server::start(|_| Response::new(200, archive()));
    let (link, location) = (format!("{}/linked.tgz", storage.url), format!("{}/moved.tgz", storage.url));
    let private = Server::start(move |request| match request.target.as_str() {
        "/acme.base" => listing(Some(&link)),
        _ => Response::redirect(&location),
    });
    fetch(&Project::new(), &[&private.url], &[(&private.token_variable(), SECRET)]).succeeds();
    assert_eq!(credentials(&private), [bearer(), bearer()]);
    let [moved] = &storage.requests()[..] else { panic!("the link was followed") };
    assert_eq!((moved.target.as_str(), moved.header("authorization")), ("/moved.tgz", None));
}

#[test]
fn a_token_follows_a_redirect_within_its_origin() {
    let private = Server::start(|request| match request.target.as_str() {
        _ if request.header("authorization").is_none() => Response::new(401, ""),
        "/acme.base/1.0.0" => Response::redirect("../files/a.tgz?signature=1"),
        "/files/a.tgz?signature=1" => Response::new(200, archive()),
        _ => registry(request),
    });
    fetch(&Project::new(), &[&private.url], &[(&private.token_variable(), SECRET)]).succeeds();
    assert_eq!(credentials(&private), [bearer(), bearer(), bearer()]);
}

#[test]
fn a_token_does_not_come_back_from_another_server_and_is_not_blamed_for_it() {
    let other = Server::start(|request| Response::redirect(&format!("http://{}/back", &request.target[1..])));
    let url = other.url.clone();
    let private = Server::start(move |request| match request.target.as_str() {
        "/back" => Response::new(401, ""),
        _ => Response::redirect(&format!("{url}/{}", request.header("host").unwrap())),
    });
    let outcome = fetch(&Project::new(), &[&private.url], &[(&private.token_variable(), SECRET)]);
    assert!(!outcome.fails(&["401 after a redirect"]).contains("did not accept"));
    assert_eq!((credentials(&private), credentials(&other)), (vec![bearer(), None], vec![None]));
}

#[test]
fn a_date_in_retry_after_counts_from_the_servers_clock() {
    let first = std::sync::OnceLock::new();
    // Without the header, all three attempts are over after 1.25 seconds.
    let server = Server::start(move |request| match first.get_or_init(std::time::Instant::now).elapsed().as_secs() {
        0 | 1 => (Response::new(429, "").with("Date", "Sun, 06 Nov 1994 08:49:37 GMT"))
            .with("Retry-After", "Sun, 06 Nov 1994 08:49:39 GMT"),
        _ => registry(request),
    });
    fetch(&Project::new(), &[&server.url], &[]).succeeds();
    assert_eq!(server.requests().len(), 3);
}

#[test]
fn a_password_in_the_url_is_sent_and_never_shown() {
    let npm = Server::start(|request| match request.target.as_str() {
        "/npm/acme.base" => listing(Some(&format!("http://{}/files/a.tgz", request.header("host").unwrap()))),
        "/files/a.tgz" => Response::new(200, archive()),
        "/npm/acme.base/1.0.0" => Response::new(404, ""),
        _ => Response::new(400, ""),
    });
    let url = format!("http://ann:{SECRET}%21@127.0.0.1:{}", npm.port);
    let project = Project::new();
    let mut texts = vec![fetch(&project, &[&format!("{url}/npm/")], &[]).succeeds()];
    assert_eq!(credentials(&npm), vec![Some("Basic YW5uOnMzY3IzdCE=".to_owned()); 3]);
    texts.extend(project.files("").into_values());
    for (url, message) in [
        (url.clone(), "the download failed: http status: 400"),
        (url.replace("http", "ftp"), "is not an http or https URL"),
        (url.replace("%21", "/more"), "is not an http or https URL"),
        (format!("{}?key={SECRET}", npm.url), "has a `?` or `#`"),
    ] {
        texts.push(fetch(&Project::new(), &[&url], &[]).fails(&[message]));
    }
    project.write("fhir.toml", format!("registry = '{url}' and more"));
    texts.push(run(&project, "generate", &[]).fails(&["fhir.toml"]));
    texts.push(format!("{:?}", Config::new().registry(&url).terminology(&url)));
    for text in texts {
        assert!(!text.contains(SECRET), "{text}");
    }
}

#[test]
fn a_private_authority_is_trusted_once_it_is_named() {
    let (server, project) = (Server::secure(registry), Project::new());
    fetch(&project, &[&server.url], &[]).fails(&["unknown issuer", "SSL_CERT_FILE"]);
    fetch(&project, &[&server.url], &[("SSL_CERT_FILE", "absent.pem")]).fails(&["unknown issuer", "absent.pem"]);
    assert_eq!(credentials(&server), []);
    fetch(&project, &[&server.url], &[("SSL_CERT_FILE", AUTHORITY)]).succeeds();

    // The system's store is such a folder.
    let project = Project::new();
    project.write("certs/acme.pem", std::fs::read_to_string(AUTHORITY).unwrap());
    fetch(&project, &[&server.url], &[("SSL_CERT_DIR", "certs")]).succeeds();
}

#[test]
fn https_is_never_left_for_http() {
    let plain = Server::start(registry);
    let location = format!("{}/acme.base?signature={SECRET}", plain.url);
    let server = Server::secure(move |_| Response::redirect(&location));
    let printed =
        fetch(&Project::new(), &[&server.url], &[("SSL_CERT_FILE", AUTHORITY)]).fails(&["from https to http"]);
    assert!(!printed.contains(SECRET) && plain.requests().is_empty());
}

#[test]
fn a_proxy_tunnels_to_the_registry_and_sees_no_token() {
    let server = Server::secure(registry);
    let proxy = Server::proxy(&server);
    let url = format!("http://bob:pass@127.0.0.1:{}", proxy.port);
    let variables = [("HTTPS_PROXY", url.as_str()), ("SSL_CERT_FILE", AUTHORITY), ("FHIR_TOKEN_REGISTRY_TEST", SECRET)];
    fetch(&Project::new(), &["https://registry.test"], &variables).succeeds();
    assert_eq!(credentials(&server), [bearer(), bearer()]);
    let tunnels = proxy.requests();
    assert_eq!(tunnels.len(), 2);
    for tunnel in tunnels {
        assert_eq!(tunnel.target, "registry.test:443");
        assert_eq!(tunnel.header("proxy-authorization"), Some("Basic Ym9iOnBhc3M="));
        assert_eq!(tunnel.header("authorization"), None);
    }

    fetch(&Project::new(), &[&server.url], &variables).succeeds();
    assert!(proxy.requests().is_empty(), "loopback is reached directly");
    fetch(&Project::new(), &["https://other.test"], &variables).fails(&["not valid for name \"other.test\""]);
    let unfit = format!("ftp://bob:{SECRET}@127.0.0.1:{}", proxy.port);
    let printed = fetch(&Project::new(), &["https://registry.test"], &[("HTTPS_PROXY", &unfit)]);
    assert!(!printed.fails(&["HTTPS_PROXY is not the URL of a proxy"]).contains(SECRET));
}

#[test]
fn the_shapes_of_real_registries_are_understood() {
    let server = Server::start(|request| {
        let listing = |versions: &[&str]| {
            let listed: serde_json::Map<_, _> = versions.iter().map(|it| (it.to_string(), json!({}))).collect();
            Response::new(200, json!({ "dist-tags": { "latest": versions[0] }, "versions": listed }).to_string())
        };
        let of = |name, version| Response::new(200, package(json!({ "name": name, "version": version }), member()));
        match request.target.as_str() {
            "/acme.base" => listing(&["1.0.1", "1.2.0", "2.0.0"]),
            "/acme.base/1.0.1" => of("acme.base", "1.0.0"),
            "/acme.base/1.2.0" => of("acme.base", "1.2.0"),
            "/acme.base/2.0.0" => of("acme.base", "2.0.0"),
            "/@acme%2fscoped" => listing(&["1.0.0"]),
            "/@acme%2fscoped/1.0.0" => of("@acme/scoped", "1.0.0"),
            _ => Response::new(404, ""),
        }
    });
    let generate = |project: &Project, source: &str| {
        run(project, &format!("generate {source} --out out --cache cache --registry {}", server.url), &[]).succeeds()
    };
    for (source, folder) in [
        ("acme.base@latest", "acme.base#2.0.0"),
        ("acme.base@^1.0.0", "acme.base#1.2.0"),
        ("acme.base@~1.0.0", "acme.base#1.0.1"),
        ("@acme/scoped@1.0.0", "$acme$scoped#1.0.0"),
    ] {
        let project = Project::new();
        generate(&project, source);
        assert!(project.path("cache").join(folder).is_dir(), "{source}");
        generate(&project, &format!("{source} --offline"));
    }

    let project = Project::new();
    assert_has(
        &generate(&project, "acme.base@1.0.1"),
        &["acme.base@1.0.1: its package.json says that it is version 1.0.0"],
    );
    std::fs::remove_file(project.path("fhir.lock")).unwrap();
    project.write("cache/acme.base#1.0.1.lock", "");
    generate(&project, "acme.base@1.0.x --offline");

    let mut child = crate::project::profile("Child", "Patient", json!([{ "path": "Patient.gender", "min": 1 }]));
    child["baseDefinition"] = member()["url"].clone();
    project.write("child/package/child.json", child);
    let manifest = |range| json!({ "name": "acme.child", "version": "1.0.0", "dependencies": { "acme.base": range } });
    project.write("child/package/package.json", manifest("^1.1.0"));
    generate(&project, "child");
    let printed = generate(&project, "child --dependency acme.base@2.0.0");
    assert_has(&printed, &["acme.base@2.0.0 was given, and stands in for the declared acme.base@^1.1.0"]);
    project.write("child/package/package.json", manifest(">=1.0.0"));
    run(&project, "generate child --out out --offline", &[]).fails(&["a dependency is left out: `acme.base@>=1.0.0`"]);
}
