//! A server's reading of a search.

use ::http::{HeaderMap, Method, Uri};

use super::criteria::is_result_parameter;
use super::kind::Kind;
use super::{Criteria, Parameter, read};
use crate::issue::{Error, Issue, IssueKind};
use crate::wire::path::{self, SEARCH};
use crate::wire::{Media, Negotiation, Query, issue, media};

pub(super) const ALLOWED: &str = "GET, HEAD, POST";

/// What a search knows of one of its parameters at run time.
pub struct Listed {
    name: &'static str,
    kind: &'static str,
    modifiers: &'static [&'static str],
    accepts: fn(&str) -> bool,
    may_refer_to: fn(&str) -> bool,
}

#[doc(hidden)]
impl Listed {
    pub const fn of<T, K: Kind>(parameter: Parameter<T, K>) -> Self {
        let (accepts, may_refer_to) = (accepts::<K>, K::may_refer_to);
        Self { name: parameter.name, kind: K::NAME, modifiers: K::MODIFIERS, accepts, may_refer_to }
    }

    /// `suffix` is what follows the parameter's name.
    fn check(&self, suffix: &str, value: &str) -> Result<(), Issue> {
        let (name, kind) = (self.name, self.kind);
        let (modifier, chain) = suffix.split_once('.').map_or((suffix, None), |(first, rest)| (first, Some(rest)));
        let modifier = modifier.strip_prefix(':');
        let is_to_target = kind == "reference" && modifier.is_none_or(self.may_refer_to);
        let is_valid = match (modifier, chain) {
            (_, Some(chain)) if is_to_target && !chain.is_empty() => true,
            (_, Some(_)) => return Err(issue(IssueKind::Value, format!("`{name}` cannot be chained in this way"))),
            (Some("missing"), _) if kind != "composite" => read::boolean(value).is_some(),
            (None, _) => (self.accepts)(value),
            (Some(_), _) if is_to_target => (self.accepts)(value),
            (Some(modifier), _) if self.modifiers.contains(&modifier) => modifier != "not" || (self.accepts)(value),
            _ => return Err(issue(IssueKind::Value, format!("`{name}` does not take this modifier"))),
        };
        is_valid
            .then_some(())
            .ok_or_else(|| issue(IssueKind::Format, format!("a value of `{name}` is no {kind}")).about(value))
    }
}

fn accepts<K: Kind>(text: &str) -> bool {
    read::list::<K>(text).is_some()
}

pub(super) struct Refused {
    pub error: Error,
    pub negotiation: Negotiation,
}

pub(super) fn search(
    resource_type: &str,
    parameters: &[Listed],
    base_path: &str,
    (method, uri, headers): (&Method, &Uri, &HeaderMap),
    body: &[u8],
) -> Result<Criteria, Refused> {
    let mut negotiation = Negotiation::default();
    let mut read = || {
        check_route(resource_type, base_path, method, uri)?;
        let is_form = Media::of_body(headers).is_some_and(|media| media.is_one_of(&[media::FORM]) && media.is_utf8());
        if !body.is_empty() && (method != Method::POST || !is_form) {
            return Err(issue(IssueKind::ContentType, format!("only a POST has a body, and that is {}", media::FORM)));
        }
        let query = Query::parse([uri.query().unwrap_or_default().as_bytes(), body])?;
        // `_format` stays in the search, so that the links to other pages have it too.
        negotiation = Negotiation::of(headers, &mut query.clone(), &|_| false, false)?;
        criteria(&query, parameters, is_lenient(headers))
    };
    read().map_err(|issue| Refused { error: issue.into(), negotiation })
}

fn check_route(resource_type: &str, base_path: &str, method: &Method, uri: &Uri) -> Result<(), Issue> {
    let takes_post = match path::below(base_path, uri.path()).as_deref() {
        Some([name]) if name == resource_type => false,
        Some([name, last]) if name == resource_type && last == SEARCH => true,
        _ => {
            return Err(issue(
                IssueKind::NotFound,
                format!("the path is no search of {resource_type} below `{base_path}`"),
            ));
        }
    };
    match *method {
        Method::GET | Method::HEAD => Ok(()),
        Method::POST if takes_post => Ok(()),
        _ => Err(issue(IssueKind::Method, format!("a search takes GET, or POST to `{resource_type}/{SEARCH}`"))),
    }
}

fn is_lenient(headers: &HeaderMap) -> bool {
    let values = headers.get_all("prefer").iter().filter_map(|value| value.to_str().ok());
    let mut preferences = values.flat_map(|value| value.split([',', ';']));
    preferences.any(|preference| preference.replace([' ', '"'], "").eq_ignore_ascii_case("handling=lenient"))
}

fn criteria(query: &Query, parameters: &[Listed], is_lenient: bool) -> Result<Criteria, Issue> {
    let mut criteria = Criteria::default();
    for (name, value) in query.pairs() {
        // A guide may list a whole chain as a name, so the longest name wins.
        let with_suffix = parameters.iter().filter_map(|listed| Some((listed, name.strip_prefix(listed.name)?)));
        let fitting = with_suffix.filter(|(_, suffix)| suffix.is_empty() || suffix.starts_with([':', '.']));
        match fitting.min_by_key(|(_, suffix)| suffix.len()) {
            Some((listed, suffix)) => listed.check(suffix, value)?,
            None if name == "_count" && value.parse::<usize>().is_err() => {
                return Err(issue(IssueKind::Format, "`_count` is no whole number").about(value));
            }
            None if is_result_parameter(name) || (name.starts_with("_has:") && name.split(':').count() > 3) => {}
            None if is_lenient => continue,
            None => {
                let known: Vec<&str> = parameters.iter().map(|listed| listed.name).collect();
                return Err(issue(IssueKind::Value, format!("a parameter is none of {}", known.join(", "))).about(name));
            }
        }
        criteria.query.push(name, value);
    }
    Ok(criteria)
}
