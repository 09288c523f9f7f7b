//! Under which features an item exists.

use std::collections::{BTreeMap, BTreeSet};

use syn::punctuated::Punctuated;
use syn::{Attribute, Meta, Token};

use crate::api::workspace::{Package, Switches, Workspace};

/// Open if all the switches of any one set are on.
#[derive(Clone, PartialEq, Eq)]
pub struct Gate(BTreeSet<Switches>);

impl Gate {
    pub fn open() -> Self {
        Self([Switches::new()].into())
    }

    pub fn closed() -> Self {
        Self(BTreeSet::new())
    }

    pub fn on(switch: String) -> Self {
        Self([[switch].into()].into())
    }

    /// That of the `cfg` attributes of an item in `package`.
    pub fn of(attributes: &[Attribute], package: &str) -> Self {
        let conditions = attributes.iter().filter(|attribute| attribute.path().is_ident("cfg"));
        let gates = conditions.map(|cfg| cfg.parse_args().map_or(Self::closed(), |meta| Self::parse(&meta, package)));
        gates.fold(Self::open(), |all, gate| all.and(&gate))
    }

    /// Features add up, so a user cannot count on what stands under `not` or any other condition.
    fn parse(condition: &Meta, package: &str) -> Self {
        match condition {
            Meta::NameValue(pair) if pair.path.is_ident("feature") => match super::source::text_of(&pair.value) {
                Some(feature) => Self::on(format!("{package}/{feature}")),
                None => Self::closed(),
            },
            Meta::List(list) => {
                let parts = list.parse_args_with(Punctuated::<Meta, Token![,]>::parse_terminated).unwrap_or_default();
                let gates = parts.iter().map(|part| Self::parse(part, package));
                match list.path.get_ident() {
                    Some(name) if name == "all" => gates.fold(Self::open(), |all, gate| all.and(&gate)),
                    Some(name) if name == "any" => gates.fold(Self::closed(), Self::or),
                    _ => Self::closed(),
                }
            }
            _ => Self::closed(),
        }
    }

    pub fn and(&self, other: &Self) -> Self {
        let all: Vec<Switches> = self.0.iter().flat_map(|left| other.0.iter().map(move |right| left | right)).collect();
        // Without this, a gate that is repeated along a path would grow with each step.
        let is_least = |set: &&Switches| !all.iter().any(|other| other.len() < set.len() && other.is_subset(set));
        Self(all.iter().filter(is_least).cloned().collect())
    }

    pub fn or(mut self, other: Self) -> Self {
        self.0.extend(other.0);
        self
    }

    pub fn is_closed(&self) -> bool {
        self.0.is_empty()
    }
}

/// The features that users can name, with all that each turns on.
pub struct Features {
    always: Switches,
    by_name: BTreeMap<String, Switches>,
}

impl Features {
    pub fn of(workspace: &Workspace, package: &Package) -> Self {
        let each = package.public_features().map(|name| (name.to_owned(), workspace.switches(&package.name, &[name])));
        Self { always: workspace.switches(&package.name, &[]), by_name: each.collect() }
    }

    pub fn open(&self, gate: &Gate, features: &[&str]) -> bool {
        gate.0.iter().any(|set| set.iter().all(|switch| self.turn_on(switch, features)))
    }

    fn turn_on(&self, switch: &str, features: &[&str]) -> bool {
        let mut sets = features.iter().filter_map(|feature| self.by_name.get(*feature));
        self.always.contains(switch) || sets.any(|set| set.contains(switch))
    }

    /// For each way to open the gate, the smallest features that do it.
    pub fn least(&self, gate: &Gate) -> BTreeSet<Vec<&str>> {
        let smallest_with = |switch: &String| {
            let candidates = self.by_name.iter().filter(|(_, switches)| switches.contains(switch));
            candidates.min_by_key(|(_, switches)| switches.len()).map(|(name, _)| name.as_str())
        };
        let least = |set: &Switches| {
            let all: BTreeSet<&str> = set.difference(&self.always).map(smallest_with).collect::<Option<_>>()?;
            let implies =
                |a: &str, b: &str| self.by_name[a] != self.by_name[b] && self.by_name[a].is_superset(&self.by_name[b]);
            Some(all.iter().copied().filter(|feature| !all.iter().any(|other| implies(other, feature))).collect())
        };
        gate.0.iter().filter_map(least).collect()
    }
}
