//! Decides which page comes next, and whether the results ended as they should. It does no I/O.

use std::collections::HashSet;
use std::hash::{BuildHasher, Hash, RandomState};
use std::sync::Arc;

use ::http::{Method, Request, Uri};

use super::answer::Success;
use super::connection::{Connection, Received};
use super::page::{Contents, Role, Scope};
use super::{Error, ErrorKind, Result, address};
use crate::wire;

/// A server that filters pages after it has cut them may give empty ones, but not without end.
const MOST_EMPTY_PAGES: usize = 1000;

pub(super) struct Pager {
    pub connection: Arc<Connection>,
    /// The next request, or the error that ends the results. `None` after the end.
    next: Option<Result<Request<Vec<u8>>>>,
    scope: Scope,
    /// The pages are expected to hold as many matches as the server states.
    expects_total: bool,
    /// A hash of each URL and of each page's matches. It is all that grows: two numbers for a page.
    seen: HashSet<u64>,
    hasher: RandomState,
    counts: Counts,
}

#[derive(Default)]
struct Counts {
    pages: usize,
    empty_pages_in_a_row: usize,
    matches: u64,
    outcomes: u64,
    includes: u64,
    /// The least that any page has stated, since resources may go while a search runs.
    total: Option<u64>,
}

impl Pager {
    pub fn new(
        connection: Arc<Connection>,
        first: Result<Request<Vec<u8>>>,
        scope: Scope,
        expects_total: bool,
    ) -> Self {
        let (seen, hasher, counts) = (HashSet::new(), RandomState::new(), Counts::default());
        Self { connection, next: Some(first), scope, expects_total, seen, hasher, counts }
    }

    /// It gives the same request until [`receive`](Self::receive) is called, so a cancelled wait loses no page.
    pub fn request(&mut self) -> Option<Result<Request<Vec<u8>>>> {
        match &self.next {
            Some(Ok(request)) => Some(Ok(request.clone())),
            _ => self.next.take(),
        }
    }

    pub fn receive(&mut self, received: Result<Received>) -> Result<Contents> {
        if let Some(Ok(request)) = self.next.take().filter(|it| it.as_ref().is_ok_and(|it| it.method() == Method::GET))
        {
            self.is_new(request.uri().to_string());
        }
        self.counts.pages += 1;
        let number = self.counts.pages;
        received.and_then(|received| self.read(received)).map_err(|error| error.on_page(number))
    }

    fn read(&mut self, Received { response, url, .. }: Received) -> Result<Contents> {
        let outline = Success::of(response)?.take_bundle()?;
        let mut page = Contents::new(Arc::clone(&self.connection), outline, self.scope, self.counts.pages);
        // A server that ignores its own page marker gives the same matches under ever new links.
        let matches = || page.entries.iter().filter(|(role, _)| *role == Role::Match);
        let ends = [matches().next(), matches().next_back()];
        let ends = ends.map(|end| Some(page.outline.bytes_of(end?.1.resource("resource")?)));
        if ends[0].is_some() && !self.is_new(ends) {
            return Err(Error::new(ErrorKind::Loop, "it has the same matches as an earlier page"));
        }
        self.counts.add(&page);
        let link = self.link(&page, &url);
        page.next_link = link.as_ref().ok().and_then(Option::as_ref).map(Uri::to_string);
        let next = match link {
            Ok(Some(link)) => self.follow(&link).map(Some),
            Ok(None) => self.check_total().map(|()| None),
            Err(error) => Err(error),
        };
        self.next = next.map_err(|error| error.on_page(self.counts.pages)).transpose();
        Ok(page)
    }

    fn link(&self, page: &Contents, url: &Uri) -> Result<Option<Uri>> {
        let unexpected = |message| Error::new(ErrorKind::Unexpected, message);
        let links = || page.outline.root.all("link");
        let Some(next) = links().find(|link| link.text("relation").is_some_and(|it| it.eq_ignore_ascii_case("next")))
        else {
            let is_unreadable = links().any(|link| link.text("relation").is_none());
            return if is_unreadable { Err(unexpected("a link has no relation, and may be `next`")) } else { Ok(None) };
        };
        let link = next.text("url").ok_or_else(|| unexpected("the `next` link has no URL"))?;
        // FHIR's relative URLs start at the base. That differs from the web's rule after `Patient/_search`, for example.
        let is_from_base = self.scope.resource_type.is_some_and(|name| link.split(['/', '?']).next() == Some(name));
        let base = is_from_base.then(|| format!("{}/", self.connection.base).parse().ok()).flatten();
        address::resolve(link, base.as_ref().unwrap_or(url))
            .map(Some)
            .ok_or_else(|| unexpected("the `next` link is no URL"))
    }

    fn follow(&self, link: &Uri) -> Result<Request<Vec<u8>>> {
        if self.seen.contains(&self.hasher.hash_one(link.to_string())) {
            return Err(Error::new(ErrorKind::Loop, "the `next` link leads to a page that was read already"));
        }
        if self.counts.empty_pages_in_a_row >= MOST_EMPTY_PAGES {
            return Err(Error::new(ErrorKind::Loop, format!("{MOST_EMPTY_PAGES} pages in a row had no match")));
        }
        Ok(wire::request(Method::GET, link.to_string(), self.connection.format, None)?)
    }

    fn check_total(&self) -> Result<()> {
        let Counts { matches, outcomes, includes, .. } = self.counts;
        // Some servers count other entries too.
        let is_explained =
            |total: &u64| *total <= matches || [outcomes, includes, outcomes + includes].contains(&(total - matches));
        match self.counts.total.filter(|total| self.expects_total && !is_explained(total)) {
            Some(total) => {
                let message = format!("the results end after {matches} of the {total} that the server states");
                Err(Error::new(ErrorKind::Incomplete, message))
            }
            None => Ok(()),
        }
    }

    fn is_new(&mut self, value: impl Hash) -> bool {
        self.seen.insert(self.hasher.hash_one(value))
    }
}

impl Counts {
    fn add(&mut self, page: &Contents) {
        let before = self.matches;
        for (role, _) in &page.entries {
            *match role {
                Role::Include => &mut self.includes,
                Role::Outcome => &mut self.outcomes,
                Role::Match | Role::Deletion | Role::Faulty(_) => &mut self.matches,
            } += 1;
        }
        self.empty_pages_in_a_row = if self.matches == before { self.empty_pages_in_a_row + 1 } else { 0 };
        self.total = self.total.into_iter().chain(page.total()).min();
    }
}
