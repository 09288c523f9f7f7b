//! The explanations that a disagreement may have: the table in `classes.toml`, and the tests that its rows ask for.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::allowances::{Allowances, Fitted};
use crate::extensions::Extensions;
use crate::groups::{Group, Item};
use crate::hapi::Finding;
use crate::place::{self, Element, Owner, Types};
use crate::release::Release;
use crate::session::Target;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Table {
    theirs: Vec<Row>,
    ours: Vec<Row>,
}

/// Every condition that a row states must hold. Of a list, one entry must.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Row {
    class: String,
    reason: String,
    ids: Vec<String>,
    messages: Vec<String>,
    locations: Vec<String>,
    texts: Vec<String>,
    cases: Vec<String>,
    changes: Vec<String>,
    in_guide: bool,
    profiles: Vec<String>,
    listed: Vec<String>,
    unnamed_extension: bool,
    cites_extension: bool,
    confirmed_by: Option<String>,
    rare: bool,
    #[serde(skip)]
    fitted: Fitted,
}

#[derive(Serialize)]
pub struct Classified {
    #[serde(flatten)]
    pub finding: Finding,
    pub class: Option<String>,
}

/// The case that an error is about.
pub struct Subject<'a> {
    target: Target<'a>,
    name: &'a str,
    text: &'a str,
    outline: Value,
}

pub struct Classes {
    table: Table,
    types: Types,
    extensions: Extensions,
}

impl<'a> Subject<'a> {
    pub fn new(target: Target<'a>, name: &'a str, text: &'a str) -> Self {
        Self { target, name, text, outline: place::outline(text) }
    }
}

impl Classes {
    pub fn read(file: &Path, release: Release, groups: &[Group]) -> Result<Self> {
        let parse = || -> Result<Table> { Ok(toml::from_str(&fs::read_to_string(file)?)?) };
        let table = parse().with_context(|| format!("cannot read {}", file.display()))?;
        for row in table.theirs.iter().chain(&table.ours) {
            let is_complete = !row.ids.is_empty() && !row.reason.is_empty();
            ensure!(is_complete, "{}: `{}` needs ids and a reason", file.display(), row.class);
        }
        Ok(Self { table, types: Types::of_core(release)?, extensions: Extensions::read(release, groups)? })
    }

    pub fn record(&self, allowances: &mut Allowances) {
        for (side, rows) in [("theirs", &self.table.theirs), ("ours", &self.table.ours)] {
            for (index, row) in rows.iter().enumerate() {
                allowances.add(
                    format!("classes.toml: row {} of `{side}` ({})", index + 1, row.class),
                    row.rare,
                    &row.fitted,
                );
            }
        }
    }

    pub fn of_ours(&self, subject: &Subject<'_>, finding: Finding) -> Classified {
        let class = self.table.ours.iter().find(|row| row.matches(subject, &finding)).map(Row::apply);
        Classified { finding, class }
    }

    /// The message that the validator must give with its own terminology, for one of our errors to be of this class.
    pub fn confirmation(&self, class: &str) -> Option<&str> {
        self.table.ours.iter().find(|row| row.class == class)?.confirmed_by.as_deref()
    }

    pub fn of_theirs(&self, subject: &Subject<'_>, finding: Finding) -> Classified {
        let elements = self.types.elements(&subject.outline, &finding.location);
        let is_cited = |element: &Element| matches!(&element.owner, Owner::Extension(url) if finding.message.contains(&format!("(from {url}")));
        let row = self.table.theirs.iter().find(|row| {
            row.matches(subject, &finding)
                && any_if_stated(&row.listed, |rule| self.is_listed(subject.target, &finding, &elements, rule))
                && (!row.unnamed_extension || self.extensions.is_unnamed(subject.target, &elements))
                && (!row.cites_extension || elements.iter().any(is_cited))
        });
        Classified { class: row.map(Row::apply), finding }
    }

    /// Whether a `report.json` lists this rule as thorough or unenforced, in a definition that holds at the place of the error.
    fn is_listed(&self, target: Target<'_>, finding: &Finding, elements: &[Element], rule: &str) -> bool {
        let items = || target.group.report.items.iter().chain(&target.core.report.items);
        let is_of =
            |item: &Item, url: &str| item.kind == "extension" && self.extensions.defines(target.group, &item.url, url);
        if rule == "context" {
            let urls: Vec<_> = finding.message.split(' ').filter(|word| word.contains("://")).collect();
            let is_named = |item: &&Item| urls.iter().any(|url| is_of(item, url));
            return items().filter(is_named).any(|item| item.unchecked().any(|entry| entry.rule == rule));
        }
        elements.iter().any(|element| {
            let holds = |item: &&Item| match &element.owner {
                Owner::Extension(url) => is_of(item, url),
                _ if matches!(&*item.kind, "resource" | "datatype") => true,
                Owner::Root => item.url == target.item.url,
                Owner::Inner => item.kind == "profile" && target.group.item(&item.url).is_some(),
            };
            items().filter(holds).flat_map(Item::unchecked).filter(|entry| entry.rule == rule).any(|entry| {
                let steps: Vec<_> = entry.element.split('.').filter_map(|step| step.split([':', '[']).next()).collect();
                // An error about a number of items is at the element that holds them.
                steps.join(".") == element.path
                    || (matches!(rule, "slice" | "max") && steps[..steps.len() - 1].join(".") == element.path)
                    || (rule == "contentReference" && element.path.starts_with(&(steps.join(".") + ".")))
            })
        })
    }
}

impl Row {
    /// Gives its class, and notes that it was of use.
    fn apply(&self) -> String {
        self.fitted.set();
        self.class.clone()
    }

    fn matches(&self, subject: &Subject<'_>, finding: &Finding) -> bool {
        any_if_stated(&self.ids, |id| finding.id.rsplit('#').next() == Some(id))
            && any_if_stated(&self.messages, |part| finding.message.contains(part))
            && any_if_stated(&self.locations, |part| finding.location.contains(part))
            && any_if_stated(&self.texts, |part| subject.text.contains(part))
            && any_if_stated(&self.cases, |name| subject.name == name)
            && any_if_stated(&self.changes, |part| subject.name.contains(part))
            && (!self.in_guide || !subject.target.item.url.starts_with("http://hl7.org/fhir/StructureDefinition/"))
            && any_if_stated(&self.profiles, |id| subject.target.item.url.rsplit('/').next() == Some(id))
    }
}

fn any_if_stated(list: &[String], test: impl Fn(&str) -> bool) -> bool {
    list.is_empty() || list.iter().any(|entry| test(entry))
}
