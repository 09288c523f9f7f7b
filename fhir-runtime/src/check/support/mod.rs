//! What a value has that its profiles neither require nor mark as `mustSupport`.

mod level;
mod modifiers;

use std::collections::HashSet;

pub(crate) use self::level::{Item, Level, Standing};
pub(crate) use self::modifiers::is_modifier;
use super::conformance::conforms;
use super::definitions::Definitions;
use super::profile::Place;
use super::references::Scope;
use super::run::Run;
use super::{Checker, Mode, walk};
use crate::issue::{Collector, Issue, IssueKind, Location, Origin, Path, Policy};
use crate::table::plan::{FieldPlan, Source};
use crate::table::rest::Placement;
use crate::table::{Node, Obj, Shape};

pub(crate) const DATA_ABSENT_REASON: &str = "http://hl7.org/fhir/StructureDefinition/data-absent-reason";

#[derive(Default)]
pub(crate) struct Unsupported<'a> {
    /// The outermost of the unsupported items.
    pub items: Vec<UnsupportedItem>,
    /// The address and type of those, and of each item that has nothing else.
    removed: HashSet<(usize, &'a str)>,
    /// The resources that no profile applies to.
    without_profile: Vec<Location>,
}

pub(crate) struct UnsupportedItem {
    pub location: Location,
    pub is_modifier: bool,
}

impl Unsupported<'_> {
    pub fn removes(&self, node: Node<'_>) -> bool {
        let removed: &HashSet<(usize, &str)> = &self.removed;
        removed.contains(&(node.identity(), node.type_name()))
    }
}

pub(crate) fn unsupported<'a>(node: Node<'a>, profile: &'static Shape) -> Unsupported<'a> {
    let run = Run::default();
    let checker = Checker::new(&run, Mode::BUILD, Collector::new(Policy::STRICT));
    checker.unsupported(node, Some(profile), &Scope::of(node), &Path::root(walk::name_of(node)))
}

impl<'a> Checker<'a, '_> {
    #[cold]
    pub(super) fn refuse_unsupported(
        &mut self,
        node: Node<'a>,
        profile: Option<&'static Shape>,
        scope: &Scope<'a>,
        path: &Path<'_>,
    ) {
        let found = self.unsupported(node, profile, scope, path);
        for UnsupportedItem { location, .. } in found.items {
            let message = "the profile neither requires this nor marks it as `mustSupport`";
            self.issues.add(Issue::error(location, IssueKind::Unsupported, message), Origin::Caller);
        }
        for location in found.without_profile {
            self.report(Issue::unchecked(location, "no known profile says which of its elements are supported"));
        }
    }

    fn unsupported(
        &self,
        node: Node<'a>,
        profile: Option<&'static Shape>,
        scope: &Scope<'a>,
        path: &Path<'_>,
    ) -> Unsupported<'a> {
        let mut found = Unsupported::default();
        Self::trial(self.run, self.mode, |checker| {
            let mut walk = Walk { checker, found: &mut found };
            match node.object() {
                Some(object) => _ = walk.object(object, Level::of(object.layout(), profile), scope, path),
                None => walk.found.without_profile.push(path.location()),
            }
        });
        found
    }
}

struct Walk<'a, 'c, 'w> {
    checker: &'w mut Checker<'a, 'c>,
    found: &'w mut Unsupported<'a>,
}

impl<'a> Walk<'a, '_, '_> {
    /// Whether anything but an id is left of it.
    fn object(&mut self, object: Obj<'a>, mut level: Level, scope: &Scope<'a>, path: &Path<'_>) -> bool {
        let layout = object.layout();
        if layout.is_resource {
            self.add_claims(object, &mut level, path);
        }
        let mut has_content = layout.is_resource;
        for index in object.present().iter(layout.elements.len()) {
            let place = Place { holder: object, element: &layout.elements[index], scope, path };
            let fields = self.fields_by_item(&level, index, &place);
            for (position, (node, fields)) in object.items(index).zip(&fields).enumerate() {
                let item = Item { type_name: node.type_name(), url: node.text_of("url"), fields };
                let is_kept = self.item(node, &item, &level, index, position, &place);
                // An extension's `url` only names it.
                let is_label =
                    place.element.name == "id" || (layout.type_name, place.element.name) == ("Extension", "url");
                has_content |= is_kept && !is_label;
                if !is_kept {
                    self.found.removed.insert((node.identity(), node.type_name()));
                }
            }
        }
        has_content
    }

    fn item(
        &mut self,
        node: Node<'a>,
        item: &Item<'_>,
        level: &Level,
        index: usize,
        position: usize,
        place: &Place<'a, '_>,
    ) -> bool {
        let (standing, path) = (level.standing(index, item), place.path_of(position, node));
        if standing == Standing::Unsupported {
            let is_modifier = is_modifier(place.holder.layout(), place.element);
            self.found.items.push(UnsupportedItem { location: path.location(), is_modifier });
            return false;
        }
        let Some(object) = node.object() else {
            self.found.without_profile.extend(node.is_resource().then(|| path.location()));
            return true;
        };
        if standing == Standing::Required && has_only_absent_reason(node) {
            return true;
        }
        let scope = match place.element.takes_resources {
            true => place.scope.enter(node, Node::Object(place.holder), place.element.name),
            false => *place.scope,
        };
        let (run, mode) = (self.checker.run, self.checker.mode);
        let below = level.below(index, item, object.layout(), &|profile| conforms(run, mode, node, profile, &scope));
        self.object(object, below, &scope, &path) || node.scalar().is_some()
    }

    fn add_claims(&mut self, resource: Obj<'a>, level: &mut Level, path: &Path<'_>) {
        let claims = Node::Object(resource).first("meta").into_iter().flat_map(|meta| meta.child("profile"));
        let global = self.checker.run.sources.global_profiles(resource.layout().type_name);
        let canonicals = claims.filter_map(Node::text).map(|url| url as &str).chain(global.iter().map(String::as_str));
        for url in canonicals.map(fhir_rules::naming::unversioned) {
            self.checker.run.sources.structure(url).into_iter().for_each(|profile| level.add(profile.0));
        }
        self.found.without_profile.extend(level.is_unconstrained().then(|| path.location()));
    }

    /// The fields that hold each item of an element, in all the profiles.
    fn fields_by_item(&mut self, level: &Level, index: usize, place: &Place<'a, '_>) -> Vec<Vec<&'static FieldPlan>> {
        let items = place.holder.items(index);
        let mut fields = vec![Vec::new(); items.len()];
        for plan in level.plans() {
            match &plan.sources[index] {
                Source::Field(field) => fields.iter_mut().for_each(|of_item| of_item.push(&plan.fields[*field])),
                Source::Sliced(group) => {
                    for (of_item, placement) in
                        fields.iter_mut().zip(self.checker.fields_of(plan, group, items.clone(), place))
                    {
                        let slice = if let Placement::Field(field) = placement { Some(field as usize) } else { None };
                        of_item.extend(slice.into_iter().chain(group.others).map(|field| &plan.fields[field]));
                    }
                }
                Source::Fixed { .. } | Source::Absent | Source::Unmentioned => {}
            }
        }
        fields
    }
}

/// Whether a reason for its absence is all that an item has. A required element cannot do without that.
pub(crate) fn has_only_absent_reason(node: Node<'_>) -> bool {
    let is_reason = |extension: Node<'_>| {
        extension.text_of("url") == Some(DATA_ABSENT_REASON)
            && extension.first("value").is_some_and(|code| code.type_name() == "code" && code.object().is_none())
    };
    let (mut children, mut reasons) = (0, 0);
    fhir_rules::Node::children(node, &mut |name, child| {
        children += 1;
        reasons += usize::from(name == "extension" && is_reason(child));
    });
    node.scalar().is_none() && (children, reasons) == (1, 1)
}
