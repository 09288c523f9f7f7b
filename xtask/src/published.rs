//! Published guides, tests and data, pinned by checksum in xtask/published.toml.
//!
//! They go into target/published, laid out as in the optional folder `../shared`, which is asked first.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};
use serde::Deserialize;
use sha2::{Digest, Sha256};

/// What is said when `../shared` is missing.
const EXTRAS: &str = "Left out, since only ../shared has them: the conformance suites and their runner, \
                      guides from Germany, and loose or legacy definitions.";

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Manifest {
    source: Vec<Source>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Source {
    folder: String,
    url: String,
    files: Vec<Pin>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Pin {
    name: String,
    from: Option<String>,
    sha256: String,
}

struct Store {
    manifest: Manifest,
    shared: PathBuf,
    folder: PathBuf,
}

/// Fetches everything.
pub fn fetch_all() -> Result<()> {
    let store = Store::of_checkout()?;
    println!("{}", store.fetch("")?.display());
    if !store.shared.is_dir() {
        println!("{EXTRAS}");
    }
    Ok(())
}

/// A file or folder such as `instances/synthea`, which is fetched unless it is there.
pub fn path(path: &str) -> Result<PathBuf> {
    Store::of_checkout()?.fetch(path)
}

impl Store {
    fn of_checkout() -> Result<Self> {
        let manifest = toml::from_str(include_str!("../published.toml")).context("xtask/published.toml")?;
        let root = crate::workspace_root();
        Ok(Self { manifest, shared: root.join("../shared"), folder: root.join("target/published") })
    }

    /// One file that fails does not keep the others from coming.
    fn fetch(&self, path: &str) -> Result<PathBuf> {
        let pins = self.manifest.source.iter().flat_map(|source| source.files.iter().map(move |pin| (source, pin)));
        let wanted: Vec<_> = pins.filter(|(source, pin)| source.path_of(pin).starts_with(path)).collect();
        if wanted.is_empty() {
            let extra = self.shared.join(path);
            ensure!(extra.exists(), "{path} cannot be downloaded, and {} is missing", extra.display());
            return Ok(extra);
        }
        let failures = wanted.into_iter().filter_map(|(source, pin)| self.fetch_file(source, pin).err());
        let failures: Vec<_> = failures.map(|error| format!("{error:#}")).collect();
        ensure!(failures.is_empty(), "{}", failures.join("\n"));
        Ok(self.folder.join(path))
    }

    fn fetch_file(&self, source: &Source, pin: &Pin) -> Result<()> {
        let (target, copy) = (self.folder.join(source.path_of(pin)), self.shared.join(source.path_of(pin)));
        if checksum(&target).is_ok_and(|sum| sum == pin.sha256) {
            return Ok(());
        }
        let folder = self.folder.join(&source.folder);
        fs::create_dir_all(&folder).with_context(|| format!("cannot create {}", folder.display()))?;
        // An interrupted or altered download must not appear under the final name, or in its folder.
        let staging = tempfile::tempdir_in(&self.folder)?;
        let staged = staging.path().join(&pin.name);
        let origin = if copy.exists() {
            // `fs::copy` would keep a file read-only.
            let copied = fs::read(&copy).and_then(|bytes| fs::write(&staged, bytes));
            copied.with_context(|| format!("cannot copy {}", copy.display()))?;
            copy.display().to_string()
        } else {
            let url = format!("{}{}", source.url, pin.from.as_ref().unwrap_or(&pin.name));
            download(&url, &staged)?;
            url
        };
        let found = checksum(&staged)?;
        ensure!(
            found == pin.sha256,
            "{origin} has the SHA-256 sum {found}, but xtask/published.toml pins {}",
            pin.sha256
        );
        fs::rename(staged, &target).with_context(|| format!("cannot write {}", target.display()))
    }
}

impl Source {
    fn path_of(&self, pin: &Pin) -> PathBuf {
        Path::new(&self.folder).join(&pin.name)
    }
}

fn download(url: &str, file: &Path) -> Result<()> {
    let mut curl = Command::new("curl");
    curl.args(["--fail", "--location", "--silent", "--show-error", "--retry", "2", "--connect-timeout", "15"]);
    curl.args(["--max-time", "600", "--output"]).arg(file).arg(url);
    // The tests' server is on loopback, where no proxy can reach it.
    if cfg!(test) {
        curl.args(["--noproxy", "*"]);
    }
    let output = curl.output().with_context(|| format!("cannot run curl, which is needed to download {url}"))?;
    if !output.status.success() {
        bail!("cannot download {url}: {}", String::from_utf8_lossy(&output.stderr).trim());
    }
    Ok(())
}

pub fn checksum(file: &Path) -> Result<String> {
    let bytes = fs::read(file).with_context(|| format!("cannot read {}", file.display()))?;
    Ok(format!("{:x}", Sha256::digest(bytes)))
}

#[cfg(test)]
mod tests {
    use std::io::{BufRead, BufReader, Write};
    use std::net::TcpListener;
    use std::sync::mpsc;

    use super::*;

    /// A store whose files all should hold `good`, on a loopback server that tells what it was asked for.
    fn store(root: &Path, names: &[&str]) -> (Store, mpsc::Receiver<String>) {
        let (listener, (sender, asked)) = (TcpListener::bind("127.0.0.1:0").unwrap(), mpsc::channel());
        let url = format!("http://{}/v1/", listener.local_addr().unwrap());
        std::thread::spawn(move || {
            for mut stream in listener.incoming().flatten() {
                let head: Vec<_> =
                    BufReader::new(&stream).lines().map_while(Result::ok).take_while(|line| !line.is_empty()).collect();
                let path = head[0].split(' ').nth(1).unwrap();
                let answer = match path {
                    "/v1/good" => "200 OK\r\nContent-Length: 4\r\n\r\ngood",
                    "/v1/moved" => "302 Found\r\nLocation: /v1/good\r\nConnection: close\r\nContent-Length: 0\r\n\r\n",
                    "/v1/altered" => "200 OK\r\nContent-Length: 4\r\n\r\nevil",
                    "/v1/cut" => "200 OK\r\nContent-Length: 4\r\n\r\ngo",
                    _ => "404 Not Found\r\nContent-Length: 0\r\n\r\n",
                };
                _ = sender.send(path.to_owned());
                write!(stream, "HTTP/1.1 {answer}").unwrap();
            }
        });
        let pin =
            |name: &&str| Pin { name: (*name).to_owned(), from: None, sha256: format!("{:x}", Sha256::digest("good")) };
        let source = vec![Source { folder: "data".to_owned(), url, files: names.iter().map(pin).collect() }];
        (Store { manifest: Manifest { source }, shared: root.join("shared"), folder: root.join("published") }, asked)
    }

    fn names(folder: &Path) -> Vec<String> {
        fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect()
    }

    #[test]
    fn a_file_is_downloaded_once_and_again_when_it_is_damaged() {
        let root = tempfile::tempdir().unwrap();
        let (store, asked) = store(root.path(), &["moved", "missing"]);
        let file = store.fetch("data/moved").unwrap();
        store.fetch("data/moved").unwrap();
        assert_eq!(asked.try_iter().collect::<Vec<_>>(), ["/v1/moved", "/v1/good"]);
        fs::write(&file, "damaged").unwrap();
        assert_eq!(fs::read_to_string(store.fetch("data/moved").unwrap()).unwrap(), "good");
    }

    #[test]
    fn a_bad_download_is_named_and_leaves_nothing() {
        let root = tempfile::tempdir().unwrap();
        let (store, _) = store(root.path(), &["altered", "cut", "missing", "good"]);
        let error = store.fetch("").unwrap_err().to_string();
        for part in ["/v1/altered has the SHA-256 sum", "/v1/cut: curl", "/v1/missing: curl"] {
            assert!(error.contains(part), "{error}");
        }
        assert_eq!(names(&store.folder), ["data"]);
        assert_eq!(names(&store.folder.join("data")), ["good"]);
    }

    #[test]
    fn the_shared_folder_is_asked_first_and_held_to_the_checksum() {
        let root = tempfile::tempdir().unwrap();
        let (store, asked) = store(root.path(), &["missing", "good"]);
        assert!(store.fetch("suites").unwrap_err().to_string().contains("suites cannot be downloaded"));
        fs::create_dir_all(store.shared.join("data")).unwrap();
        for (name, text) in [("data/missing", "good"), ("data/good", "evil"), ("suites", "extra")] {
            fs::write(store.shared.join(name), text).unwrap();
        }
        assert_eq!(fs::read_to_string(store.fetch("data/missing").unwrap()).unwrap(), "good");
        assert!(store.fetch("data/good").unwrap_err().to_string().contains("has the SHA-256 sum"));
        assert_eq!(store.fetch("suites").unwrap(), store.shared.join("suites"));
        assert_eq!(asked.try_iter().count(), 0);
    }
}
