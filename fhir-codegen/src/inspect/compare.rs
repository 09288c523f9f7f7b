//! Compares two versions of one struct, element by element.

use std::collections::BTreeSet;

use super::entry::Member;
use super::statement::{MEMBERSHIP, Statement};
use super::{Guide, some_of};
use crate::emit::spell_field;
use crate::model::{Def, Field, Head, Rule, Struct, Ty, cardinality};

/// In the order in which they are listed.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Effect {
    /// Code may stop compiling.
    Breaks,
    /// Code gets something new.
    Adds,
    /// Data that was valid may be refused.
    Stricter,
    /// Stricter in one way and looser in another, or not to be told.
    Differs,
    /// Data that was refused may be valid.
    Looser,
    /// A warning or an unenforced rule, which refuses nothing.
    Note,
}

impl Effect {
    fn of(is_stricter: bool, is_looser: bool) -> Self {
        match (is_stricter, is_looser) {
            (true, false) => Self::Stricter,
            (false, true) => Self::Looser,
            _ => Self::Differs,
        }
    }
}

pub(super) struct Comparison<'g, 'm> {
    pub old: &'g Guide<'m>,
    pub new: &'g Guide<'m>,
    pub changes: Vec<(Effect, String)>,
    /// The pairs of structs that are being compared, since a type may hold itself.
    open: Vec<(&'m Struct, &'m Struct)>,
}

impl<'g, 'm> Comparison<'g, 'm> {
    pub fn new(old: &'g Guide<'m>, new: &'g Guide<'m>) -> Self {
        Self { old, new, changes: Vec::new(), open: Vec::new() }
    }

    pub fn add(&mut self, effect: Effect, place: &str, what: impl std::fmt::Display) {
        let change = (effect, if place.is_empty() { what.to_string() } else { format!("{place}: {what}") });
        if !self.changes.contains(&change) {
            self.changes.push(change);
        }
    }

    pub fn roots(&mut self, old: &'m Struct, new: &'m Struct) {
        let (id, was) = (self.new.id_of(new), self.old.id_of(old));
        if id != was {
            self.add(Effect::Breaks, &new.name, format_args!("its base is {id}, was {was}"));
            return self.add(Effect::Differs, id, format_args!("was {was}"));
        }
        self.statements(id, &self.old.statements(&old.rules), &self.new.statements(&new.rules));
        self.structs(id, old, new);
    }

    fn structs(&mut self, id: &str, old: &'m Struct, new: &'m Struct) {
        if self.open.iter().any(|(a, b)| a.key == old.key && b.key == new.key) {
            return;
        }
        self.open.push((old, new));
        // Where the type itself is another, the change of its holder's field says it all.
        if self.open.len() == 1 || (old.name == new.name && !self.old.is_shipped(old) && !self.new.is_shipped(new)) {
            self.fields(&self.new.path(&new.key), old, new);
        }
        self.children(id, &self.old.entries(old), &self.new.entries(new));
        self.open.pop();
    }

    fn children(&mut self, id: &str, before: &[Member<'m>], after: &[Member<'m>]) {
        let mut gone: Vec<&Member<'m>> =
            before.iter().filter(|old| after.iter().all(|new| new.name != old.name)).collect();
        for entry in after {
            let place = format!("{id}.{}", entry.name);
            let renamed = gone.iter().position(|old| takes_same_items(old, entry));
            match before.iter().find(|old| old.name == entry.name).or_else(|| Some(gone.remove(renamed?))) {
                Some(old) => self.entries(&place, old, entry),
                None => self.slice(&place, entry, before, true),
            }
        }
        gone.into_iter().for_each(|entry| self.slice(&format!("{id}.{}", entry.name), entry, after, false));
    }

    fn fields(&mut self, owner: &str, old: &'m Struct, new: &'m Struct) {
        let named = |holder: &'m Struct, name: &str| holder.fields.iter().find(|field| field.name == name);
        for field in old.fields.iter().filter(|field| named(new, &field.name).is_none()) {
            self.add(Effect::Breaks, &format!("{owner}.{}", field.name), "removed");
        }
        for field in &new.fields {
            let (place, ty) = (format!("{owner}.{}", field.name), spell_field(self.new.module, field));
            let Some(before) = named(old, &field.name) else {
                let (effect, what) =
                    if field.needs_setter() { (Effect::Breaks, "new, and must be set") } else { (Effect::Adds, "new") };
                self.add(effect, &place, format_args!("{what}: {ty}"));
                continue;
            };
            match spell_field(self.old.module, before) {
                was if was != ty => self.add(Effect::Breaks, &place, format_args!("{was} -> {ty}")),
                _ if is_fixed(before) != is_fixed(field) => self.add(Effect::Breaks, &place, "its setter changes"),
                _ if field.needs_setter() && !before.needs_setter() => {
                    self.add(Effect::Breaks, &place, "must now be set")
                }
                _ => self.choice(&before.ty, &field.ty),
            }
        }
    }

    fn choice(&mut self, old: &Ty, new: &Ty) {
        let variants = |guide: &Guide<'m>, ty: &Ty| match ty.key().and_then(|key| guide.defs.get(key)) {
            Some(Def::Choice(choice)) => choice.variants.iter().map(|(name, _)| name.clone()).collect(),
            _ => BTreeSet::new(),
        };
        if let Some(key) = new.key() {
            self.variants(&self.new.path(key), &variants(self.old, old), &variants(self.new, new));
        }
    }

    pub fn variants(&mut self, of: &str, old: &BTreeSet<String>, new: &BTreeSet<String>) {
        if !new.is_superset(old) {
            self.add(Effect::Breaks, of, format_args!("variants removed: {}", some_of(old - new)));
        }
        if !old.is_superset(new) {
            self.add(
                Effect::Breaks,
                of,
                format_args!("new variants, which a `match` must cover: {}", some_of(new - old)),
            );
        }
    }

    /// A slice that only one version has. `others` are the entries of the other version.
    fn slice(&mut self, place: &str, slice: &Member<'m>, others: &[Member<'m>], is_new: bool) {
        let above = slice.name.rsplit_once(['/', ':']).map_or("", |(above, _)| above);
        let is_closed = others.iter().any(|entry| entry.name == above && entry.field.is_none());
        let (holds, frees) = (!is_closed || slice.min > 0, is_closed);
        let effect = if is_new { Effect::of(holds, frees) } else { Effect::of(frees, holds) };
        let what = match (is_new, slice.min > 0, is_closed) {
            (true, true, _) => "new and required",
            (true, false, false) => "new and optional; only items that fall into it are affected",
            (true, false, true) => "new and optional",
            (false, _, false) => "removed; such items now pass among the others",
            (false, _, true) => "removed; such items are now refused",
        };
        self.add(effect, place, format_args!("slice {}, {what}", cardinality(slice.min, slice.max)));
    }

    fn entries(&mut self, place: &str, old: &Member<'m>, new: &Member<'m>) {
        let most = |entry: &Member<'_>| entry.max.unwrap_or(usize::MAX);
        if (old.min, old.max) != (new.min, new.max) {
            let effect =
                Effect::of(new.min > old.min || most(new) < most(old), new.min < old.min || most(new) > most(old));
            let (was, is) = (cardinality(old.min, old.max), cardinality(new.min, new.max));
            self.add(effect, place, format_args!("{was} -> {is}"));
        }
        if most(old) == 0 || most(new) == 0 {
            return;
        }
        self.statements(place, &old.statements, &new.statements);
        if [old, new].iter().any(|entry| entry.field.is_some_and(|field| field.carrier.is_some()))
            && let Some((before, after)) = self.old.parts(old).zip(self.new.parts(new))
        {
            return self.children(place, &before, &after);
        }
        let (Some(old), Some(new)) = (old.ty, new.ty) else { return };
        let (before, after) = (self.old.variants(old), self.new.variants(new));
        let names = |variants: &[(&str, &Ty)]| variants.iter().map(|(name, _)| (*name).to_owned()).collect();
        self.sets(place, "types", &names(&before), &names(&after));
        for (name, ty) in &after {
            if let Some((_, was)) = before.iter().find(|(known, _)| known == name) {
                self.types(&if after.len() > 1 { format!("{place}({name})") } else { place.to_owned() }, was, ty);
            }
        }
    }

    fn types(&mut self, place: &str, old: &Ty, new: &Ty) {
        let of = |guide: &Guide<'m>, ty: &Ty| guide.structure(ty.key()?);
        let (Some(old), Some(new)) = (of(self.old, old), of(self.new, new)) else { return };
        // A type with a definition of its own is compared there.
        let is_named = |holder: &Struct| holder.key.part.is_empty() && matches!(holder.head, Head::Profile { .. });
        let is_same = is_named(old) && is_named(new) && (old.url == new.url || old.name == new.name);
        let are_base_types = self.old.is_shipped(old) && self.new.is_shipped(new);
        if !is_same && !are_base_types {
            let rules = |guide: &Guide<'m>, holder: &Struct| {
                guide.statements(if guide.is_shipped(holder) { &[] } else { &holder.rules })
            };
            self.statements(place, &rules(self.old, old), &rules(self.new, new));
            self.structs(place, old, new);
        }
    }

    fn statements(&mut self, place: &str, old: &[Statement], new: &[Statement]) {
        let is_same = |a: &Statement, b: &Statement| {
            // An invariant may only have got another key.
            let is_same_topic =
                a.topic == b.topic || [a, b].iter().all(|statement| statement.topic.starts_with("invariant"));
            is_same_topic && a.allowed == b.allowed && (a.allowed.is_some() || a.text == b.text)
        };
        let only_in = |these: &[Statement], those: &[Statement]| -> Vec<Statement> {
            these.iter().filter(|statement| !those.iter().any(|other| is_same(statement, other))).cloned().collect()
        };
        let effect =
            |statement: &Statement, effect| if statement.topic.starts_with("warning") { Effect::Note } else { effect };
        let mut gone = only_in(old, new);
        for statement in only_in(new, old) {
            let was = gone.iter().position(|was| was.topic == statement.topic).map(|index| gone.remove(index));
            match (was, &statement.allowed) {
                (None, _) => self.add(effect(&statement, Effect::Stricter), place, format_args!("new {statement}")),
                (Some(Statement { allowed: Some(was), .. }), Some(allowed)) => {
                    self.sets(place, &statement.topic, &was, allowed)
                }
                (Some(was), _) => {
                    self.add(effect(&statement, Effect::Differs), place, format_args!("{was} -> {}", statement.text))
                }
            }
        }
        gone.iter().for_each(|statement| {
            self.add(effect(statement, Effect::Looser), place, format_args!("dropped {statement}"))
        });
    }

    pub fn sets(&mut self, place: &str, topic: &str, old: &BTreeSet<String>, new: &BTreeSet<String>) {
        if !new.is_superset(old) {
            self.add(Effect::Stricter, place, format_args!("{topic}: no longer {}", some_of(old - new)));
        }
        if !old.is_superset(new) {
            self.add(Effect::Looser, place, format_args!("{topic}: now also {}", some_of(new - old)));
        }
    }
}

/// A slice's name is no part of the data.
fn takes_same_items(old: &Member<'_>, new: &Member<'_>) -> bool {
    let key = |entry: &Member<'_>| {
        let membership = entry
            .statements
            .iter()
            .find(|statement| statement.topic == MEMBERSHIP && statement.text.contains(" has "))?;
        Some((entry.base.element.clone(), membership.text.clone()))
    };
    key(old).is_some() && key(old) == key(new)
}

fn is_fixed(field: &Field) -> bool {
    field.all_rules().any(|rule| matches!(rule, Rule::Fixed(_)))
}
