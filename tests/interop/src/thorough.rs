//! Counts how the verdicts of thorough checks compare with the validator's.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::fs;
use std::io::Write;
use std::path::Path;

use anyhow::{Context, Result};
use fhir_codegen::validate::{Issue, Severity, Validator};

use crate::classes::{Classes, Classified, Subject};
use crate::hapi::{self, Finding, Java};
use crate::release::Release;
use crate::same_place::share_a_place;
use crate::session::Target;
use crate::tally::Judged;

/// The least percentage of the validator's refusals that thorough checks must share, at the same place.
fn floor(release: Release, refusals: usize) -> f64 {
    match release {
        // In a short run one case is half a point.
        Release::R4 if refusals < 1000 => 92.0,
        Release::R4 => 95.0,
        // The validator cannot judge many cases of R5, whose package lacks HL7's terminology.
        _ => 85.0,
    }
}

pub struct Thorough {
    release: Release,
    /// By group.
    validators: HashMap<String, Validator>,
    /// HL7's validator with its own terminology in place of HAPI's, on the core alone.
    second_judge: hapi::Validator,
    refused_by_them: usize,
    refused_by_both: usize,
    /// Both refuse, with no error at the same place.
    refused_apart: usize,
    /// The refusals that we miss, by the validator's first message.
    missed: BTreeMap<String, usize>,
    /// Those of them whose every message the validator gives for the unaltered example too.
    inherited: usize,
    /// What only thorough checks refuse, by class.
    added: BTreeMap<String, usize>,
    faults: Vec<String>,
    file: fs::File,
}

impl Thorough {
    /// The package of a release's examples has the definitions of its core too.
    pub fn new(release: Release, java: &Java, examples: &Path, folder: &Path) -> Result<Self> {
        let verdicts = folder.join("own-terminology");
        fs::create_dir_all(&verdicts).with_context(|| format!("cannot create {}", verdicts.display()))?;
        let second_judge = hapi::Validator::new(java, examples, hapi::Terminology::Own, &verdicts)?;
        let path = folder.join("thorough.ndjson");
        let file = fs::File::create(&path).with_context(|| format!("cannot write {}", path.display()))?;
        Ok(Self {
            release,
            validators: HashMap::new(),
            second_judge,
            refused_by_them: 0,
            refused_by_both: 0,
            refused_apart: 0,
            missed: BTreeMap::new(),
            inherited: 0,
            added: BTreeMap::new(),
            faults: Vec::new(),
            file,
        })
    }

    pub fn add(&mut self, target: Target<'_>, original: &Judged, case: &Judged, classes: &Classes) -> Result<()> {
        let ours = self.errors(target, &case.text)?;
        self.refused_by_them += usize::from(!case.theirs.is_empty());
        match (case.theirs.first(), &ours[..]) {
            _ if share_a_place(ours.iter(), &case.theirs) => {
                self.refused_by_both += 1;
                return Ok(());
            }
            (Some(_), [_, ..]) => self.refused_apart += 1,
            (Some(theirs), []) => {
                *self.missed.entry(theirs.finding.id.clone()).or_default() += 1;
                let is_old =
                    |new: &Classified| original.theirs.iter().any(|old| old.finding.message == new.finding.message);
                self.inherited += usize::from(case.theirs.iter().all(is_old));
            }
            (None, [_, ..]) if case.ours.is_empty() => {
                let subject = Subject::new(target, &case.name, &case.text);
                let mut found = BTreeSet::new();
                for error in ours.iter().map(|error| classes.of_ours(&subject, error.clone())) {
                    match error.class {
                        Some(class)
                            if self.is_confirmed(classes.confirmation(&class), &error.finding, &case.text)? =>
                        {
                            found.insert(class);
                        }
                        _ => self.faults.push(format!("{}: only thorough checks refuse: {}", case.name, error.finding)),
                    }
                }
                found.into_iter().for_each(|class| *self.added.entry(class).or_default() += 1);
            }
            (None, _) => return Ok(()),
        }
        Ok(writeln!(self.file, "{}", serde_json::json!({ "thorough": ours, "case": case }))?)
    }

    fn is_confirmed(&mut self, message_id: Option<&str>, ours: &Finding, text: &str) -> Result<bool> {
        let Some(id) = message_id else { return Ok(true) };
        let resource_type = ours.location.split('.').next().unwrap_or_default();
        let base = format!("http://hl7.org/fhir/StructureDefinition/{resource_type}");
        Ok(self.second_judge.errors(&[], &base, text)?.iter().any(|theirs| theirs.id == id))
    }

    fn errors(&mut self, target: Target<'_>, text: &str) -> Result<Vec<Finding>> {
        if !self.validators.contains_key(&target.group.name) {
            // HAPI has the validator apply no profile by an Observation's code.
            let validator = target.group.config(self.release).validator()?.waive("vital-signs");
            // It is given no Questionnaires, and accepts a wrong display.
            let validator = validator.waive("questionnaire").waive("display");
            self.validators.insert(target.group.name.clone(), validator);
        }
        let verdict = self.validators[&target.group.name].clone().profile(&target.item.url)?.check(text);
        let errors = verdict.findings().iter().map(|it| &it.issue).filter(|it| it.severity() == Severity::Error);
        let finding = |issue: &Issue| Finding {
            id: issue.rule().to_owned(),
            location: issue.path().to_owned(),
            message: issue.message().to_owned(),
        };
        Ok(errors.map(finding).collect())
    }

    /// Prints the counts, and gives the number of faults.
    pub fn finish(mut self) -> usize {
        let Self { refused_by_them, refused_by_both, .. } = self;
        let share = 100.0 * refused_by_both as f64 / refused_by_them.max(1) as f64;
        println!("\n### {}: mutations, with thorough checks\n\n| Verdicts | Cases |\n|---|--:|", self.release.module());
        println!("| The validator refuses | {refused_by_them} |\n| We do too | {refused_by_both} ({share:.1}%) |");
        println!("| - We refuse at another place | {} |", self.refused_apart);
        let floor = floor(self.release, refused_by_them);
        if share < floor {
            self.faults.push(format!("thorough checks share {share:.1}% of the refusals, and must share {floor}%"));
        }
        self.missed.iter().for_each(|(id, count)| println!("| - We miss {id} | {count} |"));
        println!("| Missed, with no message that the unaltered example lacks | {} |", self.inherited);
        self.added.iter().for_each(|(class, count)| println!("| Only thorough checks refuse: {class} | {count} |"));
        self.faults.iter().take(10).for_each(|fault| println!("FAILED {fault}"));
        self.faults.len()
    }
}
