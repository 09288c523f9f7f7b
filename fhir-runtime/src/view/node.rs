//! A value seen as the FHIR elements that it would be written as.

use fhir_rules::Scalar;

use crate::table::plan::Source;
use crate::table::rest::Placement;
use crate::table::{Layout, Mask, Node, NodeMut, Obj, ObjMut, Object, Plan, Shape, Slot};
use crate::tree::Json;

impl<'a> Node<'a> {
    #[inline]
    pub fn type_name(self) -> &'a str {
        match self {
            Node::Object(object) => object.layout().type_name,
            Node::Leaf(leaf) => leaf.parts().kind.name(),
            Node::Raw(json) => json.type_name(),
        }
    }

    pub(crate) fn is_a(self, name: &str) -> bool {
        match self {
            Node::Object(object) => {
                let layout = object.layout();
                layout.type_name == name || layout.shape.table.ancestors.contains(&name)
            }
            Node::Leaf(leaf) => {
                name == "Element"
                    || std::iter::successors(Some(leaf.parts().kind), |kind| kind.parent()).any(|k| k.name() == name)
            }
            Node::Raw(json) => {
                json.type_name() == name || (self.is_resource() && matches!(name, "Resource" | "DomainResource"))
            }
        }
    }

    pub(crate) fn is_resource(self) -> bool {
        match self {
            Node::Object(object) => object.layout().is_resource,
            Node::Leaf(_) => false,
            Node::Raw(json) => json.resource_type().is_some(),
        }
    }

    #[inline]
    pub(crate) fn scalar(self) -> Option<Scalar<'a>> {
        match self {
            Node::Object(_) => None,
            Node::Leaf(leaf) => leaf.parts().value,
            Node::Raw(json) => json.scalar(),
        }
    }

    #[inline]
    pub(crate) fn text(self) -> Option<&'a str> {
        match self.scalar()? {
            Scalar::Text(text) => Some(text),
            _ => None,
        }
    }

    /// The object that holds the children: a primitive's are its id and extensions.
    #[inline]
    pub(crate) fn object(self) -> Option<Obj<'a>> {
        match self {
            Node::Object(object) => Some(object),
            Node::Leaf(leaf) => leaf.parts().extras,
            Node::Raw(_) => None,
        }
    }

    /// The field that holds a child, if this is of a base type. Nearly every look-up by name goes this way.
    #[inline(always)]
    pub(crate) fn base_slot(self, name: &str) -> Option<&'a dyn Slot> {
        match self {
            Node::Object(object) if !object.shape.is_profile() => {
                Some(object.data.slot(object.layout().index_of(name)?))
            }
            _ => None,
        }
    }

    pub(crate) fn child(self, name: &str) -> Items<'a> {
        if let Node::Raw(json) = self {
            return Items::Listed(json.child(name).map(Node::Raw).collect::<Vec<_>>().into_iter());
        }
        let found = self.object().and_then(|object| Some(object.items(object.layout().index_of(name)?)));
        found.unwrap_or_else(Items::none)
    }

    #[inline(always)]
    pub(crate) fn first(self, name: &str) -> Option<Node<'a>> {
        match self.base_slot(name) {
            Some(slot) => (slot.count() > 0).then(|| slot.item(0)),
            None => self.child(name).next(),
        }
    }

    /// `None` if there are several.
    #[inline]
    pub(crate) fn only_child(self, name: &str) -> Option<Option<Node<'a>>> {
        let Some(slot) = self.base_slot(name) else {
            let mut items = self.child(name);
            return (items.len() <= 1).then(|| items.next());
        };
        match slot.count() {
            0 => Some(None),
            1 => Some(Some(slot.item(0))),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn text_of(self, name: &str) -> Option<&'a str> {
        self.first(name)?.text()
    }

    /// An address that tells nodes of one type apart.
    pub(crate) fn identity(self) -> usize {
        match self {
            Node::Object(object) => std::ptr::from_ref(object.data).addr(),
            Node::Leaf(leaf) => std::ptr::from_ref(leaf).addr(),
            Node::Raw(json) => std::ptr::from_ref(json).addr(),
        }
    }
}

impl<'a> Obj<'a> {
    #[inline]
    pub(crate) fn layout(self) -> &'static Layout {
        self.shape.layout()
    }

    /// The base type's elements that have items.
    #[inline]
    pub(crate) fn present(self) -> Mask {
        if self.shape.is_profile() { self.present_in_profile() } else { self.data.present() }
    }

    /// The items of one of the base type's elements, in their order.
    #[inline]
    pub(crate) fn items(self, element: usize) -> Items<'a> {
        if self.shape.is_profile() { self.items_in_profile(element) } else { Items::of(self.data.slot(element), None) }
    }

    fn present_in_profile(self) -> Mask {
        let plan = self.shape.plan();
        let in_fields = Mask::of(self.data.present().iter(plan.fields.len()).map(|field| plan.fields[field].element));
        let elsewhere = self.kept().map_or(plan.in_template, |kept| kept.present());
        Mask(in_fields.0 | elsewhere.0)
    }

    #[inline]
    pub(crate) fn kept(self) -> Option<&'a dyn Object> {
        self.data.rest()?.kept()
    }

    fn items_in_profile(self, element: usize) -> Items<'a> {
        let plan = self.shape.plan();
        match &plan.sources[element] {
            Source::Field(field) => self.field_items(plan, *field),
            Source::Sliced(group) => Items::Listed(self.merged(plan, element, &group.fields).into_iter()),
            _ => Items::of(self.kept().unwrap_or(&*plan.template).slot(element), None),
        }
    }

    #[inline]
    pub(crate) fn field_items(self, plan: &Plan, field: usize) -> Items<'a> {
        Items::of(self.data.slot(field), plan.fields[field].carrier)
    }

    /// The items of all slices: as they were read, then any that were added since.
    #[inline(never)]
    fn merged(self, plan: &Plan, element: usize, fields: &[usize]) -> Vec<Node<'a>> {
        let mut nodes = Vec::with_capacity(fields.len());
        let Some(order) = self.data.rest().and_then(|rest| rest.order(element)) else {
            fields.iter().for_each(|&field| nodes.extend(self.field_items(plan, field)));
            return nodes;
        };
        let mut waiting: Vec<Items<'a>> = (0..plan.fields.len()).map(|field| self.field_items(plan, field)).collect();
        let mut kept = self.kept().map_or_else(Items::none, |kept| Items::of(kept.slot(element), None));
        for placement in order {
            nodes.extend(match placement {
                Placement::Field(field) => waiting[*field as usize].next(),
                Placement::Kept => kept.next(),
            });
        }
        fields.iter().for_each(|&field| nodes.extend(&mut waiting[field]));
        nodes
    }
}

impl ObjMut<'_> {
    pub(crate) fn view(&self) -> Obj<'_> {
        Obj { data: self.data, shape: self.shape }
    }

    pub(crate) fn reborrow(&mut self) -> ObjMut<'_> {
        ObjMut { data: self.data, shape: self.shape }
    }
}

impl NodeMut<'_> {
    /// Gives a `Slice<T>` the shape that its field describes.
    pub(crate) fn carried_by(self, carrier: Option<&'static Shape>) -> Self {
        match (self, carrier) {
            (NodeMut::Object(object), Some(shape)) => NodeMut::Object(ObjMut { shape, ..object }),
            (node, _) => node,
        }
    }
}

/// The items of one element.
#[derive(Clone)]
pub(crate) enum Items<'a> {
    Slot { slot: &'a dyn Slot, carrier: Option<&'static Shape>, indexes: std::ops::Range<usize> },
    Listed(std::vec::IntoIter<Node<'a>>),
}

impl<'a> Items<'a> {
    #[inline]
    pub fn of(slot: &'a dyn Slot, carrier: Option<&'static Shape>) -> Self {
        Self::Slot { slot, carrier, indexes: 0..slot.count() }
    }

    pub fn none() -> Self {
        Self::Listed(Vec::new().into_iter())
    }
}

impl<'a> Iterator for Items<'a> {
    type Item = Node<'a>;

    #[inline]
    fn next(&mut self) -> Option<Node<'a>> {
        match self {
            Self::Slot { slot, carrier, indexes } => Some(match (slot.item(indexes.next()?), *carrier) {
                (Node::Object(object), Some(shape)) => Node::Object(Obj { shape, ..object }),
                (node, _) => node,
            }),
            Self::Listed(nodes) => nodes.next(),
        }
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        match self {
            Self::Slot { indexes, .. } => indexes.size_hint(),
            Self::Listed(nodes) => nodes.size_hint(),
        }
    }
}

impl ExactSizeIterator for Items<'_> {}

/// For a choice, which would otherwise repeat each variant's test.
pub fn is_blank(node: Node<'_>) -> bool {
    match node {
        Node::Object(object) => !object.shape.is_profile() && !node.is_resource() && object.present().0 == 0,
        Node::Leaf(_) => node.scalar().is_none() && node.object().is_none(),
        Node::Raw(json) => matches!(json, Json::Null),
    }
}
