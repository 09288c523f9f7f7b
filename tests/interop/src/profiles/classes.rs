//! The explanations that a disagreement on a drawn profile may have: the table in `profile-classes.toml`.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

use super::chain::Chain;
use crate::allowances::{Allowances, Fitted};
use crate::classes::Classified;
use crate::hapi::Finding;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Classes {
    pub theirs: Vec<Row>,
    pub ours: Vec<Row>,
}

/// Every condition that a row states must hold. Of a list, one entry must.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Row {
    class: String,
    evidence: String,
    ids: Vec<String>,
    messages: Vec<String>,
    locations: Vec<String>,
    features: Vec<String>,
    changes: Vec<String>,
    instance: Vec<String>,
    resliced: bool,
    rare: bool,
    #[serde(skip)]
    fitted: Fitted,
}

/// The case that an error is about.
pub struct Subject<'a> {
    pub chain: &'a Chain,
    pub change: &'a str,
    pub text: &'a str,
}

impl Classes {
    pub fn read(file: &Path) -> Result<Self> {
        let parse = || -> Result<Self> { Ok(toml::from_str(&fs::read_to_string(file)?)?) };
        let classes = parse().with_context(|| format!("cannot read {}", file.display()))?;
        for row in classes.theirs.iter().chain(&classes.ours) {
            let is_complete = !row.ids.is_empty() && !row.evidence.is_empty();
            ensure!(is_complete, "{}: `{}` needs ids and evidence", file.display(), row.class);
        }
        Ok(classes)
    }

    pub fn record(&self, allowances: &mut Allowances) {
        for (side, rows) in [("theirs", &self.theirs), ("ours", &self.ours)] {
            for (index, row) in rows.iter().enumerate() {
                allowances.add(
                    format!("profile-classes.toml: row {} of `{side}` ({})", index + 1, row.class),
                    row.rare,
                    &row.fitted,
                );
            }
        }
    }
}

impl Subject<'_> {
    pub fn classify(&self, rows: &[Row], finding: Finding) -> Classified {
        let any =
            |list: &[String], test: &dyn Fn(&str) -> bool| list.is_empty() || list.iter().any(|entry| test(entry));
        let row = rows.iter().find(|row| {
            any(&row.ids, &|id| finding.id.starts_with(id))
                && any(&row.messages, &|part| finding.message.contains(part))
                && any(&row.locations, &|part| finding.location.contains(part))
                && any(&row.features, &|feature| self.chain.features.contains(feature))
                && any(&row.changes, &|change| self.change.contains(change))
                && any(&row.instance, &|part| self.text.contains(part))
                && (!row.resliced || self.chain.resliced.iter().any(|name| is_about(&finding, name)))
        });
        Classified { class: row.inspect(|row| row.fitted.set()).map(|row| row.class.clone()), finding }
    }
}

/// An error about a number of items names their element only in its message.
fn is_about(finding: &Finding, element: &str) -> bool {
    finding.location.contains(&format!(".{element}")) || finding.message.contains(&format!(".{element}:"))
}
