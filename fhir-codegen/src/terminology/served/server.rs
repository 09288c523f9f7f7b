//! `ValueSet/$expand` on a terminology server, page by page.

use std::cell::RefCell;
use std::collections::HashMap;

use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};

use super::listing::Listing;
use super::outcome::{self, Refusal, Reply};
use super::pages::{More, PAGE_SIZE, Pages};
use super::snomed;
use crate::document::Node;
use crate::error::{Error, Result};
use crate::net::{Address, Client, Progress};
use crate::terminology::{Known, ready};

/// Parameters that a request can do without, in the order in which they are given up. Snowstorm 10 refuses both.
const OPTIONAL: [&str; 2] = ["excludeNested", "valueSetVersion"];

/// The outer error fails the run. The inner one continues the sentence "the terminology server ...".
pub(super) type Answer<T> = Result<Known<T>>;

pub(super) struct Server {
    client: Client,
    /// False once it has refused one.
    #[cfg(feature = "validate")]
    takes_batches: std::cell::Cell<bool>,
    shows_progress: bool,
    /// By their parameters, since value sets share imports.
    listings: RefCell<HashMap<String, Known<Listing>>>,
    partial_systems: RefCell<HashMap<String, bool>>,
}

impl Server {
    pub fn new(address: &Address, shows_progress: bool) -> Result<Self> {
        let client = Client::new(address, "terminology server")?;
        Ok(Self {
            client,
            #[cfg(feature = "validate")]
            takes_batches: true.into(),
            shows_progress,
            listings: RefCell::default(),
            partial_systems: RefCell::default(),
        })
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

    /// For each, whether its value set or its system has the code. `None` where the server does not know.
    #[cfg(feature = "validate")]
    pub fn validate_codes(
        &self,
        lookup: &dyn crate::definition::Lookup,
        queries: &[super::CodeQuery],
    ) -> Result<Vec<Option<bool>>> {
        super::membership::validate_codes(&self.client, &self.takes_batches, lookup, queries)
    }

    /// Whether it has only a fragment or examples of a code system. Not every server marks an expansion made of those.
    pub fn has_only_part_of(&self, system: &str) -> Result<bool> {
        if let Some(known) = self.partial_systems.borrow().get(system) {
            return Ok(*known);
        }
        let encoded = utf8_percent_encode(system, NON_ALPHANUMERIC);
        let path = self.client.path(&format!("/CodeSystem?url={encoded}&_summary=true&_format=json"));
        let found = match self.client.ask(&path, None, outcome::read) {
            Ok(Reply::Resource(bundle)) if bundle.text("resourceType") == Some("Bundle") => bundle,
            // A server need not support this search, nor allow it.
            Ok(Reply::Refusal(_)) => Node::default(),
            Err(failure) if matches!(failure.status, Some(400 | 403..=406 | 410 | 422 | 501)) => Node::default(),
            Err(failure) => return Err(failure.error),
            Ok(_) => return Err(Error::in_file(self.client.url(&path), "the answer is not a Bundle in JSON")),
        };
        let systems = found.all("entry").filter_map(|entry| entry.one("resource"));
        let mut contents = systems.filter_map(|system| system.text("content")).peekable();
        let is_part = contents.peek().is_some() && contents.all(|content| matches!(content, "fragment" | "example"));
        self.partial_systems.borrow_mut().insert(system.to_owned(), is_part);
        Ok(is_part)
    }

    fn all_pages(&self, url: &str, mut parameters: Vec<Value>) -> Answer<Listing> {
        let name = url.rsplit('/').next().unwrap_or(url);
        let mut progress = Progress::start(self.shows_progress, &format!("Expanding {name}"));
        let mut value_set = match self.first_page(&mut parameters)? {
            Ok(value_set) => value_set,
            Err(refusal) => return Ok(Err(refusal)),
        };
        let mut pages = Pages::default();
        loop {
            let is_first = pages.received == 0;
            match pages.add(value_set) {
                Ok(More::No) => break,
                Ok(More::Perhaps) => progress.set(pages.received as u64, pages.total.map(|total| total as u64)),
                Err(fault) => return Ok(Err(self.client.one_line(&format!("gave an expansion that {fault}")))),
            }
            if is_first {
                // A new edition that the server loads meanwhile must not get into the later pages.
                let pins = pages.pins().map(system_version).filter(|pin| !has_pin_like(&parameters, pin));
                parameters.extend(pins.collect::<Vec<_>>());
            }
            // Some servers refuse an offset that lies behind the end. One that cannot page may be keeping codes back.
            let is_end = |refusal: &Refusal| {
                let cannot_page = pages.total.is_none() && refusal.has_issue(&["not-supported"]);
                pages.may_have_ended && !refusal.is_too_costly() && !cannot_page
            };
            value_set = match self.page(&parameters, pages.received)? {
                Ok(value_set) => value_set,
                Err(refusal) if is_end(&refusal) => break,
                Err(refusal) => return Ok(Err(self.refused(&refusal))),
            };
        }
        Ok(Ok(pages.listing))
    }

    /// Finds a form of the request that this server takes, and leaves that in `parameters`.
    fn first_page(&self, parameters: &mut Vec<Value>) -> Answer<Node> {
        let is_versioned = |parameters: &[Value]| parameters.iter().any(|it| it["name"] == "valueSetVersion");
        let names_version = is_versioned(parameters);
        parameters.push(json!({ "name": "excludeNested", "valueBoolean": true }));
        let mut answer = self.page(parameters, 0)?;
        for name in OPTIONAL {
            if answer.as_ref().is_err_and(|refusal| refusal.has_issue(&["not-supported"]))
                && let Some(position) = parameters.iter().position(|parameter| parameter["name"] == name)
            {
                parameters.remove(position);
                answer = self.page(parameters, 0)?;
            }
        }
        let mut value_set = match answer {
            Ok(value_set) => value_set,
            Err(refusal) => return Ok(Err(self.refused(&refusal))),
        };
        if names_version && !is_versioned(parameters) && value_set.one("version").is_none() {
            return Ok(Err("takes no `valueSetVersion`, and does not say which version it expanded".to_owned()));
        }
        if value_set.one("expansion").is_some_and(ready::is_unclosed)
            && let Some(concepts_only) = snomed::without_expressions(parameters, &value_set)
            && let Ok(closed) = self.page(&concepts_only, 0)?
        {
            // The first answer says which value set this is.
            value_set.children.retain(|(name, _)| name != "expansion");
            value_set.children.extend(closed.children.into_iter().filter(|(name, _)| name == "expansion"));
            *parameters = concepts_only;
        }
        Ok(if value_set.one("expansion").is_some() { Ok(value_set) } else { Err("gave no expansion".to_owned()) })
    }

    /// A ValueSet, or the server's refusal.
    fn page(&self, parameters: &[Value], offset: usize) -> Result<std::result::Result<Node, Refusal>> {
        let usual = [
            json!({ "name": "offset", "valueInteger": offset }),
            json!({ "name": "count", "valueInteger": PAGE_SIZE }),
            json!({ "name": "includeDefinition", "valueBoolean": true }),
            // As offline, an inactive code stays unless the value set leaves it out.
            json!({ "name": "activeOnly", "valueBoolean": false }),
        ];
        let parameters: Vec<_> = parameters.iter().chain(&usual).collect();
        let request = json!({ "resourceType": "Parameters", "parameter": parameters }).to_string();
        let path = self.client.path("/ValueSet/$expand");
        match self.client.ask(&path, Some(&request), outcome::read).map_err(|failure| failure.error)? {
            Reply::Refusal(refusal) => Ok(Err(refusal)),
            Reply::Resource(value_set) if value_set.text("resourceType") == Some("ValueSet") => Ok(Ok(value_set)),
            _ => {
                let cause = "the answer is not a ValueSet in JSON: is this the base URL of a FHIR server?";
                Err(Error::in_file(self.client.url(&path), cause))
            }
        }
    }

    /// The server's words, as they may be saved.
    fn refused(&self, refusal: &Refusal) -> String {
        self.client.one_line(&format!("refused it: {}", refusal.reason()))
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
