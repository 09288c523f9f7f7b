//! The results of a search or a history, page by page or one by one.

use std::fmt;

use super::blocking::wait;
use super::pager::Pager;
use super::{Page, Result};
use crate::issue::Parsed;
use crate::typed::Fhir;

/// The matches of a search or a history, as an iterator. It asks for a page when it needs one, and holds only that.
///
/// After an error about [one entry](super::Error::entry) the rest go on. Results that end early end with an error.
#[derive(Debug)]
#[must_use = "no request is sent until it is iterated"]
pub struct Results<T>(pub(super) AsyncResults<T>);

impl<T: Fhir> Results<T> {
    /// Each match with the warnings from parsing it. With `tolerant(true)`, those are the rules that it breaks.
    pub fn with_warnings(mut self) -> impl Iterator<Item = Result<Parsed<T>>> {
        std::iter::from_fn(move || wait(self.0.next_with_warnings()))
    }

    /// The pages that are not yet begun. They also have the included resources, the outcomes and the total.
    pub fn pages(mut self) -> impl Iterator<Item = Result<Page<T>>> {
        std::iter::from_fn(move || wait(self.0.next_page()))
    }
}

impl<T: Fhir> Iterator for Results<T> {
    type Item = Result<T>;

    fn next(&mut self) -> Option<Result<T>> {
        let index = self.0.next_on_page().or_else(|| wait(self.0.next_match()))?;
        self.0.parse(index, |parsed| parsed.value)
    }
}

impl<T: Fhir> std::iter::FusedIterator for Results<T> {}

/// The same as [`Results`], for an [`AsyncClient`](super::AsyncClient). A cancelled call loses no result.
#[must_use = "no request is sent until a result is awaited"]
pub struct AsyncResults<T> {
    pager: Pager,
    page: Option<Page<T>>,
    /// Of the next entry on that page.
    position: usize,
}

impl<T: Fhir> AsyncResults<T> {
    pub(super) fn new(pager: Pager) -> Self {
        Self { pager, page: None, position: 0 }
    }

    /// The next match, or `None` after the last.
    pub async fn next(&mut self) -> Option<Result<T>> {
        self.next_with_warnings().await.map(|item| item.map(|parsed| parsed.value))
    }

    /// The next match, with the warnings from parsing it.
    pub async fn next_with_warnings(&mut self) -> Option<Result<Parsed<T>>> {
        let index = self.next_match().await?;
        self.parse(index, |parsed| parsed)
    }

    /// The index of the next match, on the page that it turns to.
    async fn next_match(&mut self) -> Option<Result<usize>> {
        loop {
            if let Some(index) = self.next_on_page() {
                return Some(index);
            }
            match self.next_page().await? {
                Ok(page) => (self.page, self.position) = (Some(page), 0),
                Err(error) => return Some(Err(error)),
            }
        }
    }

    fn next_on_page(&mut self) -> Option<Result<usize>> {
        self.page.as_ref()?.contents.next_from(&mut self.position)
    }

    /// A resource is large to move, so it is parsed only where it is handed out.
    #[inline]
    fn parse<R>(&self, index: Result<usize>, take: impl FnOnce(Parsed<T>) -> R) -> Option<Result<R>> {
        match index {
            Ok(index) => Some(self.page.as_ref()?.contents.parse(index).map(take)),
            Err(error) => Some(Err(error)),
        }
    }

    /// The next page that is not yet begun.
    pub async fn next_page(&mut self) -> Option<Result<Page<T>>> {
        self.page = None;
        Some(match self.pager.request()? {
            Ok(request) => {
                let received = self.pager.connection.send(request).await;
                self.pager.receive(received).map(Page::new)
            }
            Err(error) => Err(error),
        })
    }
}

impl<T> fmt::Debug for AsyncResults<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("AsyncResults").field("page", &self.page).finish_non_exhaustive()
    }
}
