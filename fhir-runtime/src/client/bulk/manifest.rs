//! The list of files that a complete export gives.

use std::fmt;

use ::http::{StatusCode, Uri};
use serde_json::Value;

use super::outcomes::refusal;
use crate::client::connection::Received;
use crate::client::{Error, ErrorKind, Result, address};
use crate::value::Instant;

/// The files of a complete export.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Manifest {
    /// When the server ran the query. `None` if it states no valid instant.
    pub transaction_time: Option<Instant>,
    /// The resources.
    pub output: Vec<File>,
    /// `OperationOutcome`s with warnings, and with what could not be exported. The output may then have gaps.
    pub errors: Vec<File>,
    /// `Bundle`s that name what was deleted after [`since`](super::Export::since).
    pub deleted: Vec<File>,
}

impl Manifest {
    pub(super) fn append(&mut self, page: Self) {
        self.output.extend(page.output);
        self.errors.extend(page.errors);
        self.deleted.extend(page.deleted);
    }
}

/// One file of an export. `Debug` does not show its URL, which may be all that it takes to get the file.
#[derive(Clone)]
pub struct File {
    resource_type: Option<String>,
    url: String,
    count: Option<u64>,
    /// The manifest's `requiresAccessToken`.
    pub(super) requires_token: bool,
    pub(super) is_output: bool,
}

impl File {
    /// The type of its resources. A file that is organized by patient has none.
    pub fn resource_type(&self) -> Option<&str> {
        self.resource_type.as_deref()
    }

    /// Where it is.
    pub fn url(&self) -> &str {
        &self.url
    }

    /// How many resources a file of the output has, if the server says so.
    pub fn count(&self) -> Option<u64> {
        self.count
    }
}

impl fmt::Debug for File {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("File")
            .field("resource_type", &self.resource_type)
            .field("count", &self.count)
            .finish_non_exhaustive()
    }
}

/// One answer at the status URL. A server may spread its manifest over several.
pub(super) struct Page {
    pub manifest: Manifest,
    pub next: Option<String>,
}

impl Page {
    pub fn of(Received { response, url, .. }: Received) -> Result<Self> {
        let body = response.body();
        let json: Value =
            serde_json::from_slice(body.strip_prefix("\u{feff}".as_bytes()).unwrap_or(body)).unwrap_or_default();
        // Some servers leave `output` out when they have found nothing.
        let is_manifest =
            json["output"].is_array() || (json["transactionTime"].is_string() && json["request"].is_string());
        if response.status() != StatusCode::OK || !is_manifest {
            return Err(refusal(response, "no manifest"));
        }
        let files = |name| files(&json, name, &url);
        let manifest = Manifest {
            transaction_time: json["transactionTime"].as_str().and_then(|text| text.parse().ok()),
            output: files("output")?,
            errors: [files("error")?, files("outcome")?].concat(),
            deleted: files("deleted")?,
        };
        let next = list(&json, "link")?.iter().find(|link| link["relation"] == "next");
        let next = next.map(|link| url_of(link, &url).ok_or_else(|| fault("`next` link has no URL"))).transpose()?;
        Ok(Self { manifest, next })
    }
}

fn files(manifest: &Value, name: &str, from: &Uri) -> Result<Vec<File>> {
    let file = |(index, entry): (usize, &Value)| {
        // It becomes part of a file's name.
        let is_name =
            |name: &&str| (1..=64).contains(&name.len()) && name.bytes().all(|byte| byte.is_ascii_alphanumeric());
        let bad_type = || fault(&format!("`{name}[{index}].type` is no type of resource"));
        let stated = Some(&entry["type"]).filter(|stated| !stated.is_null());
        let resource_type = stated.map(|stated| stated.as_str().filter(is_name).ok_or_else(bad_type)).transpose()?;
        Ok(File {
            resource_type: resource_type.map(str::to_owned),
            url: url_of(entry, from).ok_or_else(|| fault(&format!("`{name}[{index}]` has no URL")))?,
            // In the other lists, servers count the resources that the lines are about.
            count: entry["count"].as_u64().filter(|_| name == "output"),
            is_output: name == "output",
            requires_token: manifest["requiresAccessToken"] == true || manifest["requiresAccessToken"] == "true",
        })
    };
    list(manifest, name)?.iter().enumerate().map(file).collect()
}

fn list<'m>(manifest: &'m Value, name: &str) -> Result<&'m [Value]> {
    match &manifest[name] {
        Value::Null => Ok(&[]),
        Value::Array(items) => Ok(items),
        _ => Err(fault(&format!("`{name}` is no list"))),
    }
}

fn url_of(entry: &Value, from: &Uri) -> Option<String> {
    let link = entry["url"].as_str().filter(|link| !link.trim().is_empty())?;
    address::resolve(link, from).map(|url| url.to_string())
}

fn fault(what: &str) -> Error {
    Error::new(ErrorKind::Unexpected, format!("the manifest's {what}"))
}
