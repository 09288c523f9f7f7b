//! Asks both sides about the instances of one chain.

use std::path::Path;

use anyhow::Result;
use fhir_codegen::validate::{self, Severity, Verdict};

use super::chain::Chain;
use super::classes::{Classes, Subject};
use crate::classes::Classified;
use crate::hapi::{Finding, Validator};
use crate::tally::{Judged, Outcome, Tally};

const FLAT: &str = "snapshot: it agrees once the same rules are in one differential";

pub struct Judges<'a> {
    pub ours: &'a validate::Validator,
    pub theirs: &'a mut Validator,
    /// It has the definitions.
    pub file: &'a Path,
    pub classes: &'a Classes,
}

impl Judges<'_> {
    pub fn judge(&mut self, chain: &Chain, tally: &mut Tally) -> Result<()> {
        let profiles = [&chain.url].into_iter().chain(&chain.flat_url).map(|url| self.ours.clone().profile(url));
        let profiles = match profiles.collect::<Result<Vec<_>, _>>() {
            Ok(profiles) => profiles,
            Err(error) => {
                tally.fault(format!("{}: we cannot use the profile: {error}", chain.id));
                return Ok(());
            }
        };
        for instance in &chain.instances {
            let text = instance.value.to_string();
            let verdict = profiles[0].check(&text);
            if profiles[1..].iter().any(|flat| flat.check(&text).is_valid() != verdict.is_valid()) {
                tally.fault(format!(
                    "{}: {}: our verdict changes once the chain is one profile",
                    chain.id, instance.name
                ));
            }
            let subject = Subject { chain, change: &instance.name, text: &text };
            let mut case = self.compare(&subject, &verdict, &chain.url)?;
            // The validator derives each snapshot from its parent's, which is where it loses rules or gives up.
            if let (Outcome::Unexplained, Some(flat)) = (case.outcome(), &chain.flat_url) {
                let second = self.compare(&subject, &verdict, flat)?;
                if matches!(second.outcome(), Outcome::BothAccept | Outcome::BothRefuse | Outcome::BothRefuseApart) {
                    let errors = case.ours.iter_mut().chain(&mut case.theirs);
                    errors.for_each(|error| error.class = Some(FLAT.to_owned()));
                } else {
                    case = second;
                }
            }
            tally.add(&case)?;
        }
        Ok(())
    }

    fn compare(&mut self, subject: &Subject<'_>, verdict: &Verdict, profile: &str) -> Result<Judged> {
        let issues = verdict.findings().iter().map(|finding| &finding.issue);
        let ours = issues.filter(|issue| issue.severity() == Severity::Error).map(|issue| Finding {
            id: issue.rule().to_owned(),
            location: issue.path().to_owned(),
            message: issue.message().to_owned(),
        });
        let theirs = self.theirs.errors(&[self.file.to_owned()], profile, subject.text)?;
        let theirs: Vec<Classified> = theirs
            .into_iter()
            .map(without_comments)
            .map(|error| subject.classify(&self.classes.theirs, error))
            .collect();
        // It is no verdict, so it must not count as a refusal that agrees with ours.
        let has_thrown = theirs.iter().any(|error| error.finding.id == "exception");
        let mut ours: Vec<Classified> = ours.map(|error| subject.classify(&self.classes.ours, error)).collect();
        if has_thrown {
            ours.clear();
        }
        let name = format!("{}: {}", subject.chain.id, subject.change);
        Ok(Judged { name, profile: profile.to_owned(), ours, theirs, text: subject.text.to_owned() })
    }
}

/// The validator names each inner resource in a comment, as in `entry[0].resource/*Patient/1*/.name`.
fn without_comments(finding: Finding) -> Finding {
    let parts = finding.location.split("/*").map(|part| part.split_once("*/").map_or(part, |(_, rest)| rest));
    Finding { location: parts.collect(), ..finding }
}
