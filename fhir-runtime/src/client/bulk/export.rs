//! What to export, and the wait for its manifest.

use std::collections::HashSet;
use std::fmt;

use ::http::Method;

use super::manifest::Page;
use super::{Job, Manifest, Progress};
use crate::client::{AsyncClient, Error, ErrorKind, Result};
use crate::search::{ResourceType, Search};
use crate::value::Instant;
use crate::wire::{self, Format, Query};

/// What an `$export` is to hold. `Debug` shows none of it.
#[must_use]
pub struct Export {
    /// What comes between the base and `$export`.
    path: Vec<String>,
    types: Vec<String>,
    query: Query,
    /// Setters do not fail, so the start does.
    fault: Option<Error>,
}

impl Export {
    /// All that the server has, whether it is about a patient or not.
    pub fn system() -> Self {
        Self::at(&[])
    }

    /// The data of all patients.
    pub fn patients() -> Self {
        Self::at(&["Patient"])
    }

    /// The data of the members of one `Group`.
    pub fn group(id: &str) -> Self {
        Self::at(&["Group", id])
    }

    fn at(path: &[&str]) -> Self {
        let path = path.iter().map(|&segment| segment.to_owned()).collect();
        Self { path, types: Vec::new(), query: Query::default(), fault: None }
    }

    /// Only these types of resource, as `_type`. An empty list is an error, since it would export all.
    pub fn types(mut self, types: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.types.extend(types.into_iter().map(Into::into));
        if self.types.is_empty() || self.types.iter().any(String::is_empty) {
            self.fault =
                Some(Error::new(ErrorKind::Request, "the list of types to export is empty, or has an empty name"));
        }
        self
    }

    /// Only what has changed since then, such as the [`transaction_time`](Manifest::transaction_time) of the last export.
    pub fn since(mut self, since: &Instant) -> Self {
        self.query.take("_since");
        self.parameter("_since", since.as_str())
    }

    /// Of the type that is searched, only the matches, as `_typeFilter`. A server may ignore it.
    pub fn filter<S: Search>(mut self, search: S) -> Self {
        match search.__criteria().condition() {
            Ok(condition) => self.query.push("_typeFilter", &format!("{}?{condition}", S::Type::NAME)),
            Err(issues) => self.fault = Some(issues.into()),
        }
        self
    }

    /// Any other parameter, such as `_elements` or `_until`.
    pub fn parameter(mut self, name: &str, value: &str) -> Self {
        self.query.push(name, value);
        self
    }
}

impl fmt::Debug for Export {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Export").finish_non_exhaustive()
    }
}

impl AsyncClient {
    /// Starts an `$export`.
    pub async fn start_export(&self, export: Export) -> Result<Job> {
        let Export { path, types, mut query, fault } = export;
        fault.map_or(Ok(()), Err)?;
        if !types.is_empty() {
            query.push("_type", &types.join(","));
        }
        let url = format!("{}/$export", self.connection.url(path.iter().map(String::as_str))?);
        self.start(wire::request(Method::GET, query.appended_to(url), Format::Json, None)?).await
    }

    /// Polls an export until it is complete, and gives its manifest.
    pub async fn wait_for_export(&self, job: &Job, mut progress: impl FnMut(Progress<'_>)) -> Result<Manifest> {
        let read = |received| Page::of(received).map(Some);
        let Page { mut manifest, mut next } = self.poll(job, &mut progress, read).await?;
        let mut seen = HashSet::from([job.url.clone()]);
        while let Some(url) = next {
            if !seen.insert(url.clone()) {
                return Err(Error::new(
                    ErrorKind::Loop,
                    "the manifest's `next` link leads to a page that was read already",
                ));
            }
            let page = self.poll(&Job::at(url).max_wait(job.max_wait), &mut progress, read).await?;
            manifest.append(page.manifest);
            next = page.next;
        }
        Ok(manifest)
    }
}
