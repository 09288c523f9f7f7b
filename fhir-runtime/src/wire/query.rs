//! Parameters in the query of a URL, or in a form.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode, utf8_percent_encode};

use super::issue;
use crate::issue::{Issue, IssueKind};

/// All but the characters that mean nothing in any part of a URL.
pub(crate) const IN_PATH: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');
/// Canonical URLs and search modifiers stay readable.
const IN_QUERY: &AsciiSet = &IN_PATH.remove(b':').remove(b'/');

/// Names and values, in order.
#[derive(Clone, Default, PartialEq, Eq)]
pub(crate) struct Query(Vec<(String, String)>);

impl Query {
    /// The pairs of a query and of a form. One without a value is ignored, as in a search.
    pub fn parse(texts: [&[u8]; 2]) -> Result<Self, Issue> {
        let decode = |part: Option<&[u8]>| {
            let spaced: Vec<u8> =
                part.unwrap_or_default().iter().map(|&byte| if byte == b'+' { b' ' } else { byte }).collect();
            String::from_utf8(percent_decode(&spaced).collect())
                .map_err(|_| issue(IssueKind::Syntax, "the query is not UTF-8"))
        };
        let mut pairs = Vec::new();
        for pair in texts.iter().flat_map(|text| text.split(|&byte| byte == b'&')) {
            let mut halves = pair.splitn(2, |&byte| byte == b'=');
            let (name, value) = (decode(halves.next())?, decode(halves.next())?);
            pairs.extend((!value.is_empty()).then_some((name, value)));
        }
        Ok(Self(pairs))
    }

    /// Removes the pairs of this name, and gives their values.
    pub fn take(&mut self, name: &str) -> Vec<String> {
        self.0.extract_if(.., |(key, _)| key == name).map(|(_, value)| value).collect()
    }

    pub fn push(&mut self, name: &str, value: &str) {
        self.0.push((name.to_owned(), value.to_owned()));
    }

    pub fn encoded(&self) -> String {
        let pair = |(name, value): &(String, String)| {
            format!("{}={}", utf8_percent_encode(name, IN_QUERY), utf8_percent_encode(value, IN_QUERY))
        };
        self.0.iter().map(pair).collect::<Vec<_>>().join("&")
    }

    pub fn pairs(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.iter().map(|(name, value)| (name.as_str(), value.as_str()))
    }

    /// The URL with this query, if there is anything in it.
    pub fn appended_to(&self, url: String) -> String {
        if self.0.is_empty() { url } else { format!("{url}?{}", self.encoded()) }
    }
}
