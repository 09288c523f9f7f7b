//! What changes between two versions of a guide.

use std::collections::BTreeSet;
use std::fmt::Write;

use super::compare::{Comparison, Effect};
use super::{Guide, Lowered};
use crate::Config;
use crate::error::Result;
use crate::model::{Codes, Def, Item, ItemKind, Operation, Thorough, Unenforced};
use crate::pipeline::Run;

/// A type's name, and its changes.
type Section = (String, Vec<(Effect, String)>);

impl Config {
    /// What changes for code and for data when the sources of `new` take the place of these.
    ///
    /// The text is for people, and its form may change. The modules of a `fhir.toml` are not looked at.
    pub fn diff(&self, new: &Config) -> Result<String> {
        let mut run = Run::default();
        let both = [Lowered::of(self, &mut run)?, Lowered::of(new, &mut run)?];
        let [old, new] = both.each_ref().map(Guide::new);
        let mut sections: Vec<Section> = Vec::new();
        let (was, is) = (old.module.version.module(), new.module.version.module());
        if was != is {
            sections.push(("FHIR".to_owned(), vec![(Effect::Breaks, format!("{was} -> {is}"))]));
        }
        for pair in pairs(&old.module.items, &new.module.items, |item| (&item.definition.url, item.roots[0].name())) {
            let mut comparison = Comparison::new(&old, &new);
            let title = comparison.items(pair);
            sections.push((title, comparison.changes));
        }
        for pair in pairs(&old.module.codes, &new.module.codes, |codes| (&codes.key.url, &codes.name)) {
            let mut comparison = Comparison::new(&old, &new);
            let title = comparison.enums(pair);
            sections.push((title, comparison.changes));
        }
        let failed =
            both.iter().flat_map(|side| &side.module.failed).map(|(_, error)| format!("not compared: {error}"));
        let warnings: BTreeSet<String> = both.iter().flat_map(|side| side.library.warnings()).chain(failed).collect();
        Ok(warnings.iter().map(|warning| format!("warning: {warning}\n")).chain([render(sections)]).collect())
    }
}

enum Pair<'m, T> {
    Removed(&'m T),
    Added(&'m T),
    Both(&'m T, &'m T),
}

/// By URL, or else by Rust name or the URL's end: a guide may move to another canonical base.
fn pairs<'m, T>(old: &'m [T], new: &'m [T], identity: fn(&T) -> (&str, &str)) -> Vec<Pair<'m, T>> {
    let (mut old, mut pairs): (Vec<&T>, Vec<_>) = (old.iter().collect(), new.iter().map(Pair::Added).collect());
    let keys = |item: &'m T| {
        let (url, name) = identity(item);
        [url, name, url.rsplit('/').next().unwrap_or(url)]
    };
    for key in 0..3 {
        for pair in &mut pairs {
            if let Pair::Added(new) = *pair
                && let Some(index) = old.iter().position(|old| keys(old)[key] == keys(new)[key])
            {
                *pair = Pair::Both(old.remove(index), new);
            }
        }
    }
    pairs.extend(old.into_iter().map(Pair::Removed));
    pairs
}

impl<'m> Comparison<'_, 'm> {
    /// Gives the title of the changes.
    fn items(&mut self, pair: Pair<'m, Item>) -> String {
        let name = |item: &Item| item.roots[0].name().to_owned();
        let (old, new) = match pair {
            Pair::Removed(old) => return self.lone(name(old), &old.definition.url, false),
            Pair::Added(new) => return self.lone(name(new), &new.definition.url, true),
            Pair::Both(old, new) => (old, new),
        };
        self.renamed(&name(old), &name(new));
        // An extension's URL is a fixed value, and is compared as one.
        if old.definition.url != new.definition.url && new.kind == ItemKind::Profile {
            self.add(Effect::Note, "meta.profile", format_args!("{} -> {}", old.definition.url, new.definition.url));
        }
        for pair in old.roots.iter().zip(&new.roots) {
            match pair {
                (Def::Struct(old), Def::Struct(new)) => self.roots(old, new),
                (Def::Operation(old), Def::Operation(new)) => self.operations(old, new),
                (Def::Alias { .. }, Def::Alias { .. }) => {}
                _ => self.add(Effect::Breaks, "", "it is another kind of definition"),
            }
        }
        self.thorough(&new.thorough, &old.thorough, "new in thorough checks:");
        self.thorough(&old.thorough, &new.thorough, "no longer in thorough checks:");
        self.unenforced(&new.unenforced, &old.unenforced, "new, unenforced");
        self.unenforced(&old.unenforced, &new.unenforced, "no longer unenforced, or dropped:");
        name(new)
    }

    fn thorough(&mut self, these: &[Thorough], those: &[Thorough], what: &str) {
        for Thorough { element, rule, demands } in these.iter().filter(|rule| !those.contains(rule)) {
            self.add(Effect::Note, element, format_args!("{what} {rule} ({demands})"));
        }
    }

    fn unenforced(&mut self, these: &[Unenforced], those: &[Unenforced], what: &str) {
        for Unenforced { element, rule, reason, .. } in these.iter().filter(|rule| !those.contains(rule)) {
            self.add(Effect::Note, element, format_args!("{what} {rule} ({reason})"));
        }
    }

    fn enums(&mut self, pair: Pair<'m, Codes>) -> String {
        let name = |codes: &Codes| format!("codes::{}", codes.name);
        match pair {
            Pair::Removed(old) => self.lone(name(old), &old.key.url, false),
            Pair::Added(new) => self.lone(name(new), &new.key.url, true),
            Pair::Both(old, new) => {
                self.renamed(&name(old), &name(new));
                self.variants("", &old.variants.iter().cloned().collect(), &new.variants.iter().cloned().collect());
                let [was, is] = [self.old.binding(&old.key), self.new.binding(&new.key)].map(|binding| binding.allowed);
                self.sets("", "codes", &was.unwrap_or_default(), &is.unwrap_or_default());
                name(new)
            }
        }
    }

    fn lone(&mut self, name: String, url: &str, is_new: bool) -> String {
        let (effect, what) = if is_new { (Effect::Adds, "new") } else { (Effect::Breaks, "removed") };
        self.add(effect, what, url);
        name
    }

    fn renamed(&mut self, old: &str, new: &str) {
        if old != new {
            self.add(Effect::Breaks, "", format_args!("renamed from {old}"));
        }
    }

    fn operations(&mut self, old: &Operation, new: &Operation) {
        if old.code != new.code {
            self.add(Effect::Differs, "", format_args!("${} -> ${}", old.code, new.code));
        }
        let calls = |operation: &Operation| {
            let scopes = operation.scopes.iter().map(|(name, levels)| format!("{name} for {}", levels.join("/")));
            operation
                .flags
                .iter()
                .map(|flag| (*flag).to_owned())
                .chain(operation.resources.clone())
                .chain(scopes)
                .collect::<Vec<_>>()
        };
        if calls(old) != calls(new) {
            let (was, is) = (calls(old).join(", "), calls(new).join(", "));
            self.add(Effect::Breaks, "how it is called", format_args!("{was} -> {is}"));
        }
    }
}

fn render(mut sections: Vec<Section>) -> String {
    sections.retain(|(_, changes)| !changes.is_empty());
    if sections.is_empty() {
        return "Nothing changes for code or for data.\n".to_owned();
    }
    sections.sort();
    let mut text = String::new();
    for (title, changes) in &mut sections {
        changes.sort_by_key(|(effect, _)| *effect);
        let _ = writeln!(text, "{title}");
        for (effect, change) in changes {
            let label = match effect {
                Effect::Breaks => "code breaks",
                Effect::Adds => "code gains",
                Effect::Stricter => "data stricter",
                Effect::Differs => "data differs",
                Effect::Looser => "data looser",
                Effect::Note => "note",
            };
            let _ = writeln!(text, "  {label:13}  {change}");
        }
        text.push('\n');
    }
    let count =
        |wanted| sections.iter().flat_map(|(_, changes)| changes).filter(|(effect, _)| *effect == wanted).count();
    let [breaks, adds, stricter, differs, looser] =
        [Effect::Breaks, Effect::Adds, Effect::Stricter, Effect::Differs, Effect::Looser].map(count);
    text + &format!(
        "Code: {breaks} breaking, {adds} added. Data: {stricter} stricter, {differs} different, {looser} looser.\n"
    )
}
