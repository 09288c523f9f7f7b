//! The answers to the entries of a transaction or batch.

use std::collections::HashMap;
use std::fmt;

use ::http::Response;

use super::answer::Success;
use super::outline::{Outline, Part};
use super::written::Answer;
use super::{Error, ErrorKind, Result, Written};
use crate::issue::Options;
use crate::table::Node;
use crate::typed::{Fhir, Ref};

/// The answer to each entry of a transaction or batch.
pub struct Answers {
    outline: Outline,
    entries: Vec<Part>,
    /// The index of each request, by the references that the builder gives.
    positions: HashMap<String, usize>,
    options: Options,
}

impl Answers {
    pub(super) fn of(bundle: Node<'_>, response: Response<Vec<u8>>, options: &Options) -> Result<Self> {
        let mut success = Success::of(response)?;
        let mut outline = success.take_bundle()?;
        let (entries, sent) = (outline.root.take("entry"), bundle.child("entry").count());
        // Only the order ties an answer to its request.
        if entries.len() != sent {
            let what = format!("{} entries for {sent} requests, which it may have carried out", entries.len());
            return Err(success.error(ErrorKind::Unexpected, &what));
        }
        let mut positions = HashMap::new();
        for (index, entry) in bundle.child("entry").enumerate() {
            let update = entry.first("request").filter(|request| request.text_of("method") == Some("PUT"));
            for url in entry.text_of("fullUrl").into_iter().chain(update.and_then(|request| request.text_of("url"))) {
                positions.entry(url.to_owned()).or_insert(index);
            }
        }
        let answers = Self { outline, entries, positions, options: options.clone() };
        // A transaction succeeds whole or not at all, but some servers answer 200 and put the failure into an entry.
        let is_transaction = bundle.text_of("type") == Some("transaction");
        let has_failed =
            |&index: &usize| status_of(&answers.entries[index]).is_some_and(|status| status.as_u16() >= 400);
        match (0..sent).find(has_failed).filter(|_| is_transaction) {
            Some(index) => answers.at(index).map(|_| answers),
            None => Ok(answers),
        }
    }

    /// The answer to the entry for which the builder gave this `Reference`.
    pub fn get(&self, reference: &impl Fhir) -> Result<Written> {
        self.for_url(reference.node().text_of("reference"))
    }

    /// The same for a [`Ref`].
    pub fn get_ref<T>(&self, reference: &Ref<T>) -> Result<Written> {
        self.for_url(Some(reference.as_str()))
    }

    fn for_url(&self, url: Option<&str>) -> Result<Written> {
        match url.and_then(|url| self.positions.get(url)) {
            Some(&index) => self.at(index),
            None => Err(Error::new(ErrorKind::Request, "the reference is to no entry of this Bundle")),
        }
    }

    /// The answers in the order of the requests. In a batch, each may be an error.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Result<Written>> {
        (0..self.entries.len()).map(|index| self.at(index))
    }

    fn at(&self, index: usize) -> Result<Written> {
        let entry = &self.entries[index];
        let Some((response, status)) = entry.one("response").zip(status_of(entry)) else {
            return Err(Error::new(ErrorKind::Unexpected, "the answer has no status").in_entry(index));
        };
        let answer = Answer {
            status,
            location: response.text("location"),
            entity_tag: response.text("etag"),
            body: entry.resource("resource").map(|resource| self.outline.body_of(resource)),
            outcome: response.resource("outcome").map(|outcome| self.outline.body_of(outcome)),
        };
        Written::of(answer, &self.options).map_err(|error| error.in_entry(index))
    }
}

/// The text starts with the number, as in `201 Created`.
fn status_of(entry: &Part) -> Option<::http::StatusCode> {
    entry.one("response")?.text("status")?.trim_start().get(..3)?.parse().ok()
}

impl fmt::Debug for Answers {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Answers").field("entries", &self.entries.len()).finish_non_exhaustive()
    }
}
