//! One page of results, and the role of each of its entries.

use std::collections::HashMap;
use std::fmt;
use std::marker::PhantomData;
use std::sync::{Arc, OnceLock};

use super::answer::{OUTCOME, Outcome};
use super::connection::Connection;
use super::outline::{Outline, Part};
use super::{Error, ErrorKind, Result};
use crate::issue::Parsed;
use crate::table::layout::Types;
use crate::typed::Fhir;

/// What was asked for, as far as that decides how to read the entries.
#[derive(Clone, Copy, Default)]
pub(super) struct Scope {
    /// `None` for any.
    pub resource_type: Option<&'static str>,
    pub has_includes: bool,
    pub includes_own_type: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Match,
    Include,
    Outcome,
    Deletion,
    /// It stands for a match, and cannot be one.
    Faulty(&'static str),
}

/// A page of results for `T`. It holds the response, and parses a resource when it is asked for.
pub struct Page<T> {
    pub(super) contents: Contents,
    results: PhantomData<fn() -> T>,
}

/// All of a page that does not depend on the type of its results.
pub(super) struct Contents {
    connection: Arc<Connection>,
    pub outline: Outline,
    pub entries: Vec<(Role, Part)>,
    /// From 1.
    number: usize,
    /// Set by the pager, which resolves the link.
    pub next_link: Option<String>,
    /// Matches and includes are of one type, and the server does not say which is which.
    is_ambiguous: bool,
    /// The entries by `fullUrl`, and by type and id.
    addresses: OnceLock<HashMap<String, Vec<Address>>>,
}

struct Address {
    entry: usize,
    version: Option<String>,
}

/// The name of the one type of resource that a `T` is. `Resource`, and an enum of several types, have none.
pub(super) fn resource_type<T: Fhir>() -> Option<&'static str> {
    let names = Types::of(T::kind()).variants.into_iter().map(|variant| variant.type_name);
    names.reduce(|first, other| if first == other { first } else { "" }).filter(|name| !name.is_empty())
}

fn mode_of(entry: &Part) -> Option<&str> {
    entry.one("search")?.text("mode")
}

fn role_of(entry: &Part, scope: Scope) -> Role {
    // Only the entries of a history have a request.
    let method = entry.one("request").and_then(|request| request.text("method"));
    let is_deletion = method == Some("DELETE");
    let Some(resource) = entry.resource("resource").filter(|_| !is_deletion) else {
        return if is_deletion { Role::Deletion } else { Role::Faulty("the entry has no resource") };
    };
    // A resource that states no type is parsed as a match, which says what is wrong with it.
    let is_wanted = scope.resource_type.is_none_or(|wanted| resource.value == wanted || resource.value.is_empty());
    match mode_of(entry) {
        Some("outcome") if resource.value == OUTCOME => Role::Outcome,
        _ if resource.value == OUTCOME && scope.resource_type != Some(OUTCOME) && method.is_none() => Role::Outcome,
        Some("include" | "outcome") => Role::Include,
        _ if is_wanted => Role::Match,
        // Some servers call every entry a match.
        Some("match") if !scope.has_includes => Role::Faulty("the match is of another type than was searched"),
        _ => Role::Include,
    }
}

impl Contents {
    pub fn new(connection: Arc<Connection>, mut outline: Outline, scope: Scope, number: usize) -> Self {
        let entries = outline.root.take("entry").into_iter().map(|entry| (role_of(&entry, scope), entry));
        let entries: Vec<_> = entries.collect();
        let is_ambiguous = scope.includes_own_type
            && entries.iter().all(|(role, entry)| *role == Role::Outcome || mode_of(entry).is_none())
            && entries.iter().filter(|(role, _)| *role == Role::Match).count() > 1;
        Self { connection, outline, entries, number, next_link: None, is_ambiguous, addresses: OnceLock::new() }
    }

    pub fn total(&self) -> Option<u64> {
        self.outline.root.text("total")?.parse().ok()
    }

    #[inline]
    pub fn parse<R: Fhir>(&self, index: usize) -> Result<Parsed<R>> {
        let Some(resource) = self.entries[index].1.resource("resource") else {
            return Err(self.located(Error::new(ErrorKind::Unexpected, "the entry has no resource"), index));
        };
        let invalid = |issues| Error::invalid(issues).with_body(Some(self.outline.body_of(resource)));
        self.outline.parse(resource, &self.connection.options).map_err(|issues| self.located(invalid(issues), index))
    }

    fn located(&self, error: Error, index: usize) -> Error {
        error.on_page(self.number).in_entry(index)
    }

    /// The error that an entry other than a match stands for.
    fn complaint(&self, index: usize) -> Option<Error> {
        let error = match &self.entries[index] {
            (Role::Faulty(fault), _) => Error::new(ErrorKind::Unexpected, *fault),
            (Role::Outcome, entry) => match Outcome::of(self.outline.body_of(entry.resource("resource")?)) {
                Some(outcome) if outcome.has_error => outcome.into_error(ErrorKind::Failed, "the results hold"),
                Some(outcome) if outcome.says_results_are_missing() => {
                    outcome.into_error(ErrorKind::Incomplete, "results are missing, says")
                }
                Some(_) => return None,
                None => Error::new(ErrorKind::Unexpected, format!("the entry's {OUTCOME} cannot be read")),
            },
            _ => return None,
        };
        Some(self.located(error, index))
    }

    /// The index of the next match, or the next error, from the entry at `position` on. The position moves past it.
    pub fn next_from(&self, position: &mut usize) -> Option<Result<usize>> {
        while let Some((role, _)) = self.entries.get(*position) {
            let index = *position;
            *position += 1;
            let item = if *role == Role::Match { Some(Ok(index)) } else { self.complaint(index).map(Err) };
            if item.is_some() {
                return item;
            }
        }
        *position += 1;
        let message = "the server gives no search modes, so some of these matches may only have been included";
        let is_due = self.is_ambiguous && *position == self.entries.len() + 1;
        is_due.then(|| Err(Error::new(ErrorKind::Unexpected, message).on_page(self.number)))
    }

    fn with_role<R: Fhir>(&self, wanted: Role) -> impl Iterator<Item = Result<R>> {
        let is_wanted = move |&index: &usize| {
            let (role, entry) = &self.entries[index];
            *role == wanted && resource_type::<R>().is_none_or(|name| entry.text("resource") == Some(name))
        };
        (0..self.entries.len()).filter(is_wanted).map(|index| self.parse(index).map(|parsed| parsed.value))
    }

    fn addresses(&self) -> HashMap<String, Vec<Address>> {
        let mut addresses = HashMap::<_, Vec<_>>::new();
        for (index, (_, entry)) in self.entries.iter().enumerate() {
            let Some(resource) = entry.resource("resource") else { continue };
            let root = Outline::of(self.outline.body_of(resource)).map(|outline| outline.root).unwrap_or_default();
            let version = root.one("meta").and_then(|meta| meta.text("versionId"));
            let relative = root.text("id").map(|id| format!("{}/{id}", resource.value));
            for url in relative.into_iter().chain(entry.text("fullUrl").map(str::to_owned)) {
                addresses.entry(url).or_default().push(Address { entry: index, version: version.map(str::to_owned) });
            }
        }
        addresses
    }

    fn find(&self, reference: &str) -> Option<usize> {
        let (url, version) = reference.split_once("/_history/").map_or((reference, None), |(url, at)| (url, Some(at)));
        let base = format!("{}/", self.connection.base);
        let relative = url.strip_prefix(&base).unwrap_or(url);
        let addresses = self.addresses.get_or_init(|| self.addresses());
        // Another server's resource may have the same type and id, so this server's URL comes first.
        let candidates =
            [&base, ""].into_iter().filter_map(|base| addresses.get(&format!("{base}{relative}"))).flatten();
        let mut fitting = candidates.filter(|address| version.is_none() || address.version.as_deref() == version);
        fitting.next().map(|address| address.entry)
    }
}

impl<T: Fhir> Page<T> {
    pub(super) fn new(contents: Contents) -> Self {
        Self { contents, results: PhantomData }
    }

    /// The matches in their order. A faulty entry is an error in its place, and so is an outcome that reports an error
    /// or missing results.
    pub fn matches(&self) -> impl Iterator<Item = Result<T>> {
        self.matches_with_warnings().map(|item| item.map(|parsed| parsed.value))
    }

    /// The same, each with the warnings from parsing it.
    pub fn matches_with_warnings(&self) -> impl Iterator<Item = Result<Parsed<T>>> {
        let mut position = 0;
        std::iter::from_fn(move || self.contents.next_from(&mut position)).map(|index| self.contents.parse(index?))
    }

    /// The included resources that are of the type of `R`, which may be a profile, or `Resource` for all.
    pub fn included<R: Fhir>(&self) -> impl Iterator<Item = Result<R>> {
        self.contents.with_role(Role::Include)
    }

    /// The server's remarks on the search, as the `OperationOutcome` of your release.
    pub fn outcomes<Outcome: Fhir>(&self) -> impl Iterator<Item = Result<Outcome>> {
        self.contents.with_role(Role::Outcome)
    }

    /// The target of a `Reference`, if it is on this page and of the type of `R`. It makes no request.
    pub fn resolve<R: Fhir>(&self, reference: &impl Fhir) -> Result<Option<R>> {
        let is_of_type = |&index: &usize| {
            resource_type::<R>().is_none_or(|name| self.contents.entries[index].1.text("resource") == Some(name))
        };
        let found = reference.node().text_of("reference").and_then(|url| self.contents.find(url)).filter(is_of_type);
        found.map(|index| self.contents.parse(index).map(|parsed| parsed.value)).transpose()
    }

    /// In a history, the URL of each resource that was deleted, such as `Patient/17`.
    pub fn deletions(&self) -> impl Iterator<Item = &str> {
        let deletions = self.contents.entries.iter().filter(|(role, _)| *role == Role::Deletion);
        deletions.filter_map(|(_, entry)| entry.one("request")?.text("url").or(entry.text("fullUrl")))
    }

    /// How many matches all pages have together, if the server says.
    pub fn total(&self) -> Option<u64> {
        self.contents.total()
    }

    /// The URL of the next page, for [`Client::resume`](super::Client::resume). It may hold search values.
    pub fn next_link(&self) -> Option<&str> {
        self.contents.next_link.as_deref()
    }
}

impl<T> fmt::Debug for Page<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Contents { number, entries, .. } = &self.contents;
        f.debug_struct("Page").field("number", number).field("entries", &entries.len()).finish_non_exhaustive()
    }
}
