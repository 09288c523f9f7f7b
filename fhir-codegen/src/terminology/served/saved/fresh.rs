//! The saved form of what a server has just said.

use serde_json::{Value, json};

use super::{DIGEST_TAG, Question, REFUSAL, Saved, file_name};
use crate::terminology::Known;
use crate::terminology::served::listing::{Code, ListedCode, Listing};

/// FHIR demands a time. The real one would change the file with every request.
const TIMESTAMP: &str = "1970-01-01T00:00:00Z";

impl Saved {
    pub fn new(question: &Question, answer: Known<Listing>) -> Self {
        let about = answer.as_ref().ok().map(|listing| &listing.about);
        let stated = |name: &str| match &question.definition {
            Some(definition) => definition.root.text(name).or(about?.text(name).filter(|_| name == "copyright")),
            None => about?.text(name),
        };
        let mut members = vec![
            ("resourceType", "ValueSet".into()),
            ("meta", json!({ "tag": [{ "code": question.digest, "system": DIGEST_TAG }] })),
            ("url", question.url.as_str().into()),
            ("version", question.version.as_deref().or(stated("version")).into()),
            ("name", stated("name").into()),
            ("title", stated("title").into()),
            ("status", stated("status").unwrap_or("unknown").into()),
            ("copyright", stated("copyright").into()),
            ("description", answer.as_ref().err().map(|refusal| format!("{REFUSAL}{refusal}")).into()),
        ];
        members.retain(|(_, value): &(&str, Value)| !value.is_null());
        let mut lines: Vec<_> = members.iter().map(|(name, value)| format!("  \"{name}\": {value}")).collect();
        lines.extend(answer.as_ref().ok().map(expansion));
        let text = format!("{{\n{}\n}}\n", lines.join(",\n"));
        let root = super::json::tree(&serde_json::from_str(&text).expect("each part of it is JSON"));
        Self { name: file_name(question), root, unwritten: Some(text) }
    }

    /// Servers put times and the addresses of objects into their messages. Those are not worth a change.
    pub fn is_same_refusal(&self, other: &Self) -> bool {
        let words = |saved: &Self| {
            let words = saved.refusal()?.split(|c: char| !c.is_alphanumeric());
            Some(words.filter(|word| !word.chars().all(|c| c.is_ascii_hexdigit())).collect::<String>())
        };
        words(self).is_some_and(|these| Some(these) == words(other))
    }
}

/// A line for each code, so that a change reads well in a diff.
fn expansion(listing: &Listing) -> String {
    let used = |used: &String| json!({ "name": "used-codesystem", "valueUri": used });
    let mut members = vec![format!("\"timestamp\": \"{TIMESTAMP}\""), format!("\"total\": {}", listing.codes.len())];
    members.extend(list("parameter", listing.used_systems.iter().map(used)));
    members.extend(list("contains", listing.codes.iter().map(|(code, entry)| contains(code, entry))));
    format!("  \"expansion\": {{\n    {}\n  }}", members.join(",\n    "))
}

fn list(name: &str, items: impl Iterator<Item = Value>) -> Option<String> {
    let lines: Vec<_> = items.map(|item| format!("      {item}")).collect();
    (!lines.is_empty()).then(|| format!("\"{name}\": [\n{}\n    ]", lines.join(",\n")))
}

fn contains(code: &Code, entry: &ListedCode) -> Value {
    let members = [
        ("code", code.code.as_str().into()),
        ("display", entry.display.as_deref().into()),
        ("inactive", entry.is_inactive.then_some(true).into()),
        ("system", code.system.as_str().into()),
    ];
    members.into_iter().filter(|(_, value): &(&str, Value)| !value.is_null()).collect()
}
