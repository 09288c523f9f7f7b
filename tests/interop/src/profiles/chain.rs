//! One case: a chain of profiles, an instance that it was drawn around, and altered copies of that.

use std::collections::BTreeSet;

use fastrand::Rng;
use serde_json::Value;

use super::alter::{Altered, alter, leave_out};
use super::rules::Drawing;
use super::schema::{Child, Values, children, pick};
use super::tree::{self, Node};

const ALTERED_COPIES: usize = 4;

pub struct Chain {
    pub id: String,
    /// That of the last profile, which the instances are held to.
    pub url: String,
    /// That of one profile with the rules of all, if there are several.
    pub flat_url: Option<String>,
    pub definitions: Vec<Value>,
    /// The kinds of rule and slicing in it.
    pub features: BTreeSet<String>,
    /// The names of the elements that have reslices.
    pub resliced: Vec<&'static str>,
    /// The first is the one that the rules were drawn around.
    pub instances: Vec<Altered>,
}

impl Chain {
    pub fn draw(id: &str, rng: &mut Rng) -> Self {
        loop {
            if let Some(chain) = Self::attempt(id, rng) {
                return chain;
            }
        }
    }

    /// `None` if no rule came of it.
    fn attempt(id: &str, rng: &mut Rng) -> Option<Self> {
        let type_name =
            pick(rng, &["Observation", "Observation", "Observation", "Patient", "Patient", "Patient", "Bundle"]);
        let has_single_codings = rng.bool();
        let (root, last, is_sparse) = (Values::root(rng, type_name, has_single_codings), rng.usize(..3), rng.bool());
        let (definitions, spots, features, resliced) = Default::default();
        let mut drawing = Drawing {
            rng,
            id,
            root: &root,
            last,
            definitions,
            spots,
            features,
            resliced,
            budget: 7,
            names: 0,
            has_single_codings,
        };
        let mut rules = Node::named(type_name);
        drawing.inside(&mut rules, std::slice::from_ref(&root), 0);
        let has_root_invariant = drawing.chance(0.1);
        if has_root_invariant {
            let (level, any) = (drawing.level(0), &children(type_name)[0]);
            drawing.invariant(&mut rules, any, std::slice::from_ref(&root), level);
        }
        let mut url: Option<String> = None;
        for level in 0..=last {
            let profile = tree::profile(
                &format!("{id}-{level}"),
                type_name,
                url.as_deref(),
                rules.differential(level, is_sparse),
            );
            url = Some(drawing.define(profile));
        }
        let flat = tree::profile(&format!("{id}-flat"), type_name, None, rules.flattened().differential(0, false));
        let flat_url = (last > 0).then(|| drawing.define(flat));
        drawing.note(&format!("chain of {}", last + 1));
        let Drawing { definitions, spots, features, resliced, .. } = drawing;
        let mut instances = vec![Altered { name: "as drawn".to_owned(), value: root.value.clone() }];
        for _ in 0..if spots.is_empty() { 0 } else { 4 * ALTERED_COPIES } {
            let spot = pick(rng, &spots);
            let is_new = |new: &Altered| instances.iter().all(|known| known.value != new.value);
            instances.extend(alter(rng, &root, &spot, has_single_codings).filter(is_new));
        }
        instances.truncate(1 + ALTERED_COPIES);
        // What no rule is about would only cost the validator time.
        let is_ruled = |child: &&Child| has_root_invariant || rules.children.iter().any(|node| node.name == child.name);
        let idle =
            Vec::from_iter(children(type_name).iter().filter(|it| !(it.is_required || it.is_kept || is_ruled(it))));
        instances.iter_mut().for_each(|instance| leave_out(&mut instance.value, &idle));
        (instances.len() > 1).then_some(Self {
            id: id.to_owned(),
            url: url?,
            flat_url,
            definitions,
            features,
            resliced,
            instances,
        })
    }
}
