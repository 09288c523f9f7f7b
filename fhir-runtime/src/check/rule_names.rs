//! The names of the rules that a type has, to tell a waiver with a typo.

use std::collections::HashSet;

use super::Checker;
use crate::issue::{Issue, IssueKind, Location, Origin};
use crate::table::{Kind, Rule, Shape, Test};

/// The keys of the invariants, and `slice:` with the name of each slice, in a type and in all that it leads to.
pub struct RuleNames(HashSet<String>);

impl RuleNames {
    pub fn of(shape: &'static Shape) -> &'static Self {
        shape.cached(|| {
            let mut search = Search { names: HashSet::new(), seen: HashSet::new(), waiting: vec![Kind::Object(shape)] };
            // The checker has these built in.
            search.names.extend(["ele-1", "txt-1", "txt-2"].map(str::to_owned));
            while let Some(kind) = search.waiting.pop() {
                search.kind(kind);
            }
            Self(search.names)
        })
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.contains(name)
    }
}

struct Search {
    names: HashSet<String>,
    seen: HashSet<*const Shape>,
    waiting: Vec<Kind>,
}

impl Search {
    fn kind(&mut self, kind: Kind) {
        match kind {
            Kind::Object(shape) | Kind::Leaf { extras: shape, .. } => self.shape(shape),
            Kind::Choice(kinds) => self.waiting.extend(kinds.iter().map(|kind| kind())),
            Kind::OneOf(kinds) => self.waiting.extend(kinds.iter().map(|kind| kind())),
            Kind::Carried(kind) => self.waiting.push(kind()),
            Kind::Other => {}
        }
    }

    fn shape(&mut self, shape: &'static Shape) {
        if !self.seen.insert(shape) {
            return;
        }
        let table = &shape.table;
        self.waiting.extend(table.base.map(|base| Kind::Object(base())));
        self.rules(table.inherited);
        self.rules(table.rules);
        table.slicings.iter().for_each(|slicing| self.slice(slicing.slice, slicing.tests));
        for field in table.fields {
            self.waiting.push((field.kind)());
            self.slice(field.detail.slice, field.detail.tests);
            self.rules(field.detail.rules);
            field.detail.carrier.iter().for_each(|carrier| self.rules(carrier.value.rules));
        }
    }

    fn slice(&mut self, name: &str, tests: &[Test]) {
        self.names.extend((!name.is_empty()).then(|| format!("slice:{name}")));
        for test in tests {
            if let Test::Profile(_, profiles) = test {
                self.waiting.extend(profiles.iter().map(|profile| Kind::Object(profile())));
            }
        }
    }

    fn rules(&mut self, rules: &[Rule]) {
        for rule in rules {
            if let Rule::Invariant(invariant) = rule {
                self.names.insert(invariant.key.to_owned());
            } else if let Some(rules) = rule.nested() {
                self.rules(rules);
            }
            self.waiting.extend(rule.profiles().into_iter().flat_map(|it| it.iter()).map(|it| Kind::Object(it())));
        }
    }
}

impl Checker<'_, '_> {
    /// Warns of each waiver whose rule is neither in `shape`, nor in a known definition, nor one that `is_own` knows.
    #[cold]
    pub(super) fn check_waivers(&mut self, shape: &'static Shape, is_own: impl Fn(&str) -> bool) {
        for rule in self.mode.policy.waivers.rules() {
            let is_known = IssueKind::is_waivable_name(rule)
                || is_own(rule)
                || RuleNames::of(shape).has(rule)
                || self.issues.has_listed(rule)
                || self.run.sources.known.is_some_and(|known| known.has_rule(rule));
            if !is_known {
                let message = format!("the waiver of `{rule}` matches no rule of this type or of a known definition");
                self.issues.add(Issue::error(Location::NOWHERE, IssueKind::Waiver, message), Origin::Advice);
            }
        }
    }
}
