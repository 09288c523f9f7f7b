//! The checks that a receiver's validator makes beyond the rules of a value's own definition.
//!
//! They are a walk of their own, after the other rules, so that reading and building pay nothing for them by default.

mod attachment;
mod bundle;
mod codes;
mod conformance;
mod contexts;
#[cfg(any(feature = "forms", feature = "measures"))]
mod definitions;
mod extensions;
#[cfg(feature = "forms")]
mod forms;
#[cfg(feature = "dynamic")]
mod guides;
mod later;
mod links;
mod markup;
#[cfg(feature = "measures")]
mod measure;
mod narrative;
mod narrative_controls;
mod profiles;
mod release;
mod site;
mod structure_map;
mod systems;
mod terminology;
mod unchecked;
mod uris;
mod vital_signs;

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use fhir_rules::lexical::Kind;
use fhir_rules::{FastPath, Scalar};

use self::release::Release;
use self::site::Site;
use super::Checker;
use super::references::Scope;
use crate::issue::{Issue, IssueKind, Origin, Path};
use crate::table::layout::is_uri;
use crate::table::{Node, Shape};

/// What becomes of the findings of thorough checks.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Level {
    Off,
    Warning,
    Error,
}

struct Walk<'a, 'c, 'w> {
    checker: &'w mut Checker<'a, 'c>,
    release: &'static Release,
    /// The profiles that hold where the walk is. The extensions that they name are known there.
    profiles: Vec<&'static Shape>,
    /// The ids of the elements of the resource that the walk is in.
    ids: HashSet<&'a str>,
    /// What a link in a narrative can lead to, by resource.
    anchors: HashMap<usize, HashSet<&'a str>>,
    selections: contexts::Selections<'a>,
    #[cfg(feature = "forms")]
    forms: forms::Forms<'a>,
}

impl<'a> Checker<'a, '_> {
    #[inline(never)]
    pub(super) fn thorough(
        &mut self,
        node: Node<'a>,
        profile: Option<&'static Shape>,
        scope: &Scope<'a>,
        path: &Path<'_>,
    ) {
        let Some(object) = node.object() else { return };
        let root = Site { node, name: "", parent: None, scope: *scope, path: *path };
        let (release, profiles) = (Release::of(object.layout()), Vec::from_iter(profile));
        self.thoroughly(|checker| {
            checker.aside(|checker| {
                Walk {
                    checker,
                    release,
                    profiles,
                    ids: HashSet::new(),
                    anchors: HashMap::new(),
                    selections: HashMap::new(),
                    #[cfg(feature = "forms")]
                    forms: forms::Forms::default(),
                }
                .visit(&root);
            });
        });
    }

    /// Runs checks whose errors are warnings unless the caller asked for thorough ones.
    pub(super) fn thoroughly(&mut self, run: impl FnOnce(&mut Self)) {
        self.with_origin(if self.origin == Origin::Advice { Origin::Advice } else { Origin::Thorough }, run);
    }

    pub(super) fn with_origin(&mut self, origin: Origin, run: impl FnOnce(&mut Self)) {
        let outer = std::mem::replace(&mut self.origin, origin);
        run(self);
        self.origin = outer;
    }

    /// Says what could not be checked. Only thorough checks promise that.
    pub(super) fn unavailable(&mut self, path: &Path<'_>, message: impl Into<Cow<'static, str>>, about: &str) {
        if self.mode.thorough == Level::Error {
            self.report(Issue::unchecked(path.location(), message).about(about));
        }
    }
}

/// False for most primitives: those that `visit` has no check for, and that have no children.
#[inline(always)]
fn needs_visit(node: Node<'_>) -> bool {
    let (Node::Leaf(leaf), true) = (node, FastPath::PlainPrimitives.is_on()) else { return true };
    let parts = leaf.parts();
    let is_fine =
        || matches!(parts.value, Some(Scalar::Text(uri)) if parts.kind != Kind::Xhtml && uris::is_of_the_web(uri));
    parts.extras.is_some() || (is_uri(parts.kind) && !is_fine())
}

impl<'a> Walk<'a, '_, '_> {
    fn visit(&mut self, site: &Site<'a, '_>) {
        match site.node {
            Node::Object(object) if object.layout().is_resource => return self.resource(site),
            Node::Object(object) => match object.layout().type_name {
                "Attachment" => self.attachment(site),
                "Coding" => self.coding(site),
                "Extension" => self.extension(site),
                "Identifier" => self.identifier(site),
                "Meta" => self.security_labels(site),
                "Quantity" | "Age" | "Count" | "Distance" | "Duration" => self.quantity(site),
                "Reference" => self.reference(site),
                _ => {}
            },
            Node::Leaf(leaf) => match (leaf.parts().kind, site.node.text()) {
                (kind @ (Kind::Uri | Kind::Url | Kind::Canonical | Kind::Oid), Some(uri)) => self.uri(site, kind, uri),
                (Kind::Xhtml, Some(div)) => self.narrative(site, div),
                _ => {}
            },
            Node::Raw(_) => self.untyped_resource(site),
        }
        self.children(site);
    }

    fn children(&mut self, site: &Site<'a, '_>) {
        let Some(object) = site.node.object() else { return };
        let (layout, present) = (object.layout(), object.present());
        if present.intersects(layout.id) && !layout.is_resource {
            self.element_id(site);
        }
        if !self.checker.is_regular(object) {
            for index in present.iter(layout.elements.len()) {
                for (position, node) in object.items(index).enumerate().filter(|(_, node)| needs_visit(*node)) {
                    self.visit(&site.item(&layout.elements[index], position, node));
                }
            }
            return;
        }
        for index in present.and(layout.structs_and_uris).iter(layout.elements.len()) {
            let (element, slot) = (&layout.elements[index], object.data.slot(index));
            for position in 0..element.count_if_present(index, slot) {
                let node = slot.item(position);
                if needs_visit(node) {
                    self.visit(&site.item(element, position, node));
                }
            }
        }
    }

    fn resource(&mut self, site: &Site<'a, '_>) {
        let (outer_ids, outer_profiles) = (std::mem::take(&mut self.ids), self.profiles.len());
        self.claimed_profiles(site);
        self.global_profiles(site);
        self.contained_ids(site);
        match site.node.type_name() {
            "Bundle" => self.bundle(site),
            "Observation" => self.vital_signs(site),
            #[cfg(feature = "forms")]
            "QuestionnaireResponse" => self.questionnaire_response(site),
            #[cfg(not(feature = "forms"))]
            "QuestionnaireResponse" => self.needs_feature(site, "questionnaire", "forms"),
            #[cfg(feature = "measures")]
            "MeasureReport" => self.measure_report(site),
            #[cfg(not(feature = "measures"))]
            "MeasureReport" => self.needs_feature(site, "measure", "measures"),
            _ if site.is_canonical_resource() => self.canonical_resource(site),
            _ => {}
        }
        self.children(site);
        self.ids = outer_ids;
        self.profiles.truncate(outer_profiles);
    }

    /// The element `name` names a definition that only a build with the feature can hold the resource against.
    #[cfg(not(all(feature = "forms", feature = "measures")))]
    fn needs_feature(&mut self, resource: &Site<'a, '_>, name: &str, feature: &str) {
        if let Some(named) = resource.first(name) {
            let message = format!("holding the resource against this definition needs the feature `{feature}`");
            self.checker.unavailable(&named.path, message, named.node.text().unwrap_or_default());
        }
    }

    /// An extension or a profile whose definition is not known.
    fn unknown(&mut self, site: &Site<'a, '_>, kind: IssueKind, message: &'static str, url: &str) {
        if self.checker.mode.known_only {
            self.checker.report(Issue::error(site.path.location(), kind, message).about(url));
        } else {
            self.checker.unavailable(&site.path, message, url);
        }
    }

    fn untyped_resource(&mut self, site: &Site<'a, '_>) {
        if site.node.is_resource() && !self.release.has_resource(site.node.type_name()) {
            self.fault(site, IssueKind::Type, "this release of FHIR has no such type of resource");
        }
    }

    /// Runs checks whose errors are warnings at every level.
    fn advise(&mut self, run: impl FnOnce(&mut Self)) {
        let outer = std::mem::replace(&mut self.checker.origin, Origin::Advice);
        run(self);
        self.checker.origin = outer;
    }

    /// A message must not quote the data. The issue carries a primitive's value apart.
    #[cold]
    fn fault(&mut self, site: &Site<'a, '_>, kind: IssueKind, message: &str) {
        self.checker.error(&site.path, kind, message.to_owned(), site.node);
    }

    /// A fault of the element `name`, or of `site` itself if that is missing.
    #[cold]
    fn fault_in(&mut self, site: &Site<'a, '_>, name: &str, kind: IssueKind, message: &str) {
        self.fault(site.first(name).as_ref().unwrap_or(site), kind, message);
    }

    #[cold]
    fn warn(&mut self, site: &Site<'a, '_>, kind: IssueKind, message: &str) {
        self.checker.report(Issue::error(site.path.location(), kind, message.to_owned()).warning());
    }
}
