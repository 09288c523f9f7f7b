//! The rules that a profile adds, over the parts of a value that it constrains.

use fhir_rules::FastPath;

use super::Checker;
use super::references::Scope;
use crate::issue::{Issue, IssueKind, Location, Path};
use crate::table::layout::Element;
use crate::table::plan::{FieldPlan, Misplaced, Source};
use crate::table::{Kind, Link, Mask, Node, Obj, Plan, Rest, Shape};
use crate::view::{Items, defaults, is_blank};

/// The items of one element, and where they are.
pub(super) struct Place<'a, 'p> {
    pub holder: Obj<'a>,
    pub element: &'static Element,
    pub scope: &'p Scope<'a>,
    /// The holder's.
    pub path: &'p Path<'p>,
}

impl<'a, 'p> Place<'a, 'p> {
    #[inline(always)]
    pub fn path_of(&self, position: usize, item: Node<'a>) -> Path<'p>
    where
        'a: 'p,
    {
        self.path.item(self.element, position, || item.type_name())
    }

    pub fn location(&self) -> Location {
        self.path.child(self.element.name).location()
    }
}

impl<'a> Checker<'a, '_> {
    /// `object` is of the profile's base type.
    pub(super) fn profile(&mut self, object: Obj<'a>, profile: &'static Shape, scope: &Scope<'a>, path: &Path<'_>) {
        self.profile_except(Mask::NONE, object, profile, scope, path);
    }

    /// The same, where the elements of `met` are known to be as the profile has them.
    pub(super) fn profile_except(
        &mut self,
        met: Mask,
        object: Obj<'a>,
        profile: &'static Shape,
        scope: &Scope<'a>,
        path: &Path<'_>,
    ) {
        let (plan, layout, present) = (profile.plan(), profile.layout(), object.present());
        let is_regular = self.is_regular(object);
        let outer = self.definition;
        if profile.table.url.is_some() {
            self.definition = Some(profile);
        }
        for index in plan.constrained.and(present).or(plan.expected).without(met).iter(layout.elements.len()) {
            let element = &layout.elements[index];
            let is_single = FastPath::SingleItem.is_on()
                && is_regular
                && !element.is_list
                && index < Mask::LAST
                && present.has(index);
            if is_single
                && let Source::Field(field) = plan.sources[index]
                && self.accepts_single(&plan.fields[field], object.data.slot(index).item(0), scope)
            {
                continue;
            }
            self.element(plan, index, &Place { holder: object, element, scope, path });
            if self.has_verdict() {
                self.definition = outer;
                return;
            }
        }
        for misplaced in plan.misplaced.iter().filter(|misplaced| present.has(misplaced.element)) {
            self.misplaced(
                misplaced,
                &Place { holder: object, element: &layout.elements[misplaced.element], scope, path },
            );
        }
        self.object_rules(&plan.checks, object, present, scope, path);
        if self.mode.warnings {
            self.advise_on_profile(object, profile, path);
        }
        self.definition = outer;
    }

    /// The warnings that a profile adds or takes away.
    #[inline(never)]
    fn advise_on_profile(&mut self, object: Obj<'a>, profile: &'static Shape, path: &Path<'_>) {
        if profile.table.absent.contains(&"text") && profile.layout().is_resource {
            self.issues.expect_no_narrative(&path.location());
        }
        let rest = object.data.rest().filter(|_| std::ptr::eq(object.shape, profile));
        for &index in rest.map_or(&[][..], Rest::completed) {
            let (plan, layout) = (profile.plan(), profile.layout());
            let field = &plan.fields[index];
            for (position, item) in object.field_items(plan, index).enumerate() {
                if field.checks.literals().any(|pattern| defaults::has_other_code(item, pattern)) {
                    let message = format!(
                        "`build()` added the profile's code to another code of the same system in `{}`; give both if \
                         they mean the same",
                        field.field.name
                    );
                    // A slice's position among the items of its element is not known here.
                    let element = &layout.elements[field.element];
                    let place = match field.field.detail.slice {
                        "" => path.item(element, position, || item.type_name()),
                        _ => path.child(element.name),
                    };
                    self.report(Issue::error(place.location(), IssueKind::Pattern, message).warning());
                }
            }
        }
    }

    #[inline(never)]
    fn element(&mut self, plan: &'static Plan, index: usize, place: &Place<'a, '_>) {
        let object = place.holder;
        match &plan.sources[index] {
            // A blank primitive is not written. It may carry what a tolerant reader left unread.
            Source::Absent => self.count(place, 0, 0, object.items(index).filter(|item| !is_blank(*item)).count()),
            Source::Field(field) => self.field(&plan.fields[*field], object.items(index), place),
            Source::Sliced(group) => {
                if object.shape.is_profile() || !self.sliced_by_key(plan, group, object.data.slot(index), place) {
                    self.sliced(plan, group, object.items(index), place);
                }
            }
            Source::Fixed { value, type_name, exact } => {
                let items = object.items(index);
                self.count(place, 1, 1, items.len());
                for (position, item) in items.enumerate() {
                    let other_type = place.element.is_choice && item.type_name() != *type_name;
                    if other_type || !value.matches(item, *exact) {
                        self.differs(value, *exact, item, &place.path_of(position, item));
                    }
                }
            }
            Source::Unmentioned => {}
        }
    }

    #[inline(never)]
    fn misplaced(&mut self, misplaced: &Misplaced, place: &Place<'a, '_>) {
        for (position, item) in place.holder.items(misplaced.element).enumerate() {
            if let Some(url) = item.text_of("url").filter(|url| misplaced.urls.contains(url)) {
                let home = if place.element.name == "extension" { "modifierExtension" } else { "extension" };
                self.error(
                    &place.path_of(position, item),
                    IssueKind::Modifier,
                    format!("{url} belongs in `{home}`"),
                    item,
                );
            }
        }
    }

    #[inline]
    pub(super) fn count(&mut self, place: &Place<'a, '_>, min: usize, max: usize, found: usize) {
        if !(min..=max).contains(&found) {
            self.report(Issue::count(place.location(), min, max, found));
        }
    }

    #[inline]
    fn field(&mut self, field: &'static FieldPlan, items: Items<'a>, place: &Place<'a, '_>) {
        self.count(place, field.field.min, field.field.max, items.len());
        if !field.same_type || !field.checks.is_empty() {
            items.enumerate().for_each(|(position, item)| self.field_item(field, item, position, place));
        }
    }

    pub(super) fn field_item(
        &mut self,
        field: &'static FieldPlan,
        item: Node<'a>,
        position: usize,
        place: &Place<'a, '_>,
    ) {
        let path = place.path_of(position, item);
        let inner;
        let scope = if place.element.takes_resources {
            inner = place.scope.enter(item, Node::Object(place.holder), place.element.name);
            &inner
        } else {
            place.scope
        };
        if !field.same_type {
            let one_type = !place.element.is_choice && !place.element.takes_resources;
            let variant = if one_type { Some(0) } else { field.types.find(item.type_name()) };
            match (variant.map(|variant| field.types.variants[variant].kind), item) {
                (Some(Kind::Object(shape)), Node::Object(object)) if std::ptr::eq(shape.layout(), object.layout()) => {
                    if shape.is_profile() && !(place.element.takes_resources && self.recalls_trial(item, shape, scope))
                    {
                        self.profile(object, shape, scope, &path);
                    }
                }
                (Some(kind @ Kind::Leaf { .. }), Node::Leaf(_)) => self.bound_code(kind, item, &path),
                (Some(Kind::Other), Node::Raw(_)) => {}
                _ => return self.error(&path, IssueKind::Type, format!("expected {}", field.types.names()), item),
            }
        }
        if !field.checks.is_empty() {
            self.rules(&field.checks, item, None, place.scope, scope, &path);
        }
    }

    /// Whether a resource needs no second check, after one as the target of a reference or as the item of a slice.
    #[inline(never)]
    fn recalls_trial(&mut self, resource: Node<'a>, profile: &'static Shape, scope: &Scope<'a>) -> bool {
        // A trial looks for no warnings.
        let wants_more = self.mode.warnings || self.memberships.is_some() || !FastPath::RecalledTrials.is_on();
        let known = (!wants_more).then(|| self.run.conformance.take_placements(resource, profile, scope));
        let Some(Some(placements)) = known else { return false };
        if self.placing {
            self.placements.extend(placements);
        }
        true
    }

    /// Holds a value against a profile that is not its field's type.
    pub(super) fn against(&mut self, node: Node<'a>, profile: &'static Shape, scope: &Scope<'a>, path: &Path<'_>) {
        self.aside(|this| this.against_placing(node, profile, scope, path));
    }

    /// The same, and it goes on noting placements.
    pub(super) fn against_placing(
        &mut self,
        node: Node<'a>,
        profile: &'static Shape,
        scope: &Scope<'a>,
        path: &Path<'_>,
    ) {
        let object = match (node, node.object()) {
            (Node::Leaf(_), None) => Some(profile.layout().blank()),
            (_, object) => object,
        };
        match object.filter(|object| std::ptr::eq(object.layout(), profile.layout())) {
            Some(object) if profile.is_profile() => {
                // Profiles can impose each other in a circle.
                let key = (node.identity(), std::ptr::from_ref(profile));
                if !self.underway.contains(&key) {
                    self.underway.push(key);
                    self.profile(object, profile, scope, path);
                    self.underway.pop();
                }
            }
            Some(_) => {}
            None => self.error(path, IssueKind::Type, format!("expected {}", profile.type_name()), node),
        }
    }
}

pub(super) fn profile_names(profiles: &[Link<&'static Shape>]) -> String {
    let name = |profile: &Link<&'static Shape>| profile().table.url.unwrap_or(profile().table.rust_name);
    profiles.iter().map(name).collect::<Vec<_>>().join(" or ")
}
