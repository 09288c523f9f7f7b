//! An ordered set of codes, while a value set is being composed.

use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

use super::code_system::{CodeSystem, SystemConcept, english, ordinal};
use super::{Case, Concept, Expansion, Known, MOST_VARIANTS};
use crate::definition::Definition;
use crate::document::Node;

#[derive(Clone)]
pub(super) struct Member {
    pub system: String,
    pub code: String,
    display: Option<String>,
    english: Option<String>,
    ordinal: Option<f64>,
    /// The code system, if it is available. It need not list the code.
    home: Option<Rc<CodeSystem>>,
}

impl Member {
    /// A code that a value set spells out, in a node with `code` and `display`.
    pub fn listed(system: &str, node: &Node, home: Option<Rc<CodeSystem>>) -> Option<Self> {
        let display = node.text("display").map(str::to_owned);
        Some(Self {
            system: system.to_owned(),
            code: node.text("code")?.to_owned(),
            display,
            english: english(node),
            ordinal: ordinal(node),
            home,
        })
    }

    pub fn display(&self) -> Option<&str> {
        self.display.as_deref().or_else(|| self.entry()?.display.as_deref())
    }

    pub fn entry(&self) -> Option<&SystemConcept> {
        let home = self.home.as_ref()?;
        Some(&home.entries[home.position(&self.code)?])
    }

    fn case(&self) -> Case {
        self.home.as_ref().map_or(Case::Sensitive, |home| home.case)
    }

    /// What identifies a code of this member's system.
    fn key(&self, code: &str) -> Identity {
        let code = if self.case() == Case::Insensitive { code.to_lowercase() } else { code.to_owned() };
        Identity { system: self.system.clone(), code }
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Identity {
    system: String,
    code: String,
}

#[derive(Clone, Default)]
pub(super) struct Members {
    list: Vec<Member>,
    positions: HashMap<Identity, usize>,
    /// As in [`Expansion`].
    pub substitutions: BTreeSet<String>,
}

impl Members {
    pub fn of(system: &Rc<CodeSystem>, entries: impl IntoIterator<Item = usize>) -> Self {
        let member = |index: usize| Member {
            system: system.definition.url.clone(),
            code: system.entries[index].code.clone(),
            display: None,
            english: None,
            ordinal: None,
            home: Some(system.clone()),
        };
        entries.into_iter().map(member).collect()
    }

    #[cfg(feature = "registry")]
    pub fn iter(&self) -> impl Iterator<Item = &Member> {
        self.list.iter()
    }

    pub fn contains(&self, member: &Member) -> bool {
        self.positions.contains_key(&member.key(&member.code))
    }

    pub fn union(mut self, mut other: Self) -> Self {
        self.substitutions.append(&mut other.substitutions);
        if self.list.is_empty() {
            return Self { substitutions: self.substitutions, ..other };
        }
        other.list.into_iter().for_each(|member| self.add(member));
        self
    }

    pub fn filter(self, keep: impl Fn(&Member) -> bool) -> Self {
        if self.list.iter().all(&keep) {
            return self;
        }
        Self { substitutions: self.substitutions, ..self.list.into_iter().filter(keep).collect() }
    }

    fn add(&mut self, member: Member) {
        let next = self.list.len();
        if *self.positions.entry(member.key(&member.code)).or_insert(next) == next {
            self.list.push(member);
        }
    }

    pub fn selectable(self) -> Self {
        self.filter(|member| !member.entry().is_some_and(|entry| entry.is_abstract))
    }

    pub fn to_expansion(&self, definition: Rc<Definition>) -> Known<Expansion> {
        if self.list.is_empty() {
            return Err(format!("no available code belongs to {}", definition.url));
        }
        let is_table = self.list.len() > MOST_VARIANTS;
        if is_table && self.list.iter().any(|member| member.code.contains('\n')) {
            return Err(format!("a code of {} has a line break, which a table cannot hold", definition.url));
        }
        let concept = |member: &Member| Concept {
            system: member.system.clone(),
            code: member.code.clone(),
            display: member.display().map(str::to_owned),
            english: member.english.clone().or_else(|| member.entry()?.english.clone()),
            definition: member.entry().and_then(|entry| entry.definition.clone()),
            case: member.case(),
            ordinal: member.ordinal.or_else(|| member.entry()?.ordinal),
            parents: if is_table { Vec::new() } else { self.parents(member).unwrap_or_default() },
        };
        let substitutions = self.substitutions.iter().cloned().collect();
        Ok(Expansion {
            definition,
            concepts: self.list.iter().map(concept).collect(),
            substitutions,
            is_of_question: false,
        })
    }

    fn parents(&self, member: &Member) -> Option<Vec<usize>> {
        let home = member.home.as_ref().filter(|home| home.subsumes())?;
        let start = home.position(&member.code)?;
        let position = |entry: &SystemConcept| self.positions.get(&member.key(&entry.code)).copied();
        let mut nearest = home.reach(start, |entry| {
            let is_passed = entry.code == home.entries[start].code || position(entry).is_none();
            is_passed.then_some(&entry.parents)
        });
        // The codes of a cycle would be their own ancestors, and a walk up the parents would not end.
        nearest.retain(|&ancestor| !home.reach(ancestor, |entry| Some(&entry.parents)).contains(&start));
        let parents: BTreeSet<_> = nearest.iter().filter_map(|&index| position(&home.entries[index])).collect();
        Some(parents.into_iter().collect())
    }
}

impl FromIterator<Member> for Members {
    fn from_iter<I: IntoIterator<Item = Member>>(iter: I) -> Self {
        let mut members = Self::default();
        iter.into_iter().for_each(|member| members.add(member));
        members
    }
}
