//! `$validate-code` on a terminology server.

use std::cell::Cell;

use serde_json::{Value, json};

use super::outcome::{self, Reply};
use super::{CodeQuery, ask, question};
use crate::definition::{Kind, Lookup, Origin, unversioned};
use crate::document::Node;
use crate::error::{Error, Result};
use crate::net::Client;

const BATCH_SIZE: usize = 100;

/// HAPI FHIR gives `false` with these words where it lacks the code system or the value set.
const WORDS_OF_IGNORANCE: [&str; 6] = [
    "unknown code system",
    "is unknown and can't be validated",
    "could not be found",
    "unable to locate",
    "failed to expand",
    "is unable to provide validation",
];

struct Call {
    /// Below the base URL.
    path: &'static str,
    parameters: Value,
}

/// An answer for each query, which is `None` where the server does not know.
pub(super) fn validate_codes(
    client: &Client,
    takes_batches: &Cell<bool>,
    lookup: &dyn Lookup,
    queries: &[CodeQuery],
) -> Result<Vec<Option<bool>>> {
    let mut answers = Vec::new();
    for queries in queries.chunks(BATCH_SIZE) {
        let calls: Vec<_> = queries.iter().map(|query| call(lookup, query)).collect();
        let mut together = Vec::new();
        if takes_batches.get() && calls.len() > 1 {
            together = batch(client, &calls)?;
            takes_batches.set(together.iter().any(Option::is_some));
        }
        for (index, call) in calls.iter().enumerate() {
            // An entry that failed is asked alone, which tells a refusal from an outage.
            answers.push(match together.get(index).and_then(Option::as_ref) {
                Some(parameters) => verdict(parameters),
                None => single(client, call)?,
            });
        }
    }
    Ok(answers)
}

fn call(lookup: &dyn Lookup, query: &CodeQuery) -> Call {
    let mut parameters = vec![json!({ "name": "code", "valueCode": query.code })];
    let mut add = |name: &str, key: &str, value: Option<&str>| {
        parameters.extend(value.map(|value| json!({ "name": name, key: value })));
    };
    let path = if let Some(value_set) = &query.value_set {
        add("system", "valueUri", query.system.as_deref());
        add("systemVersion", "valueString", query.version.as_deref());
        // The server may lack a guide's value set, or have another under its URL.
        let own = lookup.find(Kind::ValueSet, value_set);
        match own.filter(|it| it.origin != Origin::Core && question::has_rules(it) && question::is_meant(value_set, it))
        {
            Some(own) => parameters.push(json!({ "name": "valueSet", "resource": ask::resource(&own) })),
            None => {
                add("url", "valueUri", Some(unversioned(value_set)));
                add("valueSetVersion", "valueString", value_set.split_once('|').map(|(_, version)| version));
            }
        }
        if query.system.is_none() {
            parameters.push(json!({ "name": "inferSystem", "valueBoolean": true }));
        }
        "ValueSet/$validate-code"
    } else {
        add("url", "valueUri", query.system.as_deref());
        add("version", "valueString", query.version.as_deref());
        "CodeSystem/$validate-code"
    };
    Call { path, parameters: json!({ "resourceType": "Parameters", "parameter": parameters }) }
}

/// The Parameters of each entry that succeeded. Empty if the server takes no batch.
fn batch(client: &Client, calls: &[Call]) -> Result<Vec<Option<Node>>> {
    let entry = |call: &Call| json!({ "resource": call.parameters, "request": { "method": "POST", "url": call.path } });
    let bundle =
        json!({ "resourceType": "Bundle", "type": "batch", "entry": calls.iter().map(entry).collect::<Value>() });
    let path = Some(client.path("")).filter(|path| !path.is_empty()).unwrap_or_else(|| "/".to_owned());
    match client.ask(&path, Some(&bundle.to_string()), outcome::read) {
        Ok(Reply::Resource(answer)) if answer.all("entry").count() == calls.len() => {
            let parameters = |entry: &Node| entry.one("resource").filter(|found| result(found).is_some()).cloned();
            Ok(answer.all("entry").map(parameters).collect())
        }
        Err(failure) if !matches!(failure.status, Some(400 | 403..=406 | 410 | 413 | 415 | 422 | 501)) => {
            Err(failure.error)
        }
        _ => Ok(Vec::new()),
    }
}

fn single(client: &Client, call: &Call) -> Result<Option<bool>> {
    let path = client.path(&format!("/{}", call.path));
    match client.ask(&path, Some(&call.parameters.to_string()), outcome::read).map_err(|failure| failure.error)? {
        Reply::Refusal(_) => Ok(None),
        // A server that only expands may answer with another resource, which decides nothing.
        Reply::Resource(parameters) => Ok(verdict(&parameters)),
        Reply::NotJson => {
            Err(Error::in_file(client.url(&path), "the answer has no `result`: is this the base URL of a FHIR server?"))
        }
    }
}

fn named<'n>(parameters: &'n Node, name: &str) -> impl Iterator<Item = &'n Node> {
    parameters.all("parameter").filter(move |parameter| parameter.text("name") == Some(name))
}

fn result(parameters: &Node) -> Option<bool> {
    named(parameters, "result").next()?.text("valueBoolean")?.parse().ok()
}

/// Servers say `false` also where they cannot tell, and that must refuse no data.
fn verdict(parameters: &Node) -> Option<bool> {
    let is_flagged =
        ["x-unknown-system", "x-caused-by-unknown-system"].iter().any(|it| named(parameters, it).count() > 0);
    let outcomes = named(parameters, "issues").filter_map(|issues| issues.one("resource"));
    let mut kinds = outcomes.flat_map(|outcome| outcome.all("issue")).filter_map(|issue| issue.text("code"));
    let messages = named(parameters, "message").filter_map(|message| message.text("valueString"));
    let cannot_tell = is_flagged
        || kinds.any(|kind| matches!(kind, "not-found" | "not-supported" | "too-costly"))
        || messages.map(str::to_lowercase).any(|text| WORDS_OF_IGNORANCE.iter().any(|words| text.contains(words)));
    result(parameters).filter(|is_member| *is_member || !cannot_tell)
}
