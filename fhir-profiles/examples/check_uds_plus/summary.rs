//! Sums up the issues by rule. It holds no patient data, and does not grow with the number of lines.

use std::collections::{BTreeMap, BTreeSet};
use std::{fmt, io};

use fhir_profiles::{Issue, ndjson};

use crate::profiles::Valid;

#[derive(Default)]
pub struct Summary {
    /// The resource types that the manifest lists, if it is valid.
    pub listed: Option<BTreeSet<String>>,
    found: BTreeSet<String>,
    files: Vec<(String, Counts)>,
    /// By rule and element.
    rules: BTreeMap<(String, String), Broken>,
}

#[derive(Default)]
struct Counts {
    profiled: usize,
    base_only: usize,
    invalid: usize,
}

struct Broken {
    count: usize,
    first: String,
}

impl Summary {
    pub fn add_file(
        &mut self,
        name: String,
        lines: impl Iterator<Item = Result<Valid, ndjson::Error>>,
    ) -> io::Result<()> {
        let mut counts = Counts::default();
        for line in lines {
            match line {
                Ok(Valid { resource_type, profiled }) => {
                    *(if profiled { &mut counts.profiled } else { &mut counts.base_only }) += 1;
                    self.found.insert(resource_type);
                }
                Err(error) if error.io_error().is_some() => return Err(error.into()),
                Err(error) => {
                    counts.invalid += 1;
                    self.add_issues(&format!("{name}:{}", error.line()), error.issues());
                }
            }
        }
        self.files.push((name, counts));
        Ok(())
    }

    pub fn add_issues(&mut self, place: &str, issues: &[Issue]) {
        for issue in issues {
            let without_indexes = issue.path().split(['[', ']']).step_by(2).collect();
            let first = || Broken { count: 0, first: format!("{place}: {}", issue.message()) };
            self.rules.entry((issue.rule().to_owned(), without_indexes)).or_insert_with(first).count += 1;
        }
    }

    pub fn is_valid(&self) -> bool {
        self.rules.is_empty()
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{:>10} {:>10} {:>10}  file", "valid", "base only", "invalid")?;
        for (name, Counts { profiled, base_only, invalid }) in &self.files {
            writeln!(f, "{profiled:>10} {base_only:>10} {invalid:>10}  {name}")?;
        }
        if self.files.iter().any(|(_, counts)| counts.base_only > 0) {
            writeln!(f, "note: `base only` lines are valid FHIR, but this program has no UDS+ type to hold them to")?;
        }
        if let Some(listed) = &self.listed {
            for missing in listed.difference(&self.found) {
                writeln!(f, "warning: the manifest lists {missing}, but no file has a valid one")?;
            }
            for unlisted in self.found.difference(listed) {
                writeln!(f, "warning: the files have {unlisted}, but the manifest does not list it")?;
            }
        }
        if self.is_valid() {
            return writeln!(f, "\nno errors");
        }
        let mut rules: Vec<_> = self.rules.iter().collect();
        rules.sort_by_key(|(_, broken)| std::cmp::Reverse(broken.count));
        writeln!(f, "\n{:>10}  rule", "errors")?;
        rules.iter().try_for_each(|((rule, element), Broken { count, first })| {
            writeln!(f, "{count:>10}  {rule} {element}\n{:12}first at {first}", "")
        })
    }
}
