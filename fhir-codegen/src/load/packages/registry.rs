//! Package registries: `GET /<name>` lists versions, and `GET /<name>/<version>` is the archive.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Read, Seek, Write};

use ring::digest::{Context, SHA1_FOR_LEGACY_USE_ONLY};
use serde::Deserialize;

use super::PackageId;
use crate::error::{Error, Result};
use crate::net::{Address, Client, Failure, Progress};

/// HL7's two registries, in the order in which SUSHI tries them.
pub(super) const PUBLIC: [&str; 2] = ["https://packages.fhir.org", "https://packages2.fhir.org/packages"];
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

/// One version of a package, and the URL of its archive as messages show it.
pub(super) struct Release {
    pub id: PackageId,
    pub url: String,
}

pub(super) enum Fetched {
    /// The version that the registry means needs no download.
    Cached(PackageId),
    /// The archive, whole and checked, in a file that goes away when it is closed.
    Archive(Release, File),
}

/// The registries of a run, in order.
pub(super) struct Registries {
    registries: Vec<Registry>,
    are_given: bool,
}

impl Registries {
    /// `defaults` serve if none is given.
    pub fn new(given: &[Address], defaults: &[&str], shows_progress: bool) -> Result<Self> {
        let defaults: Vec<Address> = defaults.iter().map(|url| url.to_string().into()).collect();
        let registry =
            |address| Ok(Registry { client: Client::new(address, "registry")?, shows_progress, outage: None });
        let addresses = if given.is_empty() { &defaults[..] } else { given };
        Ok(Self { registries: addresses.iter().map(registry).collect::<Result<_>>()?, are_given: !given.is_empty() })
    }

    /// The package from the first registry that has it. `None` means that every registry has said that it does not.
    pub fn fetch(
        &mut self,
        wanted: &PackageId,
        is_cached: impl Fn(&PackageId) -> bool,
        warnings: &mut Vec<String>,
    ) -> Result<Option<Fetched>> {
        let mut errors = Vec::new();
        for registry in &mut self.registries {
            match registry.fetch(wanted, &is_cached) {
                Ok(Some(fetched)) => {
                    let url = registry.url();
                    warnings.extend(errors.iter().map(|error| format!("{error}; {url} is used in its place")));
                    return Ok(Some(fetched));
                }
                Ok(None) => {}
                Err(failure) => {
                    // An expired token must not let a public package stand in for a private one of the same name.
                    let is_final = self.are_given && failure.is_denial();
                    errors.push(failure.error);
                    if is_final {
                        break;
                    }
                }
            }
        }
        Error::collect(errors).map(|()| None)
    }

    /// Says that none has the package.
    pub fn absence(&self, wanted: &PackageId) -> String {
        let urls: Vec<_> = self.registries.iter().map(Registry::url).collect();
        format!("{wanted} is not in the registry {}", urls.join(", nor in "))
    }
}

struct Registry {
    client: Client,
    shows_progress: bool,
    /// Why it could not be reached. Its timeouts are not waited out again for each package.
    outage: Option<Failure>,
}

impl Registry {
    fn url(&self) -> String {
        self.client.url(&self.client.path(""))
    }

    fn fetch(
        &mut self,
        wanted: &PackageId,
        is_cached: impl Fn(&PackageId) -> bool,
    ) -> std::result::Result<Option<Fetched>, Failure> {
        let mut listing = self.listing(&wanted.name)?;
        let (listed, tagged) = (listing.versions.keys().map(String::as_str), listing.tags.get("latest"));
        let Some(id) = wanted.choose(listed, tagged.map(String::as_str)) else { return Ok(None) };
        if is_cached(&id) {
            return Ok(Some(Fetched::Cached(id)));
        }
        let dist = listing.versions.remove(&id.version).and_then(|listed| listed.dist).unwrap_or_default();
        let sha1 = dist.shasum.filter(|sum| !sum.is_empty());
        for path in self.archive_paths(&id, dist.tarball.as_deref()) {
            let save = |body: ureq::Body| {
                let length = body.content_length();
                let mut progress = Progress::start(self.shows_progress, &format!("Downloading {id}"));
                let content = body.into_with_config().limit(MAX_DOWNLOAD).reader();
                Ok(save(content, sha1.as_deref(), |done| progress.set(done, length))?)
            };
            if let Some(archive) = self.client.get(&path, save)? {
                let url = self.client.url(path.split('?').next().unwrap_or(&path));
                return Ok(Some(Fetched::Archive(Release { id, url }, archive)));
            }
        }
        Ok(None)
    }

    fn listing(&mut self, name: &str) -> std::result::Result<Listing, Failure> {
        if let Some(outage) = &self.outage {
            return Err(outage.clone());
        }
        let path = self.client.path(&format!("/{}", name.replace('/', "%2f")));
        let answer = self.client.get(&path, |mut body| body.with_config().limit(MAX_LISTING).read_to_vec());
        self.outage = answer.as_ref().err().filter(|failure| failure.status.is_none()).cloned();
        let Some(bytes) = answer? else { return Ok(Listing::default()) };
        serde_json::from_slice(&bytes).map_err(|error| {
            let cause = self.client.without_secrets(&format!("not a list of package versions: {error}"));
            Error::in_file(self.client.url(&path), cause).into()
        })
    }

    /// npm registries keep archives under paths of their own. A mirror's links to its origin are not followed.
    fn archive_paths(&self, id: &PackageId, link: Option<&str>) -> Vec<String> {
        let usual = self.client.path(&format!("/{}/{}", id.name.replace('/', "%2f"), id.version));
        match link.and_then(|link| self.client.path_of(link)) {
            Some(linked) if linked.starts_with(&self.client.path("/")) => vec![linked],
            Some(linked) => vec![usual, linked],
            None => vec![usual],
        }
    }
}

/// Copies an archive into a temporary file, and holds it against the registry's checksum.
fn save(mut content: impl Read, sha1: Option<&str>, mut report: impl FnMut(u64)) -> io::Result<File> {
    let (mut file, mut digest) = (tempfile::tempfile()?, Context::new(&SHA1_FOR_LEGACY_USE_ONLY));
    let (mut buffer, mut done) = (vec![0; 64 << 10], 0);
    while let length @ 1.. = content.read(&mut buffer)? {
        file.write_all(&buffer[..length])?;
        digest.update(&buffer[..length]);
        done += length as u64;
        report(done);
    }
    let actual: String = digest.finish().as_ref().iter().map(|byte| format!("{byte:02x}")).collect();
    if let Some(expected) = sha1.filter(|expected| !actual.eq_ignore_ascii_case(expected)) {
        return Err(io::Error::other(format!("its SHA-1 is {actual}, but the registry lists {expected}")));
    }
    file.rewind()?;
    Ok(file)
}

#[cfg(test)]
mod tests {
    use super::{Fetched, PackageId, Registries};
    use crate::load::packages::tests::server::{Mishap, Server};

    /// Where the archive came from.
    fn fetch(registries: &mut Registries, version: &str) -> Option<String> {
        match registries.fetch(&PackageId::new("acme.base", version).unwrap(), |_| false, &mut Vec::new()).unwrap()? {
            Fetched::Archive(release, _) => Some(release.url),
            Fetched::Cached(_) => unreachable!(),
        }
    }

    #[test]
    fn the_second_default_serves_what_the_first_lacks_or_fails_to_give() {
        let (first, second) = (Server::start(), Server::start());
        first.publish("acme.base", "1.0.0", b"old".into());
        second.publish("acme.base", "1.0.0", b"old".into());
        second.publish("acme.base", "2.0.0", b"new".into());
        let mut registries = Registries::new(&[], &[&first.url, &second.url], false).unwrap();
        assert_eq!(fetch(&mut registries, "1.0.0").unwrap(), format!("{}/acme.base/1.0.0", first.url));
        assert_eq!(second.downloads(), [""; 0]);
        for version in ["2.0.0", "2.x"] {
            assert_eq!(fetch(&mut registries, version).unwrap(), format!("{}/acme.base/2.0.0", second.url));
        }
        assert_eq!(fetch(&mut registries, "3.0.0"), None);
        first.suffer(&[Mishap::Unavailable; 3]);
        assert_eq!(fetch(&mut registries, "1.0.0").unwrap(), format!("{}/acme.base/1.0.0", second.url));
    }

    #[test]
    fn a_given_registry_replaces_the_defaults() {
        let (given, default) = (Server::start(), Server::start());
        default.publish("acme.base", "1.0.0", b"public".into());
        let mut registries = Registries::new(&[given.url.clone().into()], &[&default.url], false).unwrap();
        assert_eq!(fetch(&mut registries, "1.0.0"), None);
        assert_eq!(default.downloads(), [""; 0]);
    }
}
