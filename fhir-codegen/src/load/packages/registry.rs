//! A client for the FHIR package registry: `GET /<name>` lists versions, `GET /<name>/<version>` is the archive.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Read, Seek};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use serde::Deserialize;
use sha1::{Digest, Sha1};
use ureq::http::Uri;
use ureq::{Agent, Body};

use super::PackageId;
use crate::error::{Error, Result};

const DEFAULT_URL: &str = "https://packages.fhir.org";
const ATTEMPTS: u32 = 3;
const FIRST_PAUSE: Duration = Duration::from_millis(250);
const CONNECT_TIMEOUT: Duration = Duration::from_secs(15);
/// A large package takes as long as it takes, but may not fall silent for longer than this.
const STALL_TIMEOUT: Duration = Duration::from_secs(60);
const MAX_LISTING: u64 = 32 << 20;
const MAX_DOWNLOAD: u64 = 1 << 30;

#[derive(Default, Deserialize)]
#[serde(default)]
struct Listing {
    #[serde(rename = "dist-tags")]
    tags: BTreeMap<String, String>,
    versions: BTreeMap<String, Listed>,
}

#[derive(Deserialize)]
struct Listed {
    dist: Option<Distribution>,
}

#[derive(Default, Deserialize)]
struct Distribution {
    shasum: Option<String>,
    tarball: Option<String>,
}

/// One version of a package, and where its archive is.
pub(super) struct Release {
    pub id: PackageId,
    pub url: String,
    sha1: Option<String>,
}

pub(super) struct Registry {
    pub url: String,
    agent: Agent,
    shows_progress: bool,
}

impl Registry {
    pub fn new(url: Option<&str>, shows_progress: bool) -> Result<Self> {
        let url = url.unwrap_or(DEFAULT_URL).trim_end_matches('/').to_owned();
        let uri = url.parse::<Uri>().ok().filter(|uri| matches!(uri.scheme_str(), Some("http" | "https")));
        let uri = uri.ok_or_else(|| Error::new(format_args!("the registry `{url}` is not an http or https URL")))?;
        // `ring` builds minutes faster than the usual provider. One that the program has installed stays.
        #[allow(deprecated, reason = "it lacks post-quantum key exchange, which public packages do not need")]
        let _ = rustls::crypto::ring::default_provider().install_default();
        let mut config = Agent::config_builder()
            .user_agent(concat!("fhir-codegen/", env!("CARGO_PKG_VERSION")))
            .accept_encoding("identity")
            .https_only(uri.scheme_str() == Some("https"))
            .timeout_resolve(Some(CONNECT_TIMEOUT))
            .timeout_connect(Some(CONNECT_TIMEOUT))
            .timeout_per_read(Some(STALL_TIMEOUT))
            .timeout_per_write(Some(STALL_TIMEOUT));
        // The agent takes its proxy from the environment, and no proxy can reach this machine's loopback.
        if matches!(uri.host(), Some("localhost" | "127.0.0.1" | "[::1]")) {
            config = config.proxy(None);
        }
        Ok(Self { url, agent: config.build().new_agent(), shows_progress })
    }

    /// An exact version is worth a try even when the listing lacks it.
    pub fn resolve(&self, wanted: &PackageId) -> Result<Option<Release>> {
        let url = format!("{}/{}", self.url, wanted.name);
        let listing = self.get(&url, |mut body| body.with_config().limit(MAX_LISTING).read_to_vec())?;
        let mut listing: Listing = (listing.map(|bytes| serde_json::from_slice(&bytes)).transpose())
            .map_err(|error| Error::in_file(&url, format_args!("not a list of package versions: {error}")))?
            .unwrap_or_default();
        let id = match listing.tags.get("latest") {
            Some(latest) if wanted.version == "latest" => Some(PackageId::new(&wanted.name, latest)?),
            _ if wanted.is_range() => wanted.best_of(listing.versions.keys().map(String::as_str)),
            _ => Some(wanted.clone()),
        };
        Ok(id.map(|id| {
            let dist = listing.versions.remove(&id.version).and_then(|listed| listed.dist).unwrap_or_default();
            // npm registries keep archives under paths of their own. A mirror's links to its origin are not followed.
            let link = dist.tarball.filter(|link| link.starts_with(&format!("{}/", self.url)));
            let url = link.unwrap_or_else(|| format!("{url}/{}", id.version));
            Release { id, url, sha1: dist.shasum.filter(|sum| !sum.is_empty()) }
        }))
    }

    /// The archive, whole and checked, in a file that goes away when it is closed.
    pub fn download(&self, release: &Release) -> Result<Option<File>> {
        self.get(&release.url, |body| {
            let bar = self.progress_bar(&release.id, body.content_length());
            let mut file = tempfile::tempfile()?;
            io::copy(&mut bar.wrap_read(body.into_with_config().limit(MAX_DOWNLOAD).reader()), &mut file)?;
            file.rewind()?;
            if let Some(expected) = &release.sha1 {
                check_sha1(&mut file, expected)?;
                file.rewind()?;
            }
            Ok(file)
        })
    }

    /// `None` if the registry has nothing there. Tries again after a failure that may pass.
    fn get<T>(&self, url: &str, read: impl Fn(Body) -> std::result::Result<T, ureq::Error>) -> Result<Option<T>> {
        let mut attempt = 1;
        loop {
            match self.agent.get(url).call().and_then(|response| read(response.into_body())) {
                Ok(value) => return Ok(Some(value)),
                Err(ureq::Error::StatusCode(404 | 410)) => return Ok(None),
                Err(error) if attempt < ATTEMPTS && may_pass(&error) => {
                    std::thread::sleep(FIRST_PAUSE * attempt * attempt);
                    attempt += 1;
                }
                Err(error) => {
                    let cause = format_args!("the download failed (attempt {attempt} of {ATTEMPTS}): {error}");
                    return Err(Error::in_file(url, cause));
                }
            }
        }
    }

    fn progress_bar(&self, id: &PackageId, length: Option<u64>) -> ProgressBar {
        let (bar, template) = match length {
            _ if !self.shows_progress => return ProgressBar::hidden(),
            Some(length) => (ProgressBar::new(length), "{msg} {wide_bar} {bytes}/{total_bytes}"),
            None => (ProgressBar::no_length(), "{msg} {bytes}"),
        };
        let style = ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
        bar.with_style(style).with_message(format!("Downloading {id}")).with_finish(ProgressFinish::AndClear)
    }
}

fn may_pass(error: &ureq::Error) -> bool {
    match error {
        ureq::Error::StatusCode(status) => matches!(status, 408 | 429 | 500..),
        ureq::Error::BodyExceedsLimit(_) => false,
        _ => true,
    }
}

fn check_sha1(archive: &mut impl Read, expected: &str) -> io::Result<()> {
    let mut digest = Sha1::new();
    io::copy(archive, &mut digest)?;
    let actual = format!("{:x}", digest.finalize());
    if actual.eq_ignore_ascii_case(expected) {
        return Ok(());
    }
    Err(io::Error::other(format!("its SHA-1 is {actual}, but the registry lists {expected}")))
}
