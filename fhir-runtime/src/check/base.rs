//! The rules of the base types, over a whole value.

use super::Checker;
use super::references::Scope;
use crate::issue::{Issue, IssueKind, Path};
use crate::table::layout::Element;
use crate::table::{Aspect, Irregular, Kind, Layout, Leaf, Mask, Node, Obj};
use crate::tree::Json;
use crate::value::primitive::scalar_text;
use fhir_rules::{Scalar, lexical};

const EMPTY: &str = "an element needs a value or children";

impl<'a> Checker<'a, '_> {
    #[inline(always)]
    pub(super) fn base_item(&mut self, node: Node<'a>, scope: &Scope<'a>, path: &Path<'_>) {
        match node {
            Node::Object(object) => self.base_object(object, object.present(), scope, path),
            Node::Leaf(leaf) if self.mode.irregular != Irregular::NONE => self.primitive(leaf, scope, path),
            Node::Leaf(_) => {}
            Node::Raw(_) => {
                self.has_untyped = true;
                let message = "this resource is untyped, or its type is not compiled in, so its content is not checked";
                self.undecided(path, message.to_owned());
            }
        }
    }

    fn base_object(&mut self, object: Obj<'a>, present: Mask, scope: &Scope<'a>, path: &Path<'_>) {
        let layout = object.layout();
        let outer = self.definition;
        if !layout.is_backbone {
            self.definition = Some(layout.shape);
        }
        if layout.id.includes(present) && layout.needs_content {
            self.report(Issue::empty(path.location(), EMPTY));
        }
        self.base_children(object, present, scope, path);
        self.object_rules(&layout.checks, object, present, scope, path);
        self.definition = outer;
    }

    #[inline(always)]
    fn base_children(&mut self, object: Obj<'a>, present: Mask, scope: &Scope<'a>, path: &Path<'_>) {
        let layout = object.layout();
        let elements = &layout.elements;
        if self.mode.formats && object.writes_unread() {
            let message = "it was read with content that fits no field, and that is written back";
            self.report(Issue::error(path.location(), IssueKind::Structure, message));
        }
        for index in layout.required.without(present).or(layout.counted).iter(elements.len()) {
            let (element, found) = (&elements[index], object.items(index).len());
            if !(element.field.min..=element.field.max).contains(&found) {
                self.report(Issue::count(
                    path.child(element.name).location(),
                    element.field.min,
                    element.field.max,
                    found,
                ));
            }
        }
        let unproved = present.and(self.unproved.of(layout));
        if self.is_regular(object) {
            return self.regular_children(object, layout, unproved, scope, path);
        }
        for index in unproved.iter(elements.len()) {
            for (position, item) in object.items(index).enumerate() {
                self.base_child(object, &elements[index], position, item, scope, path);
            }
        }
    }

    /// Passes over the children that need no path, since they can have no issue.
    #[inline(always)]
    fn regular_children(
        &mut self,
        object: Obj<'a>,
        layout: &'static Layout,
        elements: Mask,
        scope: &Scope<'a>,
        path: &Path<'_>,
    ) {
        for index in elements.and(layout.ruled).iter(layout.elements.len()) {
            let (element, slot) = (&layout.elements[index], object.data.slot(index));
            for position in 0..element.count_if_present(index, slot) {
                match slot.item(position) {
                    Node::Leaf(_) if element.checks.is_empty() => {}
                    item @ Node::Object(child) if !element.takes_resources && !child.shape.is_profile() => {
                        let (layout, present) = (child.layout(), child.data.present());
                        let checks = [&layout.checks, &element.checks];
                        if layout.literal_reference.is_some()
                            && self.accepts_reference(child, layout, present, &checks, scope)
                        {
                            continue;
                        }
                        let path = path.item(element, position, || layout.type_name);
                        self.base_object(child, present, scope, &path);
                        self.item_rules(&element.checks, item, scope, &path);
                    }
                    item => self.base_child(object, element, position, item, scope, path),
                }
            }
        }
    }

    #[inline(never)]
    fn base_child(
        &mut self,
        holder: Obj<'a>,
        element: &'static Element,
        position: usize,
        item: Node<'a>,
        scope: &Scope<'a>,
        path: &Path<'_>,
    ) {
        let path = path.item(element, position, || item.type_name());
        if element.takes_resources {
            let inner = scope.enter(item, Node::Object(holder), element.name);
            self.base_item(item, &inner, &path);
            return self.rules(&element.checks, item, None, scope, &inner, &path);
        }
        if element.field.detail.attribute && self.mode.formats && item.object().is_some() {
            self.error(&path, IssueKind::Structure, "this element takes no id and no extensions".into(), item);
        }
        if element.departs(Aspect::JsonText).is_some() && item.text().is_some_and(|it| Json::parse_object(it).is_none())
        {
            self.error(&path, IssueKind::Format, "expected the text of a JSON object".into(), item);
        }
        if !element.is_choice && !self.is_regular(holder) {
            self.bound_code(element.types.variants[0].kind, item, &path);
        }
        self.base_item(item, scope, &path);
        self.item_rules(&element.checks, item, scope, &path);
    }

    /// Holds an item to the enum of its field, if that is one. An extension cannot stand in for the code.
    pub(super) fn bound_code(&mut self, kind: Kind, item: Node<'a>, path: &Path<'_>) {
        if let Kind::Leaf { codes: Some(codes), .. } = kind
            && item.text().is_none_or(|code| !codes.contains(None, code))
        {
            self.error(path, IssueKind::Binding, codes.expectation(), item);
        }
    }

    #[inline(never)]
    fn primitive(&mut self, leaf: &'a dyn Leaf, scope: &Scope<'a>, path: &Path<'_>) {
        let parts = leaf.parts();
        match parts.value {
            // Such a primitive only carries what a tolerant reader left unread.
            None if parts.extras.is_none() && leaf.unread().is_some() => {}
            Some(value) if self.mode.formats && !is_well_formed(parts.kind, value, self.release) => {
                self.report(Issue::lexical(path.location(), parts.kind, &scalar_text(value)));
            }
            None if Node::Leaf(leaf).first("extension").is_none() => {
                self.report(Issue::empty(path.location(), EMPTY));
            }
            None if parts.kind == lexical::Kind::Xhtml => {
                self.report(Issue::count(path.location(), 1, 1, 0));
            }
            _ => {}
        }
        if let Some(extras) = parts.extras {
            self.base_children(extras, extras.present(), scope, path);
        }
    }
}

/// Whether a value that did not come through a reader is one that a reader would take.
fn is_well_formed(kind: lexical::Kind, value: Scalar<'_>, release: lexical::Release) -> bool {
    kind.accepts_in(release, &scalar_text(value))
}
