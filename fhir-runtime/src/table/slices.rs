//! The slices of a profile's element, and the conditions that tell them apart.

use fhir_rules::discriminator::{self, Step};

use super::keyed::Keyed;
use super::plan::FieldPlan;
use super::rest::Placement;
use super::{Literal, Slicing, Table, Test, UNBOUNDED};
use crate::support::NameIndex;

/// The slices of an element, or the reslices of a slice.
pub(crate) struct Group {
    pub slicing: &'static Slicing,
    pub members: Vec<Member>,
    /// The field for items of no slice.
    pub others: Option<usize>,
    /// The member `@default`, which takes the items that no other does.
    pub default: Option<usize>,
    /// All fields of the group, in the order in which a built value writes them.
    pub fields: Vec<usize>,
    /// Where one text tells the slices apart, as `url` and `resource.meta.profile` do.
    pub by_key: Option<KeyIndex>,
    /// If that is all there is to the slicing.
    pub keyed: Option<Box<Keyed>>,
}

pub(crate) struct KeyIndex {
    /// The names that lead from an item to the text.
    pub path: Vec<&'static str>,
    pub members: NameIndex<usize>,
}

pub(crate) struct Member {
    pub name: &'static str,
    pub min: usize,
    pub max: usize,
    pub conditions: Vec<Condition>,
    pub takes: Takes,
}

pub(crate) enum Takes {
    Field(usize),
    Reslices(Group),
}

const OPEN: Slicing = Slicing {
    element: "",
    slice: "",
    tests: &[],
    min: 0,
    max: None,
    closed: false,
    ordered: false,
    open_at_end: false,
};

impl Group {
    pub fn new(table: &'static Table, fields: &[FieldPlan], element: usize, name: &str) -> Self {
        Self::below("", table, fields, element, name)
    }

    fn below(slice: &str, table: &'static Table, fields: &[FieldPlan], element: usize, name: &str) -> Self {
        let slicing_of = |slice: &str| table.slicings.iter().find(|s| s.element == name && s.slice == slice);
        let (mut members, mut others) = (Vec::<Member>::new(), None);
        for (index, plan) in fields.iter().enumerate().filter(|(_, plan)| plan.element == element) {
            let (field, held) = (plan.field, plan.field.detail.slice);
            if held == slice {
                others = Some(index);
                continue;
            }
            let Some(member) = member_name(slice, held) else { continue };
            if members.iter().any(|known| known.name == member) {
                continue;
            }
            members.push(match slicing_of(member) {
                Some(slicing) => Member {
                    name: member,
                    min: slicing.min,
                    max: slicing.max.unwrap_or(UNBOUNDED),
                    conditions: Condition::all(slicing.tests, None),
                    takes: Takes::Reslices(Self::below(member, table, fields, element, name)),
                },
                None => Member {
                    name: held,
                    min: field.min,
                    max: field.max,
                    conditions: Condition::all(field.detail.tests, Some(plan)),
                    takes: Takes::Field(index),
                },
            });
        }
        // A slice that must be empty has no field.
        for slicing in table.slicings.iter().filter(|s| s.element == name && s.max == Some(0)) {
            if member_name(slice, slicing.slice) == Some(slicing.slice) {
                let takes = Takes::Reslices(Self::below(slicing.slice, table, fields, element, name));
                members.push(Member {
                    name: slicing.slice,
                    min: 0,
                    max: 0,
                    conditions: Condition::all(slicing.tests, None),
                    takes,
                });
            }
        }
        let of_members = members.iter().flat_map(|member| match &member.takes {
            Takes::Field(field) => std::slice::from_ref(field),
            Takes::Reslices(group) => &group.fields,
        });
        let fields = of_members.copied().chain(others).collect();
        let default = members.iter().position(|member| is_default_slice(member.name));
        let by_key = key_index(&members).filter(|_| default.is_none());
        Self { slicing: slicing_of(slice).unwrap_or(&OPEN), by_key, keyed: None, members, others, default, fields }
    }

    /// Whether an empty list breaks a rule.
    pub fn needs_items(&self) -> bool {
        let is_needed = |member: &Member| {
            member.min > 0 || matches!(&member.takes, Takes::Reslices(reslices) if reslices.needs_items())
        };
        self.slicing.min > 0 || self.members.iter().any(is_needed)
    }

    /// The URLs that tell its slices, if it is a list of extensions.
    pub fn urls(&self) -> impl Iterator<Item = &'static str> {
        let conditions = self.members.iter().filter(|member| member.max > 0).flat_map(|member| &member.conditions);
        conditions.filter_map(Condition::as_key).filter(|(child, _)| *child == "url").map(|(_, url)| url)
    }

    /// Whether writing field after field gives this order, so that it need not be kept.
    pub fn is_usual_order(&self, order: &[Placement]) -> bool {
        let mut later = &self.fields[..];
        order.iter().all(|placement| {
            let found = later.iter().position(|&field| *placement == Placement::Field(field as u32));
            found.map(|position| later = &later[position..]).is_some()
        })
    }
}

pub(crate) fn is_default_slice(name: &str) -> bool {
    name.rsplit('/').next() == Some("@default")
}

/// The slice directly below `parent` that `slice` is, or is a reslice of.
pub(crate) fn member_name(parent: &str, slice: &'static str) -> Option<&'static str> {
    let below = if parent.is_empty() { slice } else { slice.strip_prefix(parent)?.strip_prefix('/')? };
    let end = slice.len() - below.len() + below.find('/').unwrap_or(below.len());
    (!below.is_empty()).then(|| &slice[..end])
}

fn key_index(members: &[Member]) -> Option<KeyIndex> {
    let key_of = |member: &Member| if let [only] = &member.conditions[..] { only.as_text_at_path() } else { None };
    let keys = members.iter().map(key_of).collect::<Option<Vec<_>>>()?;
    let (path, _) = keys.first()?;
    let is_distinct = |(index, key): (usize, &(Vec<&str>, &str))| key.0 == *path && !keys[..index].contains(key);
    let by_text = keys.iter().enumerate().map(|(index, (_, text))| ((*text).to_owned(), index));
    let index = || KeyIndex { path: path.clone(), members: NameIndex::new(by_text.collect()) };
    keys.iter().enumerate().all(is_distinct).then(index)
}

pub(crate) struct Condition {
    pub steps: Vec<Step<'static>>,
    pub wanted: Wanted,
}

pub(crate) enum Wanted {
    Value(Literal),
    Other(&'static Test),
}

impl Condition {
    fn new(test: &'static Test) -> Self {
        let path = test.path().copied().unwrap_or("$this");
        let wanted =
            if let Test::Has(_, text) = test { Wanted::Value(Literal::new(text)) } else { Wanted::Other(test) };
        // The derive has refused a path that does not parse.
        Self { steps: discriminator::parse(path).unwrap_or_default(), wanted }
    }

    /// A slice that states no tests is known by its fixed values, or else by meeting all its rules.
    pub fn all(tests: &'static [Test], field: Option<&FieldPlan>) -> Vec<Self> {
        if !tests.is_empty() {
            return tests.iter().map(Self::new).collect();
        }
        let has = |(path, text)| {
            let steps = if path == "$this" { Vec::new() } else { vec![Step::Child(path)] };
            Self { steps, wanted: Wanted::Value(Literal::new(text)) }
        };
        let conditions: Vec<Self> = field.into_iter().flat_map(FieldPlan::deciding_values).map(has).collect();
        if conditions.is_empty() { vec![Self::new(&Test::Conforms)] } else { conditions }
    }

    /// The child and its text, if that is all that the condition asks for.
    pub fn as_key(&self) -> Option<(&'static str, &'static str)> {
        match (&self.steps[..], &self.wanted) {
            ([Step::Child(name)], Wanted::Value(Literal { text, json: None })) => Some((name, text)),
            _ => None,
        }
    }

    /// The same for a child, or a child of that and so on.
    fn as_text_at_path(&self) -> Option<(Vec<&'static str>, &'static str)> {
        let Wanted::Value(Literal { text, json: None }) = self.wanted else { return None };
        let names = self.steps.iter().map(|step| if let Step::Child(name) = step { Some(*name) } else { None });
        Some((names.collect::<Option<Vec<_>>>().filter(|names| !names.is_empty())?, text))
    }

    pub fn is_unknown(&self) -> bool {
        matches!(self.wanted, Wanted::Other(Test::Unknown))
    }

    pub fn is_by_profile(&self) -> bool {
        matches!(self.wanted, Wanted::Other(Test::Profile(..)))
    }

    pub fn is_position(&self) -> bool {
        matches!(self.wanted, Wanted::Other(Test::Position))
    }

    /// Whether two slices that both take an item are a fault, rather than a matter of order or of unenforced rules.
    pub fn is_decisive(&self) -> bool {
        !matches!(self.wanted, Wanted::Other(Test::Profile(..) | Test::Conforms | Test::Position))
    }
}
