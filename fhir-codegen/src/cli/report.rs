//! Prints verdicts as they come, and sums them up by rule.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::io::{self, BufWriter, IsTerminal, Stdout, Write};

use fhir_codegen::validate::{Event, Finding, Severity, Verdict};

use super::{Format, Printing, Status, say};
use crate::terminal::escape_line;

/// In bulk data one warning can come with every resource, and would bury the errors.
const WARNINGS_SHOWN: u64 = 10;

pub struct Report {
    printing: Printing,
    out: BufWriter<Stdout>,
    is_terminal: bool,
    valid: u64,
    invalid: u64,
    past_limit: u64,
    unreadable: u64,
    skipped: u64,
    errors: BTreeMap<String, Tally>,
    warnings: BTreeMap<String, Tally>,
}

/// How often one rule came up.
struct Tally {
    count: u64,
    first_path: String,
}

impl Report {
    pub fn new(printing: Printing) -> Self {
        let (out, is_terminal) = (BufWriter::with_capacity(64 << 10, io::stdout()), io::stdout().is_terminal());
        let (errors, warnings) = (BTreeMap::new(), BTreeMap::new());
        Self {
            printing,
            out,
            is_terminal,
            valid: 0,
            invalid: 0,
            past_limit: 0,
            unreadable: 0,
            skipped: 0,
            errors,
            warnings,
        }
    }

    pub fn add(&mut self, event: Event) -> io::Result<()> {
        match event {
            Event::Checked(verdict) => self.verdict(&verdict)?,
            Event::Failed(error) => {
                self.unreadable += 1;
                self.out.flush()?;
                say("error", &error);
            }
            Event::Skipped(path) => {
                self.skipped += 1;
                if self.skipped <= WARNINGS_SHOWN || self.printing.all_warnings {
                    self.out.flush()?;
                    let path = path.to_string_lossy();
                    say(
                        "warning",
                        &format_args!("{}: skipped, as it is hidden or holds no resources", escape_line(&path)),
                    );
                }
            }
            _ => {}
        }
        if self.is_terminal { self.out.flush() } else { Ok(()) }
    }

    fn verdict(&mut self, verdict: &Verdict) -> io::Result<()> {
        *match verdict.is_valid() {
            true => &mut self.valid,
            false if verdict.hit_limit() => &mut self.past_limit,
            false => &mut self.invalid,
        } += 1;
        let Printing { format, show_values, all_warnings, summary } = self.printing;
        for finding in verdict.findings() {
            let is_error = finding.issue.severity() == Severity::Error;
            let count = count(if is_error { &mut self.errors } else { &mut self.warnings }, finding);
            if format == Format::Text && !summary && (is_error || all_warnings || count <= WARNINGS_SHOWN) {
                let (file, Finding { line, column, .. }) = (verdict.file().unwrap_or("".as_ref()).display(), finding);
                let severity = if is_error { "error" } else { "warning" };
                let text = format!("{file}:{line}:{column}: {severity}: {}", finding.describe(show_values));
                writeln!(self.out, "{}", escape_line(&text))?;
            }
        }
        if format == Format::Json {
            writeln!(self.out, "{}", escape_line(&verdict.to_operation_outcome(show_values)))?;
        }
        Ok(())
    }

    pub fn finish(mut self) -> io::Result<Status> {
        let summary = self.summary();
        if self.skipped > WARNINGS_SHOWN && !self.printing.all_warnings {
            self.out.flush()?;
            say("warning", &format_args!("{} files were skipped in all; `--all-warnings` names each", self.skipped));
        }
        if self.printing.format == Format::Text {
            self.out.write_all(summary.as_bytes())?;
        }
        self.out.flush()?;
        if self.printing.format == Format::Json {
            io::stderr().write_all(summary.as_bytes()).ok();
        }
        Ok(if self.past_limit + self.unreadable > 0 {
            Status::NotChecked
        } else if self.invalid > 0 {
            Status::Invalid
        } else if self.valid == 0 {
            say("error", &"the input has no resource to check");
            Status::NotChecked
        } else {
            Status::Valid
        })
    }

    fn summary(&self) -> String {
        let mut lines = Vec::new();
        let width = self.errors.keys().chain(self.warnings.keys()).map(|rule| rule.chars().count()).max();
        if let Some(width) = width.map(|width| width.max("rule".len())) {
            lines.extend((!self.printing.summary).then(String::new));
            lines.push(format!("{:>9}  {:8}  {:width$}  first at", "count", "severity", "rule"));
            for (severity, tallies) in [("error", &self.errors), ("warning", &self.warnings)] {
                let mut tallies = Vec::from_iter(tallies);
                tallies.sort_by_key(|(_, tally)| Reverse(tally.count));
                lines.extend(tallies.into_iter().map(|(rule, Tally { count, first_path })| {
                    format!("{count:>9}  {severity:8}  {rule:width$}  {first_path}")
                }));
            }
            lines.push(String::new());
        }
        let Printing { format, all_warnings, summary, .. } = self.printing;
        let held_back: u64 = self.warnings.values().map(|tally| tally.count.saturating_sub(WARNINGS_SHOWN)).sum();
        if held_back > 0 && format == Format::Text && !all_warnings && !summary {
            lines.push(format!("{} not printed; `--all-warnings` prints all", counted(held_back, "warning")));
        }
        let all = counted(self.valid + self.invalid + self.past_limit, "resource");
        let mut last = format!("{all}: {} valid, {} invalid", self.valid, self.invalid);
        if self.past_limit > 0 {
            last += &format!(", {} past a limit and not checked (`--max-size` sets that on size)", self.past_limit);
        }
        if self.unreadable > 0 {
            last += &format!("; {} could not be read", counted(self.unreadable, "input"));
        }
        lines.iter().chain([&last]).map(|line| escape_line(line.trim_end()).into_owned() + "\n").collect()
    }
}

/// Gives the rule's count so far.
fn count(tallies: &mut BTreeMap<String, Tally>, Finding { issue, .. }: &Finding) -> u64 {
    if let Some(tally) = tallies.get_mut(issue.rule()) {
        tally.count += 1;
        return tally.count;
    }
    tallies.insert(issue.rule().to_owned(), Tally { count: 1, first_path: issue.path().to_owned() });
    1
}

fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
