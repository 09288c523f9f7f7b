//! `report.json`: what was made, how its rules are held, and which are not.

use std::collections::BTreeSet;

use serde::Serialize;

use crate::model::{Contradiction, Def, Feature, Field, Head, Item, ItemKind, Module, Rule, Thorough, Ty, Unenforced};

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Report {
    /// By category.
    pub features: BTreeSet<String>,
    /// By resource, which compiles less.
    pub least_features: BTreeSet<String>,
    pub items: Vec<ReportItem>,
    pub failed: Vec<Failure>,
}

#[derive(Serialize)]
pub(crate) struct ReportItem {
    pub url: String,
    pub version: Option<String>,
    pub kind: &'static str,
    pub path: String,
    /// A feature that it is behind, beyond that of its module.
    #[serde(skip_serializing_if = "Option::is_none")]
    feature: Option<String>,
    pub rules: Tally,
    /// The rules that only thorough checks hold.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub thorough: Vec<Thorough>,
    pub unenforced: Vec<Unenforced>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub contradictions: Vec<Contradiction>,
    /// What lifting from a format before R4 changed or left out, and the invariants that it replaces.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    notes: Vec<String>,
    /// Mistakes in the definition, such as an invariant that names no element.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
}

#[derive(Clone, Copy, Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Tally {
    pub by_type: usize,
    pub at_run_time: usize,
}

#[derive(Serialize)]
pub(crate) struct Failure {
    pub url: String,
    pub reason: String,
}

impl Report {
    pub fn of(module: &Module) -> Self {
        let of_items = module.items.iter().flat_map(|item| item.features.iter().cloned());
        let mut needed: BTreeSet<Feature> = of_items.chain([Feature::release(module.version)]).collect();
        if module.items.iter().flat_map(|item| item.defs()).any(|def| def.needs_full_regex()) {
            needed.insert(Feature { group: "full-regex".to_owned(), resource: None });
        }
        if module.items.iter().any(|item| item.kind == ItemKind::Questionnaire) {
            needed.insert(Feature { group: "forms".to_owned(), resource: None });
        }
        let failed = module.failed.iter().map(|(url, error)| Failure { url: url.clone(), reason: error.to_string() });
        Self {
            features: needed.iter().map(|feature| feature.group.clone()).collect(),
            least_features: Feature::least(&needed),
            items: module.items.iter().map(ReportItem::of).collect(),
            failed: failed.collect(),
        }
    }

    pub fn json(&self) -> String {
        serde_json::to_string_pretty(self).unwrap_or_default() + "\n"
    }
}

impl ReportItem {
    fn of(item: &Item) -> Self {
        let definition = &item.definition;
        let kind = match item.kind {
            ItemKind::Resource => "resource",
            ItemKind::DataType => "datatype",
            ItemKind::Logical => "logical",
            ItemKind::Profile => "profile",
            ItemKind::Extension => "extension",
            ItemKind::Operation => "operation",
            ItemKind::Questionnaire => "questionnaire",
        };
        let mut rules = Tally::default();
        for def in item.defs() {
            if let Def::Struct(structure) = def {
                rules.by_type += structure.fixed.len() + structure.absent.len();
                rules.at_run_time += count(&structure.rules);
                for slicing in &structure.slicings {
                    let stated = [slicing.min > 0, slicing.max.is_some(), slicing.ordered, slicing.open_at_end];
                    rules.at_run_time += stated.into_iter().filter(|is_stated| *is_stated).count();
                    rules.by_type += usize::from(slicing.closed);
                }
                structure
                    .fields
                    .iter()
                    .for_each(|field| rules.add(field, matches!(structure.head, Head::Profile { .. })));
            }
        }
        let (url, version, path) =
            (definition.url.clone(), definition.version.clone(), item.roots[0].name().to_owned());
        Self {
            url,
            version,
            kind,
            path,
            feature: item.behind.clone(),
            rules,
            thorough: item.thorough.clone(),
            unenforced: item.unenforced.clone(),
            contradictions: item.contradictions.clone(),
            notes: item.notes.clone(),
            warnings: item.warnings.clone(),
        }
    }
}

impl Tally {
    /// A minimum, an enum, a choice, a slice and a carried name each count as one rule that a type holds.
    fn add(&mut self, field: &Field, in_profile: bool) {
        let is_narrowed = matches!(field.ty, Ty::Coded(_) | Ty::Choice(_));
        let held = [
            field.min > 0 && !field.is_lenient,
            is_narrowed,
            in_profile && field.slice.is_some(),
            field.carrier.is_some(),
        ];
        self.by_type += held.into_iter().filter(|is_held| *is_held).count();
        self.at_run_time += usize::from(field.is_lenient) + count(field.all_rules());
    }
}

fn count<'r>(rules: impl IntoIterator<Item = &'r Rule>) -> usize {
    let in_rule = |rule: &Rule| match rule {
        Rule::On(_, rules) => count(&rules[..]),
        Rule::Child(child, rules) => usize::from(child.min > 0 || child.max.is_some()) + count(&rules[..]),
        _ => usize::from(!rule.is_thorough()),
    };
    rules.into_iter().map(in_rule).sum()
}
