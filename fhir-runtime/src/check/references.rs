//! What a reference points to: its type, and the resource itself if it is contained or in the same Bundle.

use std::cell::{OnceCell, RefCell};
use std::collections::HashMap;
use std::hash::Hash;

use fhir_rules::naming::unversioned;

use super::Checker;
use super::conformance::conforms;
use super::definitions::Lookup;
use super::profile::profile_names;
use super::run::Run;
use crate::issue::{Issue, IssueKind, Path};
use crate::table::Node;
use crate::table::checks::TargetProfiles;

/// The resources around an element. All are `None` for an element that is checked alone.
#[derive(Clone, Copy, Default)]
pub(super) struct Scope<'a> {
    pub resource: Option<Node<'a>>,
    /// The resource that contains `resource`, or else that itself.
    pub root: Option<Node<'a>>,
    /// The Bundle that holds `root`, and its entry for it.
    bundle: Option<(Node<'a>, Node<'a>)>,
}

impl<'a> Scope<'a> {
    pub fn of(node: Node<'a>) -> Self {
        let resource = Some(node).filter(|node| node.is_resource());
        Self { resource, root: resource, bundle: None }
    }

    /// Equal for scopes in which every reference leads to the same target.
    pub fn identity(&self) -> [Option<usize>; 3] {
        [self.resource, self.root, self.bundle.map(|(_, entry)| entry)].map(|node| node.map(Node::identity))
    }

    /// Whether references from here are looked up in a Bundle.
    pub fn is_in_bundle(&self) -> bool {
        self.bundle.is_some() || self.resource.is_some_and(|resource| resource.type_name() == "Bundle")
    }

    /// The scope inside a resource that is the child `name` of `holder`.
    pub fn enter(&self, resource: Node<'a>, holder: Node<'a>, name: &str) -> Self {
        if name == "contained" {
            return Self { resource: Some(resource), ..*self };
        }
        let bundle = self.resource.filter(|outer| outer.type_name() == "Bundle");
        Self { bundle: bundle.map(|bundle| (bundle, holder)), ..Self::of(resource) }
    }
}

/// The resources that references can lead to, by the address of their container or Bundle.
#[derive(Default)]
pub(super) struct Targets<'a> {
    contained: RefCell<HashMap<usize, HashMap<&'a str, Node<'a>>>>,
    bundles: RefCell<HashMap<usize, Entries<'a>>>,
}

/// A Bundle's entries, indexed as they are asked for. Several versions of a resource have the same key.
#[derive(Default)]
struct Entries<'a> {
    by_url: OnceCell<HashMap<&'a str, Versions<'a>>>,
    /// By type and id.
    by_id: OnceCell<HashMap<(&'a str, &'a str), Versions<'a>>>,
}

enum Versions<'a> {
    One(Node<'a>),
    /// By `meta.versionId`. `None` where that too is the same.
    Several(HashMap<&'a str, Option<Node<'a>>>),
}

fn version_of(entry: Node<'_>) -> Option<&str> {
    entry.first("resource")?.first("meta")?.text_of("versionId")
}

impl<'a> Versions<'a> {
    fn add(&mut self, entry: Node<'a>) {
        if let Self::One(first) = *self {
            *self = Self::Several(HashMap::new());
            self.add(first);
        }
        if let (Self::Several(by_version), Some(version)) = (self, version_of(entry)) {
            by_version.entry(version).and_modify(|found| *found = None).or_insert(Some(entry));
        }
    }

    fn find(&self, version: Option<&str>) -> Option<Node<'a>> {
        match (self, version) {
            (Self::One(only), None) => Some(*only),
            (Self::One(only), Some(wanted)) => version_of(*only).is_none_or(|stated| stated == wanted).then_some(*only),
            (Self::Several(by_version), version) => *by_version.get(version?)?,
        }
    }
}

/// `key_of` gets each entry that has a resource, and that resource.
fn index<'a, K: Hash + Eq>(
    bundle: Node<'a>,
    key_of: impl Fn(Node<'a>, Node<'a>) -> Option<K>,
) -> HashMap<K, Versions<'a>> {
    let entries = bundle.child("entry");
    let mut index: HashMap<K, Versions<'a>> = HashMap::with_capacity(entries.len());
    for entry in entries {
        if let Some(key) = entry.first("resource").and_then(|resource| key_of(entry, resource)) {
            index.entry(key).and_modify(|found| found.add(entry)).or_insert(Versions::One(entry));
        }
    }
    index
}

impl<'a> Entries<'a> {
    /// `from` is the entry that the reference is in.
    fn find(&self, bundle: Node<'a>, reference: &str, from: Option<Node<'a>>) -> Option<Node<'a>> {
        let current = without_history(reference);
        let version = reference[current.len()..].strip_prefix("/_history/");
        let by_url = || self.by_url.get_or_init(|| index(bundle, |entry, _| entry.text_of("fullUrl")));
        if current.contains(':') {
            return by_url().get(current)?.find(version);
        }
        let base = from.and_then(|entry| entry.text_of("fullUrl")).filter(|url| url.starts_with("http"));
        if let Some(server) = base.and_then(|url| before_last_slash(before_last_slash(url)?)) {
            return by_url().get(&*[server, "/", current].concat())?.find(version);
        }
        let by_id = self.by_id.get_or_init(|| {
            // A relative reference in a request means the server, which gives a POSTed resource a new id.
            let is_request = matches!(bundle.text_of("type"), Some("transaction" | "batch"));
            let is_posted =
                |entry: Node<'_>| entry.first("request").and_then(|it| it.text_of("method")) == Some("POST");
            index(bundle, |entry, resource| {
                let id = resource.text_of("id").filter(|_| !(is_request && is_posted(entry)))?;
                Some((resource.type_name(), id))
            })
        });
        by_id.get(&current.split_once('/')?)?.find(version)
    }
}

impl<'a> Run<'a> {
    /// The scope inside the target, if that is in the document or the caller supplies it.
    pub fn resolve(&self, reference: &str, scope: &Scope<'a>) -> Option<Scope<'a>> {
        self.resolve_in_document(reference, scope).or_else(|| match self.lookup(reference)? {
            Lookup::Found(target) => Some(Scope::of(target.node()?)),
            Lookup::Missing | Lookup::Unknown => None,
        })
    }

    /// What the caller says of a reference that leads out of the document.
    pub fn lookup(&self, reference: &str) -> Option<&'a Lookup> {
        self.supplied.as_ref().filter(|_| !reference.starts_with('#')).map(|supplied| supplied.get(reference))
    }

    pub fn resolve_in_document(&self, reference: &str, scope: &Scope<'a>) -> Option<Scope<'a>> {
        if let Some(id) = reference.strip_prefix('#') {
            let root = scope.root?;
            let target = if id.is_empty() { root } else { self.find_contained(root, id)? };
            return Some(Scope { resource: Some(target), ..*scope });
        }
        let (bundle, from) = match (scope.resource, scope.bundle) {
            (Some(resource), _) if resource.type_name() == "Bundle" => (resource, None),
            (_, Some((bundle, entry))) => (bundle, Some(entry)),
            _ => return None,
        };
        let mut bundles = self.targets.bundles.borrow_mut();
        let entry = bundles.entry(bundle.identity()).or_default().find(bundle, reference, from)?;
        Some(Scope { bundle: Some((bundle, entry)), ..Scope::of(entry.first("resource")?) })
    }

    /// The same for a canonical URL, which may have a version after the id of a contained resource.
    fn resolve_canonical(&self, url: &str, scope: &Scope<'a>) -> Option<Scope<'a>> {
        self.resolve(if url.starts_with('#') { unversioned(url) } else { url }, scope)
    }

    fn find_contained(&self, root: Node<'a>, id: &str) -> Option<Node<'a>> {
        let mut contained = self.targets.contained.borrow_mut();
        let by_id = contained.entry(root.identity()).or_insert_with(|| {
            root.child("contained").filter_map(|resource| Some((resource.text_of("id")?, resource))).collect()
        });
        by_id.get(id).copied()
    }

    /// The scope of a resource that an expression has reached in some way.
    pub fn around(&self, resource: Node<'a>, scope: &Scope<'a>) -> Scope<'a> {
        let contained = scope.root.zip(resource.text_of("id")).and_then(|(root, id)| self.find_contained(root, id));
        if contained.map(Node::identity) == Some(resource.identity()) {
            return Scope { resource: Some(resource), ..*scope };
        }
        let bundle =
            scope.bundle.or(scope.resource.filter(|outer| outer.type_name() == "Bundle").map(|outer| (outer, outer)));
        Scope { bundle, ..Scope::of(resource) }
    }

    /// Resolves a `Reference`, a `CodeableReference` or a URL.
    pub fn resolve_node(&self, node: Node<'a>, scope: &Scope<'a>) -> Option<Scope<'a>> {
        self.resolve(node.text().or_else(|| reference_of(node)?.text_of("reference"))?, scope)
    }
}

pub(super) fn reference_of(node: Node<'_>) -> Option<Node<'_>> {
    if node.type_name() == "CodeableReference" { node.first("reference") } else { Some(node) }
}

fn without_history(reference: &str) -> &str {
    before_last_slash(reference).and_then(|start| start.strip_suffix("/_history")).unwrap_or(reference)
}

fn before_last_slash(url: &str) -> Option<&str> {
    url.get(..url.bytes().rposition(|byte| byte == b'/')?)
}

/// The segment of a literal or conditional reference that would name a type.
#[inline]
fn type_segment(reference: &str) -> Option<&str> {
    let letters = reference.bytes().take_while(u8::is_ascii_alphabetic).count();
    match reference.as_bytes().get(letters)? {
        b'?' | b'/' if reference.starts_with(|first: char| first.is_ascii_uppercase()) => Some(&reference[..letters]),
        b':' if reference.starts_with("http") && !reference.contains('?') => {
            without_history(reference).rsplit('/').nth(1)
        }
        _ => None,
    }
}

fn known_type<'a>(reference: Node<'_>, name: &'a str) -> Option<&'a str> {
    let known = reference.object().map_or(&[][..], |object| object.layout().shape.table.resource_types);
    known.binary_search(&name).is_ok().then_some(name)
}

/// A URL from outside the core names a logical model, of which nothing is known. A name is given even if it is no type.
fn declared_type(reference: Node<'_>) -> Option<&str> {
    let name = reference.text_of("type")?;
    match name.strip_prefix("http://hl7.org/fhir/StructureDefinition/") {
        Some(id) => known_type(reference, id),
        None => (!name.contains(':')).then_some(name),
    }
}

/// The type that a reference says its target has.
pub(super) fn stated_type(node: Node<'_>) -> Option<&str> {
    let reference = reference_of(node)?;
    let in_url = reference.text_of("reference").and_then(type_segment).and_then(|name| known_type(reference, name));
    in_url.or_else(|| known_type(reference, declared_type(reference)?))
}

/// The type in a reference's URL, or else in its `type`.
pub fn target_type(reference: Node<'_>) -> Option<&str> {
    stated_type(reference)
}

/// The id in a reference that ends in `Type/id`, with or without a version.
pub fn target_id(reference: Node<'_>) -> Option<&str> {
    let text = reference.text_of("reference").filter(|text| !text.contains(['?', '#']))?;
    let mut segments = without_history(text).rsplit('/');
    let (id, name) = (segments.next().filter(|id| !id.is_empty())?, segments.next()?);
    (known_type(reference, type_segment(text)?) == Some(name)).then_some(id)
}

/// What follows `_history` in such a reference.
pub fn target_version(reference: Node<'_>) -> Option<&str> {
    let text = target_id(reference).and(reference.text_of("reference"))?;
    text[without_history(text).len()..].strip_prefix("/_history/").filter(|version| !version.is_empty())
}

impl<'a> Checker<'a, '_> {
    pub(super) fn target_type(&mut self, types: &[&str], node: Node<'a>, scope: &Scope<'a>, path: &Path<'_>) {
        if matches!(node, Node::Leaf(_)) && node.type_name() == "canonical" {
            return self.canonical_target(types, node, scope, path);
        }
        let Some(reference) = reference_of(node) else { return };
        let text = reference.text_of("reference");
        let in_url = text.and_then(type_segment).filter(|it| types.contains(it) || known_type(reference, it).is_some());
        let actual = in_url.or_else(|| Some(self.run.resolve(text?, scope)?.resource?.type_name()));
        let declared = declared_type(reference);
        let known = declared.and_then(|name| known_type(reference, name));
        let message = match (actual, declared) {
            _ if actual.into_iter().chain(known).any(|name| !types.contains(&name)) => {
                format!("expected a reference to {}", types.join(", "))
            }
            (Some(actual), Some(declared)) if actual != declared => "`type` is not the type of the target".to_owned(),
            _ => return,
        };
        self.error(path, IssueKind::Target, message, reference.first("reference").unwrap_or(node));
    }

    /// A canonical URL does not show the type of its target, so that must be at hand.
    #[inline(never)]
    pub(super) fn canonical_target(&mut self, types: &[&str], node: Node<'a>, scope: &Scope<'a>, path: &Path<'_>) {
        let Some(url) = node.text() else { return };
        match self.run.resolve_canonical(url, scope).and_then(|inside| inside.resource) {
            Some(target) if types.iter().any(|name| target.is_a(name)) => {}
            Some(_) => {
                self.error(path, IssueKind::Target, format!("expected the URL of a {}", types.join(" or ")), node);
            }
            None => self.unavailable(path, "the target of this canonical URL is not available", url),
        }
    }

    pub(super) fn target_profile(
        &mut self,
        rule: &'static TargetProfiles,
        node: Node<'a>,
        scope: &Scope<'a>,
        path: &Path<'_>,
    ) {
        let found = match node.text() {
            Some(url) => self.run.resolve_canonical(url, scope),
            None => self.run.resolve_node(node, scope),
        };
        let Some(inside @ Scope { resource: Some(target), .. }) = found else {
            return self.distant_target(rule, node, path);
        };
        let of_its_type =
            || rule.profiles.iter().copied().filter(|profile| profile().type_name() == target.type_name());
        if of_its_type().next().is_some() && !of_its_type().any(|p| conforms(self.run, self.mode, target, p(), &inside))
        {
            let names = profile_names(&of_its_type().collect::<Vec<_>>());
            let place = || self.run.positions.of(target);
            let causes = self.causes_in_profiles(of_its_type().map(|profile| profile()), target, &inside, place);
            let issue =
                Issue::error(path.location(), IssueKind::Target, format!("expected its target to conform to {names}"));
            let issue = issue.caused_by(causes);
            self.report(if let Some(text) = node.text() { issue.about(text) } else { issue });
        }
    }
}
