//! Counts how the verdicts compare, and records each disagreement.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::io::Write;
use std::path::Path;

use anyhow::{Context, Result};
use serde::Serialize;

use crate::classes::Classified;
use crate::same_place::share_a_place;

/// How many of the cases without an explanation are printed.
const SHOWN: usize = 10;
/// Of the cases that both refuse, the percentage that may have no error at the same place.
const MOST_APART: usize = 3;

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
    /// With an error at the same place.
    BothRefuse,
    /// With none at the same place, so perhaps for different faults.
    BothRefuseApart,
    OnlyTheyRefuse,
    OnlyWeRefuse,
    Unexplained,
}

impl Judged {
    /// Two refusals agree only at the same place. Elsewhere, an error of the validator's that has a class counts for
    /// nothing, since it would hide that only we refuse the rest.
    pub fn outcome(&self) -> Outcome {
        let has_ground = |errors: &[Classified]| errors.iter().any(|error| error.class.is_none());
        if share_a_place(self.ours.iter().map(|ours| &ours.finding), &self.theirs) {
            return Outcome::BothRefuse;
        }
        match (self.ours.is_empty(), has_ground(&self.theirs)) {
            (true, true) => Outcome::Unexplained,
            (true, false) if self.theirs.is_empty() => Outcome::BothAccept,
            (true, false) => Outcome::OnlyTheyRefuse,
            (false, true) => Outcome::BothRefuseApart,
            (false, false) if has_ground(&self.ours) => Outcome::Unexplained,
            (false, false) => Outcome::OnlyWeRefuse,
        }
    }

    /// The errors of the side that refuses alone.
    pub fn differences(&self) -> &[Classified] {
        if self.ours.is_empty() { &self.theirs } else { &self.ours }
    }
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
            Outcome::BothRefuseApart => {}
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
    pub fn finish(mut self) -> usize {
        let count = |outcome| self.outcomes.get(&outcome).copied().unwrap_or_default();
        let (apart, together) = (count(Outcome::BothRefuseApart), count(Outcome::BothRefuse));
        // One case is allowed for a part that has few.
        if apart > 1 + (apart + together) * MOST_APART / 100 {
            self.fault(format!(
                "{apart} of the {} cases that both refuse have no error at the same place",
                apart + together
            ));
        }
        println!("\n### {}\n\n| Verdicts | Cases |\n|---|--:|", self.title);
        for (outcome, count) in &self.outcomes {
            let label = match outcome {
                Outcome::BothAccept => "Both accept",
                Outcome::BothRefuse => "Both refuse",
                Outcome::BothRefuseApart => "Both refuse, at different places",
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
    use crate::hapi::Finding;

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
        assert_eq!(outcome(&[("A.b", None)], &[("A.c", None)]), Outcome::BothRefuseApart);
        assert_eq!(outcome(&[("A.b[0]", None)], &[("A.b[1]", None)]), Outcome::BothRefuseApart);
        assert_eq!(outcome(&[("A.b[0].c", None)], &[("A.b[0]/*B/1*/.c", Some("class"))]), Outcome::BothRefuse);
        assert_eq!(outcome(&[("A.b[0]", None)], &[("/f:A/f:b", Some("class"))]), Outcome::BothRefuse);
    }
}
