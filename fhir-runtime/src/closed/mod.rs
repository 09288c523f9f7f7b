//! Checks resources as one set: ids are unique, and each relative reference leads to a member that meets the target's
//! profile. It is no part of the API.
//!
//! The resources are read more than once, so that memory grows only with their ids.

mod manifest;

use std::collections::HashMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

use compact_str::{CompactString, format_compact};

use self::manifest::Files;
use crate::check::{self, CodeQuestion, Definitions, Lent, Lookup, Mode, ReferenceQuestion, Structure};
use crate::format::Target;
use crate::issue::{Collector, Issue, IssueKind, Origin, Path, Policy};
use crate::table::codes::CodeSet;
use crate::table::{Node, Shape};
use crate::typed::parse::Document;

/// Give it every resource, and call [`next_pass`](Self::next_pass), until the pass is the last.
#[derive(Default)]
pub struct ClosedSet(Mutex<State>);

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Pass {
    /// Finds the ids, and which profiles the references ask of them.
    #[default]
    Index,
    /// Holds targets to the profiles that they do not claim. Most sets do not need it.
    Targets,
    Verdicts,
}

#[derive(Default)]
struct State {
    pass: Pass,
    /// By `Type/id`: the members, and the targets of references.
    ids: HashMap<CompactString, Member>,
    /// Each different list of profiles of which a target must meet one, or that a valid member claims.
    profile_lists: Vec<Vec<String>>,
    /// By the number of a target and of a list: whether it meets one, if that is known.
    demands: HashMap<(u32, u32), Option<bool>>,
    files: Files,
}

#[derive(Clone, Copy)]
struct Member {
    number: u32,
    /// The list of the profiles that it is known to meet.
    claims: Option<u32>,
    /// How many resources have the id.
    count: u8,
}

/// What one resource gave.
pub struct Outcome {
    pub issues: Vec<Issue>,
    /// For [`ClosedSet::note_file`]. Only the first pass has one, and a manifest has none.
    pub resource_type: Option<String>,
}

impl State {
    fn member(&mut self, key: &str) -> &mut Member {
        let number = self.ids.len() as u32;
        self.ids.entry(key.into()).or_insert(Member { number, claims: None, count: 0 })
    }

    fn list(&mut self, urls: &[&str]) -> u32 {
        let known = self.profile_lists.iter().position(|list| list.iter().eq(urls));
        known.unwrap_or_else(|| {
            self.profile_lists.push(urls.iter().map(|&url| url.to_owned()).collect());
            self.profile_lists.len() - 1
        }) as u32
    }
}

impl ClosedSet {
    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Whether the issues of this pass are the verdicts.
    pub fn is_last_pass(&self) -> bool {
        self.state().pass == Pass::Verdicts
    }

    /// Call it when every resource has been checked.
    pub fn next_pass(&self) {
        let State { pass, ids, profile_lists, demands, .. } = &mut *self.state();
        if *pass != Pass::Index {
            *pass = Pass::Verdicts;
            return;
        }
        *pass = Pass::Verdicts;
        for member in ids.values().filter(|member| member.count > 0) {
            let claims = member.claims.map_or(&[][..], |list| &profile_lists[list as usize]);
            for (list, urls) in (0..).zip(&*profile_lists) {
                match demands.get_mut(&(member.number, list)) {
                    Some(is_met) if urls.iter().any(|url| claims.contains(url)) => *is_met = Some(true),
                    Some(_) => *pass = Pass::Targets,
                    None => {}
                }
            }
        }
    }

    /// Notes that a file has a resource of this type, which a manifest must then list.
    pub fn note_file(&self, file: &std::path::Path, resource_type: &str) {
        self.state().files.note(file, resource_type);
    }

    /// The options must be thorough.
    pub(crate) fn check(
        &self,
        document: &Document<'_>,
        mut target: Target<'_>,
        profile: Option<&'static Shape>,
    ) -> Outcome {
        let sources = Sources { set: self, others: document.lent.definitions };
        let document = Document { lent: Lent { definitions: Some(&sources), ..document.lent }, ..*document };
        let mut issues = match document.read(target.reborrow(), profile, Policy::of(document.options)) {
            Ok(reading) => reading.issues,
            Err(halt) => return Outcome { issues: vec![halt], resource_type: None },
        };
        let (resource, pass) = (target.node(), self.state().pass);
        let key = resource.text_of("id").map(|id| format_compact!("{}/{id}", resource.type_name()));
        let known = |url: &str| check::structure(document.options, &sources, url);
        match (pass, &key) {
            (Pass::Index, Some(key)) => self.add(key, resource, issues.has_errors(), &known),
            (Pass::Targets, Some(key)) => self.hold_to_demands(key, resource, &document, &known),
            (Pass::Verdicts, _) => self.judge(key.as_deref(), resource, &mut issues),
            (_, None) => {}
        }
        let is_data = pass == Pass::Index && !manifest::is_manifest(resource);
        Outcome { issues: issues.finish(), resource_type: is_data.then(|| resource.type_name().to_owned()) }
    }

    fn add(&self, key: &str, resource: Node<'_>, has_errors: bool, known: &dyn Fn(&str) -> Option<&'static Shape>) {
        // The thorough checks have held it to these.
        let claims = resource.first("meta").into_iter().flat_map(|meta| meta.child("profile")).filter_map(Node::text);
        let mut claims = Vec::from_iter(claims.filter(|url| !has_errors && !url.contains('|') && known(url).is_some()));
        claims.sort_unstable();
        claims.dedup();
        let mut state = self.state();
        let claims = Some(state.list(&claims));
        let member = state.member(key);
        // Which of two resources with one id is meant cannot be told, and both are errors.
        *member =
            Member { claims: claims.filter(|_| member.count == 0), count: member.count.saturating_add(1), ..*member };
    }

    fn hold_to_demands(
        &self,
        key: &str,
        resource: Node<'_>,
        document: &Document<'_>,
        known: &dyn Fn(&str) -> Option<&'static Shape>,
    ) {
        let state = self.state();
        let Some(&Member { number, .. }) = state.ids.get(key) else { return };
        let is_open = |(list, _): &(u32, &Vec<String>)| state.demands.get(&(number, *list)) == Some(&None);
        let open =
            Vec::from_iter((0..).zip(&state.profile_lists).filter(is_open).map(|(list, urls)| (list, urls.clone())));
        drop(state);
        let mut mode = Mode::parsed(document.options.invariants);
        mode.policy = Policy::of(document.options);
        for (list, urls) in open {
            let Some(profiles) = urls.iter().map(|url| known(url)).collect::<Option<Vec<_>>>() else { continue };
            let mut of_its_type = profiles.into_iter().filter(|it| it.type_name() == resource.type_name()).peekable();
            let is_met =
                of_its_type.peek().is_none() || of_its_type.any(|it| check::conforms_alone(resource, it, mode));
            let mut state = self.state();
            let earlier = state.demands.entry((number, list)).or_default();
            *earlier = Some(earlier.unwrap_or(true) && is_met);
        }
    }

    fn judge(&self, key: Option<&str>, resource: Node<'_>, issues: &mut Collector) {
        let (state, path) = (self.state(), Path::root(resource.type_name()));
        if key.and_then(|key| state.ids.get(key)).is_some_and(|member| member.count > 1) {
            let issue =
                Issue::error(path.child("id").location(), IssueKind::Id, "another resource of its type has this id");
            issues.add(issue.about(resource.text_of("id").unwrap_or_default()), Origin::Caller);
        }
        state.files.check(resource, &path).into_iter().for_each(|issue| issues.add(issue, Origin::Caller));
    }

    fn answer(&self, ReferenceQuestion { reference, profiles }: ReferenceQuestion<'_>) -> Option<bool> {
        let key = reference.split("/_history/").next().filter(|key| key.contains('/') && !key.contains([':', '?']))?;
        let mut state = self.state();
        let list = (!profiles.is_empty()).then(|| state.list(profiles));
        match (state.pass, list) {
            (Pass::Index, Some(list)) => {
                let number = state.member(key).number;
                state.demands.insert((number, list), None);
                Some(true)
            }
            (Pass::Index | Pass::Targets, _) => Some(true),
            (Pass::Verdicts, list) => match (state.ids.get(key).filter(|member| member.count > 0), list) {
                (Some(member), Some(list)) => *state.demands.get(&(member.number, list))?,
                // The question without profiles reports a target that is missing.
                (member, list) => Some(member.is_some() || list.is_some()),
            },
        }
    }
}

/// The caller's definitions, with the set's answers on references.
struct Sources<'a> {
    set: &'a ClosedSet,
    others: Option<&'a dyn Definitions>,
}

impl Definitions for Sources<'_> {
    fn structure(&self, url: &str) -> Option<Structure> {
        self.others?.structure(url)
    }

    fn has_code(&self, question: CodeQuestion<'_>) -> Option<bool> {
        self.others?.has_code(question)
    }

    fn code_system(&self, url: &str) -> Option<&'static CodeSet> {
        self.others?.code_system(url)
    }

    fn global_profiles(&self, resource_type: &str) -> Vec<String> {
        self.others.map(|others| others.global_profiles(resource_type)).unwrap_or_default()
    }

    /// A relative reference must lead to a member of the set.
    fn resource(&self, reference: &str) -> Lookup {
        self.others.filter(|_| reference.contains(':')).map_or(Lookup::Unknown, |others| others.resource(reference))
    }

    #[cfg(feature = "dynamic")]
    fn guides(&self) -> Option<&dyn check::guides::Guides> {
        self.others?.guides()
    }

    fn accepts_target(&self, question: ReferenceQuestion<'_>) -> Option<bool> {
        self.set.answer(question)
    }
}

/// Checks one resource of a set as `R`, which is a release's `Resource`.
pub fn check_as<R: crate::typed::Fhir>(set: &ClosedSet, json: &[u8], options: &crate::issue::Options) -> Outcome {
    let (mut value, document) = (R::blank(0), Document::new(json, crate::format::json::read, options));
    let types = crate::typed::parse::resource_types(R::kind()).expect("the caller gives `Resource`");
    set.check(&document, Target::Resource(&mut value, types), None)
}
