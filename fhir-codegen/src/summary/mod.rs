//! What a run tells its user at the end.

mod needs;

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use crate::report::Report;
use crate::structure::FORM;
use needs::Needs;

/// What a run made. `Display` gives it in a few lines, and `report.json` has the details.
#[derive(Clone, Debug, Default)]
pub struct Summary {
    lines: Vec<String>,
    features: BTreeSet<String>,
    by_type: usize,
    at_run_time: usize,
    thorough: usize,
    unenforced: usize,
    needs: Needs,
    failed: Vec<String>,
    pub(crate) warnings: Vec<String>,
    pub(crate) crate_name: Option<String>,
}

impl Summary {
    pub(crate) fn add(&mut self, path: &[String], report: &Report, enums: usize) {
        let mut counts: BTreeMap<&str, usize> =
            [("code enum", enums)].into_iter().filter(|(_, count)| *count > 0).collect();
        for item in &report.items {
            *counts.entry(if item.kind == "logical" { "logical model" } else { item.kind }).or_default() += 1;
            self.by_type += item.rules.by_type;
            self.at_run_time += item.rules.at_run_time;
            self.thorough += item.thorough.len();
            self.unenforced += item.unenforced.len();
            item.unenforced.iter().for_each(|rule| self.needs.add(rule));
            if let Some(first) = item.unenforced.iter().find(|entry| entry.rule == FORM) {
                let advice = "so its JSON or XML is not read and written whole";
                self.warnings.push(format!("{}: {}: {}, {advice}", item.url, first.element, first.reason));
            }
            let contradictions =
                Vec::from_iter(item.contradictions.iter().map(|it| format!("{}: {}", it.element, it.reason)));
            for (first, others) in [&contradictions, &item.warnings].into_iter().filter_map(|all| all.split_first()) {
                let more =
                    if others.is_empty() { String::new() } else { format!(" (report.json has {} more)", others.len()) };
                self.warnings.push(format!("{}: {first}{more}", item.url));
            }
        }
        let counts: Vec<String> = counts
            .iter()
            .rev()
            .map(|(kind, count)| format!("{count} {kind}{}", if *count == 1 { "" } else { "s" }))
            .collect();
        let made = if counts.is_empty() { "nothing".to_owned() } else { counts.join(", ") };
        self.lines.push(if path.is_empty() {
            format!("Generated {made}.")
        } else {
            format!("{}: {made}", path.join("::"))
        });
        self.features.extend(report.features.iter().cloned());
        self.failed.extend(report.failed.iter().map(|failure| failure.reason.clone()));
    }

    /// The features of `fhir-profiles` that the code needs.
    pub fn features(&self) -> impl Iterator<Item = &str> {
        self.features.iter().map(String::as_str)
    }

    /// How many rules neither a type nor a check holds.
    pub fn unenforced_count(&self) -> usize {
        self.unenforced
    }

    /// Why each definition failed that [`keep_going`](crate::Config::keep_going) passed over.
    pub fn failed(&self) -> impl Iterator<Item = &str> {
        self.failed.iter().map(String::as_str)
    }

    /// What deserves a look, such as a dependency that was needed and not available.
    pub fn warnings(&self) -> impl Iterator<Item = &str> {
        self.warnings.iter().map(String::as_str)
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.warnings.iter().try_for_each(|warning| writeln!(f, "warning: {warning}"))?;
        self.failed.iter().try_for_each(|reason| writeln!(f, "failed: {reason}"))?;
        self.lines.iter().try_for_each(|line| writeln!(f, "{line}"))?;
        let Self { by_type, at_run_time, thorough, unenforced, .. } = self;
        let thorough = if *thorough == 0 { String::new() } else { format!("{thorough} by thorough checks, ") };
        writeln!(
            f,
            "Rules: {by_type} held by types, {at_run_time} checked at run time, {thorough}{unenforced} unenforced (see report.json)."
        )?;
        self.needs.counts().iter().try_for_each(|counts| writeln!(f, "{counts}"))?;
        let features: Vec<&str> = self.features().collect();
        match &self.crate_name {
            Some(name) => write!(f, "The crate {name} turns on these features of fhir-profiles: {features:?}"),
            None => write!(f, "Features of fhir-profiles to turn on: {features:?}"),
        }?;
        self.needs.advice().iter().try_for_each(|advice| write!(f, "\n{advice}"))
    }
}
