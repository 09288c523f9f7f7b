//! `ValueSet/$expand` on a terminology server, page by page.

use std::cell::RefCell;
use std::collections::HashMap;

use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};
use ureq::Body;
use ureq::http::Response;

use super::json;
use super::listing::Listing;
use super::pages::{More, PAGE_SIZE, Pages};
use crate::document::Node;
use crate::error::{Error, Result};
use crate::net::{Address, Client, Progress};
use crate::terminology::Known;

const MAX_ANSWER: u64 = 128 << 20;
const LONGEST_REASON: usize = 500;
/// The types of issue that speak of the server's state, and not of the value set.
const PASSING: [&str; 5] = ["transient", "lock-error", "no-store", "timeout", "throttled"];

/// The outer error fails the run. The inner one continues the sentence "the terminology server ...".
pub(super) type Answer<T> = Result<Known<T>>;

pub(super) struct Server {
    client: Client,
    shows_progress: bool,
    /// By their parameters, since value sets share imports.
    listings: RefCell<HashMap<String, Known<Listing>>>,
    partial_systems: RefCell<HashMap<String, bool>>,
}

impl Server {
    pub fn new(address: &Address, shows_progress: bool) -> Result<Self> {
        let client = Client::new(address, "terminology server")?;
        Ok(Self { client, shows_progress, listings: RefCell::default(), partial_systems: RefCell::default() })
    }

    /// All pages of the expansion of the value set that `parameters` give. `url` names it in the progress bar.
    pub fn expand(&self, url: &str, parameters: Vec<Value>) -> Answer<Listing> {
        let key = json!(parameters).to_string();
        if let Some(listing) = self.listings.borrow().get(&key) {
            return Ok(listing.clone());
        }
        let listing = self.all_pages(url, parameters)?;
        Ok(self.listings.borrow_mut().entry(key).or_insert(listing).clone())
    }

    /// Whether it has only a fragment or examples of a code system. Not every server marks an expansion made of those.
    pub fn has_only_part_of(&self, system: &str) -> bool {
        *self.partial_systems.borrow_mut().entry(system.to_owned()).or_insert_with(|| {
            let system = utf8_percent_encode(system, NON_ALPHANUMERIC);
            let path = self.client.path(&format!("/CodeSystem?url={system}&_summary=true&_format=json"));
            // A server need not support this search.
            let found = self.client.get(&path, read_resource).ok().flatten().flatten().unwrap_or_default();
            let systems = found.all("entry").filter_map(|entry| entry.one("resource"));
            let mut contents = systems.filter_map(|system| system.text("content")).peekable();
            contents.peek().is_some() && contents.all(|content| matches!(content, "fragment" | "example"))
        })
    }

    fn all_pages(&self, url: &str, mut parameters: Vec<Value>) -> Answer<Listing> {
        let name = url.rsplit('/').next().unwrap_or(url);
        let mut progress = Progress::start(self.shows_progress, &format!("Expanding {name}"));
        let mut pages = Pages::default();
        loop {
            let value_set = match self.page(&parameters, pages.received)? {
                Ok(value_set) => value_set,
                // Some servers refuse an offset that lies behind the end.
                Err(_) if pages.may_have_ended => break,
                Err(refusal) => return Ok(Err(refusal)),
            };
            let is_first = pages.received == 0;
            match pages.add(value_set) {
                Ok(More::No) => break,
                Ok(More::Perhaps) => progress.set(pages.received as u64, pages.total.map(|total| total as u64)),
                Err(fault) => return Ok(Err(self.one_line(&format!("gave an expansion that {fault}")))),
            }
            if is_first {
                // A new edition that the server loads meanwhile must not get into the later pages.
                let pins = pages.pins().map(system_version).filter(|pin| !has_pin_like(&parameters, pin));
                parameters.extend(pins.collect::<Vec<_>>());
            }
        }
        Ok(Ok(pages.listing))
    }

    /// A ValueSet that has an expansion.
    fn page(&self, parameters: &[Value], offset: usize) -> Answer<Node> {
        let usual = [
            json!({ "name": "offset", "valueInteger": offset }),
            json!({ "name": "count", "valueInteger": PAGE_SIZE }),
            json!({ "name": "excludeNested", "valueBoolean": true }),
            json!({ "name": "includeDefinition", "valueBoolean": true }),
            // As offline, an inactive code stays unless the value set leaves it out.
            json!({ "name": "activeOnly", "valueBoolean": false }),
        ];
        let parameters: Vec<_> = parameters.iter().chain(&usual).collect();
        let request = json!({ "resourceType": "Parameters", "parameter": parameters }).to_string();
        let path = self.client.path("/ValueSet/$expand");
        let resource = self.client.post(&path, &request, read_answer).map_err(|failure| failure.error)?;
        match resource {
            Some(outcome) if is_outcome(&outcome) => {
                Ok(Err(self.one_line(&format!("refused it: {}", reason(&outcome)))))
            }
            Some(value_set) if value_set.text("resourceType") == Some("ValueSet") => {
                let has_expansion = value_set.one("expansion").is_some();
                Ok(if has_expansion { Ok(value_set) } else { Err("gave no expansion".to_owned()) })
            }
            _ => {
                let cause = "the answer is not a ValueSet in JSON: is this the base URL of a FHIR server?";
                Err(Error::in_file(self.client.url(&path), cause))
            }
        }
    }

    /// The server's words, as they may be saved.
    fn one_line(&self, text: &str) -> String {
        let text = self.client.without_secrets(text);
        let words: Vec<_> =
            text.split(|c: char| c.is_whitespace() || c.is_control()).filter(|w| !w.is_empty()).collect();
        words.join(" ").chars().take(LONGEST_REASON).collect()
    }
}

/// The parameter that makes `url|version` the default version of a code system.
pub(super) fn system_version(canonical: &str) -> Value {
    json!({ "name": "system-version", "valueCanonical": canonical })
}

fn has_pin_like(parameters: &[Value], pin: &Value) -> bool {
    let system = |pin: &Value| Some(pin["valueCanonical"].as_str()?.split('|').next()?.to_owned());
    parameters.iter().any(|parameter| parameter["name"] == pin["name"] && system(parameter) == system(pin))
}

/// `None` if it is not JSON.
fn read_resource(mut body: Body) -> std::result::Result<Option<Node>, ureq::Error> {
    let bytes = body.with_config().limit(MAX_ANSWER).read_to_vec()?;
    let text = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes);
    Ok(serde_json::from_slice(text).ok().as_ref().map(json::tree))
}

/// An error's status counts as an answer if it comes with an OperationOutcome about the value set.
fn read_answer(response: Response<Body>) -> std::result::Result<Option<Node>, ureq::Error> {
    let status = response.status().as_u16();
    let failure = Err(ureq::Error::StatusCode(status));
    if matches!(status, 300..=399 | 401 | 407 | 408 | 429 | 502..) {
        return failure;
    }
    let resource = read_resource(response.into_body())?;
    let Some(outcome) = resource.as_ref().filter(|resource| is_outcome(resource)) else {
        return if status < 300 { Ok(resource) } else { failure };
    };
    let has_issue =
        |codes: &[&str]| outcome.all("issue").filter_map(|i| i.text("code")).any(|code| codes.contains(&code));
    // Some servers answer "too costly" with 403.
    if has_issue(&PASSING) || status == 403 && !has_issue(&["too-costly"]) { failure } else { Ok(resource) }
}

fn is_outcome(resource: &Node) -> bool {
    resource.text("resourceType") == Some("OperationOutcome")
}

fn reason(outcome: &Node) -> String {
    let is_error = |issue: &&Node| matches!(issue.text("severity"), Some("fatal" | "error"));
    let has_errors = outcome.all("issue").any(|issue| is_error(&issue));
    let texts = outcome.all("issue").filter(|issue| !has_errors || is_error(issue)).filter_map(|issue| {
        issue
            .one("details")
            .and_then(|details| details.text("text"))
            .or(issue.text("diagnostics"))
            .or(issue.text("code"))
    });
    Some(texts.collect::<Vec<_>>().join("; ")).filter(|text| !text.is_empty()).unwrap_or("it gave no reason".into())
}
