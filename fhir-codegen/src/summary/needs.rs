//! What the unenforced rules of a run need, and which step would enforce the most of them.

use std::collections::BTreeMap;

use crate::model::{Need, Unenforced};

#[derive(Clone, Debug, Default)]
pub(super) struct Needs {
    server: usize,
    /// By what the URLs of the missing definitions start with.
    packages: BTreeMap<String, Missing>,
    target: usize,
    /// Extensions on a definition that have no check.
    extensions: usize,
    others: usize,
}

/// The rules that wait for one publisher's definitions.
#[derive(Clone, Debug, Default)]
struct Missing {
    rules: usize,
    /// Those of them that wait for a value set, which a server may have too.
    value_sets: usize,
}

impl Needs {
    pub fn add(&mut self, rule: &Unenforced) {
        match &rule.needs {
            Some(Need::Server) => self.server += 1,
            Some(Need::Target) => self.target += 1,
            Some(Need::Package(url)) => {
                let missing = self.packages.entry(canonical_base(url).to_owned()).or_default();
                missing.rules += 1;
                missing.value_sets += usize::from(url.contains("/ValueSet/"));
            }
            None if rule.rule == "extension" => self.extensions += 1,
            None => self.others += 1,
        }
    }

    /// The counts, unless no rule is unenforced.
    pub fn counts(&self) -> Option<String> {
        let counts = [
            (self.packages.values().map(|missing| missing.rules).sum(), "for lack of a package"),
            (self.server, "for lack of a terminology server"),
            (self.target, "unless a reference's target is at hand"),
            (self.extensions, "in extensions that have no check (`--label` declares one to be no rule)"),
            (self.others, "for other reasons"),
        ];
        let counts = counts.iter().filter(|(count, _)| *count > 0).map(|(count, what)| format!("{count} {what}"));
        counts.reduce(|earlier, later| format!("{earlier}, {later}")).map(|counts| format!("Unenforced: {counts}."))
    }

    /// The one step that would enforce the most, if any would enforce a rule.
    pub fn advice(&self) -> Option<String> {
        let largest = self.packages.iter().rev().max_by_key(|(_, missing)| missing.rules);
        let served = self.server + self.packages.values().map(|missing| missing.value_sets).sum::<usize>();
        let step = match largest {
            Some((base, Missing { rules, .. })) if *rules >= served || self.server == 0 => {
                format!("add the package that defines {base} with `--dependency` (up to {})", counted(*rules))
            }
            _ if served > 0 => format!("name a terminology server with `--terminology` (up to {})", counted(served)),
            _ => return None,
        };
        Some(format!("To enforce the most, {step}."))
    }
}

/// What the URLs of one package usually share: all before the type of the resource.
fn canonical_base(url: &str) -> &str {
    ["/StructureDefinition/", "/ValueSet/"].iter().find_map(|kind| url.rsplit_once(kind)).map_or(url, |(base, _)| base)
}

fn counted(rules: usize) -> String {
    format!("{rules} rule{}", if rules == 1 { "" } else { "s" })
}
