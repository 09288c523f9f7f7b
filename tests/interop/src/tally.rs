//! Counts how the verdicts compare, and records each disagreement.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::io::Write;
use std::path::Path;

use anyhow::{Context, Result};
use serde::Serialize;

use crate::classes::Classified;
use crate::hapi::Finding;

/// How many of the cases without an explanation are printed.
const SHOWN: usize = 10;

#[derive(Serialize)]
pub struct Judged {
    pub name: String,
    pub profile: String,
    pub ours: Vec<Classified>,
    pub theirs: Vec<Classified>,
    pub text: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub enum Outcome {
    BothAccept,
    BothRefuse,
    OnlyTheyRefuse,
    OnlyWeRefuse,
    Unexplained,
}

impl Judged {
    /// An error of the validator's that has a class would hide what else the two differ on, so it makes a refusal a
    /// shared one only if we have an error at the same place.
    pub fn outcome(&self) -> Outcome {
        let has_ground = |errors: &[Classified]| errors.iter().any(|error| error.class.is_none());
        let is_ours_too =
            |theirs: &Classified| self.ours.iter().any(|ours| is_same_place(&ours.finding, &theirs.finding));
        match (self.ours.is_empty(), has_ground(&self.theirs) || self.theirs.iter().any(is_ours_too)) {
            (true, true) => Outcome::Unexplained,
            (true, false) if self.theirs.is_empty() => Outcome::BothAccept,
            (true, false) => Outcome::OnlyTheyRefuse,
            (false, true) => Outcome::BothRefuse,
            (false, false) if has_ground(&self.ours) => Outcome::Unexplained,
            (false, false) => Outcome::OnlyWeRefuse,
        }
    }

    /// The errors of the side that refuses alone.
    pub fn differences(&self) -> &[Classified] {
        if self.ours.is_empty() { &self.theirs } else { &self.ours }
    }
}

/// The validator reports a number of items at the element that holds them.
fn is_same_place(ours: &Finding, theirs: &Finding) -> bool {
    let is_count = ["_Minimum", "_Maximum"].iter().any(|kind| theirs.id.contains(kind));
    let place = as_we_spell(&theirs.location);
    let ours = if theirs.location.starts_with('/') { without(&ours.location, "[", "]") } else { ours.location.clone() };
    ours == place || (is_count && ours.rsplit_once('.').is_some_and(|(holder, _)| holder == place))
}

/// The validator names each nested resource in a comment, and its reader of XML gives an XPath without indices.
fn as_we_spell(location: &str) -> String {
    without(location, "/*", "*/").trim_start_matches("/f:").replace("/f:", ".")
}

fn without(text: &str, open: &str, close: &str) -> String {
    text.split(open).map(|part| part.split_once(close).map_or(part, |(_, after)| after)).collect()
}

pub struct Tally {
    title: String,
    outcomes: BTreeMap<Outcome, usize>,
    classes: BTreeMap<(Outcome, String), usize>,
    faults: Vec<String>,
    file: fs::File,
}

impl Tally {
    pub fn new(title: String, file: &Path) -> Result<Self> {
        let file = fs::File::create(file).with_context(|| format!("cannot write {}", file.display()))?;
        Ok(Self { title, outcomes: BTreeMap::new(), classes: BTreeMap::new(), faults: Vec::new(), file })
    }

    pub fn add(&mut self, case: &Judged) -> Result<()> {
        let outcome = case.outcome();
        *self.outcomes.entry(outcome).or_default() += 1;
        match outcome {
            Outcome::BothAccept | Outcome::BothRefuse => return Ok(()),
            Outcome::OnlyTheyRefuse | Outcome::OnlyWeRefuse => {
                let classes: BTreeSet<_> = case.differences().iter().filter_map(|error| error.class.clone()).collect();
                classes.into_iter().for_each(|class| *self.classes.entry((outcome, class)).or_default() += 1);
            }
            Outcome::Unexplained => {
                let side = if case.ours.is_empty() { "only the validator refuses" } else { "only we refuse" };
                let error = case.differences().iter().find(|error| error.class.is_none()).expect("it is unexplained");
                self.fault(format!("{}: {side}: {}", case.name, error.finding));
            }
        }
        Ok(writeln!(self.file, "{}", serde_json::json!({ "outcome": outcome, "case": case }))?)
    }

    pub fn fault(&mut self, description: String) {
        self.faults.push(description);
    }

    /// Prints the counts, and gives the number of faults.
    pub fn finish(self) -> usize {
        println!("\n### {}\n\n| Verdicts | Cases |\n|---|--:|", self.title);
        for (outcome, count) in &self.outcomes {
            let label = match outcome {
                Outcome::BothAccept => "Both accept",
                Outcome::BothRefuse => "Both refuse",
                Outcome::OnlyTheyRefuse => "Only the validator refuses",
                Outcome::OnlyWeRefuse => "Only we refuse",
                Outcome::Unexplained => "Unexplained",
            };
            println!("| {label} | {count} |");
            for ((_, class), count) in self.classes.iter().filter(|((of, _), _)| of == outcome) {
                println!("| - {class} | {count} |");
            }
        }
        println!("| All | {} |\n", self.outcomes.values().sum::<usize>());
        self.faults.iter().take(SHOWN).for_each(|fault| println!("FAILED {fault}"));
        self.faults.len()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each error is its place, and its class if it has one.
    fn outcome(ours: &[(&str, Option<&str>)], theirs: &[(&str, Option<&str>)]) -> Outcome {
        let error = |&(location, class): &(&str, Option<&str>)| Classified {
            finding: Finding { id: String::new(), location: location.to_owned(), message: String::new() },
            class: class.map(str::to_owned),
        };
        let (name, profile, text) = Default::default();
        Judged {
            name,
            profile,
            text,
            ours: ours.iter().map(error).collect(),
            theirs: theirs.iter().map(error).collect(),
        }
        .outcome()
    }

    #[test]
    fn a_class_explains_only_its_own_error() {
        let (known, unknown) = (("a", Some("class")), ("b", None));
        assert_eq!(outcome(&[], &[known]), Outcome::OnlyTheyRefuse);
        assert_eq!(outcome(&[], &[known, unknown]), Outcome::Unexplained);
        assert_eq!(outcome(&[known], &[]), Outcome::OnlyWeRefuse);
        assert_eq!(outcome(&[known, unknown], &[]), Outcome::Unexplained);
        assert_eq!(outcome(&[unknown], &[known]), Outcome::Unexplained);
        assert_eq!(outcome(&[("a", None)], &[known]), Outcome::BothRefuse);
        assert_eq!(outcome(&[("A.b[0].c", None)], &[("A.b[0]/*B/1*/.c", Some("class"))]), Outcome::BothRefuse);
        assert_eq!(outcome(&[("A.b[0]", None)], &[("/f:A/f:b", Some("class"))]), Outcome::BothRefuse);
    }
}
