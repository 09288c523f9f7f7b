//! The folder api/: the released lists, which only grow, the additions since, and the corrections.

use std::collections::BTreeSet;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};

use super::corrections::Corrections;
use super::listing::Listing;

/// How many lines of one fault are shown.
const SHOWN: usize = 200;

pub enum Action<'a> {
    Check,
    Record,
    Correct { reason: &'a str, matching: &'a [String] },
    Release,
}

pub struct Ledger {
    folder: PathBuf,
    corrections: Corrections,
    faults: Vec<String>,
}

impl Ledger {
    pub fn open(folder: PathBuf) -> Result<Self> {
        Ok(Self { corrections: Corrections::read(folder.join("corrections.toml"))?, folder, faults: Vec::new() })
    }

    pub fn released(&self, list: &str) -> Result<Listing> {
        let path = self.path("released", list);
        Listing::read(&path)?.with_context(|| format!("{} is missing", path.display()))
    }

    /// Holds one list against what the checkout has now. Faults are kept for [`Self::close`].
    pub fn compare(&mut self, list: &str, released: &Listing, current: &Listing, action: &Action<'_>) -> Result<()> {
        let (lost, allowed) = (released.lost_in(current), self.corrections.lines_of(list));
        let lost_set: BTreeSet<_> = lost.iter().collect();
        let needless: Vec<_> = allowed.iter().filter(|line| !lost_set.contains(line)).cloned().collect();
        let mut broken: Vec<_> = lost.into_iter().filter(|line| !allowed.contains(line)).collect();
        if let Action::Correct { reason, matching } = action {
            let is_meant = |line: &mut String| matching.is_empty() || matching.iter().any(|text| line.contains(text));
            let corrected: Vec<_> = broken.extract_if(.., is_meant).collect();
            if !corrected.is_empty() {
                println!("{list}: recorded as corrected:\n  {}", corrected.join("\n  "));
                self.corrections.add(list, reason, corrected)?;
            }
        }
        let added = current.without(released);
        let advice = "Bring them back. For a correction, run `cargo xtask api --correct REASON`";
        self.fault(list, "these released lines are lost or changed", &beside_successors(&broken, &added), advice);
        self.fault(list, "these corrections match no lost line", &needless, "Remove them from api/corrections.toml");
        match action {
            Action::Check => {
                let recorded = Listing::read(&self.path("added", list))?.unwrap_or_default();
                let marked = |mark: char, listing: Listing| {
                    listing.to_string().lines().map(|line| format!("{mark} {line}")).collect::<Vec<_>>()
                };
                let changes = [marked('-', recorded.without(&added)), marked('+', added.without(&recorded))].concat();
                self.fault(list, "api/added is stale", &changes, "Run `cargo xtask api`");
                Ok(())
            }
            Action::Release if broken.is_empty() => {
                let mut all = released.clone();
                all.merge(&added);
                all.write(&self.path("released", list))?;
                Listing::default().write(&self.path("added", list))
            }
            _ => added.write(&self.path("added", list)),
        }
    }

    pub fn close(self) -> Result<()> {
        ensure!(self.faults.is_empty(), "{}", self.faults.join("\n\n"));
        Ok(())
    }

    fn fault(&mut self, list: &str, what: &str, lines: &[String], advice: &str) {
        if !lines.is_empty() {
            let shown = lines[..lines.len().min(SHOWN)].join("\n  ");
            self.faults.push(format!("{list}: {what} ({}):\n  {shown}\n{advice}.", lines.len()));
        }
    }

    fn path(&self, stage: &str, list: &str) -> PathBuf {
        self.folder.join(stage).join(format!("{list}.txt"))
    }
}

/// Puts what a detail has become beside it: a new one of the same subject that starts with the same word.
fn beside_successors(lost: &[String], added: &Listing) -> Vec<String> {
    let first_word = |detail: &str| detail.split([' ', ':', '(', '=']).next().map(str::to_owned);
    let show = |line: &String| {
        let Some((subject, detail)) = line.split_once(" | ") else { return line.clone() };
        let now: Vec<_> = added.details(subject).filter(|other| first_word(other) == first_word(detail)).collect();
        if now.is_empty() { line.clone() } else { format!("{line}    (now {})", now.join(", ")) }
    };
    lost.iter().map(show).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::api::testing::Folder;

    const RELEASED: &str = "A | a: u8 | b: u8\nB\n";

    fn folder() -> Folder {
        Folder::with(&[("released/list.txt", RELEASED), ("corrections.toml", "")])
    }

    /// The faults, or an empty text.
    fn compare(folder: &Folder, current: &str, action: &Action<'_>) -> String {
        let run = || {
            let mut ledger = Ledger::open(folder.path().to_owned())?;
            ledger.compare("list", &ledger.released("list")?, &Listing::parse(current), action)?;
            ledger.close()
        };
        run().err().map(|error| format!("{error:#}")).unwrap_or_default()
    }

    #[test]
    fn no_action_gets_past_a_loss_or_overwrites_the_released_list() {
        let folder = folder();
        for action in [Action::Check, Action::Record, Action::Release, Action::Check] {
            let faults = compare(&folder, "A | a: u16 | b: u8", &action);
            assert!(faults.contains("(2):\n  A | a: u8    (now a: u16)\n  B\n"), "{faults}");
            assert_eq!(folder.read("released/list.txt"), RELEASED);
        }
    }

    #[test]
    fn an_addition_is_recorded_and_then_released() {
        let (folder, current) = (folder(), "A | a: u8 | b: u8 | c: u8\nB\nC\n");
        assert!(compare(&folder, current, &Action::Check).contains("+ A | c: u8\n  + C"));
        assert_eq!(compare(&folder, current, &Action::Record), "");
        assert_eq!(folder.read("released/list.txt"), RELEASED);
        assert_eq!(compare(&folder, current, &Action::Check), "");
        assert!(compare(&folder, RELEASED, &Action::Check).contains("- C"));

        assert_eq!(compare(&folder, current, &Action::Release), "");
        assert_eq!(folder.read("released/list.txt"), current);
        assert!(compare(&folder, RELEASED, &Action::Record).contains("lost or changed (2)"));
    }

    #[test]
    fn a_correction_allows_its_lines_alone_and_only_while_they_are_lost() {
        let folder = folder();
        let correct = Action::Correct { reason: "It stated the wrong type.", matching: &["a: ".to_owned()] };
        assert!(compare(&folder, "A | a: u16 | b: u8", &correct).contains("(1):\n  B\n"));
        assert!(folder.read("corrections.toml").contains("It stated the wrong type."));
        assert_eq!(compare(&folder, "A | a: u16 | b: u8\nB", &Action::Check), "");
        assert!(compare(&folder, "A | a: u16\nB", &Action::Check).contains("(1):\n  A | b: u8\n"));
        assert!(compare(&folder, RELEASED, &Action::Record).contains("match no lost line (1):\n  A | a: u8"));
    }

    #[test]
    fn a_correction_needs_a_reason() {
        let folder = folder();
        assert!(compare(&folder, "B", &Action::Correct { reason: " ", matching: &[] }).contains("needs a reason"));
        folder.write("corrections.toml", "[[correction]]\nlist = 'list'\nreason = ''\nlines = ['A']");
        assert!(compare(&folder, "B", &Action::Check).contains("has no reason"));
    }

    #[test]
    fn a_long_list_is_kept_in_gzip() {
        let (folder, more) = (folder(), (0..50_000).map(|number| format!("Type{number}\n")).collect::<String>());
        assert_eq!(compare(&folder, &format!("{RELEASED}{more}"), &Action::Release), "");
        assert!(
            folder.path().join("released/list.txt.gz").exists() && !folder.path().join("released/list.txt").exists()
        );
        assert!(compare(&folder, &format!("B\n{more}"), &Action::Check).contains("(1):\n  A\n"));
    }

    #[test]
    fn a_released_list_that_is_missing_is_an_error() {
        let folder = Folder::with(&[("corrections.toml", "")]);
        assert!(compare(&folder, "", &Action::Check).contains("list.txt"));
    }
}
